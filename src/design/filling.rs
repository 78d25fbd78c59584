//! Plausible responses for directions that were not measured.
//!
//! Directions at one angle from the interaural axis share their time and level differences, so a
//! hole borrows from measurements on its own cone of confusion before those that are merely near.

use super::coverage::Coverage;
use super::spectra::Spectra;
use crate::dsp::{Complex32, FrequencyGrid, delay};
use crate::filters::Ear;
use crate::sh::Direction;

const DONORS: usize = 4;
/// How much more a step to the side counts than one around the interaural axis.
const LATERAL_STRETCH: f64 = 3.0;
/// Added to the squared distance of a mirror image, unless the head is known to be symmetric.
const MIRROR_HANDICAP: f64 = 1.0;

#[derive(Clone, Copy)]
struct Donor {
    row: usize,
    mirrored: bool,
    distance_squared: f64,
    /// How far to the left of the donor the hole lies.
    leftwards: f64,
}

/// Writes the spectra for `direction` into `row`, from the measured rows.
///
/// Donors are first moved in time to the hole's own arrival, and their magnitudes are averaged
/// apart from their phases, so that the blend does not comb.
pub(super) fn fill(
    spectra: &mut Spectra,
    row: usize,
    direction: Direction,
    coverage: &Coverage,
    side_itd_s: f64,
    grid: FrequencyGrid,
) {
    let donors = donors(direction, coverage);
    for (ear, other, side) in [(Ear::Left, Ear::Right, 1.0), (Ear::Right, Ear::Left, -1.0)] {
        let mut blend = vec![(Complex32::ZERO, 0.0); grid.bins()];
        for &(donor, weight) in &donors {
            let step = delay(grid.hertz(1), -side * donor.leftwards * side_itd_s / 2.0);
            let mut gain = Complex32::from(weight);
            let values = spectra.values(donor.row, if donor.mirrored { other } else { ear });
            for ((sum, magnitude), value) in blend.iter_mut().zip(values) {
                *sum += gain * value;
                *magnitude += weight * value.norm_sqr().sqrt();
                gain *= step;
            }
        }
        for (bin, (sum, magnitude)) in blend.into_iter().enumerate() {
            let value = sum * (magnitude / (sum.norm_sqr() + 1e-30).sqrt());
            spectra.set(row, ear, bin, value);
        }
    }
}

/// The nearest measurements, with weights that sum to 1 and fall to 0 as a donor is displaced.
fn donors(direction: Direction, coverage: &Coverage) -> Vec<(Donor, f32)> {
    let [x, y, z] = direction.to_vector();
    let mut nearest: Vec<Donor> = Vec::new();
    for (row, measured) in coverage.directions.iter().enumerate() {
        let [from_x, from_y, from_z] = measured.to_vector();
        for (mirrored, leftwards) in [(false, y - from_y), (true, y + from_y)] {
            let distance_squared = (x - from_x).powi(2)
                + (LATERAL_STRETCH * leftwards).powi(2)
                + (z - from_z).powi(2)
                + MIRROR_HANDICAP * f64::from(mirrored && !coverage.symmetric);
            if (nearest.get(DONORS)).is_some_and(|last| last.distance_squared <= distance_squared) {
                continue;
            }
            let rank = nearest.partition_point(|other| other.distance_squared <= distance_squared);
            let donor = Donor {
                row,
                mirrored,
                distance_squared,
                leftwards,
            };
            nearest.insert(rank, donor);
            nearest.truncate(DONORS + 1);
        }
    }
    let closeness = |donor: &Donor| donor.distance_squared.sqrt().recip();
    let runner_up = nearest.get(DONORS).map_or(0.0, closeness);
    nearest.truncate(DONORS);
    let weight = |donor: &Donor| (closeness(donor) - runner_up).powi(2) + 1e-12;
    let total: f64 = nearest.iter().map(weight).sum();
    let normalised = |donor: &Donor| (*donor, (weight(donor) / total) as f32);
    nearest.iter().map(normalised).collect()
}
