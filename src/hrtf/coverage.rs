//! How well a set of directions covers the sphere.

use super::HrtfWarning;
use crate::sh::{Direction, Nearest, even_grid};

/// About 3° apart.
const PROBES: usize = 4000;
/// A measurement stands in well for directions this near.
const REACH_DEG: f64 = 15.0;
/// Few rigs reach lower, so a hole down there is no news.
const USUAL_FLOOR_DEG: f64 = -30.0;
const WIDE_GAP_DEG: f64 = 25.0;
const HORIZONTAL_DEG: f64 = 7.5;
/// Fewer than this lie over 20° apart.
const FEW_DIRECTIONS: usize = 100;

/// Where a head was measured.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Coverage {
    /// How many different directions.
    pub directions: usize,
    /// The elevation of the lowest.
    pub lowest_elevation_deg: f64,
    /// The elevation of the highest.
    pub highest_elevation_deg: f64,
    /// The fraction of the sphere, from 0 to 1, that is within 15° of a measurement.
    pub sphere_share: f64,
    /// The furthest that any direction above -30° is from a measurement.
    pub widest_gap_deg: f64,
    /// The azimuth and elevation of that direction.
    pub(super) widest_gap_at_deg: [f64; 2],
}

impl Coverage {
    pub(super) fn of(directions: &[Direction]) -> Self {
        let elevations = || directions.iter().map(|direction| direction.elevation_deg());
        let mut coverage = Self {
            directions: directions.len(),
            lowest_elevation_deg: elevations().fold(90.0, f64::min),
            highest_elevation_deg: elevations().fold(-90.0, f64::max),
            ..Self::default()
        };
        let nearest = Nearest::new(directions);
        for probe in even_grid(PROBES) {
            let gap_deg = nearest.to(probe).1.clamp(-1.0, 1.0).acos().to_degrees();
            if gap_deg <= REACH_DEG {
                coverage.sphere_share += 1.0;
            }
            if gap_deg > coverage.widest_gap_deg && probe.elevation_deg() > USUAL_FLOOR_DEG {
                coverage.widest_gap_deg = gap_deg;
                coverage.widest_gap_at_deg = [probe.azimuth_deg(), probe.elevation_deg()];
            }
        }
        coverage.sphere_share /= PROBES as f64;
        coverage
    }

    /// What is missing, if anything.
    pub(super) fn warnings(&self) -> impl Iterator<Item = HrtfWarning> {
        let flat = self.lowest_elevation_deg > -HORIZONTAL_DEG
            && self.highest_elevation_deg < HORIZONTAL_DEG;
        // One circle needs only the square root of what a sphere needs, each way round.
        let enough = match flat {
            true => 2 * FEW_DIRECTIONS.isqrt(),
            false => FEW_DIRECTIONS,
        };
        let sparse = self.directions < enough;
        let [azimuth_deg, elevation_deg] = self.widest_gap_at_deg;
        [
            flat.then_some(HrtfWarning::HorizontalOnly),
            sparse.then_some(HrtfWarning::Sparse {
                directions: self.directions,
            }),
            (!flat && !sparse && self.widest_gap_deg > WIDE_GAP_DEG).then_some(HrtfWarning::Gap {
                radius_deg: self.widest_gap_deg,
                azimuth_deg,
                elevation_deg,
            }),
        ]
        .into_iter()
        .flatten()
    }
}
