//! What a term of the loss is, and what it has to go on.

use super::hearing::{Cues, Hearing};
use super::sampler::Sample;
use crate::design::spectra::Spectra;
use crate::dsp::Matrix;

/// Errors of level under this fraction of the power, 0.2 dB, count by their square.
const LEVEL_KNEE: f32 = 0.05;

/// One kind of error. To add one, give it a file in `terms` and a line in that module's list.
pub(super) trait Term {
    fn value(&self, batch: &Batch) -> f64;

    /// Adds the gradient of [`value`](Self::value) by the stages that it reads.
    fn add_gradient(&self, batch: &Batch, gradient: &mut Stages);

    #[cfg(test)]
    fn name(&self) -> &'static str {
        std::any::type_name::<Self>()
    }
}

/// From filters to what is heard, each stage from the one before; or the gradient by each.
#[derive(Default)]
pub(super) struct Stages {
    /// A row for each channel: left taps, then right.
    pub taps: Matrix,
    /// A row for each channel, at the bins of [`Hearing`].
    pub spectra: Spectra,
    /// A row for each sample.
    pub responses: Spectra,
    pub cues: Cues,
}

pub(super) struct Batch<'a> {
    pub samples: &'a [Sample],
    pub got: &'a Stages,
    /// The target's, by [`Sample::row`].
    pub wanted: &'a Cues,
    /// The same. Its first [`Hearing::phase_bins`] are those of `got`.
    pub wanted_responses: &'a Spectra,
    pub hearing: &'a Hearing,
}

impl Batch<'_> {
    /// The weighted sum of an error, given each sample's row in `got` and in `wanted`.
    pub fn mean(&self, error: impl Fn(usize, usize) -> f64) -> f64 {
        let weighted =
            |(index, sample): (usize, &Sample)| f64::from(sample.weight) * error(index, sample.row);
        self.samples.iter().enumerate().map(weighted).sum()
    }
}

/// The Huber loss over its knee: the absolute error, rounded off below the knee.
pub(super) fn huber(error: f32, knee: f32) -> f64 {
    let (size, knee) = (f64::from(error.abs()), f64::from(knee));
    size.min(knee).powi(2) / (2.0 * knee) + (size - knee).max(0.0)
}

#[inline(always)]
pub(super) fn huber_derivative(error: f32, knee: f32) -> f32 {
    (error / knee).clamp(-1.0, 1.0)
}

/// |ln(got / wanted)|, with its corner rounded by a log-cosh, whose derivative needs no logarithm.
pub(super) fn level_error(got: f32, wanted: f32) -> f64 {
    let (size, knee) = (f64::from(got / wanted).ln().abs(), f64::from(LEVEL_KNEE));
    let rounded = size.min(2.0 * (knee / 2.0).atanh());
    4.0 / knee * (rounded / 2.0).cosh().ln() + size - rounded
}

/// By ln(got).
#[inline(always)]
pub(super) fn level_error_derivative(got: f32, wanted: f32) -> f32 {
    let (difference, corner) = (got - wanted, 0.5 * LEVEL_KNEE * (got + wanted));
    // Unlike `max`, this is one instruction.
    let size = difference.abs();
    difference / if size > corner { size } else { corner }
}
