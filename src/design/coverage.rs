//! Which measurements are used, the area that each stands for, and where there are none.

use super::symmetry::{is_symmetric, mirror};
use crate::hrtf::Hrtf;
use crate::progress::{Cancelled, Progress};
use crate::sh::{Direction, Nearest, Order, even_grid};

/// Denser sets are thinned: more directions cost time and no longer change the fit.
const MOST_DIRECTIONS: usize = 3000;
/// A measurement stands for the sphere no further away than this.
const REACH_DEG: f64 = 12.0;
/// About 9 degrees apart, which is enough for order 7.
const HOLE_GRID_POINTS: usize = 500;

/// The measurements that design uses. For a symmetric head, those on the left.
pub(super) struct Coverage {
    pub symmetric: bool,
    /// Each one's place in the [`Hrtf`].
    pub indices: Vec<usize>,
    pub directions: Vec<Direction>,
    /// Fractions of the sphere, or of its left half. Holes keep the sum under 1.
    pub areas: Vec<f32>,
}

impl Coverage {
    pub fn of(hrtf: &Hrtf, progress: &Progress) -> Result<Self, Cancelled> {
        let all: Vec<_> = hrtf.directions().iter().copied().map(rounded).collect();
        let symmetric = is_symmetric(hrtf, &all, progress)?;
        let mut indices = thinned(&all, progress)?;
        if symmetric {
            // The margin keeps the median plane.
            indices.retain(|&index| all[index].to_vector()[1] > -1e-3);
        }
        // The order of the file must not matter, and the optimiser samples along this one.
        let place = |index: usize| (all[index].elevation_deg(), all[index].azimuth_deg());
        indices.sort_by_cached_key(|&index| {
            let (elevation, azimuth) = place(index);
            [elevation, azimuth].map(|angle| (angle * 100.0).round() as i32)
        });

        let directions: Vec<_> = indices.iter().map(|&index| all[index]).collect();
        let areas = areas(&directions, symmetric, progress)?;
        let used = indices.into_iter().zip(areas);
        let (indices, areas): (Vec<_>, _) = used.filter(|&(_, area)| area > 0.0).unzip();
        Ok(Self {
            symmetric,
            directions: indices.iter().map(|&index| all[index]).collect(),
            indices,
            areas,
        })
    }

    /// Directions so far from any measurement that filters of this order could go astray there,
    /// and the area of each.
    pub fn holes(&self, order: Order) -> (Vec<Direction>, f32) {
        let widest_gap_deg = (60.0 / (order.get() + 1) as f64).min(15.0);
        let nearest = Nearest::new(&self.directions);
        let mut grid = balanced_grid(HOLE_GRID_POINTS, self.symmetric);
        let area = 1.0 / grid.len() as f32;
        grid.retain(|&point| nearest.to(point).1 < widest_gap_deg.to_radians().cos());
        (grid, area)
    }
}

/// To a hundredth of a degree, so that the way a file stores its positions changes no filter.
fn rounded(direction: Direction) -> Direction {
    let round = |angle_deg: f64| (angle_deg * 100.0).round() / 100.0 + 0.0;
    let elevation_deg = round(direction.elevation_deg());
    let azimuth_deg = match round(direction.azimuth_deg()) {
        _ if elevation_deg.abs() == 90.0 => 0.0,
        -180.0 => 180.0,
        azimuth_deg => azimuth_deg,
    };
    Direction::from_degrees(azimuth_deg, elevation_deg)
}

/// An even grid that favours neither side, or its left half.
fn balanced_grid(count: usize, left_only: bool) -> Vec<Direction> {
    let mut grid = even_grid(count);
    grid.retain(|point| point.to_vector()[1] > 0.0);
    if left_only {
        return grid;
    }
    let pairs = grid.into_iter().map(|point| [point, mirror(point)]);
    pairs.flatten().collect()
}

fn thinned(directions: &[Direction], progress: &Progress) -> Result<Vec<usize>, Cancelled> {
    if directions.len() <= MOST_DIRECTIONS {
        return Ok((0..directions.len()).collect());
    }
    let nearest = Nearest::new(directions);
    let mut kept = Vec::new();
    for point in balanced_grid(MOST_DIRECTIONS, false) {
        progress.check()?;
        kept.push(nearest.to(point).0);
    }
    kept.sort_unstable();
    kept.dedup();
    Ok(kept)
}

/// The fraction of an even grid that is nearest to each direction, and within its reach.
fn areas(
    directions: &[Direction],
    left_only: bool,
    progress: &Progress,
) -> Result<Vec<f32>, Cancelled> {
    let nearest = Nearest::new(directions);
    let probes = balanced_grid(30_000, left_only);
    let reach_cosine = REACH_DEG.to_radians().cos();
    let mut areas = vec![0.0; directions.len()];
    for &probe in &probes {
        progress.check()?;
        let (index, cosine) = nearest.to(probe);
        if cosine > reach_cosine {
            areas[index] += 1.0 / probes.len() as f32;
        }
    }
    Ok(areas)
}
