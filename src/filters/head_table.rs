//! A head's own responses in every direction, which adaptive decoding corrects the filters towards.
//!
//! The sphere is projected onto an octahedron, whose upper and lower halves are squares when seen
//! from above. Each square holds an even mesh, so finding a direction takes no search.

use crate::dsp::Complex32;
use crate::sh::Direction;

/// Nodes lie 3 to 7 degrees apart.
const CELLS: usize = 32;
const SIDE: usize = CELLS + 1;

/// Spectra on the bins of a [`Framing`](super::Framing), left ear then right.
#[derive(PartialEq)]
pub(crate) struct HeadTable {
    /// The spectra are this much earlier than the filters, so that they centre on time zero.
    pub advance_frames: usize,
    /// By node, then bin.
    pub magnitudes: Vec<[f32; 2]>,
    /// By node, then bin, for the bins of `phase_weights`.
    pub bass: Vec<[Complex32; 2]>,
    /// For the lowest bins, how much the head's phase counts against that of the filters.
    pub phase_weights: Vec<f32>,
    /// For each bin, the mean power over the sphere.
    pub diffuse_powers: Vec<[f32; 2]>,
}

impl HeadTable {
    /// The direction of each node.
    pub fn nodes() -> impl Iterator<Item = Direction> {
        (0..2 * SIDE * SIDE).map(|node| {
            let [u, v] = [node / SIDE, node].map(|at| (at % SIDE) as f64 / CELLS as f64 - 0.5);
            let (x, y) = (u + v, u - v);
            let height = 1.0 - x.abs() - y.abs();
            let z = if node < SIDE * SIDE { height } else { -height };
            Direction::from_vector([x, y, z]).unwrap_or(Direction::FRONT)
        })
    }

    /// The three nodes around a vector, with weights that sum to 1.
    #[inline(always)]
    pub fn nodes_around([x, y, z]: [f32; 3]) -> [(usize, f32); 3] {
        let scale = 0.5 * CELLS as f32 / (x.abs() + y.abs() + z.abs());
        let (row, down) = cell_and_fraction((x + y) * scale);
        let (column, across) = cell_and_fraction((x - y) * scale);
        let first = (usize::from(z < 0.0) * SIDE + row) * SIDE + column;
        // Cells are halved along the diagonal that the octahedron's edges follow.
        let (near, far, across) = match (row < CELLS / 2) == (column < CELLS / 2) {
            true => (first, first + 1, across),
            false => (first + 1, first, 1.0 - across),
        };
        let corner = if down > across { near + SIDE } else { far };
        [
            (near, 1.0 - down.max(across)),
            (far + SIDE, down.min(across)),
            (corner, (down - across).abs()),
        ]
    }
}

#[inline(always)]
fn cell_and_fraction(cells_from_middle: f32) -> (usize, f32) {
    let position = cells_from_middle + 0.5 * CELLS as f32;
    let cell = (position as i32).clamp(0, CELLS as i32 - 1);
    (cell as usize, position - cell as f32)
}

impl std::fmt::Debug for HeadTable {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("HeadTable").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sh::even_grid;

    #[test]
    fn the_nodes_around_a_direction_average_to_it() {
        let nodes: Vec<_> = HeadTable::nodes().collect();
        for direction in even_grid(500).into_iter().chain(nodes.iter().copied()) {
            let around = HeadTable::nodes_around(direction.to_vector().map(|part| part as f32));
            let part = |axis: usize| -> f64 {
                let parts = around.map(|(node, it)| f64::from(it) * nodes[node].to_vector()[axis]);
                parts.iter().sum()
            };
            let mean = Direction::from_vector([0, 1, 2].map(part)).unwrap();
            assert!(mean.angle_to_deg(direction) < 0.5, "{direction:?}");
        }
    }
}
