//! From a window of samples to a covariance in each band.

use std::array;
use std::f32::consts::PI;
use std::ops::Range;

use super::covariance::{CHANNELS, Covariance};
use super::presence::Peaks;
use crate::dsp::{Complex32, RealFft};

pub(super) const BANDS: usize = 10;
const EDGES_HZ: [f64; BANDS + 1] = [
    0.0, 150.0, 350.0, 700.0, 1_100.0, 1_600.0, 2_200.0, 3_000.0, 4_000.0, 5_500.0, 20_000.0,
];
/// The bands under 700 Hz, where the capsules of an array hear nearly the same.
pub(super) const BASS: Range<usize> = 0..3;
/// The bands from 700 Hz to 5.5 kHz, where microphones have their orders at the right levels.
pub(super) const MIDDLE: Range<usize> = 3..9;

/// Samples are summed down to about this rate. The aliasing is the same in every channel, so it
/// changes no relation between them.
const ANALYSIS_RATE_HZ: f64 = 24_000.0;
/// -90 dBFS, which is 6 dB above the whole of 16-bit dither.
const QUIETEST_POWER: f64 = 1e-9;
/// A band that is 50 dB under the loudest holds little but leakage.
const LEAKAGE: f64 = 1e-5;

/// What one window holds.
pub(super) struct Window {
    /// `None` where W has no sound.
    pub bands: [Option<Covariance>; BANDS],
    /// W's mean square, with no taper.
    pub power: f64,
}

pub(super) struct Bands {
    /// A window of samples for each channel.
    pending: Vec<f32>,
    decimation: usize,
    edges: [usize; BANDS + 1],
    fft: RealFft,
    /// Hann's, scaled so that the bins' powers sum to the mean square.
    taper: Vec<f32>,
    tapered: Vec<f32>,
    spectra: [Vec<Complex32>; CHANNELS],
}

impl Bands {
    pub fn new(rate_hz: f64) -> Self {
        let decimation = ((rate_hz / ANALYSIS_RATE_HZ).round() as usize).max(1);
        let analysis_rate_hz = rate_hz / decimation as f64;
        let points = ((0.015 * analysis_rate_hz) as usize).next_power_of_two();
        // The taper's mean square is 3/8, and the bins that are kept hold half the power.
        let scale = (16.0f32 / 3.0).sqrt() / (points * decimation) as f32;
        let hann = |point| scale * (PI * point as f32 / points as f32).sin().powi(2);
        let bin_of =
            |hz: f64| ((hz * points as f64 / analysis_rate_hz).round() as usize).min(points / 2);
        Self {
            pending: vec![0.0; CHANNELS * points * decimation],
            decimation,
            edges: EDGES_HZ.map(bin_of),
            taper: (0..points).map(hann).collect(),
            tapered: vec![0.0; points],
            spectra: array::from_fn(|_| vec![Complex32::ZERO; points / 2 + 1]),
            fft: RealFft::new(points),
        }
    }

    pub fn window_frames(&self) -> usize {
        self.taper.len() * self.decimation
    }

    /// Puts a part of each channel at `frames` of the window. What is missing is silence.
    pub fn take<'a>(&mut self, mut parts: impl Iterator<Item = &'a [f32]>, frames: Range<usize>) {
        let window = self.window_frames();
        for pending in self.pending.chunks_exact_mut(window) {
            let part = parts.next().unwrap_or_default();
            let (given, missing) = pending[frames.clone()].split_at_mut(part.len());
            given.copy_from_slice(part);
            missing.fill(0.0);
        }
    }

    /// `None` if the window holds samples that are not numbers.
    pub fn analyse(&mut self, peaks: &Peaks) -> Option<Window> {
        let sounding: [bool; CHANNELS] = array::from_fn(|channel| peaks.is_audible(channel));
        for channel in (0..CHANNELS).filter(|&channel| sounding[channel]) {
            self.transform(channel);
        }
        let covariances: [Covariance; BANDS] = array::from_fn(|band| {
            let bins = self.edges[band]..self.edges[band + 1];
            let product = |a: usize, b: usize| {
                if !(sounding[a] && sounding[b]) {
                    return 0.0;
                }
                let [a, b] = [a, b].map(|channel| &self.spectra[channel][bins.clone()]);
                let terms = a.iter().zip(b).map(|(a, b)| a.re * b.re + a.im * b.im);
                f64::from(terms.sum::<f32>())
            };
            Covariance {
                power: array::from_fn(|channel| product(channel, channel)),
                with_w: array::from_fn(|channel| product(0, channel)),
                among_first_order: [product(1, 2), product(1, 3), product(2, 3)],
            }
        });
        let total: f64 = covariances.iter().flat_map(|band| band.power).sum();
        let loudest = covariances.iter().map(Covariance::w).fold(0.0, f64::max);
        let floor = QUIETEST_POWER.max(LEAKAGE * loudest);
        let power = mean_square(&self.pending[..self.window_frames()]);
        (total + power).is_finite().then(|| Window {
            bands: covariances.map(|band| (band.w() > floor).then_some(band)),
            power,
        })
    }

    fn transform(&mut self, channel: usize) {
        let window = self.window_frames();
        let samples = &self.pending[channel * window..][..window];
        let points = self.tapered.iter_mut().zip(&self.taper);
        // The usual case is spelled out, so that it is vectorised.
        if self.decimation == 2 {
            for ((point, weight), [a, b]) in points.zip(samples.as_chunks().0) {
                *point = weight * (a + b);
            }
        } else {
            for ((point, weight), run) in points.zip(samples.chunks_exact(self.decimation)) {
                *point = weight * run.iter().sum::<f32>();
            }
        }
        self.spectra[channel].copy_from_slice(self.fft.forward(&self.tapered));
    }
}

/// Of a whole number of eights.
fn mean_square(samples: &[f32]) -> f64 {
    let mut sums = [0.0f32; 8];
    for eight in samples.as_chunks::<8>().0 {
        sums = array::from_fn(|lane| sums[lane] + eight[lane] * eight[lane]);
    }
    f64::from(sums.iter().sum::<f32>()) / samples.len() as f64
}
