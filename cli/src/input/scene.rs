//! Any input as ambisonics, for the subcommands that do not decode it.

use anyhow::Result;
use auricle::{Input, InputEncoder, Order};

use super::block::Block;
use super::decision::Decision;

/// Passes ambisonics on, and encodes all else as the decoder would, with the delay taken out.
pub struct Scene {
    encoder: Option<InputEncoder>,
    encoded: Block,
    latency_frames: usize,
    frames_to_skip: usize,
}

impl Scene {
    /// TBE's pair, or the LFE, follows the scene as head-locked stereo.
    pub fn new(
        decision: &Decision,
        order: Order,
        sample_rate_hz: f64,
        lfe_gain: f32,
    ) -> Result<Self> {
        let has_pair = decision.head_locked_channel().is_some() || decision.has_lfe();
        let mut encoder = (decision.input() != Input::Ambisonics)
            .then(|| InputEncoder::new(decision.format(), order, sample_rate_hz))
            .transpose()?;
        encoder.iter_mut().for_each(|it| it.set_lfe_gain(lfe_gain));
        let latency_frames = decision.input().latency_frames(sample_rate_hz);
        Ok(Self {
            encoder,
            encoded: Block {
                planes: vec![Vec::new(); order.channels() + 2 * usize::from(has_pair)],
                ambisonic_channels: order.channels(),
                head_locked: has_pair.then_some(order.channels()),
            },
            latency_frames,
            frames_to_skip: latency_frames,
        })
    }

    /// The head-locked pair is counted.
    pub fn channels(&self) -> usize {
        self.encoded.planes.len()
    }

    pub fn of<'a>(&'a mut self, stored: &'a Block) -> &'a Block {
        match self.encoder {
            Some(_) => self.encode(stored.channels(), stored.frames()),
            None => stored,
        }
    }

    /// What the delay still holds when the file has ended.
    pub fn rest(&mut self) -> &Block {
        self.encode(&[], self.latency_frames)
    }

    fn encode(&mut self, input: &[Vec<f32>], frames: usize) -> &Block {
        let planes = &mut self.encoded.planes;
        planes
            .iter_mut()
            .for_each(|plane| plane.resize(frames, 0.0));
        (self.encoder.iter_mut()).for_each(|encoder| encoder.process(input, planes));
        let skipped = self.frames_to_skip.min(frames);
        self.frames_to_skip -= skipped;
        planes
            .iter_mut()
            .for_each(|plane| drop(plane.drain(..skipped)));
        &self.encoded
    }
}
