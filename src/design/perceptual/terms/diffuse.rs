//! Errors of level and of interaural coherence in a diffuse field, which is how reverberation sounds.
//!
//! The Gram matrix sums over all directions at once, so this needs no samples.
//!
//! Coherence is complex. Were only its real part held, the fit would turn the phase between the
//! ears for every direction alike, which blurs each source and makes nothing wider.

use crate::design::covariance::Covariance;
use crate::design::perceptual::hearing::{ERBS, Hearing, Projection};
use crate::design::perceptual::term::{Batch, Stages, Term};
use crate::design::spectra::Spectra;
use crate::dsp::{Complex32, Matrix, portable};

/// Closer than the bands are wide, or the fit would hide errors between them.
const BANDS_PER_ERB: usize = 3;
/// Of each band's squared error: of level, in natural-log power, and of the coherence's two parts.
const LEVEL_WEIGHT: f32 = 1.0 / (ERBS * BANDS_PER_ERB as f32);
const REAL_WEIGHT: f32 = 40.0 / (ERBS * BANDS_PER_ERB as f32);
const IMAGINARY_WEIGHT: f32 = 1.5 / (ERBS * BANDS_PER_ERB as f32);

pub(super) struct Diffuse<'a> {
    gram: &'a Matrix,
    to_bands: Projection,
    wanted: Vec<Band>,
    /// The error in the real part that costs nothing.
    tolerance: f32,
}

struct Band {
    powers: [f32; 2],
    coherence: Complex32,
}

impl<'a> Diffuse<'a> {
    pub fn new(tolerance: f32, hearing: &Hearing, gram: &'a Matrix) -> Self {
        let (_, to_bands) = hearing.bands(BANDS_PER_ERB);
        Self {
            gram,
            wanted: in_bands(&hearing.diffuse, &to_bands, hearing.silence),
            to_bands,
            tolerance,
        }
    }

    fn coherence_error(&self, got: &Band, wanted: &Band) -> Complex32 {
        let error = got.coherence - wanted.coherence;
        error - error.re.clamp(-self.tolerance, self.tolerance)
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
            let Complex32 { re, im } = self.coherence_error(got, wanted);
            f64::from(LEVEL_WEIGHT) * (left * left + right * right)
                + f64::from(REAL_WEIGHT * re * re + IMAGINARY_WEIGHT * im * im)
        };
        self.got(batch).0.iter().zip(&self.wanted).map(error).sum()
    }

    fn add_gradient(&self, batch: &Batch, gradient: &mut Stages) {
        let (bands, times_gram) = self.got(batch);
        let mut by_bands = Matrix::zeros(4, bands.len());
        for (band, (got, wanted)) in bands.iter().zip(&self.wanted).enumerate() {
            let Complex32 { re, im } = self.coherence_error(got, wanted);
            let by_coherence = 2.0 * Complex32::new(REAL_WEIGHT * re, IMAGINARY_WEIGHT * im);
            let by_scale = (by_coherence * got.coherence.conj()).re;
            for ear in 0..2 {
                let by_level =
                    2.0 * LEVEL_WEIGHT * portable::ln(got.powers[ear] / wanted.powers[ear]);
                by_bands[(ear, band)] = (by_level - 0.5 * by_scale) / got.powers[ear];
            }
            let by_cross = by_coherence / (got.powers[0] * got.powers[1]).sqrt();
            (by_bands[(2, band)], by_bands[(3, band)]) = (by_cross.re, by_cross.im);
        }

        let by_bins = Matrix::product(&by_bands, &self.to_bands.backward);
        let count = times_gram.bins();
        for (by_parts, values) in (gradient.spectra.0.iter_rows_mut()).zip(times_gram.0.iter_rows())
        {
            let values = |part: usize| &values[part * count..][..count];
            for (part, by_values) in by_parts.chunks_exact_mut(count).enumerate() {
                let own = values(part).iter().zip(by_bins.row(part / 2));
                let other = values((part + 2) % 4).iter().zip(by_bins.row(2));
                // Im(L R*) = Im L Re R - Re L Im R.
                let crossed = values(3 - part).iter().zip(by_bins.row(3));
                let sign = [-1.0, 1.0, 1.0, -1.0][part];
                let sources = own.zip(other).zip(crossed);
                for (by, ((own, other), crossed)) in by_values.iter_mut().zip(sources) {
                    *by += 2.0 * own.0 * own.1 + other.0 * other.1 + sign * crossed.0 * crossed.1;
                }
            }
        }
    }
}

fn in_bands(bins: &[Covariance], to_bands: &Projection, floor: f32) -> Vec<Band> {
    let parts = Matrix::from_fn(4, bins.len(), |part, at| {
        let Covariance { left, right, cross } = bins[at];
        [left, right, cross.re, cross.im][part]
    });
    let sums = Matrix::product(&parts, &to_bands.forward);
    let band = |band| {
        let powers = [0, 1].map(|ear| sums[(ear, band)] + floor);
        let cross = Complex32::new(sums[(2, band)], sums[(3, band)]);
        let coherence = cross / (powers[0] * powers[1]).sqrt();
        Band { powers, coherence }
    };
    (0..sums.columns()).map(band).collect()
}
