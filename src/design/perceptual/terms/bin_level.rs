//! The error of level in each bin, which stops ripple from hiding inside a band.

use crate::design::perceptual::hearing::{ERBS, Hearing};
use crate::design::perceptual::term::{Batch, Stages, Term, level_error, level_error_derivative};
use crate::dsp::vectorised;

const WEIGHT: f32 = 0.5 / (2.0 * ERBS);
/// Of the diffuse power: a notch deeper than 25 dB is as good as any.
const NOTCH_FLOOR: f32 = 0.003;

pub(super) struct BinLevel {
    floors: Vec<f32>,
    weights: Vec<f32>,
}

impl BinLevel {
    pub fn new(hearing: &Hearing) -> Self {
        let floor = |at| NOTCH_FLOOR * hearing.diffuse_power(at) + hearing.silence;
        Self {
            floors: (0..hearing.bins.len()).map(floor).collect(),
            weights: (hearing.widths_erb.iter().map(|erbs| WEIGHT * erbs)).collect(),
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

impl Term for BinLevel {
    fn value(&self, batch: &Batch) -> f64 {
        batch.mean(|index, row| {
            let bins = (0..2).flat_map(|ear| self.bins(batch, index, row, ear));
            bins.map(|[weight, got, wanted]| f64::from(weight) * level_error(got, wanted))
                .sum()
        })
    }

    fn add_gradient(&self, batch: &Batch, gradient: &mut Stages) {
        vectorised!(
            for (at, by_powers) in gradient.cues.powers.iter_rows_mut().enumerate() {
                let sample = batch.samples[at / 2];
                let bins = self.bins(batch, at / 2, sample.row, at % 2);
                for (by, [weight, got, wanted]) in by_powers.iter_mut().zip(bins) {
                    *by += sample.weight * weight * level_error_derivative(got, wanted) / got;
                }
            }
        );
    }
}
