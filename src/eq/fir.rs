//! A FIR correction, kept as a magnitude response with no delay.

use std::fmt;
use std::ops::RangeInclusive;

use super::band::NOMINAL_RATE_HZ;
use super::error::{EqProblem, MAX_BOOST_DB};
use super::wav;
use crate::dsp::{FrequencyGrid, RealFft, energy, minimum_phase, peak, taper};
use crate::filters::SAMPLE_RATES_HZ;

pub(super) const MAX_FILE_TAPS: usize = 1 << 19;
/// What is kept of a filter at most, once its delay has gone. AutoEq's are 0.1 s.
const LONGEST_S: f64 = 0.35;
/// Losing more of its energy than this to that limit would change the filter.
const MAX_LOST_FRACTION: f64 = 1e-3;
/// A tail with so small a fraction of the energy is dropped.
const NEGLIGIBLE_FRACTION: f64 = 1e-12;
/// A logarithm needs a floor under the zeros: 120 dB below the peak.
const FLOOR_FRACTION: f64 = 1e-6;
/// The lengths that are tried for a curve, and how closely one must follow it.
const CURVE_TAPS: RangeInclusive<usize> = 1024..=16_384;
const CURVE_ERROR_DB: f64 = 0.15;

/// One ear's filter.
#[derive(Clone, PartialEq)]
pub(super) struct Fir {
    pub sample_rate_hz: f64,
    pub taps: Vec<f32>,
    /// From 0 Hz to half the rate, fine enough to interpolate.
    magnitudes: Vec<f32>,
}

pub(super) fn from_wav(bytes: &[u8]) -> Result<[Fir; 2], EqProblem> {
    let refuse = |cause: &str| EqProblem::NotAnEq(cause.into());
    let wav = wav::read(bytes).map_err(refuse)?;
    if wav.channels > 2 {
        return Err(refuse(&format!("it has {} channels", wav.channels)));
    }
    let ear = |channel: usize| {
        let samples = wav.interleaved.iter().skip(channel).step_by(wav.channels);
        Fir::new(wav.sample_rate_hz, samples.copied().collect())?.without_delay()
    };
    let left = ear(0)?;
    let right = if wav.channels == 2 {
        ear(1)?
    } else {
        left.clone()
    };
    Ok([left, right])
}

impl Fir {
    pub(super) fn new(sample_rate_hz: f64, taps: Vec<f32>) -> Result<Self, EqProblem> {
        let refuse = |cause: &str| Err(EqProblem::NotAnEq(cause.into()));
        if !SAMPLE_RATES_HZ.contains(&sample_rate_hz) {
            return refuse("its sample rate is not from 8000 to 384000 Hz");
        } else if taps.len() > MAX_FILE_TAPS {
            return refuse("it is as long as a recording");
        } else if !taps.iter().all(|tap| tap.is_finite()) {
            return refuse("it holds NaN or infinity");
        } else if !taps.iter().any(|tap| tap.is_normal()) {
            return refuse("a channel is silent");
        }
        let double: Vec<f64> = taps.iter().map(|&tap| tap.into()).collect();
        let mut fft = RealFft::new(transform_size(taps.len()));
        let magnitudes: Vec<f32> =
            (fft.forward(&double).iter().map(|bin| bin.norm() as f32)).collect();
        let peak_db = 20.0 * f64::from(peak(&magnitudes)).log10();
        if peak_db > MAX_BOOST_DB {
            return Err(EqProblem::TooLoud(peak_db));
        }
        Ok(Self {
            sample_rate_hz,
            taps,
            magnitudes,
        })
    }

    /// A filter that is loudest at its first tap has no latency, and plays exactly as it is.
    fn without_delay(self) -> Result<Self, EqProblem> {
        let mut taps = match self.taps.iter().all(|tap| tap.abs() <= self.taps[0].abs()) {
            true => self.taps.clone(),
            false => self.minimum_phase(self.sample_rate_hz),
        };
        taps.truncate(length_keeping(&taps, 1.0 - NEGLIGIBLE_FRACTION));
        let longest = (LONGEST_S * self.sample_rate_hz) as usize;
        if length_keeping(&taps, 1.0 - MAX_LOST_FRACTION) > longest {
            let cause = format!("it rings for over {LONGEST_S} s, as a room or a recording does");
            return Err(EqProblem::NotAnEq(cause));
        }
        taps.truncate(longest);
        Self::new(self.sample_rate_hz, taps)
    }

