//! A steeper price on deep notches and high peaks, below the band where the pinna makes its own.
//!
//! A low order can buy time difference and width with a narrow notch. A mean of decibels hardly
//! sees one, but a voice or an instrument plays straight into it.

use super::bin_level::WeightedBins;
use crate::design::perceptual::hearing::{ERBS, Hearing};
use crate::design::perceptual::term::{Batch, Stages, Term};
use crate::dsp::{fade_out, vectorised};

const FADE_IN_HZ: [f64; 2] = [400.0, 800.0];
/// Slowly, or the notches would gather just above the edge.
const FADE_OUT_HZ: [f64; 2] = [3600.0, 6000.0];
/// Of the diffuse power: -30 dB.
const FLOOR: f32 = 0.001;
/// The square of the ratio of powers where the price sets in: 11 dB, either way.
const SQUARED_ONSET: f32 = 160.0;

pub(super) struct Notch(WeightedBins);

impl Notch {
    pub fn new(weight: f32, hearing: &Hearing) -> Self {
        let count = hearing.hertz.partition_point(|&hz| hz < FADE_OUT_HZ[1]);
        let weights = (0..count).map(|at| {
            let fade = |[from_hz, to_hz]: [f64; 2]| fade_out(hearing.hertz[at], from_hz, to_hz);
            weight / ERBS * hearing.widths_erb[at] * (1.0 - fade(FADE_IN_HZ)) * fade(FADE_OUT_HZ)
        });
        Self(WeightedBins::new(weights.collect(), FLOOR, hearing))
    }
}

impl Term for Notch {
    fn value(&self, batch: &Batch) -> f64 {
        // A softplus of the logarithm: next to nothing before the onset, and linear after it.
        let excess = |ratio: f32| 0.5 * f64::from(ratio * ratio / SQUARED_ONSET).ln_1p();
        (self.0).value(batch, |got, wanted| {
            excess(got / wanted) + excess(wanted / got)
        })
    }

    fn add_gradient(&self, batch: &Batch, gradient: &mut Stages) {
        let by_log = |got: f32, wanted: f32| {
            let square = (got / wanted) * (got / wanted);
            square / (SQUARED_ONSET + square) - 1.0 / (1.0 + SQUARED_ONSET * square)
        };
        vectorised!(self.0.add_gradient(batch, gradient, by_log));
    }
}
