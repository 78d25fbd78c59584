//! A penalty on energy that comes long before or after the arrival of the sound.

use crate::design::perceptual::term::{Batch, Stages, Term};
use crate::design::target::Target;
use crate::dsp::smoothed;
use crate::progress::{Cancelled, Progress};

/// Energy outside this span around the arrival costs its squared distance, times the weight.
const FREE_SPAN_MS: [f32; 2] = [-0.4, 0.6];
const WEIGHT: f32 = 0.1;

/// The weight of each tap's square.
pub(super) struct Ringing(Vec<f32>);

impl Ringing {
    pub fn new(target: &Target, progress: &Progress) -> Result<Self, Cancelled> {
        let grid = target.grid;
        let power = smoothed(&target.spectra.power(&target.weights, progress)?, grid);
        let energy = power.iter().sum::<f32>() / power.len() as f32;
        let ms = |tap: usize| (1000.0 * (tap as f64 / grid.rate_hz - target.centre_s)) as f32;
        let outside_ms = |tap| ms(tap) - ms(tap).clamp(FREE_SPAN_MS[0], FREE_SPAN_MS[1]);
        let weight = |tap| WEIGHT / energy * outside_ms(tap).powi(2);
        Ok(Self((0..target.taps).map(weight).collect()))
    }
}

impl Term for Ringing {
    fn value(&self, batch: &Batch) -> f64 {
        let taps = batch.got.taps.values().iter().zip(self.0.iter().cycle());
        taps.map(|(tap, weight)| f64::from(weight * tap * tap))
            .sum()
    }

    fn add_gradient(&self, batch: &Batch, gradient: &mut Stages) {
        let by_responses = gradient.taps.values_mut().chunks_exact_mut(self.0.len());
        for (by_taps, taps) in by_responses.zip(batch.got.taps.values().chunks_exact(self.0.len()))
        {
            for ((by, tap), weight) in by_taps.iter_mut().zip(taps).zip(&self.0) {
                *by += 2.0 * weight * tap;
            }
        }
    }
}