    /// Above half the filter's rate its last level holds: a cut there would ring, and delay.
    fn magnitude(&self, frequency_hz: f64) -> f64 {
        let last = self.magnitudes.len() - 1;
        let position = (2.0 * frequency_hz / self.sample_rate_hz).clamp(0.0, 1.0) * last as f64;
        let below = (position as usize).min(last - 1);
        let [low, high] = [below, below + 1].map(|bin| f64::from(self.magnitudes[bin]));
        low + (position - below as f64) * (high - low)
    }

    pub(super) fn response_db(&self, frequency_hz: f64) -> f64 {
        20.0 * self.magnitude(frequency_hz).max(1e-10).log10()
    }

    /// The taps that give the same gain at every frequency at another rate.
    pub(super) fn at(&self, sample_rate_hz: f64) -> Vec<f32> {
        if sample_rate_hz == self.sample_rate_hz {
            return self.taps.clone();
        }
        let mut taps = self.minimum_phase(sample_rate_hz);
        taps.truncate(length_keeping(&taps, 1.0 - NEGLIGIBLE_FRACTION));
        taps
    }

    fn minimum_phase(&self, sample_rate_hz: f64) -> Vec<f32> {
        let scaled = self.taps.len() as f64 * sample_rate_hz / self.sample_rate_hz;
        // A short filter needs some extra taps where its two rates' spectra meet.
        let taps = (scaled.ceil() as usize).clamp(256, MAX_FILE_TAPS);
        minimum_phase_taps(taps, sample_rate_hz, |hertz| self.magnitude(hertz))
    }

    /// The shortest filter that follows a curve, or else the longest that is kept.
    pub(super) fn following(gain_db: impl Fn(f64) -> f64) -> Result<Self, EqProblem> {
        let gain = |hertz| 10f64.powf(gain_db(hertz).clamp(-200.0, 200.0) / 20.0);
        let whole = minimum_phase_taps(*CURVE_TAPS.end(), NOMINAL_RATE_HZ, gain);
        let mut length = *CURVE_TAPS.start();
        loop {
            let mut taps = whole[..length].to_vec();
            taper(&mut taps, length / 2, length / 2);
            let fir = Self::new(NOMINAL_RATE_HZ, taps)?;
            // Every 48th of an octave from 20 Hz to 20 kHz.
            let mut frequencies = (0..=478).map(|step| 20.0 * (f64::from(step) / 48.0).exp2());
            let is_close = |hertz| (fir.response_db(hertz) - gain_db(hertz)).abs() < CURVE_ERROR_DB;
            if length == whole.len() || frequencies.all(is_close) {
                return Ok(fir);
            }
            length *= 2;
        }
    }
}

fn minimum_phase_taps(taps: usize, rate_hz: f64, gain: impl Fn(f64) -> f64) -> Vec<f32> {
    let size = transform_size(taps);
    let mut gains = Vec::from_iter(FrequencyGrid { rate_hz, size }.frequencies().map(gain));
    let floor = FLOOR_FRACTION * gains.iter().copied().fold(0.0, f64::max);
    gains.iter_mut().for_each(|gain| *gain = gain.max(floor));
    let (mut fft, mut response) = (RealFft::new(size), vec![0.0; taps]);
    fft.spectrum = minimum_phase(&gains);
    fft.inverse(&mut response);
    response.iter().map(|&tap| tap as f32).collect()
}

impl fmt::Debug for Fir {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (taps, rate) = (self.taps.len(), self.sample_rate_hz);
        write!(formatter, "{taps} taps at {rate} Hz")
    }
}

/// Long enough that neither interpolation nor the cepstrum's wrapping shows.
fn transform_size(taps: usize) -> usize {
    (8 * taps).next_power_of_two().clamp(1 << 16, 1 << 20)
}

/// How many taps hold `fraction` of the energy.
fn length_keeping(taps: &[f32], fraction: f64) -> usize {
    let mut spare = (1.0 - fraction) * energy(taps);
    let dropped = taps.iter().rev().take_while(|&&tap| {
        spare -= f64::from(tap).powi(2);
        spare >= 0.0
    });
    (taps.len() - dropped.count()).max(1)
}
