//! The weighted least-squares fit of harmonics to responses.

use super::spectra::Spectra;
use super::symmetry::{mirror_sign, tie_ears};
use super::target::Target;
use crate::dsp::Matrix;
use crate::progress::{Cancelled, Progress};

/// Only guards against rounding: it is the filled holes that make the fit well posed.
const RIDGE: f32 = 1e-6;

/// With harmonics Y and weights W, the filters that come nearest to H are (YᵀWY)⁻¹ YᵀW H.
/// On a full sphere this is the transform of Ahrens 2022, eq. 7, and its result is played by eq. 31.
pub(super) struct LeastSquares {
    /// YᵀWY: the covariance of the channels in a field that is diffuse as far as W goes.
    pub gram: Matrix,
    pub inverse_gram: Matrix,
    /// (YᵀWY)⁻¹ YᵀW: a row for each channel, a column for each direction.
    pub projection: Matrix,
}

impl LeastSquares {
    pub fn new(target: &Target, weights: &[f32]) -> Self {
        let (harmonics, channels) = (&target.harmonics, target.channels());
        let weighted = Matrix::from_fn(channels, harmonics.rows(), |acn, row| {
            weights[row] * harmonics[(row, acn)]
        });
        let sums = Matrix::product(&weighted, harmonics);
        let gram = Matrix::from_fn(channels, channels, |row, column| {
            // The right half of the sphere, which a symmetric target leaves out, cancels these.
            let cancelled = target.symmetric && mirror_sign(row) != mirror_sign(column);
            sums[(row, column)] * f32::from(!cancelled) + RIDGE * f32::from(row == column)
        });
        let inverse_gram = gram.inverse();
        Self {
            projection: Matrix::product(&inverse_gram, &weighted),
            gram,
            inverse_gram,
        }
    }

    /// The filters' spectra.
    pub fn fit(&self, target: &Target, progress: &Progress) -> Result<Spectra, Cancelled> {
        let responses = &target.spectra.0;
        let mut filters = Matrix::long_product(&self.projection, responses, progress)?;
        if target.symmetric {
            tie_ears(&mut filters);
        }
        Ok(Spectra(filters))
    }
}
