//! Directions, and even grids of them.

use std::f64::consts::PI;

/// Where sound comes from: x is front, y left and z up.
///
/// ```
/// let left = auricle::Direction::from_degrees(90.0, 0.0);
/// assert!((left.to_vector()[1] - 1.0).abs() < 1e-12);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Direction([f64; 3]);

impl Direction {
    /// Straight ahead.
    pub const FRONT: Self = Self([1.0, 0.0, 0.0]);

    /// Azimuth turns left from the front, and elevation up from the horizon. Any angles will do.
    pub fn from_degrees(azimuth_deg: f64, elevation_deg: f64) -> Self {
        let (sin_azimuth, cos_azimuth) = azimuth_deg.to_radians().sin_cos();
        let (sin_elevation, cos_elevation) = elevation_deg.to_radians().sin_cos();
        Self([
            cos_azimuth * cos_elevation,
            sin_azimuth * cos_elevation,
            sin_elevation,
        ])
    }

    /// The direction of a vector, or `None` if it is zero or not finite.
    pub fn from_vector(vector: [f64; 3]) -> Option<Self> {
        let length = vector[0].hypot(vector[1]).hypot(vector[2]);
        length
            .is_normal()
            .then(|| Self(vector.map(|part| part / length)))
    }

    /// The unit vector.
    pub fn to_vector(self) -> [f64; 3] {
        self.0
    }

    /// From -180 to 180, positive to the left.
    pub fn azimuth_deg(self) -> f64 {
        self.0[1].atan2(self.0[0]).to_degrees()
    }

    /// From -90 to 90, positive up.
    pub fn elevation_deg(self) -> f64 {
        self.0[2].atan2(self.0[0].hypot(self.0[1])).to_degrees()
    }

    /// The angle to another direction, from 0 to 180.
    pub fn angle_to_deg(self, other: Self) -> f64 {
        self.dot(other).clamp(-1.0, 1.0).acos().to_degrees()
    }

    /// The cosine of the angle to another direction.
    pub(crate) fn dot(self, other: Self) -> f64 {
        self.0[0] * other.0[0] + self.0[1] * other.0[1] + self.0[2] * other.0[2]
    }
}

/// A Fibonacci spiral: `count` directions that each stand for the same area.
pub(crate) fn even_grid(count: usize) -> Vec<Direction> {
    let golden_angle_rad = PI * (3.0 - 5f64.sqrt());
    (0..count)
        .map(|point| {
            let z = 1.0 - (2 * point + 1) as f64 / count as f64;
            let radius = (1.0 - z * z).sqrt();
            let (sin, cos) = (golden_angle_rad * point as f64).sin_cos();
            Direction([radius * cos, radius * sin, z])
        })
        .collect()
}
