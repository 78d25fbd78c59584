//! Telling the order and the normalisation of an ambisonic signal from the signal itself.
//!
//! By the addition theorem, the channels of order n together carry 2n + 1 times the energy of W in
//! N3D, and just that of W in SN3D, wherever the sources are, as long as they are uncorrelated.
//! The ratios are taken from 1 to 4 kHz, as microphones have no high orders below that, and as the
//! median over frequency, so that no single resonance or tone decides.

use std::f32::consts::PI;
use std::fmt;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use crate::filters::SAMPLE_RATES_HZ;
use crate::sh::{MAX_CHANNELS, degree_and_index};
use crate::{Normalisation, Order};

const BAND_HZ: Range<f64> = 1_000.0..4_000.0;
const WINDOW_S: f64 = 0.015;
const ENOUGH_S: f64 = 0.3;
/// -80 dBFS in the band. Dither alone, which is as loud in every channel, would pass for N3D.
const QUIETEST_POWER: f64 = 1e-8;
/// A bin counts if it is within 30 dB of the band's loudest and 60 dB of the spectrum's.
const BIN_FLOOR_IN_BAND: f64 = 1e-3;
const BIN_FLOOR_OVERALL: f64 = 1e-6;
/// Sound is broadband if this share of the band's bins count.
const BROADBAND_SHARE: f64 = 1.0 / 3.0;
/// Against W, an order is there above -30 dB and missing below -45 dB. In between is doubt.
const PRESENT_RATIO: f64 = 1e-3;
const ABSENT_RATIO: f64 = 3e-5;

/// The ratios of orders 1, 2 and 3 to W that pass for each convention. They are wide enough for
/// microphones, and leave out what spread or correlated sources make of the other convention.
const SN3D_RATIOS: [RangeInclusive<f64>; 3] = [0.65..=1.4, 0.3..=1.5, 0.2..=SN3D_CEILING];
const N3D_RATIOS: [RangeInclusive<f64>; 3] = [1.9..=4.5, 2.9..=8.0, 2.5..=12.0];
const SN3D_CEILING: f64 = 1.7;
/// FuMa microphones give 2 to 5, so order 1 alone is N3D only if it gives 3 at every frequency.
const FIRST_ORDER_N3D_RATIO: RangeInclusive<f64> = 2.9..=3.1;
const FIRST_ORDER_FUMA_FLOOR: f64 = 1.75;
/// FuMa lies between the other two, so it has to fit closely.
const FUMA_TOLERANCE: f64 = 0.08;

/// What an [`InputCheck`] has found. Whatever it is unsure of is `None`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Finding {
    /// The highest order that carries sound. A head-locked pair after it is not counted.
    pub order: Option<Order>,
    /// The convention that the levels of the orders fit.
    pub normalisation: Option<Normalisation>,
    /// The sound is first order, with a W too weak for SN3D. That is so in both FuMa and N3D, and
    /// only a cleanly panned source lets `normalisation` name N3D.
    pub could_be_fuma: bool,
}

/// Listens to an ambisonic signal and finds the order and the normalisation that it really has.
///
/// Half a second of broadband sound is enough. Silence and tones tell it nothing.
///
/// ```
/// use auricle::analysis::InputCheck;
/// use auricle::Normalisation;
///
/// // Noise from the front, first-order SN3D, on a bus with room for order 2.
/// let noise: Vec<f32> = (0..24_000u64).map(|n| (n.pow(3) % 65_521) as f32 / 65_521.0 - 0.5).collect();
/// let mut bus = vec![vec![0.0; noise.len()]; 9];
/// (bus[0], bus[3]) = (noise.clone(), noise);
///
/// let mut check = InputCheck::new(48_000.0);
/// check.feed(&bus);
/// assert_eq!(check.finding().order.map(|order| order.get()), Some(1));
/// assert_eq!(check.finding().normalisation, Some(Normalisation::Sn3d));
/// ```
pub struct InputCheck {
    transform: Transform,
    band: Range<usize>,
    windows_needed: usize,
    /// One window of samples per channel, of which `filled` frames have come.
    pending: Vec<f32>,
    filled: usize,
    windows_heard: usize,
    /// Summed power per channel and bin of the band.
    power: Vec<f64>,
    /// Summed power of W's loudest bin, in or out of the band.
    peak_power: f64,
}

