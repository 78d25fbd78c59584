//! From the rate of the measurements to that of the design, and on to that of the filters.
//!
//! Both low-pass filters here are minimum-phase, so neither needs delay to ring in.

use std::f64::consts::TAU;

use realfft::num_complex::{Complex32, Complex64};

use super::matrix::Matrix;
use super::spectra::{Grid, Spectra, Transform, fade_out, minimum_phase};
use super::timing::Timing;
use crate::{Cancelled, Ear, Hrtf, Progress};

/// The lowest rate that holds all that can be heard.
const FULL_BAND_RATE_HZ: f64 = 44_100.0;
/// The part of the band, at the lower of two rates, that a change of rate leaves untouched.
pub(super) const PASSBAND: f64 = 0.91;

/// Filters are designed at their rate divided by this, so a high rate costs no more time.
pub(super) fn oversampling(sample_rate_hz: f64) -> usize {
    ((sample_rate_hz / FULL_BAND_RATE_HZ) as usize).max(1)
}

/// The spectra of the chosen measurements on `grid`, divided by their largest sample.
///
/// A Fourier sum at the grid's own frequencies serves every ratio of rates, and keeps the gain.
pub(super) fn measured_spectra(
    hrtf: &Hrtf,
    indices: &[usize],
    timing: &Timing,
    grid: Grid,
    progress: &Progress,
) -> Result<Spectra, Cancelled> {
    let rate_hz = hrtf.sample_rate_hz();
    let span = (grid.size as f64 * rate_hz / grid.rate_hz) as isize;
    let start = timing.first_sample.max(0) as usize;
    let end = hrtf.taps().min((timing.first_sample + span) as usize);

    let mut responses = Matrix::zeros(2 * indices.len(), end - start);
    for (row, samples) in responses.iter_rows_mut().enumerate() {
        progress.check()?;
        let measured = &hrtf.response(indices[row / 2], Ear::BOTH[row % 2])[start..];
        for (sample, measured) in samples.iter_mut().zip(measured) {
            let scaled = measured / timing.peak;
            // Denormals would slow all that follows.
            *sample = if scaled.abs() < 1e-10 { 0.0 } else { scaled };
        }
    }

    let lead = (start as isize - timing.first_sample) as f64;
    let turn = |hertz: f64, samples: f64| Complex64::cis(-TAU * hertz * samples / rate_hz);
    let steps: Vec<_> = grid.frequencies().map(|hertz| turn(hertz, 1.0)).collect();
    let mut terms: Vec<_> = (grid.frequencies().zip(band_limit(rate_hz, grid)))
        .map(|(hertz, gain)| turn(hertz, lead) * Complex64::new(gain.re.into(), gain.im.into()))
        .collect();
    let mut fourier = Matrix::zeros(end - start, 2 * grid.bins());
    for row in fourier.iter_rows_mut() {
        progress.check()?;
        let (real, imaginary) = row.split_at_mut(grid.bins());
        for (bin, term) in terms.iter_mut().enumerate() {
            (real[bin], imaginary[bin]) = (term.re as f32, term.im as f32);
            *term *= steps[bin];
        }
    }
    let spectra = Matrix::long_product(responses.plain(), fourier.plain(), progress)?;
    Ok(Spectra(spectra.reshaped(4 * grid.bins())))
}

/// Ends the band gently where either rate ends it.
fn band_limit(measured_rate_hz: f64, grid: Grid) -> Vec<Complex32> {
    if measured_rate_hz == grid.rate_hz {
        return vec![Complex32::ONE; grid.bins()];
    }
    let edge_hz = measured_rate_hz.min(grid.rate_hz) / 2.0;
    low_pass(grid, PASSBAND * edge_hz, edge_hz, 1e-3)
}

fn low_pass(grid: Grid, pass_hz: f64, stop_hz: f64, stop_gain: f32) -> Vec<Complex32> {
    let gain = |hertz| stop_gain.powf(1.0 - fade_out(hertz, pass_hz, stop_hz));
    minimum_phase(&grid.frequencies().map(gain).collect::<Vec<_>>())
}

/// The same filters at `factor` times the rate, cut or padded to `taps`.
pub(super) fn upsampled(
    filters: &Matrix,
    factor: usize,
    taps: usize,
    progress: &Progress,
) -> Result<Matrix, Cancelled> {
    let old_taps = filters.columns() / 2;
    let filled = taps.min(factor * (old_taps + 64));
    // In units of the old rate. Images lie above 0.5, where nothing is heard, so they may fade slowly.
    let grid = Grid::holding(filled + 256 * factor, factor as f64);
    let images = (factor > 1).then(|| low_pass(grid, PASSBAND / 2.0, 0.75, 1e-4));
    let mut transform = Transform::new(grid.size);

    let mut result = Matrix::zeros(filters.rows(), 2 * taps);
    let old_responses = filters.values().chunks_exact(old_taps);
    for (old, new) in old_responses.zip(result.values_mut().chunks_exact_mut(taps)) {
        progress.check()?;
        for (old, new) in old.iter().zip(new.iter_mut().step_by(factor)) {
            *new = *old;
        }
        if let Some(images) = &images {
            transform.filter(&mut new[..filled], images);
        }
    }
    Ok(result)
}
