//! Filters optimised for what ears judge.
//!
//! MagLS minimises a linear error, one bin and one ear at a time. Ears judge decibels in bands,
//! and the differences between the two. So this starts from MagLS, and minimises the [`loss`] that
//! those errors add up to, one in each of the [`terms`], by stochastic gradient descent.
//!
//! Each step sees only a small, even batch of the directions. That makes steps cheap whatever the
//! size of the HRTF set, and its noise shakes the fit out of the shallow minima that magnitudes have.

mod adam;
mod balance;
mod hearing;
mod loss;
mod sampler;
mod term;
mod terms;

use super::target::Target;
use crate::dsp::Matrix;
use crate::progress::{Cancelled, Progress};
use adam::Adam;
use loss::Loss;
use sampler::Sampler;

const STEPS: usize = 600;
/// Steps take turns between these two sets of bands. With one, errors would hide between them.
const BAND_OFFSETS_ERB: [f64; 2] = [0.0, 0.5];

/// The filters that descent reaches from `start`, or `start` itself if they are no better.
pub(super) fn optimise(
    start: Matrix,
    target: &Target,
    gram: &Matrix,
    progress: &Progress,
) -> Result<Matrix, Cancelled> {
    let [first, second] =
        BAND_OFFSETS_ERB.map(|offset_erb| Loss::new(target, offset_erb, &start, gram, progress));
    let (mut loss, mut next_loss) = (first?, second?);
    let mut adam = Adam::new(target, progress)?;
    let mut sampler = Sampler::new(target);
    let mut filters = start.clone();
    let already = f64::from(progress.fraction());
    for step in 0..STEPS {
        let done = step as f64 / STEPS as f64;
        progress.report(already + (0.99 - already) * done)?;
        let gradient = loss.gradient(&filters, sampler.draw());
        adam.step(&mut filters, gradient, 1.0 - done as f32);
        next_loss.take_buffers(&mut loss);
        std::mem::swap(&mut loss, &mut next_loss);
    }
    let samples = sampler.draw();
    let before = loss.value(&start, samples);
    progress.check()?;
    let has_improved = loss.value(&filters, samples) < before;
    Ok(if has_improved { filters } else { start })
}
