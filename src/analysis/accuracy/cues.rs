//! Localisation cues around the horizontal plane (Skeide 2017, eq. 2.8 and 2.11).

use std::f64::consts::TAU;

use super::trial::{Ears, LOWEST_HZ, Trial, decibels};
use crate::sh::Direction;

const MOST_POINTS: usize = 180;

/// One direction's cues, at each of [`Comparison::frequencies_hz`](super::Comparison).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Cues {
    /// The level at the left ear.
    pub magnitude_db: Vec<f64>,
    /// The interaural phase delay, positive when the right ear leads.
    pub phase_delay_us: Vec<f64>,
    /// The interaural level difference, positive when the right ear is louder.
    pub ild_db: Vec<f64>,
}

/// A measured direction on or near the horizontal plane.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct HorizonPoint {
    /// Where it is.
    pub direction: Direction,
    /// The head's cues.
    pub reference: Cues,
    /// The decoder's.
    pub reconstruction: Cues,
    /// The decoder's less the head's. Phases differ by half a turn at most.
    pub difference: Cues,
}

/// In order of azimuth.
pub(super) fn horizon(trial: &Trial, frequencies_hz: &[f64]) -> Vec<HorizonPoint> {
    let directions = trial.hrtf.directions();
    let rows = rows_nearest_the_horizon(directions);
    let points = trial
        .outcomes(rows.clone())
        .zip(rows)
        .map(|(outcome, row)| {
            let reference = Cues::of(trial, &outcome.measured, frequencies_hz);
            let reconstruction = Cues::of(trial, &outcome.decoded, frequencies_hz);
            HorizonPoint {
                direction: directions[row],
                difference: reconstruction.less(&reference, frequencies_hz),
                reference,
                reconstruction,
            }
        });
    points.collect()
}

/// The horizontal ring, or on a grid that has none, as many directions as one would hold.
fn rows_nearest_the_horizon(directions: &[Direction]) -> Vec<usize> {
    let height_deg = |row: usize| directions[row].elevation_deg().abs();
    let mut rows: Vec<usize> = (0..directions.len()).collect();
    rows.sort_by(|&a, &b| height_deg(a).total_cmp(&height_deg(b)));
    let ring = ((1.3 * (rows.len() as f64).sqrt()).ceil() as usize).min(72);
    let highest_deg = height_deg(rows[ring - 1]) + 0.1;
    rows.retain(|&row| height_deg(row) <= highest_deg);
    rows.sort_by(|&a, &b| (directions[a].azimuth_deg()).total_cmp(&directions[b].azimuth_deg()));
    let step = rows.len().div_ceil(MOST_POINTS);
    rows.into_iter().step_by(step).collect()
}

impl Cues {
    fn of(trial: &Trial, ears: &Ears, frequencies_hz: &[f64]) -> Self {
        let sampled = |at_bin: &dyn Fn(usize) -> f64| -> Vec<f64> {
            let frequencies_hz = frequencies_hz.iter();
            frequencies_hz
                .map(|&hz| between_bins(trial, hz, at_bin))
                .collect()
        };
        let level_db = |ear: usize, bin: usize| decibels(ears.powers[ear][bin]);
        let leads_rad = unwrapped_leads_rad(trial, ears);
        let leads_rad = sampled(&|bin| leads_rad[bin])
            .into_iter()
            .zip(frequencies_hz);
        Self {
            magnitude_db: sampled(&|bin| level_db(0, bin) - trial.scale_db()),
            phase_delay_us: leads_rad.map(|(rad, hz)| 1e6 * rad / (TAU * hz)).collect(),
            ild_db: sampled(&|bin| level_db(1, bin) - level_db(0, bin)),
        }
    }

    fn less(&self, other: &Self, frequencies_hz: &[f64]) -> Self {
        let less = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>();
        let delays_us = less(&self.phase_delay_us, &other.phase_delay_us).into_iter();
        let wrapped = |(us, hz): (f64, &f64)| us - (us * hz / 1e6).round() * 1e6 / hz;
        Self {
            magnitude_db: less(&self.magnitude_db, &other.magnitude_db),
            phase_delay_us: delays_us.zip(frequencies_hz).map(wrapped).collect(),
            ild_db: less(&self.ild_db, &other.ild_db),
        }
    }
}

/// The angle of H_R conj(H_L), followed through whole turns. Eq. 2.9 and 2.10, as printed, take
/// each ear's arctangent, which wraps at different frequencies for the two.
fn unwrapped_leads_rad(trial: &Trial, ears: &Ears) -> Vec<f64> {
    let mut last_rad = 0.0;
    let leads = (0..trial.bins()).map(|bin| {
        let angle = f64::from(ears.cross(bin).arg());
        // The deep bass of a measurement is noise, and must not add a turn to all above it.
        let turns = match trial.hertz(bin) < 3.0 * LOWEST_HZ {
            true => 0.0,
            false => ((last_rad - angle) / TAU).round(),
        };
        last_rad = angle + TAU * turns;
        last_rad
    });
    leads.collect()
}

pub(super) fn between_bins(trial: &Trial, hertz: f64, at_bin: &dyn Fn(usize) -> f64) -> f64 {
    let position = hertz / trial.hertz(1);
    let (low, high) = (at_bin(position as usize), at_bin(position as usize + 1));
    low + position.fract() * (high - low)
}
