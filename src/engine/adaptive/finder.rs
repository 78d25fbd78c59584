//! The strongest plane waves in each band, and the weights that pick out their signals.
//!
//! Each is the peak of Capon's spectrum (Capon 1969) of what the ones before it leave of the
//! covariance C. Its signal is the Wiener estimate p y' C⁻¹ x, for power p and harmonics y.

use pulp::Simd;

use super::bands::{CHANNELS, Slice};
use super::search::{Search, Symmetric, Vector};
use crate::dsp::Wide;
use crate::filters::Framing;
use crate::sh::{BATCH, BatchHarmonics, MAX_CHANNELS, Order};

/// For orders 1, 2 and 3. More gain under 1 %.
const WAVES: [usize; 3] = [2, 3, 4];
const MOST_WAVES: usize = WAVES[2];
/// For the same orders. With less, two tones that beat in one band get sidebands.
const LOADING: [f32; 3] = [0.1, 0.15, 0.2];
/// Longer blurs applause, and shorter makes the directions jitter.
const COVARIANCE_SECONDS: f64 = 0.008;

/// Added to powers, so that none is zero or denormal.
pub(super) const LEAST_POWER: f32 = 1e-24;

/// One plane wave in each band.
#[derive(Clone, Copy)]
pub(super) struct Wave {
    /// In the world.
    pub direction: Vector,
    /// Its part of the band's power.
    pub fraction: Wide,
    pub weights: [Wide; CHANNELS],
}

/// What is known of one group of bands.
pub(super) struct Analysis {
    /// The real part alone: a plane wave has no other.
    covariance: Symmetric,
    /// The mean over the channels.
    pub power: Wide,
    pub waves: [Wave; MOST_WAVES],
}

impl Analysis {
    pub const SILENT: Self = Self {
        covariance: [[Wide::ZERO; CHANNELS]; CHANNELS],
        power: Wide::ZERO,
        waves: [Wave {
            direction: [Wide::ZERO; 3],
            fraction: Wide::ZERO,
            weights: [Wide::ZERO; CHANNELS],
        }; MOST_WAVES],
    };

    pub fn forget(&mut self) {
        self.covariance.as_flattened_mut().fill(Wide::ZERO);
    }
}

/// For one order: [`observe`](Self::observe) a group, then [`find`](Self::find) each of its waves.
pub(super) struct Finder {
    channels: usize,
    pub waves: usize,
    /// What is left of the covariance after a hop.
    memory: f32,
    /// Added to its diagonal, whose mean is 1: waves that are weaker than this are not told apart.
    loading: f32,
    search: Search,
    harmonics: BatchHarmonics,
    gains: Box<[[f32; BATCH]; MAX_CHANNELS]>,
    /// Of the covariance, and of what the waves so far leave of it.
    inverses: Box<[Symmetric; 2]>,
    /// The power that sound from all around puts in a beam.
    floor: Wide,
}

impl Finder {
    pub fn new(order: Order, framing: Framing) -> Self {
        Self {
            channels: order.channels(),
            waves: WAVES[order.get() - 1],
            memory: framing.memory(COVARIANCE_SECONDS),
            loading: LOADING[order.get() - 1],
            search: Search::new(order),
            harmonics: BatchHarmonics::new(order),
            gains: Box::new([[0.0; BATCH]; MAX_CHANNELS]),
            inverses: Box::new([[[Wide::ZERO; CHANNELS]; CHANNELS]; 2]),
            floor: Wide::ZERO,
        }
    }

    #[inline(always)]
    pub fn observe(&mut self, slices: &[Slice], analysis: &mut Analysis) {
        let channels = self.channels.min(CHANNELS);
        let mut trace = Wide::ZERO;
        for row in 0..channels {
            for column in 0..=row {
                let mut sum = analysis.covariance[row][column] * self.memory + LEAST_POWER;
                for slice in slices {
                    sum += slice[row].dot(slice[column]);
                }
                analysis.covariance[row][column] = sum;
            }
            trace += analysis.covariance[row][row];
        }
        analysis.power = trace / channels as f32;

        let [inverse, remainder] = &mut *self.inverses;
        let scale = Wide::ONE / analysis.power;
        for (row, elements) in inverse[..channels].iter_mut().enumerate() {
            for (element, &covariance) in elements[..=row].iter_mut().zip(&analysis.covariance[row])
            {
                // Keeps the products of silent channels from being denormal.
                *element = covariance * scale + 1e-9;
            }
            elements[row] += Wide::splat(self.loading);
        }
        invert(inverse, channels);

        // A mean of the eigenvalues in which the least count most.
        let (mut trace, mut squares) = (Wide::ZERO, Wide::ZERO);
        for row in 0..channels {
            for column in 0..=row {
                let element = inverse[row][column];
                remainder[row][column] = element;
                squares += element * element * if row == column { 1.0 } else { 2.0 };
            }
            trace += inverse[row][row];
        }
        self.floor = trace / (squares * channels as f32);
    }

    #[inline(always)]
    pub fn find<S: Simd>(&mut self, simd: S, wave: &mut Wave) {
        let channels = self.channels.min(CHANNELS);
        let [inverse, remainder] = &mut *self.inverses;
        wave.direction = self.search.least(simd, remainder);
        let [x, y, z] = wave.direction;
        (self.harmonics).evaluate(simd, &[x.0, y.0, z.0], &mut self.gains);
        let gains = &self.gains[..channels];

        let beam = product(remainder, gains);
        let mut depth = Wide::ZERO;
        for (&weight, &gain) in beam.iter().zip(gains) {
            depth += weight * Wide(gain);
        }
        wave.fraction = (Wide::ONE / depth - self.floor).at_least(0.0).at_most(1.0);
        for (weight, unscaled) in wave
            .weights
            .iter_mut()
            .zip(&product(inverse, gains)[..channels])
        {
            *weight = *unscaled * wave.fraction;
        }

        // Sherman and Morrison's formula takes the wave out of the covariance.
        let scale = wave.fraction / (Wide::ONE - wave.fraction * depth).at_least(1e-4);
        for row in 0..channels {
            let factor = beam[row] * scale;
            for column in 0..=row {
                remainder[row][column] += factor * beam[column];
            }
        }
    }
}

#[inline(always)]
fn product(matrix: &Symmetric, vector: &[[f32; BATCH]]) -> [Wide; CHANNELS] {
    let mut result = [Wide::ZERO; CHANNELS];
    for (row, &own) in vector.iter().enumerate() {
        let mut sum = matrix[row][row] * Wide(own);
        for column in 0..row {
            sum += matrix[row][column] * Wide(vector[column]);
            result[column] += matrix[row][column] * Wide(own);
        }
        result[row] = sum;
    }
    result
}

/// Inverts a positive definite matrix in place, by bordering: a row and a column at a time.
#[inline(always)]
fn invert(matrix: &mut Symmetric, size: usize) {
    for last in 0..size {
        let mut border = [[0.0; BATCH]; CHANNELS];
        for column in 0..last {
            border[column] = matrix[last][column].0;
        }
        let solved = product(matrix, &border[..last]);
        let mut complement = matrix[last][last];
        for column in 0..last {
            complement -= solved[column] * matrix[last][column];
        }
        let pivot = Wide::ONE / complement;
        for row in 0..last {
            let factor = solved[row] * pivot;
            for column in 0..=row {
                matrix[row][column] += factor * solved[column];
            }
            matrix[last][row] = -factor;
        }
        matrix[last][last] = pivot;
    }
}
