//! The error of the level difference between adjacent bands, in the treble.
//!
//! The edges of the pinna's peaks and notches tell up from down and front from back (Baumgartner,
//! Majdak and Laback 2014). A low order blurs directions together, which draws each one's edges
//! towards the mean of all. So this aims past them, away from that mean, to land nearer.

use std::ops::Range;

use crate::design::perceptual::balance::Balance;
use crate::design::perceptual::hearing::{Cues, ERBS, Hearing};
use crate::design::perceptual::term::{Batch, Stages, Term, level_error, level_error_derivative};
use crate::design::target::Target;
use crate::dsp::{Matrix, add_scaled, fade_out, portable, vectorised};
use crate::sh::Direction;

/// Where the pinna shapes the spectrum.
const PINNA_HZ: [f64; 2] = [1800.0, 18_500.0];
/// The near ear takes over as a logistic function of the lateral angle over this.
const NEAR_EAR_DEG: f64 = 13.0;
/// Few sources lie far below the listener. Between these heights, they fade to a fifth.
const UNDERFOOT_Z: [f64; 2] = [-0.75, -0.45];

/// A step is the power in a band over that in the band below.
pub(super) struct SpectralSlope {
    bands: Range<usize>,
    /// A row for each of the target's directions and ears.
    wanted_steps: Matrix,
    /// For each of those rows.
    weights: Vec<f32>,
}

impl SpectralSlope {
    pub fn new(balance: &Balance, target: &Target, hearing: &Hearing, wanted: &Cues) -> Self {
        let centres_hz = &hearing.band_centres_hz;
        let [low, high] = PINNA_HZ.map(|edge_hz| centres_hz.partition_point(|&hz| hz < edge_hz));
        let power = |row, band: usize| wanted.bands[(row, low + band)] + hearing.band_floor();
        let count = (high - low).saturating_sub(1);
        let mut steps = Matrix::from_fn(wanted.bands.rows(), count, |row, step| {
            portable::ln(power(row, step + 1) / power(row, step))
        });
        let mut means = vec![0.0; count];
        for (row, logs) in steps.iter_rows().enumerate() {
            add_scaled(&mut means, 0.5 * target.weights[row / 2], logs);
        }
        for (step, mean) in steps.values_mut().iter_mut().zip(means.iter().cycle()) {
            *step = portable::exp(mean + balance.slope_contrast * (*step - mean));
        }
        let shares = target.directions.iter().copied().flat_map(ear_shares);
        Self {
            bands: low..high,
            wanted_steps: steps,
            weights: (shares.map(|share| balance.spectral_slope / ERBS * share)).collect(),
        }
    }

    /// Each step at one ear, and what it should be.
    #[inline(always)]
    fn steps(
        &self,
        batch: &Batch,
        got_row: usize,
        wanted_row: usize,
    ) -> impl Iterator<Item = (f32, f32)> {
        let floor = batch.hearing.band_floor();
        let bands = &batch.got.cues.bands.row(got_row)[self.bands.clone()];
        let pairs = bands.iter().zip(bands.get(1..).unwrap_or_default());
        (pairs.zip(self.wanted_steps.row(wanted_row)))
            .map(move |((lower, upper), &wanted)| ((upper + floor) / (lower + floor), wanted))
    }
}

/// How much the left and the right ear's spectrum count for a direction.
fn ear_shares(direction: Direction) -> [f32; 2] {
    let [_, y, z] = direction.to_vector();
    // Towards the sides, up, down, front and back draw together. The mean over the sphere is 1.
    let centrality = (1.0 - y * y).powi(4) * 315.0 / 128.0;
    let height = 1.0 - 0.8 * fade_out(z, UNDERFOOT_Z[0], UNDERFOOT_Z[1]);
    let lateral_deg = y.clamp(-1.0, 1.0).asin().to_degrees();
    let left = 1.0 / (1.0 + (-lateral_deg / NEAR_EAR_DEG).exp());
    // A share next to nothing would make denormals.
    [left, 1.0 - left].map(|ear| ((centrality * ear) as f32 * height).max(1e-6))
}

impl Term for SpectralSlope {
    fn value(&self, batch: &Batch) -> f64 {
        let of_ear = |got_row, wanted_row| {
            let steps = self.steps(batch, got_row, wanted_row);
            let errors = steps.map(|(got, wanted)| level_error(got, wanted));
            f64::from(self.weights[wanted_row]) * errors.sum::<f64>()
        };
        batch.mean(|index, row| of_ear(2 * index, 2 * row) + of_ear(2 * index + 1, 2 * row + 1))
    }

    fn add_gradient(&self, batch: &Batch, gradient: &mut Stages) {
        let floor = batch.hearing.band_floor();
        // By the logarithm of each step, with a zero below the first band and above the last.
        let mut by_steps = vec![0.0; self.bands.len() + 1];
        vectorised!(
            for (at, by_bands) in gradient.cues.bands.iter_rows_mut().enumerate() {
                let sample = batch.samples[at / 2];
                let row = 2 * sample.row + at % 2;
                let steps = self.steps(batch, at, row);
                for (by, (got, wanted)) in by_steps[1..].iter_mut().zip(steps) {
                    *by = level_error_derivative(got, wanted);
                }
                let weight = sample.weight * self.weights[row];
                let powers = &batch.got.cues.bands.row(at)[self.bands.clone()];
                let bands = by_bands[self.bands.clone()].iter_mut().zip(powers);
                for ((by, got), (below, above)) in bands.zip(by_steps.iter().zip(&by_steps[1..])) {
                    *by += weight * (below - above) / (got + floor);
                }
            }
        );
    }
}
