//! The FFT of real signals, its frequencies, and minimum phase.

use std::f64::consts::TAU;
use std::sync::Arc;

use realfft::num_complex::{Complex, Complex32, Complex64};
use realfft::num_traits::Float;
use realfft::{ComplexToReal, FftNum, RealFftPlanner, RealToComplex};

use super::portable;

/// The frequencies of a [`RealFft`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct FrequencyGrid {
    pub rate_hz: f64,
    pub size: usize,
}

impl FrequencyGrid {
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
pub(crate) fn delay(hertz: f64, seconds: f64) -> Complex32 {
    portable::cis(-TAU * hertz * seconds)
}

/// A real FFT of any size, with its buffers. Only `new` allocates.
///
/// realfft's errors are dropped: they are wrong lengths, which cannot happen here, and imaginary
/// parts at 0 Hz and half the rate, which it ignores, as it should.
pub(crate) struct RealFft<T = f32> {
    forward: Arc<dyn RealToComplex<T>>,
    inverse: Arc<dyn ComplexToReal<T>>,
    samples: Vec<T>,
    scratch: Vec<Complex<T>>,
    /// From 0 Hz to half the rate.
    pub spectrum: Vec<Complex<T>>,
}

impl<T: FftNum + Float> RealFft<T> {
    pub fn new(size: usize) -> Self {
        let mut planner = RealFftPlanner::new();
        let forward = planner.plan_fft_forward(size);
        let inverse = planner.plan_fft_inverse(size);
        let scratch = forward.get_scratch_len().max(inverse.get_scratch_len());
        Self {
            samples: forward.make_input_vec(),
            spectrum: forward.make_output_vec(),
            scratch: vec![T::zero().into(); scratch],
            forward,
            inverse,
        }
    }

    pub fn size(&self) -> usize {
        self.samples.len()
    }

    /// Sets the spectrum to that of `samples`, followed by zeros.
    pub fn forward(&mut self, samples: &[T]) -> &[Complex<T>] {
        let (start, padding) = self.samples.split_at_mut(samples.len());
        start.copy_from_slice(samples);
        padding.fill(T::zero());
        let (samples, spectrum) = (&mut self.samples, &mut self.spectrum);
        let _ = (self.forward).process_with_scratch(samples, spectrum, &mut self.scratch);
        spectrum
    }

    /// The spectrum's signal, times the size. This spoils the spectrum.
    pub fn inverse_unscaled(&mut self) -> &[T] {
        let (samples, spectrum) = (&mut self.samples, &mut self.spectrum);
        let _ = (self.inverse).process_with_scratch(spectrum, samples, &mut self.scratch);
        samples
    }

    /// Fills `samples` with the start of the spectrum's signal, and spoils the spectrum.
    pub fn inverse(&mut self, samples: &mut [T]) {
        let scale = T::from_usize(self.size()).map_or(T::zero(), T::recip);
        for (sample, &unscaled) in samples.iter_mut().zip(self.inverse_unscaled()) {
            *sample = scale * unscaled;
        }
    }

    /// Filters `samples` in place, dropping what rings on after them.
    pub fn filter(&mut self, samples: &mut [T], response: &[Complex<T>]) {
        self.forward(samples);
        for (value, gain) in self.spectrum.iter_mut().zip(response) {
            *value = *value * gain;
        }
        self.inverse(samples);
    }
}

/// The response with these positive gains, from 0 Hz to half the rate, and the least delay.
/// It folds the real cepstrum onto positive time (Oppenheim and Schafer's homomorphic method).
pub(crate) fn minimum_phase(gains: &[f64]) -> Vec<Complex64> {
    let half = gains.len() - 1;
    let mut fft = RealFft::new(2 * half);
    fft.spectrum = gains.iter().map(|gain| gain.ln().into()).collect();
    let mut cepstrum = vec![0.0; half + 1];
    fft.inverse(&mut cepstrum);
    cepstrum[1..half].iter_mut().for_each(|term| *term *= 2.0);
    fft.forward(&cepstrum).iter().map(|log| log.exp()).collect()
}

/// The same for `f32`, and as [`portable`].
pub(crate) fn minimum_phase_f32(gains: impl IntoIterator<Item = f32>) -> Vec<Complex32> {
    let response = minimum_phase(&Vec::from_iter(gains.into_iter().map(f64::from)));
    response.into_iter().map(portable::narrowed).collect()
}
