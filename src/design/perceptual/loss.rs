//! The sum of the terms, and its gradient by the taps, by backpropagation through the [`Stages`].

use super::hearing::{Cues, Hearing};
use super::sampler::Sample;
use super::term::{Batch, Stages, Term};
use super::terms;
use crate::design::symmetry::{mirror_left_ear, tie_ears};
use crate::design::target::Target;
use crate::dsp::{Matrix, RealFft, add_scaled};
use crate::progress::{Cancelled, Progress};

pub(super) struct Loss<'a> {
    target: &'a Target,
    terms: Vec<Box<dyn Term + 'a>>,
    hearing: Hearing,
    wanted: Cues,
    fft: RealFft,
    /// A row for each sample.
    harmonics: Matrix,
    got: Stages,
    gradient: Stages,
}

impl<'a> Loss<'a> {
    /// `offset_erb` places the auditory bands, and `start` is where the descent begins.
    pub fn new(
        target: &'a Target,
        offset_erb: f64,
        start: &Matrix,
        gram: &'a Matrix,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let hearing = Hearing::new(target, offset_erb, progress)?;
        let wanted = hearing.of_target(target, progress)?;
        let mut loss = Self {
            target,
            terms: Vec::new(),
            wanted,
            hearing,
            fft: RealFft::new(target.grid.size),
            harmonics: Matrix::default(),
            got: Stages::default(),
            gradient: Stages::default(),
        };
        loss.transform(start);
        let (hearing, start) = (&loss.hearing, &loss.got.spectra);
        loss.terms = terms::all(target, hearing, &loss.wanted, start, gram, progress)?;
        Ok(loss)
    }

    pub fn value(&mut self, filters: &Matrix, samples: &[Sample]) -> f64 {
        self.forward(filters, samples);
        let batch = self.batch(samples);
        self.terms.iter().map(|term| term.value(&batch)).sum()
    }

    /// By each tap. Of a symmetric target's, only the left ear's half is whole.
    pub fn gradient(&mut self, filters: &Matrix, samples: &[Sample]) -> &Matrix {
        self.forward(filters, samples);
        let mut gradient = std::mem::take(&mut self.gradient);
        let (channels, parts) = (filters.rows(), 4 * self.hearing.bins.len());
        gradient.taps.set_zeros(channels, filters.columns());
        gradient.spectra.0.set_zeros(channels, parts);
        gradient.responses.0.set_zeros(samples.len(), parts);
        gradient.cues.set_zeros(samples.len(), &self.hearing);
        for term in &self.terms {
            term.add_gradient(&self.batch(samples), &mut gradient);
        }
        self.backward(&mut gradient);
        self.gradient = gradient;
        &self.gradient.taps
    }

    /// Takes over another loss's working memory. Two that take turns then fill the cache once.
    pub fn take_buffers(&mut self, other: &mut Self) {
        std::mem::swap(&mut self.got, &mut other.got);
        std::mem::swap(&mut self.gradient, &mut other.gradient);
    }

    fn batch<'b>(&'b self, samples: &'b [Sample]) -> Batch<'b> {
        Batch {
            samples,
            got: &self.got,
            wanted: &self.wanted,
            wanted_responses: &self.target.spectra,
            hearing: &self.hearing,
        }
    }

    /// Sets the stages that need no samples.
    fn transform(&mut self, filters: &Matrix) {
        let (target, bins, got) = (self.target, &self.hearing.bins, &mut self.got);
        got.taps.clone_from(filters);
        got.spectra.0.set_shape(filters.rows(), 4 * bins.len());
        for (acn, both) in filters.iter_rows().enumerate() {
            for &ear in target.free_ears() {
                let spectrum =
                    (self.fft).forward(&both[ear as usize * target.taps..][..target.taps]);
                let (real, imaginary) = got.spectra.parts_mut(acn, ear);
                for ((real, imaginary), &bin) in real.iter_mut().zip(imaginary).zip(bins) {
                    (*real, *imaginary) = (spectrum[bin].re, spectrum[bin].im);
                }
            }
        }
        if target.symmetric {
            mirror_left_ear(&mut got.spectra.0);
        }
    }

    fn forward(&mut self, filters: &Matrix, samples: &[Sample]) {
        self.transform(filters);
        let (target, got) = (self.target, &mut self.got);
        self.harmonics.set_shape(samples.len(), filters.rows());
        for (gains, sample) in self.harmonics.iter_rows_mut().zip(samples) {
            gains.copy_from_slice(target.harmonics.row(sample.row));
        }
        got.responses.0.set_product(&self.harmonics, &got.spectra.0);
        self.hearing.forward(&got.responses, &mut got.cues);
    }

