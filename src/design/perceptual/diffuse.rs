//! Errors of level and of interaural coherence in a diffuse field, which is how reverberation sounds.

use super::hearing::{ERBS, Hearing};
use crate::design::covariance::Covariance;
use crate::design::spectra::Spectra;
use crate::dsp::Matrix;

/// Closer than the bands are wide, or the fit would hide errors between them.
const BANDS_PER_ERB: usize = 3;
/// Of each band's squared error: of level, in natural-log power, and of coherence.
const LEVEL_WEIGHT: f32 = 4.0 / (ERBS * BANDS_PER_ERB as f32);
const COHERENCE_WEIGHT: f32 = 25.0 / (ERBS * BANDS_PER_ERB as f32);

pub(super) struct Diffuse<'a> {
    gram: &'a Matrix,
    bands: Matrix,
    silence: f32,
    wanted: Matrix,
    times_gram: Spectra,
}

impl<'a> Diffuse<'a> {
    pub fn new(hearing: &Hearing, gram: &'a Matrix) -> Self {
        let bands = hearing.bands(BANDS_PER_ERB).gains;
        Self {
            gram,
            wanted: in_bands(&hearing.diffuse, &bands),
            bands,
            silence: hearing.silence,
            times_gram: Spectra::default(),
        }
    }

    /// Adds the slope of the squared errors by the real and imaginary parts of each filter.
    /// The Gram matrix sums over all directions at once, so this needs no sample of them.
    pub fn add_slopes(&mut self, filters: &Spectra, slopes: &mut Spectra) {
        (self.times_gram.0).set_product(&self.gram, &filters.0);
        let mut bands = in_bands(
            &Covariance::of_filters(filters, &self.times_gram),
            &self.bands,
        );
        for band in 0..bands.columns() {
            let [(left, right, coherence), wanted] = [&bands, &self.wanted].map(|bands| {
                let [left, right] = [0, 1].map(|ear| bands[(ear, band)] + self.silence);
                (left, right, bands[(2, band)] / (left * right).sqrt())
            });
            let by_coherence = 2.0 * COHERENCE_WEIGHT * (coherence - wanted.2);
            let by_power = |got: f32, wanted: f32| {
                (LEVEL_WEIGHT * (got / wanted).ln() - 0.5 * by_coherence * coherence) / got
            };
            bands[(0, band)] = by_power(left, wanted.0);
            bands[(1, band)] = by_power(right, wanted.1);
            bands[(2, band)] = by_coherence / (left * right).sqrt();
        }

        let by_bin = Matrix::product(&bands, &self.bands);
        let count = filters.bins();
        for (slopes, values) in slopes.0.iter_rows_mut().zip(self.times_gram.0.iter_rows()) {
            let values = |part: usize| &values[part * count..][..count];
            for (part, slopes) in slopes.chunks_exact_mut(count).enumerate() {
                let own = values(part).iter().zip(by_bin.row(part / 2));
                let other = values((part + 2) % 4).iter().zip(by_bin.row(2));
                for ((slope, own), other) in slopes.iter_mut().zip(own).zip(other) {
                    *slope += 2.0 * own.0 * own.1 + other.0 * other.1;
                }
            }
        }
    }
}

/// A column for each band: the left power, the right power, and the real part of the cross term.
fn in_bands(bins: &[Covariance], bands: &Matrix) -> Matrix {
    let parts = Matrix::from_fn(3, bins.len(), |part, at| {
        [bins[at].left, bins[at].right, bins[at].cross.re][part]
    });
    Matrix::product(&parts, &bands.transposed())
}
