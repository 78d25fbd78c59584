//! Where a simulation samples its field, and what it samples there.

use crate::encode::EncodeError;
use crate::encode::error::check_sensor_count;
use crate::sh::{Direction, Order};

const MAX_RADIUS_M: f64 = 2.0;
/// Points closer than this are the same point.
const SAME_POINT_M: f64 = 1e-6;

pub(super) type Point = [f64; 3];

/// The points at which a field is sampled, in metres from the listener: x front, y left, z up.
///
/// The samplings are those of Ahrens 2023, "The Ambisonics-Based Methods Implemented in the
/// Chalmers Auralization Toolbox". Points at the origin and on the z axis are as good as any.
#[derive(Debug, Clone, PartialEq)]
pub struct Grid {
    pub(super) points: Vec<Point>,
    pub(super) sampling: Sampling,
}

/// What there is besides the pressure at each point.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Sampling {
    Pressure,
    Velocity { normals: Vec<Point> },
    SecondLayer { outer: Vec<Point> },
}

impl Grid {
    /// Pressure alone, at points that fill a volume. The input is the pressure at each point.
    pub fn volume(points_m: &[[f64; 3]]) -> Result<Self, EncodeError> {
        check_points(points_m)?;
        Ok(Self {
            points: points_m.to_vec(),
            sampling: Sampling::Pressure,
        })
    }

    /// Pressure and outward velocity on a sphere around the origin.
    /// The input is every pressure, in Pa, and then every velocity, in m/s.
    pub fn sphere(points_m: &[[f64; 3]]) -> Result<Self, EncodeError> {
        let grid = Self::volume(points_m)?;
        if !grid.is_sphere() {
            return Err(EncodeError::NotASphere);
        }
        Self::surface(points_m, points_m)
    }

    /// Pressure and normal velocity on any closed surface. The input is as for
    /// [`sphere`](Self::sphere). Each velocity is along its normal, which may have any length and
    /// may point in or out.
    pub fn surface(points_m: &[[f64; 3]], normals: &[[f64; 3]]) -> Result<Self, EncodeError> {
        let mut grid = Self::volume(points_m)?;
        check_paired(points_m, normals, "normals")?;
        let unit = |(index, &normal)| {
            let problem = "its normal is zero or not finite; give the direction of its velocity";
            let direction = Direction::from_vector(normal);
            direction
                .map(Direction::to_vector)
                .ok_or(EncodeError::Point { index, problem })
        };
        let normals = normals
            .iter()
            .enumerate()
            .map(unit)
            .collect::<Result<_, _>>()?;
        grid.sampling = Sampling::Velocity { normals };
        Ok(grid)
    }

    /// Pressure on two closed surfaces a few millimetres apart, whose points pair up in order.
    /// The input is every inner pressure and then every outer one.
    pub fn two_layers(inner_m: &[[f64; 3]], outer_m: &[[f64; 3]]) -> Result<Self, EncodeError> {
        let mut grid = Self::volume(inner_m)?;
        check_points(outer_m)?;
        check_paired(inner_m, outer_m, "points in the outer layer")?;
        let radius_m = farthest_from([0.0; 3], outer_m);
        for (index, (&inner, &outer)) in inner_m.iter().zip(outer_m).enumerate() {
            let problem = match distance(inner, outer) {
                ..SAME_POINT_M => "it is the same in both layers; put them 1 to 5 mm apart",
                gap_m if gap_m > 0.5 * radius_m => {
                    "it is far from its partner in the other layer; list both in the same order"
                }
                _ => continue,
            };
            return Err(EncodeError::Point { index, problem });
        }
        grid.sampling = Sampling::SecondLayer {
            outer: outer_m.to_vec(),
        };
        Ok(grid)
    }

    /// How many signals the encoder takes: one or two for each point.
    pub fn inputs(&self) -> usize {
        match self.sampling {
            Sampling::Pressure => self.points.len(),
            _ => 2 * self.points.len(),
        }
    }

    /// The highest order with no more channels than the grid has different points.
    pub fn max_order(&self) -> Order {
        Order::fitting(self.different_points()).unwrap_or(Order::MIN)
    }

    /// Whether every point is as far from the origin, within 5 %. Pressure alone on a sphere
    /// misses each order at some frequencies.
    pub fn is_sphere(&self) -> bool {
        let least_m = (0.95 * self.radius_m()).max(SAME_POINT_M);
        self.points
            .iter()
            .all(|&point| distance(point, [0.0; 3]) >= least_m)
    }

    pub(super) fn radius_m(&self) -> f64 {
        farthest_from([0.0; 3], &self.points)
    }

    /// A point on the edge of a box counts once for each normal that it is listed with.
    pub(super) fn different_points(&self) -> usize {
        let partners = match &self.sampling {
            Sampling::Pressure => &self.points,
            Sampling::Velocity { normals } => normals,
            Sampling::SecondLayer { outer } => outer,
        };
        let same = |list: &[Point], a: usize, b: usize| distance(list[a], list[b]) < SAME_POINT_M;
        let is_new = |&a: &usize| !(0..a).any(|b| same(&self.points, a, b) && same(partners, a, b));
        (0..self.points.len()).filter(is_new).count()
    }
}

fn check_points(points: &[Point]) -> Result<(), EncodeError> {
    check_sensor_count(points.len())?;
    let is_broken = |point: &Point| !point.iter().all(|part| part.is_finite());
    if let Some(index) = points.iter().position(is_broken) {
        let problem = "a coordinate is not a finite number; correct it";
        return Err(EncodeError::Point { index, problem });
    }
    let count = points.len() as f64;
    let centre_m = [0, 1, 2].map(|axis| points.iter().map(|point| point[axis] / count).sum());
    let radius_m = farthest_from(centre_m, points);
    if radius_m > MAX_RADIUS_M {
        return Err(EncodeError::NotMetres {
            radius_m,
            most_m: MAX_RADIUS_M,
        });
    }
    // A grid with the origin at its corner is as wrong as one in the coordinates of the room.
    if distance(centre_m, [0.0; 3]) > 0.75 * radius_m + SAME_POINT_M {
        return Err(EncodeError::OffCentre { centre_m });
    }
    Ok(())
}

fn check_paired(
    points: &[Point],
    partners: &[Point],
    name: &'static str,
) -> Result<(), EncodeError> {
    let (points, partners) = (points.len(), partners.len());
    if points == partners {
        Ok(())
    } else {
        Err(EncodeError::Unpaired {
            points,
            partners,
            name,
        })
    }
}

fn farthest_from(centre: Point, points: &[Point]) -> f64 {
    points
        .iter()
        .map(|&point| distance(point, centre))
        .fold(0.0, f64::max)
}

pub(super) fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// a + `scale` b.
pub(super) fn add_scaled(a: Point, scale: f64, b: Point) -> Point {
    [
        a[0] + scale * b[0],
        a[1] + scale * b[1],
        a[2] + scale * b[2],
    ]
}

pub(super) fn distance(a: Point, b: Point) -> f64 {
    let difference = add_scaled(a, -1.0, b);
    dot(difference, difference).sqrt()
}
