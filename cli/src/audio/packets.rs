//! From a decoder's packets, of any length, to blocks of the length that is asked for.

use anyhow::{Result, bail};
use auricle::reading::Fault;

/// A compressed stream.
pub(super) trait Packets: Send {
    /// Replaces `planes` with the next packet, which may be empty. Returns false at the end.
    fn decode_next(&mut self, planes: &mut Vec<Vec<f32>>) -> Result<bool>;

    /// At the end: whether a part of the stream was found to be missing.
    fn is_cut_short(&self) -> bool;
}

pub(super) struct Stream {
    pub packets: Box<dyn Packets>,
    /// The last packet, and how many of its frames have been handed on.
    decoded: Vec<Vec<f32>>,
    used_frames: usize,
    has_ended: bool,
}

impl Stream {
    pub fn new(packets: impl Packets + 'static, channels: usize) -> Self {
        Self {
            packets: Box::new(packets),
            decoded: vec![Vec::new(); channels],
            used_frames: 0,
            has_ended: false,
        }
    }

    /// Replaces the content of `planes`, of which there is one per channel.
    pub fn read(&mut self, planes: &mut [Vec<f32>], max_frames: usize) -> Result<usize> {
        planes.iter_mut().for_each(Vec::clear);
        let mut frames = 0;
        while frames < max_frames && !self.has_ended {
            let count = (self.decoded[0].len() - self.used_frames).min(max_frames - frames);
            for (plane, decoded) in planes.iter_mut().zip(&self.decoded) {
                plane.extend_from_slice(&decoded[self.used_frames..][..count]);
            }
            self.used_frames += count;
            frames += count;
            if count == 0 {
                // Whatever fails, nothing more is read.
                (self.has_ended, self.used_frames) = (true, 0);
                self.decoded.iter_mut().for_each(Vec::clear);
                let has_more = self.packets.decode_next(&mut self.decoded)?;
                if self.decoded.len() != planes.len() {
                    bail!(Fault::damaged("its number of channels changes"));
                }
                self.has_ended = !has_more;
            }
        }
        Ok(frames)
    }
}