impl InputCheck {
    /// A check that has heard nothing. Rates outside 8 to 384 kHz are taken as the nearest of those.
    pub fn new(sample_rate_hz: f64) -> Self {
        let rate_hz = sample_rate_hz
            .max(*SAMPLE_RATES_HZ.start())
            .min(*SAMPLE_RATES_HZ.end());
        let frames = ((WINDOW_S * rate_hz) as usize).next_power_of_two();
        let bin_of = |frequency_hz: f64| (frequency_hz * frames as f64 / rate_hz) as usize;
        let band = bin_of(BAND_HZ.start)..bin_of(BAND_HZ.end);
        Self {
            transform: Transform::new(frames),
            windows_needed: (ENOUGH_S * rate_hz / frames as f64).ceil() as usize,
            pending: vec![0.0; MAX_CHANNELS * frames],
            filled: 0,
            windows_heard: 0,
            power: vec![0.0; MAX_CHANNELS * band.len()],
            peak_power: 0.0,
            band,
        }
    }

    /// Takes the next block, one slice per channel, of any length. It does not allocate.
    ///
    /// Channels past the 64th are ignored, and those shorter than the first are padded with silence.
    pub fn feed(&mut self, channels: &[impl AsRef<[f32]>]) {
        let window = self.transform.frames();
        let frames = channels.first().map_or(0, |first| first.as_ref().len());
        let mut done = 0;
        while done < frames {
            let count = (window - self.filled).min(frames - done);
            for (pending, channel) in self.pending.chunks_exact_mut(window).zip(channels) {
                let samples = channel.as_ref().get(done..).unwrap_or_default();
                let count = count.min(samples.len());
                pending[self.filled..][..count].copy_from_slice(&samples[..count]);
            }
            done += count;
            self.filled += count;
            if self.filled == window {
                self.analyse_window();
                self.pending.fill(0.0);
                self.filled = 0;
            }
        }
    }

    /// Forgets everything heard so far.
    pub fn reset(&mut self) {
        self.pending.fill(0.0);
        self.power.fill(0.0);
        (self.filled, self.windows_heard, self.peak_power) = (0, 0, 0.0);
    }

    /// What everything since [`new`](Self::new) or [`reset`](Self::reset) points to.
    pub fn finding(&self) -> Finding {
        let Some(bins) = self.telling_bins() else {
            return Finding::default();
        };
        let Some(order) = self.order_present(&bins) else {
            return Finding::default();
        };
        let ratios: Vec<f64> = (1..=order.get())
            .map(|n| median(self.ratios_to_w(&bins, channels_of(n).map(|acn| (acn, 1.0)))))
            .collect();
        let fits = |ranges: &[RangeInclusive<f64>]| {
            let mut pairs = ranges.iter().zip(&ratios);
            pairs.all(|(range, ratio)| range.contains(ratio))
        };
        let normalisation = match ratios[..] {
            [] => None,
            _ if fits(&SN3D_RATIOS) && ratios.iter().all(|&ratio| ratio <= SN3D_CEILING) => {
                Some(Normalisation::Sn3d)
            }
            [_] => (self.ratios_to_w(&bins, channels_of(1).map(|acn| (acn, 1.0))))
                .all(|ratio| FIRST_ORDER_N3D_RATIO.contains(&ratio))
                .then_some(Normalisation::N3d),
            _ if self.fits_fuma(&bins, order) => Some(Normalisation::Fuma),
            _ => fits(&N3D_RATIOS).then_some(Normalisation::N3d),
        };
        Finding {
            order: Some(order),
            normalisation,
            could_be_fuma: matches!(ratios[..], [first] if first >= FIRST_ORDER_FUMA_FLOOR),
        }
    }

    fn analyse_window(&mut self) {
        // Far above any audio, and low enough that no transform overflows. NaN fails it too.
        let sane = (self.pending.iter()).fold(true, |sane, sample| sane & (sample.abs() < 1e12));
        if !sane {
            return;
        }
        let windows = self.pending.chunks_exact(self.transform.frames());
        let sums = self.power.chunks_exact_mut(self.band.len());
        for (acn, (samples, sums)) in windows.zip(sums).enumerate() {
            if acn > 0 && samples.iter().all(|&sample| sample == 0.0) {
                continue;
            }
            let spectrum = self.transform.spectrum(samples);
            let band = &spectrum[self.band.clone()];
            if acn == 0 {
                if band.iter().map(power_of).sum::<f64>() < QUIETEST_POWER {
                    return;
                }
                self.windows_heard += 1;
                self.peak_power += spectrum.iter().map(power_of).fold(0.0, f64::max);
            }
            for (sum, bin) in sums.iter_mut().zip(band) {
                *sum += power_of(bin);
            }
        }
    }

