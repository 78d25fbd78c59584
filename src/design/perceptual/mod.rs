//! Filters optimised for what ears judge.
//!
//! MagLS minimises a linear error, one bin and one ear at a time. Ears judge decibels in bands,
//! and the differences between the two. So this starts from MagLS and descends the sum of those
//! errors: [`levels`], [`phases`], [`itd`] and [`diffuse`], and a penalty on ringing.
//!
//! Each step sees only a small, even sample of the directions. That makes steps cheap whatever the
//! size of the head, and its noise shakes the fit out of the shallow minima that magnitudes have.

mod descent;
mod diffuse;
mod hearing;
mod itd;
mod levels;
mod phases;
mod sampler;

use super::spectra::Spectra;
use super::symmetry::{mirror_left_ear, tie_ears};
use super::target::Target;
use crate::dsp::{Matrix, RealFft};
use crate::filters::Ear;
use crate::progress::{Cancelled, Progress};
use descent::Descent;
use diffuse::Diffuse;
use hearing::Hearing;
use itd::Itd;
use levels::Levels;
use phases::Phases;
use sampler::{Sample, Sampler};

const STEPS: usize = 600;

/// Improves `filters` in place.
pub(super) fn optimise(
    filters: &mut Matrix,
    target: &Target,
    gram: &Matrix,
    progress: &Progress,
) -> Result<(), Cancelled> {
    let mut loss = Loss::new(target, gram, progress)?;
    let mut descent = Descent::new(target, progress)?;
    let mut sampler = Sampler::new(target);
    let mut gradient = filters.clone();
    let already = f64::from(progress.fraction());
    for step in 0..STEPS {
        let done = step as f64 / STEPS as f64;
        progress.report(already + (0.99 - already) * done)?;
        loss.gradient(filters, sampler.draw(), &mut gradient);
        descent.step(filters, &mut gradient, done as f32);
    }
    Ok(())
}

/// The terms of the loss, and room to work. Only its gradient is ever needed.
struct Loss<'a> {
    target: &'a Target,
    hearing: Hearing,
    levels: Levels,
    phases: Phases,
    itd: Itd,
    diffuse: Diffuse<'a>,
    fft: RealFft,
    /// A row for each channel.
    filters: Spectra,
    filter_slopes: Spectra,
    /// A row for each sampled direction.
    harmonics: Matrix,
    responses: Spectra,
    response_slopes: Spectra,
}

impl<'a> Loss<'a> {
    fn new(target: &'a Target, gram: &'a Matrix, progress: &Progress) -> Result<Self, Cancelled> {
        let hearing = Hearing::new(target, progress)?;
        Ok(Self {
            target,
            levels: Levels::new(target, &hearing, progress)?,
            phases: Phases::new(&hearing),
            itd: Itd::new(target, &hearing, progress)?,
            diffuse: Diffuse::new(&hearing, gram),
            fft: RealFft::new(target.grid.size),
            filters: Spectra::zeros(target.channels(), hearing.bins.len()),
            filter_slopes: Spectra::default(),
            harmonics: Matrix::zeros(0, target.channels()),
            responses: Spectra::default(),
            response_slopes: Spectra::zeros(0, hearing.bins.len()),
            hearing,
        })
    }

    /// Sets `gradient` to the slope of the loss by each tap.
    /// For a symmetric head only the left ear's half is set.
    fn gradient(&mut self, filters: &Matrix, samples: &[Sample], gradient: &mut Matrix) {
        self.transform_taps(filters);
        self.harmonics.set_rows(samples.len());
        for (gains, sample) in self.harmonics.iter_rows_mut().zip(samples) {
            gains.copy_from_slice(self.target.harmonics.row(sample.row));
        }
        (self.responses.0).set_product(&self.harmonics, &self.filters.0);

        let slopes = &mut self.response_slopes;
        slopes.0.set_rows(samples.len());
        (self.levels).set_slopes(samples, &self.responses, slopes);
        (self.phases).add_slopes(self.target, samples, &self.responses, slopes);
        self.itd.add_slopes(samples, &self.responses, slopes);

        (self.filter_slopes.0).set_product(&self.harmonics.transposed(), &slopes.0);
        (self.diffuse).add_slopes(&self.filters, &mut self.filter_slopes);
        self.transform_slopes(gradient);
    }

    fn transform_taps(&mut self, filters: &Matrix) {
        let taps = self.target.taps;
        for (acn, both) in filters.iter_rows().enumerate() {
            for &ear in free_ears(self.target) {
                self.fft.forward(&both[ear as usize * taps..][..taps]);
                let (real, imaginary) = self.filters.parts_mut(acn, ear);
                for ((real, imaginary), &bin) in
                    real.iter_mut().zip(imaginary).zip(&self.hearing.bins)
                {
                    let value = self.fft.spectrum[bin];
                    (*real, *imaginary) = (value.re, value.im);
                }
            }
        }
        if self.target.symmetric {
            mirror_left_ear(&mut self.filters.0);
        }
    }

    /// The adjoint of [`transform_taps`](Self::transform_taps).
    fn transform_slopes(&mut self, gradient: &mut Matrix) {
        let (taps, size) = (self.target.taps, self.target.grid.size);
        if self.target.symmetric {
            tie_ears(&mut self.filter_slopes.0);
        }
        for (acn, both) in gradient.iter_rows_mut().enumerate() {
            for &ear in free_ears(self.target) {
                let spectrum = &mut self.fft.spectrum;
                spectrum.fill(0.0.into());
                for (slope, &bin) in self.filter_slopes.values(acn, ear).zip(&self.hearing.bins) {
                    spectrum[bin] = slope * (size / 2) as f32;
                }
                // The inverse transform counts every bin twice but these.
                spectrum[0] *= 2.0;
                spectrum[size / 2] *= 2.0;
                self.fft.inverse(&mut both[ear as usize * taps..][..taps]);
            }
        }
    }
}

/// The ears whose filters are free to change.
fn free_ears(target: &Target) -> &'static [Ear] {
    if target.symmetric {
        &[Ear::Left]
    } else {
        &Ear::BOTH
    }
}

/// Runs `work` compiled for the widest vectors of this processor. It must be inlined to be so.
fn vectorised(work: impl FnOnce()) {
    pulp::Arch::new().dispatch(work);
}
