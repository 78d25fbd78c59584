//! The model of a listener: from the ears' spectra to the cues that are judged, and back.

use crate::design::covariance::Covariance;
use crate::design::spectra::Spectra;
use crate::design::target::Target;
use crate::dsp::{Complex32, Matrix, delay, erb_hz, erb_number_to_hz, gammatone, vectorised};
use crate::filters::Ear;
use crate::progress::{Cancelled, Progress};

/// Up to here every bin of the grid is used: bands are narrow, and phase is heard.
const EVERY_BIN_HZ: f64 = 1700.0;
/// Up to here ears follow the phase.
const PHASE_HZ: f64 = 1500.0;
/// Every term is a mean over the ERBs that matter, of which there are about this many.
pub(super) const ERBS: f32 = 36.0;
/// Of the loudest frequency's power: -50 dB. Sets have next to nothing near 0 Hz and half their
/// rate, and errors there would be huge in decibels though none is heard.
const SILENCE: f32 = 1e-5;
pub(super) const LAGS: usize = 64;
pub(super) const LAG_STEP_MS: f32 = 1.0 / 32.0;

pub(super) fn lag_ms(lag: usize) -> f32 {
    (lag as f32 - (LAGS - 1) as f32 / 2.0) * LAG_STEP_MS
}

/// What is heard from some directions.
#[derive(Default)]
pub(super) struct Cues {
    /// A row for each direction and ear: the power in each bin.
    pub powers: Matrix,
    /// The same in each auditory band.
    pub bands: Matrix,
    /// A row for each direction: the interaural cross-correlation of the bass at each lag.
    pub correlations: Matrix,
    /// Only of a target: the lag of each direction's highest.
    pub best_lags: Vec<usize>,
}

impl Cues {
    pub fn set_zeros(&mut self, directions: usize, hearing: &Hearing) {
        self.powers.set_zeros(2 * directions, hearing.bins.len());
        (self.bands).set_zeros(2 * directions, hearing.band_centres_hz.len());
        self.correlations.set_zeros(directions, LAGS);
    }
}

/// A linear map of rows, and its adjoint.
#[derive(Default)]
pub(super) struct Projection {
    pub forward: Matrix,
    pub backward: Matrix,
}

impl Projection {
    /// From a row for each output.
    fn new(backward: Matrix) -> Self {
        let forward = backward.transposed();
        Self { forward, backward }
    }
}

pub(super) struct Hearing {
    /// The bins of the target's grid that are used, rising from 0.
    pub bins: Vec<usize>,
    pub hertz: Vec<f64>,
    /// How many of the first lie where ears follow the phase.
    pub phase_bins: usize,
    /// How many ERBs each bin stands for.
    pub widths_erb: Vec<f32>,
    /// The target in a diffuse field, at each bin.
    pub diffuse: Vec<Covariance>,
    /// A power that is too low to matter at any frequency.
    pub silence: f32,
    pub band_centres_hz: Vec<f64>,
    to_bands: Projection,
    /// From the real and then the imaginary parts of L R*.
    to_lags: Projection,
    /// Of every band's centre, from a whole number of ERBs.
    offset_erb: f64,
    nyquist_hz: f64,
}

impl Hearing {
    pub fn new(target: &Target, offset_erb: f64, progress: &Progress) -> Result<Self, Cancelled> {
        let (grid, stride) = (target.grid, target.stride());
        let is_dense = |bin: usize| grid.hertz(bin) <= EVERY_BIN_HZ;
        let used = |&bin: &usize| is_dense(bin) || bin.is_multiple_of(stride);
        let bins: Vec<_> = (0..grid.bins()).filter(used).collect();
        let hertz: Vec<_> = bins.iter().map(|&bin| grid.hertz(bin)).collect();
        let width_hz = |at: usize| {
            (hertz[(at + 1).min(hertz.len() - 1)] - hertz[at.saturating_sub(1)]) as f32 / 2.0
        };
        let phase_bins = hertz.partition_point(|&hertz| hertz <= PHASE_HZ);
        let to_lags = Matrix::from_fn(LAGS, 2 * phase_bins, |lag, column| {
            let phasor = delay(hertz[column % phase_bins], f64::from(lag_ms(lag)) / 1000.0);
            [phasor.re, phasor.im][column / phase_bins]
        });

        let diffuse = Covariance::of_target(target, progress)?;
        let powers = diffuse.iter().map(|bin| bin.left.max(bin.right));
        let width_erb = |at: usize| width_hz(at) / erb_hz(hertz[at]) as f32;
        let mut hearing = Self {
            widths_erb: (0..bins.len()).map(width_erb).collect(),
            silence: SILENCE * powers.fold(0.0, f32::max),
            diffuse: bins.iter().map(|&bin| diffuse[bin]).collect(),
            bins,
            hertz,
            phase_bins,
            band_centres_hz: Vec::new(),
            to_bands: Projection::default(),
            to_lags: Projection::new(to_lags),
            offset_erb,
            nyquist_hz: grid.rate_hz / 2.0,
        };
        (hearing.band_centres_hz, hearing.to_bands) = hearing.bands(1);
        Ok(hearing)
    }

