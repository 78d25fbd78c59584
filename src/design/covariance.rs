//! The ears' covariance in a diffuse field, and the constraint that restores it.

use super::spectra::Spectra;
use super::target::Target;
use crate::dsp::{Complex32, Matrix};
use crate::filters::Ear;
use crate::progress::{Cancelled, Progress};

/// Of the power, added to each ear. In the bass the ears are nearly one signal, and their tiny
/// difference must not be blown up.
const RIDGE: f32 = 1e-3;

/// The mean of |L|², of |R|² and of L R*, at one frequency.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Covariance {
    pub left: f32,
    pub right: f32,
    pub cross: Complex32,
}

impl Covariance {
    /// For each bin of the target.
    pub fn of_target(target: &Target, progress: &Progress) -> Result<Vec<Self>, Cancelled> {
        let mut sums = vec![Self::default(); target.grid.bins()];
        for (row, &weight) in target.weights.iter().enumerate() {
            progress.check()?;
            add_row(&mut sums, weight, &target.spectra, &target.spectra, row);
        }
        if target.symmetric {
            for sum in &mut sums {
                let power = (sum.left + sum.right) / 2.0;
                (sum.left, sum.right, sum.cross.im) = (power, power, 0.0);
            }
        }
        Ok(sums)
    }

    /// For each bin of `filters`, given them and their product with the Gram matrix.
    pub fn of_filters(filters: &Spectra, times_gram: &Spectra) -> Vec<Self> {
        let mut sums = vec![Self::default(); filters.bins()];
        for acn in 0..filters.rows() {
            add_row(&mut sums, 1.0, filters, times_gram, acn);
        }
        sums
    }

    fn with_ridge(self, scale: f32) -> Self {
        Self {
            left: self.left * scale + RIDGE,
            right: self.right * scale + RIDGE,
            cross: self.cross * scale,
        }
    }

    fn determinant(self) -> f32 {
        self.left * self.right - self.cross.norm_sqr()
    }

    /// The Hermitian M with M `self` M = `wanted`. Of all mixes of the ears that give the wanted
    /// covariance, it changes the signals least. For 2 x 2 matrices it has this closed form.
    fn mix_towards(self, wanted: Self) -> Self {
        let scale = 1.0 / (wanted.left + wanted.right + self.left + self.right + 1e-20);
        let (got, wanted) = (self.with_ridge(scale), wanted.with_ridge(scale));
        let ratio = (wanted.determinant() / got.determinant()).sqrt();
        let trace = wanted.left * got.left
            + wanted.right * got.right
            + 2.0 * (wanted.cross * got.cross.conj()).re;
        let norm = (trace + 2.0 * ratio * got.determinant()).sqrt();
        Self {
            left: (wanted.left + ratio * got.right) / norm,
            right: (wanted.right + ratio * got.left) / norm,
            cross: (wanted.cross - ratio * got.cross) / norm,
        }
    }
}

fn add_row(sums: &mut [Covariance], weight: f32, a: &Spectra, b: &Spectra, row: usize) {
    let pairs = |ear| a.values(row, ear).zip(b.values(row, ear));
    for (sum, (left, right)) in sums.iter_mut().zip(pairs(Ear::Left).zip(pairs(Ear::Right))) {
        sum.left += weight * (left.0 * left.1.conj()).re;
        sum.right += weight * (right.0 * right.1.conj()).re;
        sum.cross += weight * (left.0 * right.1.conj());
    }
}

/// Mixes the ears, bin by bin, so that a diffuse field gets the head's own levels and coherence
/// (Zaunschirm, Schörkhuber and Höldrich 2018). `filters` has every [`Target::stride`]th bin.
pub(super) fn constrain(
    filters: &mut Spectra,
    target: &Target,
    gram: &Matrix,
    progress: &Progress,
) -> Result<(), Cancelled> {
    let wanted = Covariance::of_target(target, progress)?;
    let times_gram = Spectra(Matrix::product(gram, &filters.0));
    let got = Covariance::of_filters(filters, &times_gram);
    for (bin, got) in got.into_iter().enumerate() {
        let mix = got.mix_towards(wanted[bin * target.stride()]);
        for acn in 0..filters.rows() {
            let [left, right] = Ear::BOTH.map(|ear| filters.get(acn, ear, bin));
            filters.set(acn, Ear::Left, bin, left * mix.left + right * mix.cross);
            let right = left * mix.cross.conj() + right * mix.right;
            filters.set(acn, Ear::Right, bin, right);
        }
    }
    Ok(())
}
