//! Spectra for two ears, and the way between them and taps.

use crate::dsp::{Complex32, Matrix, RealFft, fade_out};
use crate::filters::Ear;
use crate::progress::{Cancelled, Progress};

/// A row for each direction or channel. It holds four runs of bins: the left ear's real and
/// imaginary parts, then the right's. So one real matrix product decodes everything.
#[derive(Debug, Clone, Default)]
pub(super) struct Spectra(pub Matrix);

impl Spectra {
    pub fn zeros(rows: usize, bins: usize) -> Self {
        Self(Matrix::zeros(rows, 4 * bins))
    }

    pub fn rows(&self) -> usize {
        self.0.rows()
    }

    #[inline(always)]
    pub fn bins(&self) -> usize {
        self.0.columns() / 4
    }

    #[inline(always)]
    pub fn get(&self, row: usize, ear: Ear, bin: usize) -> Complex32 {
        let column = 2 * ear as usize * self.bins() + bin;
        Complex32::new(self.0[(row, column)], self.0[(row, column + self.bins())])
    }

    #[inline(always)]
    pub fn set(&mut self, row: usize, ear: Ear, bin: usize, value: Complex32) {
        let bins = self.bins();
        let column = 2 * ear as usize * bins + bin;
        (self.0[(row, column)], self.0[(row, column + bins)]) = (value.re, value.im);
    }

    /// One ear's real and imaginary parts.
    #[inline(always)]
    pub fn parts(&self, row: usize, ear: Ear) -> (&[f32], &[f32]) {
        let bins = self.bins();
        self.0.row(row)[2 * ear as usize * bins..][..2 * bins].split_at(bins)
    }

    #[inline(always)]
    pub fn parts_mut(&mut self, row: usize, ear: Ear) -> (&mut [f32], &mut [f32]) {
        let bins = self.bins();
        self.0.row_mut(row)[2 * ear as usize * bins..][..2 * bins].split_at_mut(bins)
    }

    #[inline(always)]
    pub fn values(&self, row: usize, ear: Ear) -> impl Iterator<Item = Complex32> {
        let (real, imaginary) = self.parts(row, ear);
        let parts = real.iter().zip(imaginary);
        parts.map(|(&real, &imaginary)| Complex32::new(real, imaginary))
    }

    /// Adds to one ear's first bins.
    #[inline(always)]
    pub fn add(&mut self, row: usize, ear: Ear, values: impl Iterator<Item = Complex32>) {
        let (real, imaginary) = self.parts_mut(row, ear);
        for ((real, imaginary), value) in real.iter_mut().zip(imaginary).zip(values) {
            *real += value.re;
            *imaginary += value.im;
        }
    }

    /// Multiplies both ears of a row by a common response.
    pub fn filter_row(&mut self, row: usize, response: &[Complex32]) {
        for ear in Ear::BOTH {
            let (real, imaginary) = self.parts_mut(row, ear);
            for ((real, imaginary), gain) in real.iter_mut().zip(imaginary).zip(response) {
                let value = Complex32::new(*real, *imaginary) * gain;
                (*real, *imaginary) = (value.re, value.im);
            }
        }
    }

    /// Each bin's power: the mean of the ears, summed over the rows with these weights.
    pub fn power(&self, weights: &[f32], progress: &Progress) -> Result<Vec<f32>, Cancelled> {
        let mut power = vec![0.0; self.bins()];
        for (row, weight) in self.0.iter_rows().zip(weights) {
            progress.check()?;
            for part in row.chunks_exact(self.bins()) {
                for (power, value) in power.iter_mut().zip(part) {
                    *power += 0.5 * weight * value * value;
                }
            }
        }
        Ok(power)
    }
}

/// The first `taps` of each response, faded out. A row holds the left ear's, then the right's.
pub(super) fn to_taps(spectra: &Spectra, taps: usize) -> Matrix {
    let mut fft = RealFft::new(2 * (spectra.bins() - 1));
    let fade = |tap: usize| fade_out(tap as f64, 0.94 * taps as f64, taps as f64);
    let window: Vec<_> = (0..taps).map(fade).collect();
    let mut filters = Matrix::zeros(spectra.rows(), 2 * taps);
    for (row, both) in filters.iter_rows_mut().enumerate() {
        for (ear, response) in Ear::BOTH.into_iter().zip(both.chunks_exact_mut(taps)) {
            for (slot, value) in fft.spectrum.iter_mut().zip(spectra.values(row, ear)) {
                *slot = value;
            }
            fft.inverse(response);
            for (tap, gain) in response.iter_mut().zip(&window) {
                *tap *= gain;
            }
        }
    }
    filters
}