    /// The adjoint of each step of [`forward`](Self::forward), last first.
    fn backward(&mut self, by: &mut Stages) {
        let (taps, size) = (self.target.taps, self.fft.size());
        (self.hearing).backward(&self.got.responses, &mut by.cues, &mut by.responses);
        (by.spectra.0).add_product(&self.harmonics.transposed(), &by.responses.0);
        if self.target.symmetric {
            tie_ears(&mut by.spectra.0);
        }
        for (acn, both) in by.taps.iter_rows_mut().enumerate() {
            for &ear in self.target.free_ears() {
                let spectrum = &mut self.fft.spectrum;
                spectrum.fill(0.0.into());
                for (value, &bin) in by.spectra.values(acn, ear).zip(&self.hearing.bins) {
                    spectrum[bin] = value;
                }
                // The inverse FFT counts every bin twice but these.
                spectrum[0] *= 2.0;
                spectrum[size / 2] *= 2.0;
                let by_taps = &mut both[ear as usize * taps..][..taps];
                add_scaled(by_taps, 0.5, self.fft.inverse_unscaled());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::sampler::Sampler;
    use super::*;
    use crate::design::least_squares::LeastSquares;
    use crate::design::spectra::to_taps;
    use crate::dsp::{dot, noise};
    use crate::hrtf::Hrtf;
    use crate::sh::Order;

    /// How far the gradient's forecast of a small change is from the loss's own, and the size of
    /// that. Both are medians, since a few changes cross a kink. `moved` adds seeded noise.
    fn mismatch(
        loss: &mut Loss,
        filters: &Matrix,
        step: f32,
        moved: impl Fn(&Matrix, f32, u64) -> Matrix,
    ) -> [f64; 2] {
        let samples = Sampler::new(loss.target).draw().to_vec();
        let mut gradient = loss.gradient(filters, &samples).clone();
        if loss.target.symmetric {
            mirror_left_ear(&mut gradient);
        }
        let (mut errors, mut sizes) = (Vec::new(), Vec::new());
        for seed in 2..9 {
            let [ahead, behind] = [step, -step].map(|step| moved(filters, step, seed));
            let measured = loss.value(&ahead, &samples) - loss.value(&behind, &samples);
            let mut change = ahead;
            add_scaled(change.values_mut(), -1.0, behind.values());
            let forecast = f64::from(dot(gradient.values(), change.values()));
            errors.push((forecast - measured).abs());
            sizes.push(measured.abs());
        }
        [errors, sizes].map(|mut values| {
            values.sort_by(f64::total_cmp);
            values[values.len() / 2]
        })
    }

    #[test]
    fn each_terms_gradient_matches_finite_differences() {
        let progress = Progress::new();
        for (order, symmetric) in [(1, false), (2, true)] {
            let order = Order::new(order).unwrap();
            let mut target =
                Target::new(&Hrtf::built_in(), order, 32_000.0, 64, &progress).unwrap();
            // The built-in set is symmetric. Its left half alone is a lopsided one.
            target.symmetric = symmetric;
            let fit = LeastSquares::new(&target, &target.weights);
            let start = to_taps(&fit.fit(&target, &progress).unwrap(), target.taps);
            let moved = |filters: &Matrix, size: f32, seed| {
                let mut moved = filters.clone();
                let noise = noise(seed, filters.values().len());
                add_scaled(moved.values_mut(), size, &noise);
                if symmetric {
                    tie_ears(&mut moved);
                }
                moved
            };
            let mut loss = Loss::new(&target, 0.5, &start, &fit.gram, &progress).unwrap();
            for term in std::mem::take(&mut loss.terms) {
                let name = term.name();
                loss.terms = vec![term];
                let case = format!("{name}, order {order}, symmetric {symmetric}");

                // Near the target, errors lie about their knees. Under loud noise, peaks have
                // rivals. Two gradients are bent on purpose, each in only one of those states:
                // that of phase is damped at low levels, and that of time leads lost peaks back.
                let mut largest_change = 0.0f64;
                for (noise, step, bent) in [(0.01, 3e-5, "::Ipd"), (30.0, 2e-3, "::Itd")] {
                    if name.ends_with(bent) {
                        continue;
                    }
                    let [error, size] = mismatch(&mut loss, &moved(&start, noise, 1), step, moved);
                    assert!(error < 0.02 * size + 1e-9, "{case}: {error} of {size}");
                    largest_change = largest_change.max(size);
                }
                assert!(largest_change > 1e-7, "{case} was never at work");
            }
        }
    }
}
