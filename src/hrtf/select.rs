//! Picks the measurements that make one head: sound ones, at one distance, each direction once.

use std::collections::HashSet;

use super::canonical::Snapped;
use super::responses::{Measurements, Position};
use super::{HrtfWarning, SofaProblem};
use crate::dsp::energy;
use crate::sh::Direction;

/// An ear this far under the set's usual energy (80 dB) is a dead channel, not a shadow.
const SILENT_FRACTION: f64 = 1e-8;
/// No head delays one ear by this much more than the other.
const IMPOSSIBLE_ITD_MS: f64 = 10.0;
/// Distances within this fraction of the greatest are one shell.
const SHELL_FRACTION: f64 = 0.9;
/// Unit vectors this close, about 0.01°, are one direction.
const SAME_DIRECTION: f64 = 1e-4;

pub(super) struct Chosen {
    pub rows: Vec<usize>,
    pub directions: Vec<Direction>,
    pub distance_m: Option<f64>,
}

type Placed = (usize, Position);

pub(super) fn one_head(
    file: &Measurements,
    warnings: &mut Vec<HrtfWarning>,
) -> Result<Chosen, SofaProblem> {
    let mut rows = usable_rows(file, warnings)?;
    let distances = rows.iter().filter_map(|(_, position)| position.distance_m);
    let distance_m = distances.reduce(f64::max);
    let outermost_m = distance_m.unwrap_or(1.0);
    let fraction = |(_, position): &Placed| position.distance_m.map_or(1.0, |m| m / outermost_m);
    let on_shell = |row: &Placed| fraction(row) > SHELL_FRACTION;

    // Of a repeated direction the outermost wins, and of those the first: the sort is stable.
    rows.sort_by_key(|row| -(fraction(row) * 100.0).round() as i64);
    let (usable, usable_on_shell) = (rows.len(), rows.iter().filter(|row| on_shell(row)).count());
    let mut seen = HashSet::new();
    rows.retain(|(_, position)| is_new(position.direction, &mut seen));

    // A few far loudspeakers among many near ones are not a shell, and all are needed.
    let shell = rows.iter().filter(|row| on_shell(row)).count();
    if shell >= (rows.len() / 20).max(6) {
        rows.retain(on_shell);
    }
    let repeats = usable_on_shell - shell;
    let nearer = usable - rows.len() - repeats;
    if nearer > 0 {
        warnings.push(HrtfWarning::SeveralDistances {
            count: nearer,
            outermost_m,
        });
    }
    if repeats > 0 {
        warnings.push(HrtfWarning::RepeatedDirections { count: repeats });
    }
    if rows.len() < 2 {
        let cause = "it has only one usable direction".into();
        return Err(SofaProblem::NotAHead(cause));
    }
    rows.sort_by_cached_key(|(_, place)| Snapped::of(place.direction));
    let snap = |(_, place): &Placed| Snapped::of(place.direction).direction();
    Ok(Chosen {
        directions: rows.iter().map(snap).collect(),
        rows: rows.into_iter().map(|(row, _)| row).collect(),
        distance_m,
    })
}

fn usable_rows(
    file: &Measurements,
    warnings: &mut Vec<HrtfWarning>,
) -> Result<Vec<Placed>, SofaProblem> {
    let responses = &file.responses;
    let impossible_itd = responses.taps_in(IMPOSSIBLE_ITD_MS) as f64;
    let valid: Vec<(Placed, [f64; 2])> = (0..responses.rows())
        .filter_map(|row| {
            let energies = responses.pair(row).map(energy);
            let [left_delay, right_delay] = file.delays[row];
            let possible = (energies[0] + energies[1]).is_finite()
                && (left_delay - right_delay).abs() < impossible_itd;
            possible.then_some(((row, file.positions[row]?), energies))
        })
        .collect();
    if valid.is_empty() {
        let cause = "every measurement has NaN, infinity or an impossible value in its samples, \
                     delay or position";
        return Err(SofaProblem::NotAHead(cause.into()));
    }

    let totals = valid.iter().map(|(_, [left, right])| left + right);
    let mut sounding: Vec<f64> = totals.filter(|&total| total > 0.0).collect();
    if sounding.is_empty() {
        return Err(SofaProblem::NotAHead("its responses are silent".into()));
    }
    sounding.sort_by(f64::total_cmp);
    let floor = SILENT_FRACTION * sounding[sounding.len() / 2];
    let usable: Vec<Placed> = valid
        .iter()
        .filter(|(_, [left, right])| left.min(*right) > floor)
        .map(|&(placed, _)| placed)
        .collect();
    if usable.is_empty() {
        let cause = "one ear is silent in every measurement".into();
        return Err(SofaProblem::NotAHead(cause));
    }

    let (invalid, silent) = (responses.rows() - valid.len(), valid.len() - usable.len());
    if invalid > 0 {
        warnings.push(HrtfWarning::InvalidRows { count: invalid });
    }
    if silent > 0 {
        warnings.push(HrtfWarning::SilentRows { count: silent });
    }
    Ok(usable)
}

/// Notes the direction's cell of a fine grid, unless that or a neighbour has been taken.
fn is_new(direction: Direction, seen: &mut HashSet<[i32; 3]>) -> bool {
    let [x, y, z] = direction
        .to_vector()
        .map(|part| (part / SAME_DIRECTION).round() as i32);
    let neighbour = |n: i32| [x + n % 3 - 1, y + n / 3 % 3 - 1, z + n / 9 - 1];
    !(0..27).any(|n| seen.contains(&neighbour(n))) && seen.insert([x, y, z])
}