    /// The bins of the band in which W has sound, or `None` if they are too few or too briefly heard.
    fn telling_bins(&self) -> Option<Vec<usize>> {
        let w = &self.power[..self.band.len()];
        let loudest = w.iter().copied().fold(0.0, f64::max);
        let floor = (loudest * BIN_FLOOR_IN_BAND).max(self.peak_power * BIN_FLOOR_OVERALL);
        let bins: Vec<usize> = (0..w.len()).filter(|&bin| w[bin] > floor).collect();
        let broadband = bins.len() as f64 >= BROADBAND_SHARE * w.len() as f64;
        (broadband && self.windows_heard >= self.windows_needed).then_some(bins)
    }

    /// In each of `bins`, the weighted power of some channels over that of W.
    fn ratios_to_w(
        &self,
        bins: &[usize],
        weighted_channels: impl Iterator<Item = (usize, f64)> + Clone,
    ) -> impl Iterator<Item = f64> {
        bins.iter().map(move |&bin| {
            let powers = (weighted_channels.clone())
                .map(|(channel, weight)| weight * self.power[channel * self.band.len() + bin]);
            powers.sum::<f64>() / self.power[bin]
        })
    }

    fn order_present(&self, bins: &[usize]) -> Option<Order> {
        let ratios: Vec<f64> = (1..=Order::MAX.get())
            .map(|n| {
                // From order 2 on no source sounds in an order's first two channels alone,
                // but a head-locked pair does.
                let channels = channels_of(n).skip(if n >= 2 { 2 } else { 0 });
                median(self.ratios_to_w(bins, channels.map(|acn| (acn, 1.0))))
            })
            .collect();
        let order = (ratios.iter())
            .take_while(|&&ratio| ratio >= PRESENT_RATIO)
            .count();
        let rest_is_silent = ratios[order..].iter().all(|&ratio| ratio <= ABSENT_RATIO);
        Order::new(order).ok().filter(|_| rest_is_silent)
    }

    /// Whether reading the signal as FuMa gives N3D's ideal ratios.
    fn fits_fuma(&self, bins: &[usize], order: Order) -> bool {
        let as_n3d = |acn| {
            let (channel, gain) = Normalisation::Fuma.source_of(acn)?;
            let (_, w_gain) = Normalisation::Fuma.source_of(0)?;
            let ideal = (2 * degree_and_index(acn).0 + 1) as f64;
            Some((channel, (gain / w_gain).powi(2) / ideal))
        };
        (1..=order.get()).all(|n| {
            let ratio = median(self.ratios_to_w(bins, channels_of(n).filter_map(as_n3d)));
            (ratio - 1.0).abs() <= FUMA_TOLERANCE
        })
    }
}

impl fmt::Debug for InputCheck {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (formatter.debug_struct("InputCheck"))
            .field("finding", &self.finding())
            .finish_non_exhaustive()
    }
}

fn channels_of(order: usize) -> Range<usize> {
    order * order..(order + 1) * (order + 1)
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}

fn power_of(bin: &Complex32) -> f64 {
    f64::from(bin.norm_sqr())
}

/// A Hann-windowed transform whose bins' powers sum to the signal's mean square.
struct Transform {
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    windowed: Vec<f32>,
    spectrum: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Transform {
    fn new(frames: usize) -> Self {
        let fft = RealFftPlanner::new().plan_fft_forward(frames);
        // The window's mean square is 3/8, and the bins that are kept hold half the power.
        let scale = (16.0f32 / 3.0).sqrt() / frames as f32;
        let hann = |frame| scale * (PI * frame as f32 / frames as f32).sin().powi(2);
        Self {
            window: (0..frames).map(hann).collect(),
            windowed: fft.make_input_vec(),
            spectrum: fft.make_output_vec(),
            scratch: fft.make_scratch_vec(),
            fft,
        }
    }

    fn frames(&self) -> usize {
        self.window.len()
    }

    fn spectrum(&mut self, samples: &[f32]) -> &[Complex32] {
        for ((windowed, sample), weight) in self.windowed.iter_mut().zip(samples).zip(&self.window)
        {
            *windowed = sample * weight;
        }
        // It fails only on buffers of the wrong length, and the plan itself made these.
        let _ = (self.fft).process_with_scratch(
            &mut self.windowed,
            &mut self.spectrum,
            &mut self.scratch,
        );
        &self.spectrum
    }
}
