//! The squared difference from the target's own response, in the band where ears follow the phase.

use crate::design::perceptual::hearing::Hearing;
use crate::design::perceptual::term::{Batch, Stages, Term};
use crate::dsp::{Complex32, fade_out, vectorised};
use crate::filters::Ear;

/// Over the diffuse power.
const WEIGHT: f32 = 0.15;

/// The weight of each low bin.
pub(super) struct Waveform(Vec<f32>);

impl Waveform {
    pub fn new(hearing: &Hearing) -> Self {
        let count = hearing.phase_bins;
        let power = |bin: usize| hearing.diffuse_power(bin) + hearing.silence;
        let fade = |bin: usize, from_hz, to_hz| fade_out(hearing.hertz[bin], from_hz, to_hz);
        // The deep bass of a measurement rings for longer than the filters last, so it is let go.
        let in_band = |bin| (1.0 - fade(bin, 200.0, 400.0)) * fade(bin, 700.0, 1500.0);
        let weight = |bin| WEIGHT * in_band(bin) / (count as f32 * power(bin));
        Self((0..count).map(weight).collect())
    }

    /// Each with its weight.
    #[inline(always)]
    fn errors(
        &self,
        batch: &Batch,
        index: usize,
        row: usize,
        ear: Ear,
    ) -> impl Iterator<Item = (Complex32, &f32)> {
        let got = batch.got.responses.values(index, ear);
        let pairs = got.zip(batch.wanted_responses.values(row, ear));
        pairs.map(|(got, wanted)| got - wanted).zip(&self.0)
    }
}

impl Term for Waveform {
    fn value(&self, batch: &Batch) -> f64 {
        batch.mean(|index, row| {
            let errors = Ear::BOTH
                .into_iter()
                .flat_map(|ear| self.errors(batch, index, row, ear));
            errors
                .map(|(error, weight)| f64::from(weight * error.norm_sqr()))
                .sum()
        })
    }

    fn add_gradient(&self, batch: &Batch, gradient: &mut Stages) {
        vectorised!(for (index, sample) in batch.samples.iter().enumerate() {
            for ear in Ear::BOTH {
                let errors = self.errors(batch, index, sample.row, ear);
                let by_values =
                    errors.map(|(error, weight)| error * (2.0 * sample.weight * weight));
                gradient.responses.add(index, ear, by_values);
            }
        });
    }
}
