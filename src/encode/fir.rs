//! From frequency responses to two-sided FIR filters.

use crate::dsp::{Complex64, FrequencyGrid, RealFft, fade_out};

/// Makes filters of one even length, with time zero at half that length.
pub(super) struct FirMaker {
    fft: RealFft,
    window: Vec<f32>,
    imaginary_gains: Vec<f32>,
}

impl FirMaker {
    pub(super) fn new(taps: usize) -> Self {
        // Flat over the middle half: a filter that has died away by then is left exact.
        let size = taps as f64;
        let window = (0..taps).map(|tap| {
            fade_out((tap as f64 - size / 2.0).abs(), size / 4.0, size / 2.0) / size as f32
        });
        // A real filter is real at half the rate. A jump to that would ring for ever, so it is
        // eased into over the last 2 % of the band.
        let imaginary_gains =
            (0..=taps / 2).map(|bin| fade_out(2.0 * bin as f64 / size, 0.98, 1.0));
        Self {
            fft: RealFft::new(taps),
            window: window.collect(),
            imaginary_gains: imaginary_gains.collect(),
        }
    }

    /// For radial filters: long enough to follow a 1 / f slope down to 20 Hz.
    pub(super) fn for_radial_filters(sample_rate_hz: f64) -> Self {
        Self::new(((0.17 * sample_rate_hz) as usize).next_power_of_two())
    }

    pub(super) fn taps(&self) -> usize {
        self.fft.size()
    }

    /// The frequency of each bin, from 0 to half the rate.
    pub(super) fn frequencies_hz(&self, sample_rate_hz: f64) -> Vec<f64> {
        let (rate_hz, size) = (sample_rate_hz, self.taps());
        FrequencyGrid { rate_hz, size }.frequencies().collect()
    }

    /// Adds the filter with this response, by bin, to the middle of `sum`, which may be longer.
    pub(super) fn add_to(&mut self, sum: &mut [f32], response: impl Fn(usize) -> Complex64) {
        for (bin, value) in self.fft.spectrum.iter_mut().enumerate() {
            let centred = response(bin) * if bin % 2 == 0 { 1.0 } else { -1.0 };
            value.re = centred.re as f32;
            value.im = centred.im as f32 * self.imaginary_gains[bin];
        }
        let start = (sum.len() - self.taps()) / 2;
        let taps = self.fft.inverse_unscaled();
        for ((sum, tap), window) in sum[start..].iter_mut().zip(taps).zip(&self.window) {
            *sum += tap * window;
        }
    }
}

/// Fades a bass boost out below hearing. One that ran on down to 0 Hz would outlast any filter,
/// and cutting it short would make it overshoot its limit.
pub(super) fn subsonic_fade(frequency_hz: f64) -> f64 {
    1.0 - (-(frequency_hz / 8.0).powi(2)).exp()
}
