//! The error of the interaural level difference, in each auditory band.

use super::band_level::powers;
use crate::design::perceptual::hearing::Hearing;
use crate::design::perceptual::term::{Batch, Stages, Term, level_error, level_error_derivative};
use crate::dsp::{fade_out, vectorised};

/// For each band above 1 kHz, of which there are about 24. Lower ones get a tenth.
const WEIGHT: f32 = 0.6 / 24.0;

/// The weight of each band.
pub(super) struct Ild(Vec<f32>);

impl Ild {
    pub fn new(hearing: &Hearing) -> Self {
        let weight = |&hertz: &f64| WEIGHT * (1.0 - 0.9 * fade_out(hertz, 700.0, 1100.0));
        Self(hearing.band_centres_hz.iter().map(weight).collect())
    }
}

impl Term for Ild {
    fn value(&self, batch: &Batch) -> f64 {
        batch.mean(|index, row| {
            let ears = powers(batch, index, row, 0).zip(powers(batch, index, row, 1));
            let errors = ears.map(|(left, right)| level_error(left.0 / left.1, right.0 / right.1));
            errors
                .zip(&self.0)
                .map(|(error, &weight)| f64::from(weight) * error)
                .sum()
        })
    }

    fn add_gradient(&self, batch: &Batch, gradient: &mut Stages) {
        let pairs = (gradient.cues.bands.values_mut()).chunks_exact_mut(2 * self.0.len());
        vectorised!(
            for (index, (pair, sample)) in pairs.zip(batch.samples).enumerate() {
                let (by_left, by_right) = pair.split_at_mut(self.0.len());
                let by_ears = by_left.iter_mut().zip(by_right).zip(&self.0);
                let ears =
                    powers(batch, index, sample.row, 0).zip(powers(batch, index, sample.row, 1));
                for (((by_left, by_right), weight), (left, right)) in by_ears.zip(ears) {
                    let derivative = level_error_derivative(left.0 / left.1, right.0 / right.1);
                    *by_left += sample.weight * weight * derivative / left.0;
                    *by_right -= sample.weight * weight * derivative / right.0;
                }
            }
        );
    }
}
