//! As much of the covariance of the first nine channels as the check needs.

use std::array;

use crate::sh::Normalisation;

/// Orders 0 to 2. Higher orders say nothing about the normalisation that these do not.
pub(super) const CHANNELS: usize = 9;

pub(super) type Matrix = [[f64; 3]; 3];

/// Real parts, in one band. Channels count from 0, in the order of the bus; channel 0 is W.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Covariance {
    pub power: [f64; CHANNELS],
    /// Of each channel with W.
    pub with_w: [f64; CHANNELS],
    /// Of channels 1 and 2, 1 and 3, and 2 and 3.
    pub among_first_order: [f64; 3],
}

impl Covariance {
    pub fn add(&mut self, other: &Self) {
        let sums = (self.power.iter_mut().zip(other.power))
            .chain(self.with_w.iter_mut().zip(other.with_w))
            .chain((self.among_first_order.iter_mut()).zip(other.among_first_order));
        sums.for_each(|(sum, term)| *sum += term);
    }

    pub fn w(&self) -> f64 {
        self.power[0]
    }

    /// The power of order 1 over that of W: 1 in SN3D, 2 in FuMa and 3 in N3D.
    pub fn first_ratio(&self) -> f64 {
        self.power[1..4].iter().sum::<f64>() / self.w()
    }

    /// The power of order 2 over that of W: 1 in SN3D and 5 in N3D.
    pub fn second_ratio(&self) -> f64 {
        self.power[4..].iter().sum::<f64>() / self.w()
    }

    /// Channels 4 and 5 do not count: a head-locked pair may be there.
    pub fn has_second_order(&self) -> bool {
        (6..CHANNELS).any(|channel| !self.is_silent(channel))
    }

    pub fn is_silent(&self, channel: usize) -> bool {
        self.power[channel] < 1e-4 * self.w()
    }

    pub fn correlation_with_w(&self, channel: usize) -> f64 {
        self.with_w[channel] / (self.w() * self.power[channel]).sqrt()
    }

    /// The fraction of order 1's power that is no multiple of W.
    pub fn incoherence(&self) -> f64 {
        let coherent: f64 = self.with_w[1..4].iter().map(|term| term * term).sum();
        (1.0 - coherent / (self.w().powi(2) * self.first_ratio())).max(0.0)
    }

    /// The covariance of order 1, scaled to a trace of 1.
    pub fn first_order(&self) -> Matrix {
        let ([_, a, b, c, ..], [ab, ac, bc]) = (self.power, self.among_first_order);
        [[a, ab, ac], [ab, b, bc], [ac, bc, c]].map(|row| row.map(|term| term / (a + b + c)))
    }

    /// The fraction of W's power that some mix of order 1 gives: 1 for up to three sources.
    pub fn w_explained(&self) -> f64 {
        let mut matrix = self.first_order();
        (0..3).for_each(|index| matrix[index][index] += 1e-4);
        let with_w = [1, 2, 3].map(|channel| self.with_w[channel] / self.w());
        let adjugate = adjugate(&matrix);
        let quadratic = dot(with_w, adjugate.map(|row| dot(row, with_w)));
        quadratic / dot(matrix[0], adjugate[0]) / self.first_ratio()
    }
}

/// Where a convention keeps each ACN channel, and the gain that makes it SN3D with W unchanged.
#[derive(Debug, Clone, Copy)]
pub(super) struct Reading {
    pub normalisation: Normalisation,
    pub sources: [(usize, f64); CHANNELS],
}

impl Reading {
    pub fn of(normalisation: Normalisation) -> Self {
        let source_of = |acn| normalisation.source_of(acn).unwrap_or((acn, 1.0));
        let sources = array::from_fn(|acn| {
            let (channel, to_n3d) = source_of(acn);
            let n3d_over_sn3d = ((2 * acn.isqrt() + 1) as f64).sqrt();
            (channel, to_n3d / n3d_over_sn3d / source_of(0).1)
        });
        Self {
            normalisation,
            sources,
        }
    }

    /// The power of orders 1 and 2 over that of W, once read this way. Both are 1 if it is right.
    pub fn ratios(&self, covariance: &Covariance) -> [f64; 2] {
        let power = |&(channel, gain): &(usize, f64)| gain * gain * covariance.power[channel];
        [1..4, 4..CHANNELS]
            .map(|acns| self.sources[acns].iter().map(power).sum::<f64>() / covariance.w())
    }
}

pub(super) fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// Of a symmetric matrix.
pub(super) fn adjugate(matrix: &Matrix) -> Matrix {
    let at = |row: usize, column: usize| matrix[row % 3][column % 3];
    array::from_fn(|i| {
        array::from_fn(|j| {
            at(i + 1, j + 1) * at(i + 2, j + 2) - at(i + 1, j + 2) * at(i + 2, j + 1)
        })
    })
}

pub(super) fn trace(matrix: &Matrix) -> f64 {
    matrix[0][0] + matrix[1][1] + matrix[2][2]
}

pub(super) fn frobenius_norm(matrix: &Matrix) -> f64 {
    matrix.iter().map(|&row| dot(row, row)).sum::<f64>().sqrt()
}