    /// Auditory filters, evenly spaced from about 90 Hz: their centres, and their mean of the bins.
    pub fn bands(&self, per_erb: usize) -> (Vec<f64>, Projection) {
        let centre_hz = |step| erb_number_to_hz(step as f64 / per_erb as f64 + self.offset_erb);
        let centres_hz = (3 * per_erb..=42 * per_erb).map(centre_hz);
        let centres_hz: Vec<_> = centres_hz.filter(|&hz| hz < self.nyquist_hz).collect();
        let mut gains = Matrix::from_fn(centres_hz.len(), self.bins.len(), |band, at| {
            let gain = gammatone(centres_hz[band], self.hertz[at]);
            // Far tails would make denormals.
            if gain < 1e-9 {
                0.0
            } else {
                gain * self.width_hz(at)
            }
        });
        for row in gains.iter_rows_mut() {
            let total: f32 = row.iter().sum();
            row.iter_mut().for_each(|gain| *gain /= total);
        }
        (centres_hz, Projection::new(gains))
    }

    pub fn width_hz(&self, at: usize) -> f32 {
        self.widths_erb[at] * erb_hz(self.hertz[at]) as f32
    }

    /// A power that is too low to matter in any band.
    pub fn band_floor(&self) -> f32 {
        0.1 * self.silence
    }

    /// The mean of the two ears' powers in a diffuse field.
    pub fn diffuse_power(&self, at: usize) -> f32 {
        (self.diffuse[at].left + self.diffuse[at].right) / 2.0
    }

    /// The cues of every direction of the target.
    pub fn of_target(&self, target: &Target, progress: &Progress) -> Result<Cues, Cancelled> {
        let (rows, bins) = (target.spectra.rows(), self.bins.len());
        let (mut all, mut some) = (Cues::default(), Cues::default());
        all.set_zeros(rows, self);
        for first in (0..rows).step_by(32) {
            progress.check()?;
            let mut responses = Spectra::zeros(32.min(rows - first), bins);
            let parts = target.spectra.0.values().chunks_exact(target.grid.bins());
            let used = responses.0.values_mut().chunks_exact_mut(bins);
            for (used, part) in used.zip(parts.skip(4 * first)) {
                (used.iter_mut().zip(&self.bins)).for_each(|(value, &bin)| *value = part[bin]);
            }
            self.forward(&responses, &mut some);
            all.powers.place(2 * first, 0, &some.powers);
            all.bands.place(2 * first, 0, &some.bands);
            all.correlations.place(first, 0, &some.correlations);
        }
        let best_lag = |row: &[f32]| (0..LAGS).max_by(|&a, &b| row[a].total_cmp(&row[b]));
        all.best_lags = all.correlations.iter_rows().filter_map(best_lag).collect();
        Ok(all)
    }

    /// Sets `cues` to those of `responses`.
    pub fn forward(&self, responses: &Spectra, cues: &mut Cues) {
        let (rows, low) = (responses.rows(), self.phase_bins);
        cues.powers.set_shape(2 * rows, self.bins.len());
        let mut cross = Matrix::zeros(rows, 2 * low);
        vectorised!({
            for (row, powers) in cues.powers.iter_rows_mut().enumerate() {
                let values = responses.values(row / 2, Ear::BOTH[row % 2]);
                for (power, value) in powers.iter_mut().zip(values) {
                    *power = value.norm_sqr();
                }
            }
            for (row, cross) in cross.iter_rows_mut().enumerate() {
                let ears =
                    (responses.values(row, Ear::Left)).zip(responses.values(row, Ear::Right));
                let (real, imaginary) = cross.split_at_mut(low);
                for ((real, imaginary), (left, right)) in real.iter_mut().zip(imaginary).zip(ears) {
                    let value = left * right.conj();
                    (*real, *imaginary) = (value.re, value.im);
                }
            }
        });
        cues.bands.set_product(&cues.powers, &self.to_bands.forward);
        cues.correlations.set_product(&cross, &self.to_lags.forward);
    }

    /// The chain rule through [`forward`](Self::forward): adds to `by_responses`.
    pub fn backward(&self, responses: &Spectra, by_cues: &mut Cues, by_responses: &mut Spectra) {
        (by_cues.powers).add_product(&by_cues.bands, &self.to_bands.backward);
        let by_cross = Matrix::product(&by_cues.correlations, &self.to_lags.backward);
        vectorised!(for (row, by_cross) in by_cross.iter_rows().enumerate() {
            let (real, imaginary) = by_cross.split_at(self.phase_bins);
            for (ear, other, side) in [(Ear::Left, Ear::Right, 1.0), (Ear::Right, Ear::Left, -1.0)]
            {
                let by_powers = by_cues.powers.row(2 * row + ear as usize);
                let own = responses.values(row, ear).zip(by_powers);
                by_responses.add(
                    row,
                    ear,
                    own.map(|(value, by_power)| value * (2.0 * by_power)),
                );
                let other = responses.values(row, other).zip(real.iter().zip(imaginary));
                let crossed =
                    other.map(|(other, (&re, &im))| other * Complex32::new(re, side * im));
                by_responses.add(row, ear, crossed);
            }
        });
    }
}
