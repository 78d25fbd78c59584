//! The error of the interaural time difference: the lag at which the ears' low bands match best.

use crate::design::perceptual::hearing::{LAG_STEP_MS, LAGS, lag_ms};
use crate::design::perceptual::term::{Batch, Stages, Term, huber, huber_derivative};
use crate::dsp::add_scaled;

const KNEE_MS: f32 = 0.003;
/// A peak counts as no flatter than a tone of 400 Hz makes it, or a tiny change would move it far.
const LEAST_CURVATURE: f32 = 0.006;

/// The weight.
pub(super) struct Itd(pub f32);

impl Term for Itd {
    fn value(&self, batch: &Batch) -> f64 {
        batch.mean(|index, row| {
            let (peak, wanted_ms) = Peak::true_one(batch, index, row);
            f64::from(self.0) * huber(peak.ms - wanted_ms, KNEE_MS)
        })
    }

    fn add_gradient(&self, batch: &Batch, gradient: &mut Stages) {
        for (index, sample) in batch.samples.iter().enumerate() {
            let (peak, wanted_ms) = Peak::true_one(batch, index, sample.row);
            let by_ms = sample.weight * self.0 * huber_derivative(peak.ms - wanted_ms, KNEE_MS);
            let by_lags = &mut gradient.cues.correlations.row_mut(index)[peak.first_lag..];
            add_scaled(by_lags, by_ms, &peak.derivatives);
        }
    }
}

/// The top of a parabola through a local maximum of the correlation and its neighbours.
pub(super) struct Peak {
    pub lag: usize,
    ms: f32,
    /// Of `ms`, by the correlation at three lags from `first_lag`.
    derivatives: [f32; 3],
    first_lag: usize,
}

impl Peak {
    /// A sample's peak that lies uphill from the target's highest, and the time of that.
    pub fn true_one(batch: &Batch, index: usize, row: usize) -> (Self, f32) {
        let wanted = batch.wanted.correlations.row(row);
        let wanted = Self::uphill_from(batch.wanted.best_lags[row], wanted);
        let got = Self::uphill_from(wanted.lag, batch.got.cues.correlations.row(index));
        (got, wanted.ms)
    }

    fn uphill_from(start: usize, correlation: &[f32]) -> Self {
        let lag = climb(start, correlation);
        let first_lag = lag.clamp(1, LAGS - 2) - 1;
        let [before, top, after] = [0, 1, 2].map(|step| correlation[first_lag + step]);
        let least = LEAST_CURVATURE * top.abs() + 1e-12;
        let (curvature, by) = match 2.0 * top - before - after {
            curvature if curvature > least => (curvature, [-1.0, 2.0, -1.0]),
            _ => (least, [0.0, LEAST_CURVATURE.copysign(top), 0.0]),
        };
        // Only a peak at either end is clamped, and its derivatives still lead it back.
        let offset = ((after - before) / (2.0 * curvature)).clamp(-0.5, 0.5);
        let derivative = |at: usize| (0.5 * (at as f32 - 1.0) - offset * by[at]) / curvature;
        Self {
            lag,
            ms: lag_ms(lag) + LAG_STEP_MS * offset,
            derivatives: [0, 1, 2].map(|at| LAG_STEP_MS * derivative(at)),
            first_lag,
        }
    }
}

/// The local maximum that lies uphill.
pub(super) fn climb(mut lag: usize, correlation: &[f32]) -> usize {
    while lag + 1 < LAGS && correlation[lag + 1] > correlation[lag] {
        lag += 1;
    }
    while lag > 0 && correlation[lag - 1] > correlation[lag] {
        lag -= 1;
    }
    lag
}
