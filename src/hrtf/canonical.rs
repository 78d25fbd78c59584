//! Rounds away the differences between two files of the same measurements.
//!
//! The perceptual fit is iterative, and turns a change in the last bit into other filters. So a head
//! should come out bit for bit the same from single or double precision, Cartesian or spherical
//! positions, and responses or spectra.

use crate::dsp::peak;
use crate::sh::Direction;

/// A power of two, so that no usual grid of angles falls half-way between steps.
const STEPS_PER_DEG: usize = 256;
/// The precision of an `f32` at the peak.
const SAMPLE_BITS: i32 = 24;

/// A direction in whole steps: up from straight down, and to the left from the front.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Snapped {
    pub elevation: usize,
    pub azimuth: usize,
}

impl Snapped {
    pub(super) fn of(direction: Direction) -> Self {
        let steps = |degrees: f64| (degrees * STEPS_PER_DEG as f64).round() as usize;
        let elevation = steps(direction.elevation_deg() + 90.0);
        let azimuth = match elevation % steps(180.0) {
            0 => 0,
            _ => steps(direction.azimuth_deg() + 360.0) % steps(360.0),
        };
        Self { elevation, azimuth }
    }

    pub(super) fn direction(self) -> Direction {
        let degrees = |steps: usize| steps as f64 / STEPS_PER_DEG as f64;
        Direction::from_degrees(degrees(self.azimuth), degrees(self.elevation) - 90.0)
    }
}

/// A power of two, so that what was measured as integers stays exact.
pub(super) fn finest_step(samples: &[f32]) -> f64 {
    2f64.powi(f64::from(peak(samples)).log2().floor() as i32 + 1 - SAMPLE_BITS)
}

pub(super) fn round(samples: &mut [f32]) {
    let step = finest_step(samples);
    for sample in samples {
        // Through an integer, which has no negative zero.
        let level = f64::from(*sample) / step;
        *sample = (f64::from((level + 0.5f64.copysign(level)) as i32) * step) as f32;
    }
}
