//! How adaptive decoding cuts up time and frequency. Design and the engine must agree on it.

use crate::dsp::{FrequencyGrid, fade_out};

/// 128 frames at 48 kHz.
const HOP_SECONDS: f64 = 128.0 / 48_000.0;
/// Nothing is corrected above this.
const TOP_HZ: f64 = 20_000.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Framing {
    pub rate_hz: f64,
    pub hop_frames: usize,
}

impl Framing {
    /// How many windows hold each frame.
    pub const OVERLAP: usize = 3;

    pub fn new(rate_hz: f64) -> Self {
        // The bounds keep a rate that no decoder takes from overflowing.
        let least_frames = ((0.9 * HOP_SECONDS * rate_hz) as usize).clamp(4, 1 << 16);
        Self {
            rate_hz,
            hop_frames: FrequencyGrid::holding(least_frames, rate_hz).size,
        }
    }

    pub fn window_frames(self) -> usize {
        Self::OVERLAP * self.hop_frames
    }

    /// A window, and then a hop over which the work on it is spread.
    pub fn latency_frames(self) -> usize {
        self.window_frames() + self.hop_frames
    }

    pub fn grid(self) -> FrequencyGrid {
        FrequencyGrid {
            rate_hz: self.rate_hz,
            size: self.window_frames(),
        }
    }

    /// What is left, after a hop, of something that decays with this time constant.
    pub fn memory(self, seconds: f64) -> f32 {
        (-(self.hop_frames as f64) / (self.rate_hz * seconds)).exp() as f32
    }

    /// The bins that are corrected, from 0 Hz.
    pub fn bins(self) -> usize {
        self.grid().bin_near(TOP_HZ)
    }

    /// How much a response counts so long after its first tap. A window cannot hold a long one,
    /// so only its start is corrected.
    pub fn early_weight(self, seconds: f64) -> f32 {
        fade_out(seconds * self.rate_hz / self.hop_frames as f64, 1.75, 2.25)
    }
}
