//! Spectra for two ears, and the way between them and taps.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use super::matrix::Matrix;
use crate::{Cancelled, Ear, Progress};

/// The frequencies of a real transform.
#[derive(Debug, Clone, Copy)]
pub(super) struct Grid {
    pub rate_hz: f64,
    pub size: usize,
}

impl Grid {
    /// The smallest that is quick to transform and holds so many samples.
    pub fn holding(samples: usize, rate_hz: f64) -> Self {
        let whole = samples.next_power_of_two();
        let size = Some(whole / 4 * 3).filter(|&size| size >= samples);
        Self {
            rate_hz,
            size: size.unwrap_or(whole),
        }
    }

    pub fn bins(self) -> usize {
        self.size / 2 + 1
    }

    pub fn hertz(self, bin: usize) -> f64 {
        bin as f64 * self.rate_hz / self.size as f64
    }

    pub fn frequencies(self) -> impl Iterator<Item = f64> {
        (0..self.bins()).map(move |bin| self.hertz(bin))
    }

    pub fn bin_near(self, hertz: f64) -> usize {
        ((hertz / self.hertz(1)).round() as usize).min(self.bins() - 1)
    }
}

/// The response of a delay at one frequency.
pub(super) fn delay(hertz: f64, seconds: f64) -> Complex32 {
    Complex32::cis((-TAU * hertz * seconds) as f32)
}

/// 1 up to `from`, and 0 from `to`, with half a cosine between.
pub(super) fn fade_out(position: f64, from: f64, to: f64) -> f32 {
    let part = ((position - from) / (to - from)).clamp(0.0, 1.0);
    (0.5 + 0.5 * (PI * part).cos()) as f32
}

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

    #[inline]
    pub fn bins(&self) -> usize {
        self.0.columns() / 4
    }

    #[inline]
    pub fn get(&self, row: usize, ear: Ear, bin: usize) -> Complex32 {
        let column = 2 * ear as usize * self.bins() + bin;
        Complex32::new(self.0[(row, column)], self.0[(row, column + self.bins())])
    }

    #[inline]
    pub fn set(&mut self, row: usize, ear: Ear, bin: usize, value: Complex32) {
        let bins = self.bins();
        let column = 2 * ear as usize * bins + bin;
        (self.0[(row, column)], self.0[(row, column + bins)]) = (value.re, value.im);
    }

    /// One ear's real and imaginary parts.
    #[inline]
    pub fn parts(&self, row: usize, ear: Ear) -> (&[f32], &[f32]) {
        let bins = self.bins();
        self.0.row(row)[2 * ear as usize * bins..][..2 * bins].split_at(bins)
    }

    #[inline]
    pub fn parts_mut(&mut self, row: usize, ear: Ear) -> (&mut [f32], &mut [f32]) {
        let bins = self.bins();
        self.0.row_mut(row)[2 * ear as usize * bins..][..2 * bins].split_at_mut(bins)
    }

    pub fn values(&self, row: usize, ear: Ear) -> impl Iterator<Item = Complex32> {
        let (real, imaginary) = self.parts(row, ear);
        let parts = real.iter().zip(imaginary);
        parts.map(|(&real, &imaginary)| Complex32::new(real, imaginary))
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

/// A real transform with its buffers. The inverse is scaled to undo the forward one.
pub(crate) struct Transform {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    samples: Vec<f32>,
    scratch: Vec<Complex32>,
    pub spectrum: Vec<Complex32>,
}

impl Transform {
    pub fn new(size: usize) -> Self {
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) = (
            planner.plan_fft_forward(size),
            planner.plan_fft_inverse(size),
        );
        let scratch = forward.get_scratch_len().max(inverse.get_scratch_len());
        Self {
            samples: forward.make_input_vec(),
            spectrum: forward.make_output_vec(),
            scratch: vec![Complex32::ZERO; scratch],
            forward,
            inverse,
        }
    }

    /// Sets the spectrum to that of `samples`, followed by zeros.
    pub fn forward(&mut self, samples: &[f32]) {
        let (start, padding) = self.samples.split_at_mut(samples.len());
        start.copy_from_slice(samples);
        padding.fill(0.0);
        self.forward
            .process_with_scratch(&mut self.samples, &mut self.spectrum, &mut self.scratch)
            .expect("the plan made the buffers");
    }

    /// Fills `samples` with the start of the spectrum's signal, and spoils the spectrum.
    pub fn inverse(&mut self, samples: &mut [f32]) {
        let size = self.samples.len();
        (self.spectrum[0].im, self.spectrum[size / 2].im) = (0.0, 0.0);
        self.inverse
            .process_with_scratch(&mut self.spectrum, &mut self.samples, &mut self.scratch)
            .expect("the plan made the buffers, and both ends are real");
        let scale = 1.0 / size as f32;
        for (sample, unscaled) in samples.iter_mut().zip(&self.samples) {
            *sample = scale * unscaled;
        }
    }

    /// Filters `samples` in place, dropping what rings on after them.
    pub fn filter(&mut self, samples: &mut [f32], response: &[Complex32]) {
        self.forward(samples);
        for (value, gain) in self.spectrum.iter_mut().zip(response) {
            *value *= gain;
        }
        self.inverse(samples);
    }
}

/// The first `taps` of each response, faded out. A row holds the left ear's, then the right's.
pub(super) fn to_taps(spectra: &Spectra, taps: usize) -> Matrix {
    let mut transform = Transform::new(2 * (spectra.bins() - 1));
    let fade = |tap: usize| fade_out(tap as f64, 0.94 * taps as f64, taps as f64);
    let window: Vec<_> = (0..taps).map(fade).collect();
    let mut filters = Matrix::zeros(spectra.rows(), 2 * taps);
    for (row, both) in filters.iter_rows_mut().enumerate() {
        for (ear, response) in Ear::BOTH.into_iter().zip(both.chunks_exact_mut(taps)) {
            for (slot, value) in transform.spectrum.iter_mut().zip(spectra.values(row, ear)) {
                *slot = value;
            }
            transform.inverse(response);
            for (tap, gain) in response.iter_mut().zip(&window) {
                *tap *= gain;
            }
        }
    }
    filters
}

/// The response with these positive gains, from 0 Hz to half the rate, and the least delay.
/// It folds the real cepstrum onto its causal half.
pub(super) fn minimum_phase(gains: &[f32]) -> Vec<Complex32> {
    let half = gains.len() - 1;
    let mut transform = Transform::new(2 * half);
    for (slot, gain) in transform.spectrum.iter_mut().zip(gains) {
        *slot = gain.ln().into();
    }
    let mut cepstrum = vec![0.0; half + 1];
    transform.inverse(&mut cepstrum);
    cepstrum[1..half].iter_mut().for_each(|term| *term *= 2.0);
    transform.forward(&cepstrum);
    transform.spectrum.iter().map(|log| log.exp()).collect()
}
