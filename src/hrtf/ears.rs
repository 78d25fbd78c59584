//! Whether the responses agree that receiver 0 is the left ear.
//!
//! `ReceiverPosition` is no help: it has the wrong sign in many published files.

use super::HrtfWarning;
use super::responses::Responses;
use super::timing::onset;
use crate::dsp::energy;
use crate::sh::Direction;

/// A real head is some 12 dB louder, and 0.6 ms earlier, in the ear that faces a source.
const CLEAR_LEVEL_DB: f64 = 1.0;
const CLEAR_LEAD_MS: f64 = 0.1;

pub(super) fn warning(directions: &[Direction], responses: &Responses) -> Option<HrtfWarning> {
    let pairs = || (0..directions.len()).map(|row| responses.pair(row));
    if pairs().all(|[left, right]| left == right) {
        return Some(HrtfWarning::EarsIdentical);
    }
    // The slope of a cue against how far left the source is. The 1 keeps the median plane quiet.
    let leftness = || directions.iter().map(|direction| direction.to_vector()[1]);
    let slope = |cue: &dyn Fn([&[f32]; 2]) -> f64| {
        let sum: f64 = pairs().zip(leftness()).map(|(pair, y)| cue(pair) * y).sum();
        sum / leftness().map(|y| y * y).sum::<f64>().max(1.0)
    };
    let level_db = slope(&|[left, right]| {
        10.0 * ((energy(left) + f64::MIN_POSITIVE) / (energy(right) + f64::MIN_POSITIVE)).log10()
    });
    let swapped = if level_db.abs() > CLEAR_LEVEL_DB {
        level_db < 0.0
    } else {
        let lead = slope(&|[left, right]| onset(right) as f64 - onset(left) as f64);
        lead * 1000.0 / responses.sample_rate_hz < -CLEAR_LEAD_MS
    };
    swapped.then_some(HrtfWarning::EarsSwapped)
}
