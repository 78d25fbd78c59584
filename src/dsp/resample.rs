//! Changing the rate of impulse responses, and delaying them by fractions of a sample.
//!
//! [`Resampler`] is exact in phase, and rings ahead of an onset. [`fourier_matrix`] and
//! [`upsampled`] are for what will be played: their low-pass filters are minimum-phase, so they
//! need no delay to ring in.

use std::f64::consts::{PI, TAU};

use realfft::num_complex::{Complex32, Complex64};

use super::fft::{FrequencyGrid, RealFft, minimum_phase_f32};
use super::matrix::Matrix;
use super::vector::fade_out;
use crate::progress::{Cancelled, Progress};

/// The part of the band, at the lower of two rates, that a change of rate leaves untouched.
pub(crate) const PASSBAND: f64 = 0.91;
/// How many samples, at the lower rate, the interpolator reaches to either side.
pub(crate) const SINC_HALF_WIDTH: usize = 32;

/// A sinc under a Blackman window: flat to 0.01 dB up to 91 % of the Nyquist frequency.
fn windowed_sinc(offset: f64) -> f64 {
    sinc_within(offset, SINC_HALF_WIDTH as f64)
}

/// The same, with a window that reaches `half_width` samples to either side.
pub(super) fn sinc_within(offset: f64, half_width: f64) -> f64 {
    let edge = offset / half_width;
    if edge.abs() >= 1.0 {
        return 0.0;
    }
    if offset.abs() < 1e-9 {
        return 1.0;
    }
    let window = 0.42 + 0.5 * (PI * edge).cos() + 0.08 * (2.0 * PI * edge).cos();
    window * (PI * offset).sin() / (PI * offset)
}

/// Changes the rate of impulse responses of one length, keeping their frequency response.
///
/// That takes a gain of old rate / new rate, which a resampler for signals does not apply.
pub(crate) struct Resampler {
    /// For each output tap, its first input tap and the weights from there on.
    rows: Vec<(usize, Vec<f32>)>,
}

impl Resampler {
    /// The output starts a little early, since interpolation rings ahead of a sharp onset.
    pub(crate) fn new(taps: usize, from_hz: f64, to_hz: f64) -> Self {
        let step = from_hz / to_hz;
        let stretch = step.max(1.0);
        let reach = SINC_HALF_WIDTH as f64 * stretch;
        let lead_taps = (reach / step / 2.0) as usize;
        let outputs = lead_taps + ((taps as f64 + reach) / step).ceil() as usize;
        let rows = (0..outputs).map(|output| {
            let centre = (output as f64 - lead_taps as f64) * step;
            let first = ((centre - reach).ceil() as usize).min(taps);
            let end = ((centre + reach).ceil() as usize).min(taps);
            let weight = |tap| step / stretch * windowed_sinc((tap as f64 - centre) / stretch);
            (first, (first..end).map(|tap| weight(tap) as f32).collect())
        });
        Self {
            rows: rows.collect(),
        }
    }

    pub(crate) fn apply(&self, response: &[f32]) -> Vec<f32> {
        let outputs = self.rows.iter().map(|(first, weights)| {
            let products = weights.iter().zip(&response[*first..]);
            products.map(|(weight, tap)| weight * tap).sum::<f32>()
        });
        outputs.collect()
    }
}

/// Adds `response`, delayed by any number of samples, to what fits of it in `output`.
pub(crate) fn add_delayed(response: &[f32], delay: f64, output: &mut [f32]) {
    let mut add_shifted = |shift: i64, gain: f32| {
        let from = response.iter().skip((-shift).max(0) as usize);
        let to = output.iter_mut().skip(shift.max(0) as usize);
        to.zip(from).for_each(|(sum, tap)| *sum += gain * tap);
    };
    let whole = delay.round();
    if (delay - whole).abs() < 1e-4 {
        return add_shifted(whole as i64, 1.0);
    }
    let reach = SINC_HALF_WIDTH as i64;
    for shift in whole as i64 - reach..=whole as i64 + reach {
        add_shifted(shift, windowed_sinc(shift as f64 - delay) as f32);
    }
}

/// Takes a row of `taps` at `rate_hz`, delayed by `lead` samples, to its real and then its imaginary
/// parts on `grid`. A Fourier sum at the grid's own frequencies serves every ratio of rates, and
/// keeps the gain.
pub(crate) fn fourier_matrix(
    taps: usize,
    lead: f64,
    rate_hz: f64,
    grid: FrequencyGrid,
    progress: &Progress,
) -> Result<Matrix, Cancelled> {
    let phasor = |hertz: f64, samples: f64| Complex64::cis(-TAU * hertz * samples / rate_hz);
    let steps: Vec<_> = grid.frequencies().map(|hertz| phasor(hertz, 1.0)).collect();
    let mut terms: Vec<_> = (grid.frequencies().zip(band_limit(rate_hz, grid)))
        .map(|(hertz, gain)| phasor(hertz, lead) * Complex64::new(gain.re.into(), gain.im.into()))
        .collect();
    let mut fourier = Matrix::zeros(taps, 2 * grid.bins());
    for row in fourier.iter_rows_mut() {
        progress.check()?;
        let (real, imaginary) = row.split_at_mut(grid.bins());
        for (bin, term) in terms.iter_mut().enumerate() {
            (real[bin], imaginary[bin]) = (term.re as f32, term.im as f32);
            *term *= steps[bin];
        }
    }
    Ok(fourier)
}

/// Ends the band gently where either rate ends it.
fn band_limit(measured_rate_hz: f64, grid: FrequencyGrid) -> Vec<Complex32> {
    if measured_rate_hz == grid.rate_hz {
        return vec![Complex32::ONE; grid.bins()];
    }
    let edge_hz = measured_rate_hz.min(grid.rate_hz) / 2.0;
    low_pass(grid, PASSBAND * edge_hz, edge_hz, 1e-3)
}

fn low_pass(grid: FrequencyGrid, pass_hz: f64, stop_hz: f64, stop_gain: f64) -> Vec<Complex32> {
    let gain = |hertz| stop_gain.powf(f64::from(1.0 - fade_out(hertz, pass_hz, stop_hz))) as f32;
    minimum_phase_f32(grid.frequencies().map(gain))
}

/// The same responses, one in each row, at `factor` times the rate, cut or padded to `taps`.
pub(crate) fn upsampled(
    filters: &Matrix,
    factor: usize,
    taps: usize,
    progress: &Progress,
) -> Result<Matrix, Cancelled> {
    let old_taps = filters.columns();
    let filled = taps.min(factor * (old_taps + 64));
    // In units of the old rate. Images lie above 0.5, where nothing is heard, so they may fade slowly.
    let grid = FrequencyGrid::holding(filled + 256 * factor, factor as f64);
    let images = (factor > 1).then(|| low_pass(grid, PASSBAND / 2.0, 0.75, 1e-4));
    let mut fft = RealFft::new(grid.size);

    let mut result = Matrix::zeros(filters.rows(), taps);
    for (old, new) in filters.iter_rows().zip(result.iter_rows_mut()) {
        progress.check()?;
        for (old, new) in old.iter().zip(new.iter_mut().step_by(factor)) {
            *new = *old;
        }
        if let Some(images) = &images {
            fft.filter(&mut new[..filled], images);
        }
    }
    Ok(result)
}
