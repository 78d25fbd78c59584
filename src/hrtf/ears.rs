//! Whether the responses agree that receiver 0 is the left ear, and that the ears lie apart.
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

/// The warnings that are found here.
pub(super) const KINDS: [HrtfWarning; 3] = [
    HrtfWarning::EarsIdentical,
    HrtfWarning::EarsSwapped,
    HrtfWarning::NoTimeDifference,
];

pub(super) fn warnings(directions: &[Direction], responses: &Responses) -> Vec<HrtfWarning> {
    let mut pairs = (0..directions.len()).map(|row| responses.pair(row));
    if pairs.all(|[left, right]| left == right) {
        return vec![HrtfWarning::EarsIdentical];
    }
    let swapped = are_swapped(directions, responses).then_some(HrtfWarning::EarsSwapped);
    let at_once = hear_at_once(directions, responses).then_some(HrtfWarning::NoTimeDifference);
    swapped.into_iter().chain(at_once).collect()
}

/// How much sooner the left ear hears.
fn lead_ms([left, right]: [&[f32]; 2], sample_rate_hz: f64) -> f64 {
    (onset(right) as f64 - onset(left) as f64) * 1000.0 / sample_rate_hz
}

/// Noise can make a far ear seem early, so a quarter of the sources at the side will do.
fn hear_at_once(directions: &[Direction], responses: &Responses) -> bool {
    let lateral = (0..directions.len()).filter(|&row| directions[row].to_vector()[1].abs() > 0.5);
    let leads_ms = lateral.map(|row| lead_ms(responses.pair(row), responses.sample_rate_hz));
    let clear = leads_ms.clone().filter(|ms| ms.abs() > CLEAR_LEAD_MS);
    4 * clear.count() < leads_ms.count()
}

fn are_swapped(directions: &[Direction], responses: &Responses) -> bool {
    let pairs = || (0..directions.len()).map(|row| responses.pair(row));
    // The slope of a cue against how far left the source is. The 1 keeps the median plane quiet.
    let leftness = || directions.iter().map(|direction| direction.to_vector()[1]);
    let slope = |cue: &dyn Fn([&[f32]; 2]) -> f64| {
        let sum: f64 = pairs().zip(leftness()).map(|(pair, y)| cue(pair) * y).sum();
        sum / leftness().map(|y| y * y).sum::<f64>().max(1.0)
    };
    let level_db = slope(&|[left, right]| {
        10.0 * ((energy(left) + f64::MIN_POSITIVE) / (energy(right) + f64::MIN_POSITIVE)).log10()
    });
    if level_db.abs() > CLEAR_LEVEL_DB {
        level_db < 0.0
    } else {
        slope(&|pair| lead_ms(pair, responses.sample_rate_hz)) < -CLEAR_LEAD_MS
    }
}
