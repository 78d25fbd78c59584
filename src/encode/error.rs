//! Why an encoder cannot be made.

use super::MAX_SENSORS;
use crate::progress::Cancelled;
use crate::sh::Order;

/// Why an encoder, or its geometry, cannot be made. Indices count from 0, and messages from 1.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum EncodeError {
    /// A number is outside its range.
    #[error("a {name} of {value} {unit} is not supported; use {least} to {most} {unit}")]
    OutOfRange {
        /// What the number is.
        name: &'static str,
        /// What was given.
        value: f64,
        /// The lowest value that works.
        least: f64,
        /// The highest.
        most: f64,
        /// The unit of all three.
        unit: &'static str,
    },
    /// A radius is too large to be in metres.
    #[error(
        "a radius of {radius_m:.1} m looks like millimetres or centimetres; give all lengths in metres (at most {most_m} m from the centre)"
    )]
    NotMetres {
        /// From the centre to the farthest capsule or point.
        radius_m: f64,
        /// The largest radius that works.
        most_m: f64,
    },
    /// A grid does not surround the origin.
    #[error(
        "the points lie around ({:.4}, {:.4}, {:.4}), but the listener is at the origin; subtract the listener's position",
        centre_m[0], centre_m[1], centre_m[2]
    )]
    OffCentre {
        /// The mean of the points.
        centre_m: [f64; 3],
    },
    /// There are no capsules or points, or too many.
    #[error("{0} capsules or points are not supported; use 1 to {MAX_SENSORS}")]
    SensorCount(usize),
    /// The order has more channels than there are capsules or points.
    #[error(
        "too few points for order {order}: it needs at least {} different ones, and there are {sensors}; use order {highest} or lower",
        order.channels()
    )]
    TooFewSensors {
        /// How many different capsules or points there are.
        sensors: usize,
        /// The order asked for.
        order: Order,
        /// The highest order that works.
        highest: Order,
    },
    /// There are enough capsules, but they leave gaps or lie in a plane.
    #[error(
        "the capsules do not cover the sphere evenly enough for order {order}; check that their angles are in degrees, or use order {highest} or lower"
    )]
    PoorCoverage {
        /// The order asked for.
        order: Order,
        /// The highest order that works.
        highest: Order,
    },
    /// One point of a grid, or one waypoint, cannot be used.
    #[error("point {}: {problem}", index + 1)]
    Point {
        /// Which one.
        index: usize,
        /// What is wrong with it, and the remedy.
        problem: &'static str,
    },
    /// Two lists that should pair up do not.
    #[error("there are {points} points but {partners} {name}; give one for each point")]
    Unpaired {
        /// How many points there are.
        points: usize,
        /// How many normals, or points of the other layer.
        partners: usize,
        /// What those are.
        name: &'static str,
    },
    /// A surface without normals is not a sphere.
    #[error("the points are not on a sphere around the origin; give the surface's normals")]
    NotASphere,
    /// A trajectory has no waypoints.
    #[error("the path is empty; give at least one time and direction")]
    NoWaypoints,
    /// A set of coefficients does not fill whole orders.
    #[error("{0} coefficients are not a whole order; give (N + 1)² of them, in ACN order")]
    CoefficientCount(usize),
    /// The filters would not fit in memory.
    #[error(
        "the filters would take {gigabytes:.1} GB; use a lower order, sample rate or maximum gain, or fewer points"
    )]
    TooLarge {
        /// What they would take.
        gigabytes: f64,
    },
    /// Rounding errors outweigh the regularisation.
    #[error("the points are too close together for this maximum gain; lower it")]
    IllConditioned,
    /// The design was cancelled.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

pub(super) fn check_range(
    name: &'static str,
    value: f64,
    [least, most]: [f64; 2],
    unit: &'static str,
) -> Result<(), EncodeError> {
    if (least..=most).contains(&value) {
        return Ok(());
    }
    Err(EncodeError::OutOfRange {
        name,
        value,
        least,
        most,
        unit,
    })
}

pub(super) fn check_sensor_count(sensors: usize) -> Result<(), EncodeError> {
    if (1..=MAX_SENSORS).contains(&sensors) {
        Ok(())
    } else {
        Err(EncodeError::SensorCount(sensors))
    }
}
