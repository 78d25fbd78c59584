//! Some frames of a file, with its channels in their places.

use crate::audio::BLOCK_FRAMES;

/// -72 dBFS: above the peaks of 16-bit dither.
const SILENCE: f32 = 2.5e-4;

#[derive(Default)]
pub struct Block {
    pub(super) planes: Vec<Vec<f32>>,
    pub(super) ambisonic_channels: usize,
    pub(super) head_locked: Option<usize>,
}

impl Block {
    pub fn frames(&self) -> usize {
        self.planes.first().map_or(0, Vec::len)
    }

    /// As the decoder takes them.
    pub fn channels(&self) -> &[Vec<f32>] {
        &self.planes
    }

    /// Whole orders, in the normalisation of the file. None, if it is not ambisonics.
    pub fn ambisonic(&self) -> &[Vec<f32>] {
        &self.planes[..self.ambisonic_channels]
    }

    /// Left and right.
    pub fn head_locked(&self) -> Option<[&[f32]; 2]> {
        (self.head_locked).map(|left| [left, left + 1].map(|channel| &self.planes[channel][..]))
    }
}

/// Blocks are shorter in very wide files, to keep memory small.
pub(super) fn block_frames(channels: usize) -> usize {
    if channels > 128 {
        BLOCK_FRAMES / 8
    } else {
        BLOCK_FRAMES
    }
}

pub(super) fn is_silent(samples: &[f32]) -> bool {
    !samples.iter().any(|sample| sample.abs() > SILENCE)
}
