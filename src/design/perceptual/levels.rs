//! Errors of level: in each band, in each bin, and between the ears.

use super::hearing::{Bands, ERBS, Hearing};
use super::sampler::Sample;
use super::vectorised;
use crate::design::spectra::Spectra;
use crate::design::target::Target;
use crate::dsp::{Matrix, fade_out};
use crate::filters::Ear;
use crate::progress::{Cancelled, Progress};

/// Beside the bands' own errors, which weigh 1. It stops ripple from hiding inside a band.
const BIN_WEIGHT: f32 = 0.5;
/// Of the diffuse power: a notch deeper than 25 dB is as good as any.
const NOTCH_FLOOR: f32 = 0.003;
/// For each band above 1 kHz, of which there are about 24. Lower ones get a tenth.
const ILD_WEIGHT: f32 = 0.7 / 24.0;
/// Errors smaller than this share of the power, 0.2 dB, count by their square.
const KNEE: f32 = 0.05;

pub(super) struct Levels {
    band_gains: Matrix,
    band_floor: f32,
    /// The head's power. A row for each direction and ear.
    wanted_bins: Matrix,
    wanted_bands: Matrix,
    bin_floors: Vec<f32>,
    bin_weights: Vec<f32>,
    ild_weights: Vec<f32>,
    /// A row for each sampled direction and ear.
    powers: Matrix,
    bands: Matrix,
    band_slopes: Matrix,
}

impl Levels {
    pub fn new(target: &Target, hearing: &Hearing, progress: &Progress) -> Result<Self, Cancelled> {
        let mut wanted_bins = Matrix::zeros(2 * target.spectra.rows(), hearing.bins.len());
        for (row, powers) in wanted_bins.iter_rows_mut().enumerate() {
            progress.check()?;
            let (real, imaginary) = target.spectra.parts(row / 2, Ear::BOTH[row % 2]);
            for (power, &bin) in powers.iter_mut().zip(&hearing.bins) {
                *power = real[bin] * real[bin] + imaginary[bin] * imaginary[bin];
            }
        }
        let Bands { centres_hz, gains } = hearing.bands(1);
        let wanted_bands = Matrix::long_product(&wanted_bins, &gains.transposed(), progress)?;
        let floor = |at| NOTCH_FLOOR * hearing.diffuse_power(at) + hearing.silence;
        let bin_weight = |width_erb| BIN_WEIGHT * width_erb / (2.0 * ERBS);
        let ild_weight = |&hertz: &f64| ILD_WEIGHT * (1.0 - 0.9 * fade_out(hertz, 700.0, 1100.0));
        Ok(Self {
            band_gains: gains,
            band_floor: 0.1 * hearing.silence,
            wanted_bins,
            wanted_bands,
            bin_floors: (0..hearing.bins.len()).map(floor).collect(),
            bin_weights: hearing.widths_erb.iter().map(bin_weight).collect(),
            ild_weights: centres_hz.iter().map(ild_weight).collect(),
            powers: Matrix::zeros(0, hearing.bins.len()),
            bands: Matrix::default(),
            band_slopes: Matrix::default(),
        })
    }

    /// Sets the slope of these errors by the real and imaginary parts of each response.
    pub fn set_slopes(&mut self, samples: &[Sample], responses: &Spectra, slopes: &mut Spectra) {
        self.powers.set_rows(2 * samples.len());
        vectorised(
            #[inline(always)]
            || self.take_powers(responses),
        );
        (self.bands).set_product(&self.powers, &self.band_gains.transposed());
        vectorised(
            #[inline(always)]
            || self.bands_to_slopes(samples),
        );
        (self.band_slopes).set_product(&self.bands, &self.band_gains);
        vectorised(
            #[inline(always)]
            || self.finish_slopes(samples, responses, slopes),
        );
    }

    #[inline(always)]
    fn take_powers(&mut self, responses: &Spectra) {
        for (row, powers) in self.powers.iter_rows_mut().enumerate() {
            let (real, imaginary) = responses.parts(row / 2, Ear::BOTH[row % 2]);
            for at in 0..powers.len().min(real.len()).min(imaginary.len()) {
                powers[at] = real[at] * real[at] + imaginary[at] * imaginary[at];
            }
        }
    }

    /// Replaces each band's power with the slope of the loss by it.
    #[inline(always)]
    fn bands_to_slopes(&mut self, samples: &[Sample]) {
        let floor = self.band_floor;
        let count = self.ild_weights.len();
        let pairs = self.bands.values_mut().chunks_exact_mut(2 * count);
        for (pair, sample) in pairs.zip(samples) {
            let (lefts, rights) = pair.split_at_mut(count);
            let rights = &mut rights[..count];
            let wanted_lefts = &self.wanted_bands.row(2 * sample.row)[..count];
            let wanted_rights = &self.wanted_bands.row(2 * sample.row + 1)[..count];
            for band in 0..count {
                let (left, right) = (lefts[band] + floor, rights[band] + floor);
                let left_ratio = left / (wanted_lefts[band] + floor);
                let right_ratio = right / (wanted_rights[band] + floor);
                let ild = self.ild_weights[band] * error_slope(left_ratio, right_ratio);
                lefts[band] = (error_slope(left_ratio, 1.0) / (2.0 * ERBS) + ild) / left;
                rights[band] = (error_slope(right_ratio, 1.0) / (2.0 * ERBS) - ild) / right;
            }
        }
    }

    /// Adds each bin's own error, and goes from slopes by power to slopes by the parts.
    #[inline(always)]
    fn finish_slopes(&self, samples: &[Sample], responses: &Spectra, slopes: &mut Spectra) {
        let count = self.bin_floors.len();
        let (floors, weights) = (&self.bin_floors[..count], &self.bin_weights[..count]);
        for (index, sample) in samples.iter().enumerate() {
            for ear in Ear::BOTH {
                let wanted = &self.wanted_bins.row(2 * sample.row + ear as usize)[..count];
                let powers = &self.powers.row(2 * index + ear as usize)[..count];
                let of_bands = &self.band_slopes.row(2 * index + ear as usize)[..count];
                let (real, imaginary) = responses.parts(index, ear);
                let (real, imaginary) = (&real[..count], &imaginary[..count]);
                let (by_real, by_imaginary) = slopes.parts_mut(index, ear);
                let (by_real, by_imaginary) = (&mut by_real[..count], &mut by_imaginary[..count]);
                for at in 0..count {
                    let got = powers[at] + floors[at];
                    let own = weights[at] * error_slope(got, wanted[at] + floors[at]) / got;
                    let slope = 2.0 * sample.weight * (of_bands[at] + own);
                    (by_real[at], by_imaginary[at]) = (slope * real[at], slope * imaginary[at]);
                }
            }
        }
    }
}

/// The slope of |ln(got / wanted)| by ln(got), with its corner rounded. It needs no logarithm.
#[inline(always)]
fn error_slope(got: f32, wanted: f32) -> f32 {
    let (difference, corner) = (got - wanted, 0.5 * KNEE * (got + wanted));
    // Unlike `max`, this is one instruction.
    let size = difference.abs();
    difference / if size > corner { size } else { corner }
}
