//! At low orders a second peak of the interaural correlation can overtake the true one, and throw
//! the sound across the head. This pushes down one that comes close.

use super::itd::{Peak, climb};
use crate::design::perceptual::hearing::LAGS;
use crate::design::perceptual::term::{Batch, Stages, Term};

/// Of the true peak's height.
const CLOSE: f32 = 0.85;

/// The weight.
pub(super) struct RivalPeak(pub f32);

/// The lag and the height of the highest rival, then of the true peak.
fn peaks(batch: &Batch, index: usize, row: usize) -> Option<[(usize, f32); 2]> {
    let correlation = batch.got.cues.correlations.row(index);
    let own = Peak::true_one(batch, index, row).0.lag;
    let high = (0..LAGS).filter(|&lag| correlation[lag] > CLOSE * correlation[own]);
    let rivals = high.filter(|&lag| lag != own && climb(lag, correlation) == lag);
    let rival = rivals.max_by(|&a, &b| correlation[a].total_cmp(&correlation[b]))?;
    Some([rival, own].map(|lag| (lag, correlation[lag])))
}

/// (rival - own) / (|rival| + |own|), and that denominator.
fn contrast([(_, rival), (_, own)]: [(usize, f32); 2]) -> (f32, f32) {
    let total = rival.abs() + own.abs() + 1e-12;
    ((rival - own) / total, total)
}

impl Term for RivalPeak {
    fn value(&self, batch: &Batch) -> f64 {
        let excess = |peaks| self.0 * (contrast(peaks).0 + (1.0 - CLOSE) / (1.0 + CLOSE));
        batch.mean(|index, row| peaks(batch, index, row).map_or(0.0, excess).into())
    }

    fn add_gradient(&self, batch: &Batch, gradient: &mut Stages) {
        for (index, sample) in batch.samples.iter().enumerate() {
            let Some(peaks) = peaks(batch, index, sample.row) else {
                continue;
            };
            let (contrast, total) = contrast(peaks);
            for ((lag, height), sign) in peaks.into_iter().zip([1.0, -1.0]) {
                let derivative = (sign - contrast * height.signum()) / total;
                gradient.cues.correlations[(index, lag)] += sample.weight * self.0 * derivative;
            }
        }
    }
}
