//! A dummy head in headphones, as surfaces. x is front, y left and z up; the head is about 2 tall.

use std::f32::consts::{PI, TAU};

pub type Point = [f32; 3];

/// A grid of points, row by row, whose rows and columns cross anticlockwise seen from outside.
pub struct Surface {
    pub rows: usize,
    pub columns: usize,
    pub points: Vec<Point>,
}

impl Surface {
    /// `point_at` takes the place along the rows and along the columns, each from 0 to 1.
    fn new(rows: usize, columns: usize, point_at: impl Fn(f32, f32) -> Point) -> Self {
        let along = |index: usize, count: usize| index as f32 / (count - 1) as f32;
        let point = |index| {
            point_at(
                along(index / columns, rows),
                along(index % columns, columns),
            )
        };
        Self {
            rows,
            columns,
            points: (0..rows * columns).map(point).collect(),
        }
    }
}

/// The corners of each cell of a grid, in turn around it.
pub fn quads(rows: usize, columns: usize) -> impl Iterator<Item = [u32; 4]> {
    let cells =
        (0..rows - 1).flat_map(move |row| (0..columns - 1).map(move |column| (row, column)));
    cells.map(move |(row, column)| {
        let first = row * columns + column;
        [first, first + 1, first + columns + 1, first + columns].map(|index| index as u32)
    })
}

pub fn head() -> Surface {
    Surface::new(57, 57, |up, around| {
        // Both grids are finest at the face.
        let crowded =
            |along: f32, fraction: f32| fraction * along + (1.0 - fraction) * along.powi(3);
        let [x, y, z] = on_sphere(
            PI * crowded(2.0 * around - 1.0, 0.3),
            PI / 2.0 * crowded(2.0 * up - 1.0, 0.7),
        );
        let jaw = z.min(0.0).powi(2);
        let (y, z) = (0.73 * y * (1.0 + 0.25 * jaw * jaw), z * (0.92 + 0.12 * jaw));
        let facing = (2.0 * x).clamp(0.0, 1.0);
        [0.86 * x + 0.3 * jaw + facing * face(y, z), y, z + 0.08]
    })
}

/// How far the features stand out from the skull.
fn face(y: f32, z: f32) -> f32 {
    let bump = |offset: f32, width: f32| (-(offset / width).powi(2)).exp();
    let nose_length = if z > -0.34 { 0.26 } else { 0.065 };
    let nose = 0.2 * bump(y, 0.075 + 0.04 * bump(z + 0.36, 0.12)) * bump(z + 0.34, nose_length);
    let eyes = -0.085 * bump(y.abs() - 0.27, 0.16) * bump(z + 0.03, 0.11);
    let brow = 0.025 * bump(y, 0.5) * bump(z - 0.15, 0.1);
    let lips = 0.04 * bump(y, 0.18) * (bump(z + 0.56, 0.045) + bump(z + 0.67, 0.045));
    let chin = 0.05 * bump(y, 0.26) * bump(z + 0.85, 0.1);
    nose + eyes + brow + lips + chin
}

/// `side` is 1 for the left ear and -1 for the right.
pub fn ear_cup(side: f32) -> Surface {
    Surface::new(15, 29, |out, around| {
        let [a, b, across] = on_sphere(TAU * around, PI * (out - 0.5));
        // Flatter than a sphere, like a cushion.
        let fullness = a.hypot(b).max(1e-6).powf(-0.45);
        let (x, z) = (0.27 * b * fullness, 0.34 * a * fullness);
        [x, side * 0.83 + 0.14 * across, z - 0.04]
    })
}

pub fn headband() -> Surface {
    Surface::new(41, 13, |along, around| {
        let ((rise, reach), (sin, cos)) = ((PI * along).sin_cos(), (TAU * around).sin_cos());
        let thickness = 0.032 * cos;
        let (y, z) = ((0.83 + thickness) * reach, (0.82 + thickness) * rise);
        [0.1 * sin, y, z + 0.24]
    })
}

fn on_sphere(azimuth_rad: f32, elevation_rad: f32) -> Point {
    let ((left, front), (up, level)) = (azimuth_rad.sin_cos(), elevation_rad.sin_cos());
    [level * front, level * left, up]
}
