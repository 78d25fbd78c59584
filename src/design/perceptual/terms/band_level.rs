//! The error of level at each ear, in each auditory band. Other terms are weighted beside this one.

use crate::design::perceptual::hearing::ERBS;
use crate::design::perceptual::term::{Batch, Stages, Term, level_error, level_error_derivative};
use crate::dsp::vectorised;

const WEIGHT: f32 = 1.0 / (2.0 * ERBS);

pub(super) struct BandLevel;

/// One sample's power in each band and the target's, at one ear.
#[inline(always)]
pub(super) fn powers<'a>(
    batch: &Batch<'a>,
    index: usize,
    row: usize,
    ear: usize,
) -> impl Iterator<Item = (f32, f32)> + use<'a> {
    let floor = batch.hearing.band_floor();
    let got = batch.got.cues.bands.row(2 * index + ear).iter();
    (got.zip(batch.wanted.bands.row(2 * row + ear)))
        .map(move |(got, wanted)| (got + floor, wanted + floor))
}

impl Term for BandLevel {
    fn value(&self, batch: &Batch) -> f64 {
        batch.mean(|index, row| {
            let bands = (0..2).flat_map(|ear| powers(batch, index, row, ear));
            f64::from(WEIGHT)
                * bands
                    .map(|(got, wanted)| level_error(got, wanted))
                    .sum::<f64>()
        })
    }

    fn add_gradient(&self, batch: &Batch, gradient: &mut Stages) {
        vectorised!(
            for (at, by_bands) in gradient.cues.bands.iter_rows_mut().enumerate() {
                let sample = batch.samples[at / 2];
                for (by, (got, wanted)) in
                    by_bands
                        .iter_mut()
                        .zip(powers(batch, at / 2, sample.row, at % 2))
                {
                    *by += sample.weight * WEIGHT * level_error_derivative(got, wanted) / got;
                }
            }
        );
    }
}
