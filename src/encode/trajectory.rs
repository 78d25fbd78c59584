//! A direction that changes with time.

use super::EncodeError;
use crate::sh::Direction;

/// No source is meant to go all the way round faster than this.
const FASTEST_FULL_TURN_S: f64 = 0.25;

/// Where a source is at one moment.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Waypoint {
    /// From the start of the signal.
    pub time_s: f64,
    /// Positive to the left.
    pub azimuth_deg: f64,
    /// Positive up.
    pub elevation_deg: f64,
}

impl Waypoint {
    /// At this time, in this direction.
    pub fn new(time_s: f64, azimuth_deg: f64, elevation_deg: f64) -> Self {
        Self {
            time_s,
            azimuth_deg,
            elevation_deg,
        }
    }
}

/// The path of a source. It rests before the first waypoint and after the last.
///
/// Between waypoints, azimuth and elevation change at a steady rate. Azimuth goes the short way
/// round (170° to -170° passes behind), but a step of 360° or more that takes at least a quarter
/// of a second is so many turns.
///
/// ```
/// use auricle::encode::{Trajectory, Waypoint};
/// let circle = Trajectory::new(&[Waypoint::new(0.0, 0.0, 0.0), Waypoint::new(4.0, 360.0, 0.0)])?;
/// assert!((circle.direction_at(1.0).azimuth_deg() - 90.0).abs() < 1e-9);
/// # Ok::<(), auricle::encode::EncodeError>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Trajectory {
    /// Never empty. Azimuths are unwrapped.
    waypoints: Vec<Waypoint>,
}

impl Trajectory {
    /// Takes waypoints in order of time. Two at the same time make a jump.
    pub fn new(waypoints: &[Waypoint]) -> Result<Self, EncodeError> {
        if waypoints.is_empty() {
            return Err(EncodeError::NoWaypoints);
        }
        let mut unwrapped = waypoints.to_vec();
        for (index, to) in waypoints.iter().enumerate() {
            let fail = |problem| Err(EncodeError::Point { index, problem });
            if ![to.time_s, to.azimuth_deg, to.elevation_deg]
                .iter()
                .all(|part| part.abs() < 1e12)
            {
                return fail("its time or an angle is not a finite number; correct it");
            }
            let before = index.saturating_sub(1);
            let duration_s = to.time_s - waypoints[before].time_s;
            if duration_s < 0.0 {
                return fail("its time is earlier than the one before; sort the path by time");
            }
            let mut step_deg = to.azimuth_deg - waypoints[before].azimuth_deg;
            let is_full_turn = step_deg.abs() >= 360.0 && duration_s >= FASTEST_FULL_TURN_S;
            if step_deg.abs() > 180.0 && !is_full_turn {
                step_deg -= 360.0 * (step_deg / 360.0).round();
            }
            unwrapped[index].azimuth_deg = unwrapped[before].azimuth_deg + step_deg;
        }
        Ok(Self {
            waypoints: unwrapped,
        })
    }

    /// Where the source is at this time.
    pub fn direction_at(&self, time_s: f64) -> Direction {
        let next = self
            .waypoints
            .partition_point(|waypoint| waypoint.time_s <= time_s);
        let from = self.waypoints[next.saturating_sub(1)];
        let to = self.waypoints.get(next).unwrap_or(&from);
        let duration_s = to.time_s - from.time_s;
        let fraction = if duration_s > 0.0 {
            (time_s - from.time_s) / duration_s
        } else {
            0.0
        };
        Direction::from_degrees(
            from.azimuth_deg + fraction * (to.azimuth_deg - from.azimuth_deg),
            from.elevation_deg + fraction * (to.elevation_deg - from.elevation_deg),
        )
    }
}

/// A source that stays where it is.
impl From<Direction> for Trajectory {
    fn from(direction: Direction) -> Self {
        let only = Waypoint::new(0.0, direction.azimuth_deg(), direction.elevation_deg());
        Self {
            waypoints: vec![only],
        }
    }
}
