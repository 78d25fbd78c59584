//! The error of level in each bin, which stops ripple from hiding inside a band.

use crate::design::perceptual::hearing::{ERBS, Hearing};
use crate::design::perceptual::term::{Batch, Stages, Term, level_error, level_error_derivative};
use crate::dsp::vectorised;

const WEIGHT: f32 = 0.4 / (2.0 * ERBS);
/// Of the diffuse power: a notch deeper than 25 dB is as good as any.
const NOTCH_FLOOR: f32 = 0.003;

pub(super) struct BinLevel(WeightedBins);

impl BinLevel {
    pub fn new(hearing: &Hearing) -> Self {
        let weights = hearing.widths_erb.iter().map(|erbs| WEIGHT * erbs);
        Self(WeightedBins::new(weights.collect(), NOTCH_FLOOR, hearing))
    }
}

impl Term for BinLevel {
    fn value(&self, batch: &Batch) -> f64 {
        self.0.value(batch, level_error)
    }

    fn add_gradient(&self, batch: &Batch, gradient: &mut Stages) {
        vectorised!(self.0.add_gradient(batch, gradient, level_error_derivative));
    }
}

/// A weighted sum, over the first bins, of some error between a power and the target's.
pub(super) struct WeightedBins {
    weights: Vec<f32>,
    /// Added to both powers.
    floors: Vec<f32>,
}

impl WeightedBins {
    /// `floor` is a fraction of the diffuse power.
    pub fn new(weights: Vec<f32>, floor: f32, hearing: &Hearing) -> Self {
        let floor = |at| floor * hearing.diffuse_power(at) + hearing.silence;
        let floors = (0..weights.len()).map(floor).collect();
        Self { weights, floors }
    }

    pub fn value(&self, batch: &Batch, error: impl Fn(f32, f32) -> f64) -> f64 {
        batch.mean(|index, row| {
            let bins = (0..2).flat_map(|ear| self.bins(batch, index, row, ear));
            bins.map(|[weight, got, wanted]| f64::from(weight) * error(got, wanted))
                .sum()
        })
    }

    /// `by_log` is the error's derivative by the logarithm of the first power.
    #[inline(always)]
    pub fn add_gradient(
        &self,
        batch: &Batch,
        gradient: &mut Stages,
        by_log: impl Fn(f32, f32) -> f32,
    ) {
        for (at, by_powers) in gradient.cues.powers.iter_rows_mut().enumerate() {
            let sample = batch.samples[at / 2];
            let bins = self.bins(batch, at / 2, sample.row, at % 2);
            for (by, [weight, got, wanted]) in by_powers.iter_mut().zip(bins) {
                *by += sample.weight * weight * by_log(got, wanted) / got;
            }
        }
    }

    /// Each bin's weight, its power, and the target's.
    #[inline(always)]
    fn bins(
        &self,
        batch: &Batch,
        index: usize,
        row: usize,
        ear: usize,
    ) -> impl Iterator<Item = [f32; 3]> {
        let got = batch.got.cues.powers.row(2 * index + ear).iter();
        let powers = got.zip(batch.wanted.powers.row(2 * row + ear));
        (powers.zip(self.weights.iter().zip(&self.floors)))
            .map(|((got, wanted), (&weight, floor))| [weight, got + floor, wanted + floor])
    }
}
