//! The rate at which filters are designed, and the measurements at that rate.

use super::spectra::Spectra;
use super::timing::Timing;
use crate::dsp::{FrequencyGrid, Matrix, fourier_matrix};
use crate::filters::Ear;
use crate::hrtf::Hrtf;
use crate::progress::{Cancelled, Progress};

/// The lowest rate that holds all that can be heard.
const FULL_BAND_RATE_HZ: f64 = 44_100.0;
/// Filters are designed at their rate divided by this, so a high rate costs no more time.
pub(super) fn oversampling(sample_rate_hz: f64) -> usize {
    ((sample_rate_hz / FULL_BAND_RATE_HZ) as usize).max(1)
}

/// The spectra of the chosen measurements on `grid`, divided by their largest sample.
pub(super) fn measured_spectra(
    hrtf: &Hrtf,
    indices: &[usize],
    timing: &Timing,
    grid: FrequencyGrid,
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
    let fourier = fourier_matrix(end - start, lead, rate_hz, grid, progress)?;
    let spectra = Matrix::long_product(&responses, &fourier, progress)?;
    Ok(Spectra(spectra.reshaped(4 * grid.bins())))
}
