//! The frequencies at which the loss is taken, and the auditory bands that gather them.

use crate::design::covariance::Covariance;
use crate::design::target::Target;
use crate::dsp::{Matrix, erb_hz, erb_number_to_hz, gammatone};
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

pub(super) struct Hearing {
    /// The bins of the target's grid that are used, rising from 0.
    pub bins: Vec<usize>,
    pub hertz: Vec<f64>,
    /// How many ERBs each of them stands for.
    pub widths_erb: Vec<f32>,
    /// The head in a diffuse field, at each of them.
    pub diffuse: Vec<Covariance>,
    /// A power that is too low to matter at any frequency.
    pub silence: f32,
    nyquist_hz: f64,
}

/// Auditory filters, evenly spaced on the scale of Glasberg and Moore from about 90 Hz.
pub(super) struct Bands {
    pub centres_hz: Vec<f64>,
    /// A row for each band: its power gain at each bin. They sum to 1.
    pub gains: Matrix,
}

impl Hearing {
    pub fn new(target: &Target, progress: &Progress) -> Result<Self, Cancelled> {
        let (grid, stride) = (target.grid, target.stride());
        let is_dense = |bin: usize| grid.hertz(bin) <= EVERY_BIN_HZ;
        let used = |&bin: &usize| is_dense(bin) || bin.is_multiple_of(stride);
        let bins: Vec<_> = (0..grid.bins()).filter(used).collect();
        let hertz: Vec<_> = bins.iter().map(|&bin| grid.hertz(bin)).collect();
        let width_hz = |at: usize| {
            (hertz[(at + 1).min(hertz.len() - 1)] - hertz[at.saturating_sub(1)]) as f32 / 2.0
        };

        let diffuse = Covariance::of_target(target, progress)?;
        let powers = diffuse.iter().map(|bin| bin.left.max(bin.right));
        let width_erb = |at: usize| width_hz(at) / erb_hz(hertz[at]) as f32;
        Ok(Self {
            widths_erb: (0..bins.len()).map(width_erb).collect(),
            silence: SILENCE * powers.fold(0.0, f32::max),
            diffuse: bins.iter().map(|&bin| diffuse[bin]).collect(),
            bins,
            hertz,
            nyquist_hz: grid.rate_hz / 2.0,
        })
    }

    pub fn bands(&self, per_erb: usize) -> Bands {
        let centre_hz = |step| erb_number_to_hz(step as f64 / per_erb as f64);
        let centres_hz = (3 * per_erb..=42 * per_erb).map(centre_hz);
        let centres_hz: Vec<_> = centres_hz.filter(|&hz| hz < self.nyquist_hz).collect();
        let mut gains = Matrix::from_fn(centres_hz.len(), self.bins.len(), |band, at| {
            let gain = gammatone(centres_hz[band], self.hertz[at]);
            let width_hz = self.widths_erb[at] * erb_hz(self.hertz[at]) as f32;
            // Far tails would make denormals.
            if gain < 1e-9 { 0.0 } else { gain * width_hz }
        });
        for row in gains.iter_rows_mut() {
            let total: f32 = row.iter().sum();
            row.iter_mut().for_each(|gain| *gain /= total);
        }
        Bands { centres_hz, gains }
    }

    /// How many of the first bins lie where ears follow the phase.
    pub fn phase_bins(&self) -> usize {
        self.hertz.partition_point(|&hertz| hertz <= PHASE_HZ)
    }

    /// The mean of the two ears' powers in a diffuse field.
    pub fn diffuse_power(&self, at: usize) -> f32 {
        (self.diffuse[at].left + self.diffuse[at].right) / 2.0
    }
}
