//! From frequency responses to two-sided FIR filters.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner};

use super::Complex;

/// Makes filters of one even length, with time zero at half that length.
pub(super) struct FirMaker {
    transform: Arc<dyn ComplexToReal<f32>>,
    spectrum: Vec<realfft::num_complex::Complex32>,
    filter: Vec<f32>,
    window: Vec<f32>,
    imaginary_shares: Vec<f32>,
}

impl FirMaker {
    pub(super) fn new(taps: usize) -> Self {
        let transform = RealFftPlanner::new().plan_fft_inverse(taps);
        // Flat over the middle half: a filter that has died away by then is left exact.
        let window = (0..taps).map(|tap| {
            let from_end = tap.min(taps - tap) as f64 / taps as f64;
            ((TAU * from_end.min(0.25)).sin().powi(2) / taps as f64) as f32
        });
        // A real filter is real at 0 Hz and at half the rate. A jump to that at the top would ring
        // for ever, so it is eased into over the last 2 % of the band.
        let imaginary_shares = (0..=taps / 2).map(|bin| {
            let from_top = 1.0 - 2.0 * bin as f64 / taps as f64;
            let share = (FRAC_PI_2 * (from_top / 0.02).min(1.0)).sin().powi(2);
            if bin == 0 { 0.0 } else { share as f32 }
        });
        Self {
            imaginary_shares: imaginary_shares.collect(),
            spectrum: transform.make_input_vec(),
            filter: transform.make_output_vec(),
            window: window.collect(),
            transform,
        }
    }

    /// For radial filters: long enough to follow a 1 / f slope down to 20 Hz.
    pub(super) fn for_radial_filters(sample_rate_hz: f64) -> Self {
        Self::new(((0.17 * sample_rate_hz) as usize).next_power_of_two())
    }

    pub(super) fn taps(&self) -> usize {
        self.filter.len()
    }

    /// The frequency of each bin, from 0 to half the rate.
    pub(super) fn frequencies_hz(&self, sample_rate_hz: f64) -> Vec<f64> {
        let spacing_hz = sample_rate_hz / self.taps() as f64;
        (0..self.spectrum.len())
            .map(|bin| bin as f64 * spacing_hz)
            .collect()
    }

    /// Adds the filter with this response, by bin, to the middle of `sum`, which may be longer.
    pub(super) fn add_to(&mut self, sum: &mut [f32], response: impl Fn(usize) -> Complex) {
        for (bin, value) in self.spectrum.iter_mut().enumerate() {
            let centred = response(bin) * if bin % 2 == 0 { 1.0 } else { -1.0 };
            value.re = centred.re as f32;
            value.im = centred.im as f32 * self.imaginary_shares[bin];
        }
        self.transform
            .process(&mut self.spectrum, &mut self.filter)
            .expect("the buffers are the plan's own, and both end bins are real");
        let start = (sum.len() - self.taps()) / 2;
        for ((sum, tap), window) in sum[start..].iter_mut().zip(&self.filter).zip(&self.window) {
            *sum += tap * window;
        }
    }
}

/// Fades a bass boost out below hearing. One that ran on down to 0 Hz would outlast any filter,
/// and cutting it short would make it overshoot its limit.
pub(super) fn subsonic_fade(frequency_hz: f64) -> f64 {
    1.0 - (-(frequency_hz / 8.0).powi(2)).exp()
}
