//! Puts the chosen measurements on one time axis, which starts just before the first sound.
//!
//! Where the axis starts and ends depends on the sound alone. So a delay gives the same head
//! whether it is in `Data.Delay` or in the samples, and padding changes nothing.

use super::error::check_size;
use super::responses::{Measurements, Responses, envelope};
use super::{HrtfWarning, SofaProblem};
use crate::dsp::{SINC_HALF_WIDTH, add_delayed, energy, peak, taper};

/// A response has begun when it reaches this fraction of its peak.
const ONSET_FRACTION: f32 = 0.1;
/// The most that is kept ahead of the first onset, for the ringing of the measuring chain.
const LEAD_MS: f64 = 0.5;
/// The most that is kept after it.
const LONGEST_MS: f64 = 45.0;
/// A head spreads its arrivals over 1 ms; a direction this far out was timed differently.
const STRAY_MS: f64 = 2.5;
/// Energy so small a fraction of the whole is dropped from the start, and from the end.
const NEGLIGIBLE_FRACTIONS: [f64; 2] = [1e-8, 1e-10];

/// A head and torso have stopped ringing by now, so more than a trace of later energy is a room.
const LATE_MS: f64 = 10.0;
const ROOM_LATE_FRACTION: f64 = 0.005;
/// The direct sound is kept whole for the first time, and has faded out by the second.
const DIRECT_SOUND_MS: [f64; 2] = [2.5, 4.0];

/// The first sample that reaches `ONSET_FRACTION` of the peak.
pub(super) fn onset(response: &[f32]) -> usize {
    onset_of_pair([response, &[]], [0.0; 2]) as usize
}

/// When the sound reaches the first ear. The far ear of a noisy pair cannot trigger it early.
fn onset_of_pair(pair: [&[f32]; 2], delays: [f64; 2]) -> f64 {
    let threshold = ONSET_FRACTION * peak(pair[0]).max(peak(pair[1]));
    let onsets = pair
        .into_iter()
        .zip(delays)
        .filter_map(|(response, delay)| {
            let tap = response.iter().position(|tap| tap.abs() >= threshold)?;
            Some(tap as f64 + delay)
        });
    onsets.fold(f64::INFINITY, f64::min)
}

/// One measurement's place in time, in samples.
struct Arrival {
    row: usize,
    delays: [f64; 2],
    onset: f64,
}

impl Arrival {
    fn move_by(&mut self, samples: f64) {
        self.delays = self.delays.map(|delay| delay + samples);
        self.onset += samples;
    }
}

pub(super) fn align(
    file: &Measurements,
    rows: &[usize],
    warnings: &mut Vec<HrtfWarning>,
) -> Result<Responses, SofaProblem> {
    let source = &file.responses;
    let arrivals = arrivals(file, rows, warnings);
    let room = is_room(source, &arrivals);
    if room {
        warnings.push(HrtfWarning::Room);
    }

    // Each onset is now at least LEAD_MS in, but for a few early ones.
    let latest = |time: fn(&Arrival) -> f64| arrivals.iter().map(time).fold(0.0, f64::max) as usize;
    let taps = if room {
        latest(|arrival| arrival.onset) + source.taps_in(DIRECT_SOUND_MS[1]) + 1
    } else {
        let ends = arrivals.iter().flat_map(|arrival| arrival.delays);
        let end = ends.fold(f64::MIN, f64::max) + (source.taps + SINC_HALF_WIDTH + 1) as f64;
        (end as usize).clamp(1, source.taps_in(LONGEST_MS))
    };
    // Half, since what loads at the limit grows a little by its delays.
    check_size(rows.len(), taps / 2)?;

    let mut samples = vec![0.0; rows.len() * 2 * taps];
    for (arrival, pair) in arrivals.iter().zip(samples.chunks_exact_mut(2 * taps)) {
        for (ear, response) in pair.chunks_exact_mut(taps).enumerate() {
            add_delayed(source.pair(arrival.row)[ear], arrival.delays[ear], response);
            if room {
                let [start, end] = DIRECT_SOUND_MS.map(|ms| source.taps_in(ms));
                taper(response, arrival.onset as usize + start, end - start);
            }
        }
    }
    let mut responses = Responses {
        sample_rate_hz: source.sample_rate_hz,
        taps,
        samples,
    };
    trim(&mut responses);
    Ok(responses)
}

/// The rows' delays, less what they have in common, with strays brought into line.
fn arrivals(file: &Measurements, rows: &[usize], warnings: &mut Vec<HrtfWarning>) -> Vec<Arrival> {
    let source = &file.responses;
    // Any one delay will do as the origin: if all are equal, even a fraction needs no filter.
    let origin = file.delays[rows[0]][0].fract();
    let mut arrivals: Vec<Arrival> = rows
        .iter()
        .map(|&row| {
            let delays = file.delays[row].map(|delay| delay - origin);
            let onset = onset_of_pair(source.pair(row), delays);
            Arrival { row, delays, onset }
        })
        .collect();

    let median = onset_at_fraction(&arrivals, 0.5);
    let mut strays = 0;
    for arrival in &mut arrivals {
        if (arrival.onset - median).abs() > source.taps_in(STRAY_MS) as f64 {
            arrival.move_by((median - arrival.onset).round());
            strays += 1;
        }
    }
    if strays > 0 {
        warnings.push(HrtfWarning::Realigned { count: strays });
    }

    // Not the very first onset: one click in one row must not keep the delay of all the others.
    let start = onset_at_fraction(&arrivals, 0.01).round() - source.taps_in(LEAD_MS) as f64;
    for arrival in &mut arrivals {
        arrival.move_by(-start);
        if arrival.onset < 0.0 {
            arrival.move_by(-arrival.onset.floor());
        }
    }
    arrivals
}

fn onset_at_fraction(arrivals: &[Arrival], fraction: f64) -> f64 {
    let mut onsets: Vec<f64> = arrivals.iter().map(|arrival| arrival.onset).collect();
    let rank = (fraction * (onsets.len() - 1) as f64) as usize;
    *onsets.select_nth_unstable_by(rank, f64::total_cmp).1
}

fn is_room(source: &Responses, arrivals: &[Arrival]) -> bool {
    let (mut late, mut all) = (0.0, 0.0);
    for arrival in arrivals {
        for (response, delay) in source.pair(arrival.row).into_iter().zip(arrival.delays) {
            let split = (arrival.onset - delay + source.taps_in(LATE_MS) as f64) as usize;
            late += energy(response.get(split..).unwrap_or_default());
            all += energy(response);
        }
    }
    late > ROOM_LATE_FRACTION * all
}

/// Drops the taps at either end that are next to silent in every response.
fn trim(responses: &mut Responses) {
    let envelope = envelope(responses);
    let total: f64 = envelope.iter().sum();
    let negligible = |taps: &mut dyn Iterator<Item = &f64>, fraction: f64| {
        let mut sum = 0.0;
        taps.take_while(|&&energy| {
            sum += energy;
            sum < fraction * total
        })
        .count()
    };
    let start = negligible(&mut envelope.iter(), NEGLIGIBLE_FRACTIONS[0]);
    let end = responses.taps - negligible(&mut envelope.iter().rev(), NEGLIGIBLE_FRACTIONS[1]);
    let (count, old_taps, taps) = (2 * responses.rows(), responses.taps, end - start);
    for response in 0..count {
        let from = response * old_taps + start;
        responses
            .samples
            .copy_within(from..from + taps, response * taps);
    }
    responses.samples.truncate(count * taps);
    responses.samples.shrink_to_fit();
    responses.taps = taps;
}
