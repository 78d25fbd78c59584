//! Running a file through an encoder, with the encoder's delay taken out.

use std::path::Path;

use anyhow::{Result, bail};
use auricle::Normalisation;
use auricle::encode::EncodeOptions;

use super::options::SharedOptions;
use crate::audio::{BLOCK_FRAMES, Reader, Writer};
use crate::progress::Bar;

pub(super) type Block = Vec<Vec<f32>>;

/// The input of an encoder.
pub(super) trait Signals {
    /// The length, if it is known.
    fn frames(&self) -> Option<u64>;

    /// Makes `block` the next [`BLOCK_FRAMES`], or what is left, and returns how many frames that is.
    fn next(&mut self, block: &mut Block) -> Result<usize>;

    /// The file, and the place in it, of one channel.
    fn describe(&self, channel: usize) -> String;
}

impl Signals for Reader {
    fn frames(&self) -> Option<u64> {
        Reader::frames(self)
    }

    fn next(&mut self, block: &mut Block) -> Result<usize> {
        self.read(block, BLOCK_FRAMES)
    }

    fn describe(&self, channel: usize) -> String {
        format!("{}: channel {}", self.path().display(), channel + 1)
    }
}

/// An ambisonic file being written. It is exactly as long as the input, and aligned with it.
pub(super) struct Destination {
    writer: Writer,
    channels: usize,
    normalisation: Normalisation,
}

impl Destination {
    pub fn create(path: &Path, shared: &SharedOptions, options: &EncodeOptions) -> Result<Self> {
        let (channels, normalisation) = (options.order.channels(), shared.norm);
        let writer =
            shared
                .output
                .create(path, channels, options.sample_rate_hz, Some(normalisation))?;
        Ok(Self {
            writer,
            channels,
            normalisation,
        })
    }

    /// `encode` turns a block of `signals` into ACN/N3D, `latency_frames` late.
    pub fn fill(
        &mut self,
        signals: &mut dyn Signals,
        latency_frames: usize,
        encode: &mut dyn FnMut(&Block, &mut Block),
    ) -> Result<()> {
        let bar = Bar::new("Encoding", signals.frames());
        let (mut input, mut encoded) = (Block::new(), vec![vec![0.0; BLOCK_FRAMES]; self.channels]);
        let (mut read_frames, mut written_frames) = (0, 0);
        let mut frames_to_skip = latency_frames;
        loop {
            let frames = signals.next(&mut input)?;
            for (channel, samples) in input.iter_mut().enumerate() {
                samples.truncate(frames);
                if let Some(frame) = first_non_finite(samples) {
                    bail!(
                        "{} is NaN or infinite at sample {}; repair the signal, or export it again",
                        signals.describe(channel),
                        read_frames + frame as u64 + 1
                    );
                }
                // Silence after the end pushes the delayed output out.
                samples.resize(BLOCK_FRAMES, 0.0);
            }
            read_frames += frames as u64;
            if written_frames == read_frames {
                return Ok(());
            }
            encode(&input, &mut encoded);
            let start = frames_to_skip.min(BLOCK_FRAMES);
            let count = ((BLOCK_FRAMES - start) as u64).min(read_frames - written_frames) as usize;
            frames_to_skip -= start;
            self.write(&mut encoded, start..start + count)?;
            written_frames += count as u64;
            bar.advance(count);
        }
    }

    pub fn finish(self) -> Result<()> {
        self.writer.finish()
    }

    fn write(&mut self, n3d: &mut Block, frames: std::ops::Range<usize>) -> Result<()> {
        let mut converted: Vec<&[f32]> = vec![&[]; self.channels];
        for (acn, channel) in n3d.iter_mut().enumerate() {
            let (place, gain_to_n3d) = self
                .normalisation
                .source_of(acn)
                .expect("the order was checked against the normalisation");
            let (samples, gain) = (&mut channel[frames.clone()], gain_to_n3d.recip() as f32);
            samples.iter_mut().for_each(|sample| *sample *= gain);
            converted[place] = samples;
        }
        self.writer.write(&converted)
    }
}

fn first_non_finite(samples: &[f32]) -> Option<usize> {
    samples.iter().position(|sample| !sample.is_finite())
}
