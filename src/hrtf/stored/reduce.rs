//! Cuts a very large head down to what can be stored, losing first what design uses least.

use crate::dsp::{Resampler, taper};
use crate::hrtf::responses::Responses;
use crate::sh::Direction;

/// Nearly 5 bits are left for each, and the loud ones get most.
pub(super) const MAX_SAMPLES: usize = 1_500_000;
const MAX_DIRECTIONS: usize = 6000;
const HIGHEST_RATE_HZ: f64 = 48_000.0;
/// Over twice the default filters.
const LONGEST_MS: f64 = 11.7;
const FADE_MS: f64 = 1.0;

/// `None` if the head fits as it is.
pub(super) fn to_fit(
    directions: &[Direction],
    responses: &Responses,
) -> Option<(Vec<Direction>, Responses)> {
    if responses.samples.len() <= MAX_SAMPLES && directions.len() <= MAX_DIRECTIONS {
        return None;
    }
    let from_hz = responses.sample_rate_hz;
    let kept_taps = responses.taps.min(responses.taps_in(LONGEST_MS));
    let resampler = (from_hz > 1.1 * HIGHEST_RATE_HZ)
        .then(|| Resampler::new(kept_taps, from_hz, HIGHEST_RATE_HZ));
    let shorten = |response: &[f32]| {
        let mut kept = response[..kept_taps].to_vec();
        if kept_taps < response.len() {
            let fade = responses.taps_in(FADE_MS);
            taper(&mut kept, kept_taps - fade, fade);
        }
        resampler.as_ref().map(|r| r.apply(&kept)).unwrap_or(kept)
    };

    let taps = shorten(responses.pair(0)[0]).len();
    let rows = spread_out(directions, MAX_DIRECTIONS.min(MAX_SAMPLES / (2 * taps)));
    let pairs = rows.iter().flat_map(|&row| responses.pair(row));
    let reduced = Responses {
        sample_rate_hz: resampler.as_ref().map_or(from_hz, |_| HIGHEST_RATE_HZ),
        taps,
        samples: pairs.flat_map(shorten).collect(),
    };
    Some((rows.iter().map(|&row| directions[row]).collect(), reduced))
}

/// At most `count` rows, each in turn the furthest from those already taken.
fn spread_out(directions: &[Direction], count: usize) -> Vec<usize> {
    if directions.len() <= count {
        return (0..directions.len()).collect();
    }
    let mut nearest_cosines = vec![-1.0f64; directions.len()];
    let mut rows = vec![0];
    while rows.len() < count {
        let newest = directions[rows[rows.len() - 1]];
        let (mut furthest, mut least) = (0, f64::MAX);
        for (row, (cosine, direction)) in nearest_cosines.iter_mut().zip(directions).enumerate() {
            *cosine = cosine.max(direction.dot(newest));
            if *cosine < least {
                (furthest, least) = (row, *cosine);
            }
        }
        rows.push(furthest);
    }
    rows.sort_unstable();
    rows
}
