//! Picks the stereo pair that skips rotation and HRTF out of the input.

use super::convolver::Windows;
use super::intake::admit;
use super::layout::{HEAD_LOCKED_SLOTS, MAX_PARTITION_FRAMES};
use crate::dsp::Ramp;

/// One pair fades out before the next fades in.
pub(super) struct HeadLocked {
    pub wanted: Option<usize>,
    first_channel: Option<usize>,
    gain: Ramp,
    fade_frames: usize,
}

impl HeadLocked {
    pub fn new(fade_frames: usize) -> Self {
        Self {
            wanted: None,
            first_channel: None,
            gain: Ramp::at(0.0),
            fade_frames,
        }
    }

    pub fn settle(&mut self) {
        self.first_channel = self.wanted;
        self.gain = Ramp::at(f32::from(self.wanted.is_some()));
    }

    /// The input channel that the next block's pair starts at.
    pub fn choose(&mut self) -> Option<usize> {
        if self.gain.after(0) == 0.0 {
            self.first_channel = self.wanted;
        }
        let heard = self.wanted.is_some() && self.wanted == self.first_channel;
        self.gain.aim(f32::from(heard), self.fade_frames);
        self.first_channel
    }

    pub fn skip(&mut self, frames: usize) {
        self.gain.advance(frames);
    }

    pub fn process(
        &mut self,
        pair: [&[f32]; 2],
        first_frame: usize,
        frames: usize,
        output: &mut Windows,
        rejected_samples: &mut u64,
    ) {
        for (samples, slot) in pair.into_iter().zip(HEAD_LOCKED_SLOTS) {
            if let Some(samples @ [_, ..]) = samples.get(first_frame..) {
                let clean = &mut [0.0; MAX_PARTITION_FRAMES][..frames];
                if admit(samples, clean, rejected_samples) {
                    self.gain.scale(clean);
                    output.write(slot)[..frames].copy_from_slice(clean);
                }
            }
        }
        self.gain.advance(frames);
    }
}
