//! Errors of level and of interaural coherence in a diffuse field, which is how reverberation sounds.
//!
//! The Gram matrix sums over all directions at once, so this needs no samples.

use crate::design::covariance::Covariance;
use crate::design::perceptual::hearing::{ERBS, Hearing, Projection};
use crate::design::perceptual::term::{Batch, Stages, Term};
use crate::design::spectra::Spectra;
use crate::dsp::Matrix;

/// Closer than the bands are wide, or the fit would hide errors between them.
const BANDS_PER_ERB: usize = 3;
/// Of each band's squared error: of level, in natural-log power, and of coherence.
const LEVEL_WEIGHT: f32 = 2.0 / (ERBS * BANDS_PER_ERB as f32);
const COHERENCE_WEIGHT: f32 = 25.0 / (ERBS * BANDS_PER_ERB as f32);

pub(super) struct Diffuse<'a> {
    gram: &'a Matrix,
    to_bands: Projection,
    wanted: Vec<Band>,
}

struct Band {
    powers: [f32; 2],
    coherence: f32,
}

impl<'a> Diffuse<'a> {
    pub fn new(hearing: &Hearing, gram: &'a Matrix) -> Self {
        let (_, to_bands) = hearing.bands(BANDS_PER_ERB);
        Self {
            gram,
            wanted: in_bands(&hearing.diffuse, &to_bands, hearing.silence),
            to_bands,
        }
    }

    /// The filters' bands, and the product of the Gram matrix and the filters.
    fn got(&self, batch: &Batch) -> (Vec<Band>, Spectra) {
        let times_gram = Spectra(Matrix::product(self.gram, &batch.got.spectra.0));
        let bins = Covariance::of_filters(&batch.got.spectra, &times_gram);
        (
            in_bands(&bins, &self.to_bands, batch.hearing.silence),
            times_gram,
        )
    }
}

impl Term for Diffuse<'_> {
    fn value(&self, batch: &Batch) -> f64 {
        let error = |(got, wanted): (&Band, &Band)| {
            let [left, right] =
                [0, 1].map(|ear| f64::from(got.powers[ear] / wanted.powers[ear]).ln());
            f64::from(LEVEL_WEIGHT) * (left * left + right * right)
                + f64::from(COHERENCE_WEIGHT * (got.coherence - wanted.coherence).powi(2))
        };
        self.got(batch).0.iter().zip(&self.wanted).map(error).sum()
    }

    fn add_gradient(&self, batch: &Batch, gradient: &mut Stages) {
        let (bands, times_gram) = self.got(batch);
        let mut by_bands = Matrix::zeros(3, bands.len());
        for (band, (got, wanted)) in bands.iter().zip(&self.wanted).enumerate() {
            let by_coherence = 2.0 * COHERENCE_WEIGHT * (got.coherence - wanted.coherence);
            for ear in 0..2 {
                let by_level = 2.0 * LEVEL_WEIGHT * (got.powers[ear] / wanted.powers[ear]).ln();
                by_bands[(ear, band)] =
                    (by_level - 0.5 * by_coherence * got.coherence) / got.powers[ear];
            }
            by_bands[(2, band)] = by_coherence / (got.powers[0] * got.powers[1]).sqrt();
        }

        let by_bins = Matrix::product(&by_bands, &self.to_bands.backward);
        let count = times_gram.bins();
        for (by_parts, values) in (gradient.spectra.0.iter_rows_mut()).zip(times_gram.0.iter_rows())
        {
            let values = |part: usize| &values[part * count..][..count];
            for (part, by_values) in by_parts.chunks_exact_mut(count).enumerate() {
                let own = values(part).iter().zip(by_bins.row(part / 2));
                let other = values((part + 2) % 4).iter().zip(by_bins.row(2));
                for ((by, own), other) in by_values.iter_mut().zip(own).zip(other) {
                    *by += 2.0 * own.0 * own.1 + other.0 * other.1;
                }
            }
        }
    }
}

fn in_bands(bins: &[Covariance], to_bands: &Projection, floor: f32) -> Vec<Band> {
    let parts = Matrix::from_fn(3, bins.len(), |part, at| {
        [bins[at].left, bins[at].right, bins[at].cross.re][part]
    });
    let sums = Matrix::product(&parts, &to_bands.forward);
    let band = |band| {
        let powers = [0, 1].map(|ear| sums[(ear, band)] + floor);
        let coherence = sums[(2, band)] / (powers[0] * powers[1]).sqrt();
        Band { powers, coherence }
    };
    (0..sums.columns()).map(band).collect()
}
