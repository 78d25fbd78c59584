//! The error of the interaural time difference: the lag at which the ears' low bands match best.

use std::f64::consts::TAU;

use super::hearing::Hearing;
use super::phases::Low;
use super::sampler::Sample;
use crate::design::spectra::Spectra;
use crate::design::target::Target;
use crate::dsp::{Complex32, Matrix};
use crate::filters::Ear;
use crate::progress::{Cancelled, Progress};

/// Of the absolute error in milliseconds, which counts by its square below the knee.
const WEIGHT: f32 = 0.7;
const KNEE_MS: f32 = 0.003;
/// At low orders a second peak can overtake the true one, and throw the sound across the head.
/// One that reaches this share of it is pushed down.
const RIVAL_SHARE: f32 = 0.85;
const RIVAL_WEIGHT: f32 = 0.5;
const LAGS: usize = 64;
const LAG_STEP_MS: f32 = 1.0 / 32.0;

pub(super) struct Itd {
    radians_per_ms: Vec<f32>,
    /// A row for each lag: the real parts of its turn of each bin, then the imaginary parts, negated.
    turns: Matrix,
    wanted_ms: Vec<f32>,
    /// A row for each response: the real parts of L R*, then the imaginary parts.
    cross: Matrix,
    correlations: Matrix,
}

struct Peak {
    lag: usize,
    /// From that lag to the true peak.
    offset_ms: f32,
    /// Minus the second derivative there.
    sharpness: f32,
}

fn lag_ms(lag: usize) -> f32 {
    (lag as f32 - (LAGS - 1) as f32 / 2.0) * LAG_STEP_MS
}

impl Itd {
    pub fn new(target: &Target, hearing: &Hearing, progress: &Progress) -> Result<Self, Cancelled> {
        let low = hearing.hertz[..hearing.phase_bins()].iter();
        let radians_per_ms: Vec<_> = low.map(|hertz| (TAU * hertz / 1000.0) as f32).collect();
        let count = radians_per_ms.len();
        let turns = Matrix::from_fn(LAGS, 2 * count, |lag, column| {
            let (sin, cos) = (radians_per_ms[column % count] * lag_ms(lag)).sin_cos();
            if column < count { cos } else { -sin }
        });
        let mut itd = Self {
            radians_per_ms,
            turns,
            wanted_ms: Vec::new(),
            cross: Matrix::zeros(0, 2 * count),
            correlations: Matrix::default(),
        };
        progress.check()?;
        itd.correlate(&target.spectra);
        let highest_ms = |correlation: &[f32]| {
            let highest = (0..LAGS).max_by(|&a, &b| correlation[a].total_cmp(&correlation[b]));
            Peak::uphill_from(highest.unwrap_or(0), correlation).ms()
        };
        itd.wanted_ms = itd.correlations.iter_rows().map(highest_ms).collect();
        Ok(itd)
    }

    /// Adds the slope of this error by the real and imaginary parts of each response.
    pub fn add_slopes(&mut self, samples: &[Sample], responses: &Spectra, slopes: &mut Spectra) {
        self.correlate(responses);
        for (index, sample) in samples.iter().enumerate() {
            let (correlation, wanted_ms) =
                (self.correlations.row(index), self.wanted_ms[sample.row]);
            let peak = Peak::uphill_from(lag_near(wanted_ms), correlation);
            // A peak is where the slope is zero, so it moves as the slope there does.
            let error = ((peak.ms() - wanted_ms) / KNEE_MS).clamp(-1.0, 1.0);
            let gain = sample.weight * WEIGHT * error / peak.sharpness;
            let by_slope = |rate: f32| Complex32::new(-rate * peak.offset_ms, 1.0) * (gain * rate);
            self.add_correlation_slopes(peak.lag, by_slope, responses, index, slopes);

            let is_other_peak = |&lag: &usize| lag != peak.lag && climb(lag, correlation) == lag;
            let high =
                (0..LAGS).filter(|&lag| correlation[lag] > RIVAL_SHARE * correlation[peak.lag]);
            let rival = high
                .filter(is_other_peak)
                .max_by(|&a, &b| correlation[a].total_cmp(&correlation[b]));
            if let Some(rival) = rival {
                let gain = sample.weight * RIVAL_WEIGHT
                    / (correlation[rival].abs() + correlation[peak.lag].abs() + 1e-12);
                for (lag, gain) in [(rival, gain), (peak.lag, -gain)] {
                    self.add_correlation_slopes(lag, |_| gain.into(), responses, index, slopes);
                }
            }
        }
    }

    /// Adds the slope of the correlation at `lag`, with each bin's part times `factor` of its rate.
    fn add_correlation_slopes(
        &self,
        lag: usize,
        factor: impl Fn(f32) -> Complex32,
        responses: &Spectra,
        index: usize,
        slopes: &mut Spectra,
    ) {
        let count = self.radians_per_ms.len();
        for (ear, other, side) in [(Ear::Left, Ear::Right, -1.0), (Ear::Right, Ear::Left, 1.0)] {
            let turn = Low::new(self.turns.row(lag).split_at(count), count);
            let other = Low::of(responses, index, other, count);
            let (by_real, by_imaginary) = slopes.parts_mut(index, ear);
            let (by_real, by_imaginary) = (&mut by_real[..count], &mut by_imaginary[..count]);
            for bin in 0..count {
                let turn = turn.at(bin).conj() * factor(self.radians_per_ms[bin]);
                let slope = other.at(bin) * Complex32::new(turn.re, side * turn.im);
                by_real[bin] += slope.re;
                by_imaginary[bin] += slope.im;
            }
        }
    }

    fn correlate(&mut self, responses: &Spectra) {
        let count = self.radians_per_ms.len();
        self.cross.set_rows(responses.rows());
        for (row, cross) in self.cross.iter_rows_mut().enumerate() {
            let (left, right) = (
                Low::of(responses, row, Ear::Left, count),
                Low::of(responses, row, Ear::Right, count),
            );
            let (real, imaginary) = cross.split_at_mut(count);
            let imaginary = &mut imaginary[..count];
            for bin in 0..count {
                let value = left.at(bin) * right.at(bin).conj();
                (real[bin], imaginary[bin]) = (value.re, value.im);
            }
        }
        (self.correlations).set_product(&self.cross, &self.turns.transposed());
    }
}

impl Peak {
    /// The top of a parabola through the nearest highest lag and its neighbours.
    fn uphill_from(start: usize, correlation: &[f32]) -> Self {
        let lag = climb(start, correlation);
        let middle = lag.clamp(1, LAGS - 2);
        let [before, top, after] = [middle - 1, middle, middle + 1].map(|lag| correlation[lag]);
        // No flatter than a tone of 400 Hz would make it, or a tiny change would move it far.
        let bend = (2.0 * top - before - after).max(0.006 * top.abs() + 1e-12);
        Self {
            lag,
            offset_ms: LAG_STEP_MS * ((after - before) / (2.0 * bend)).clamp(-0.5, 0.5),
            sharpness: bend / (LAG_STEP_MS * LAG_STEP_MS),
        }
    }

    fn ms(&self) -> f32 {
        lag_ms(self.lag) + self.offset_ms
    }
}

fn climb(mut lag: usize, correlation: &[f32]) -> usize {
    while lag + 1 < LAGS && correlation[lag + 1] > correlation[lag] {
        lag += 1;
    }
    while lag > 0 && correlation[lag - 1] > correlation[lag] {
        lag -= 1;
    }
    lag
}

fn lag_near(ms: f32) -> usize {
    (((ms - lag_ms(0)) / LAG_STEP_MS).round() as usize).min(LAGS - 1)
}
