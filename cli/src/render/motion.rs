//! A recorded head.

use auricle::HeadOrientation;

/// Head orientations at times that never decrease. There is at least one.
#[derive(Debug, PartialEq)]
pub struct Motion(Vec<(f64, HeadOrientation)>);

impl Motion {
    pub(super) fn through(poses: Vec<(f64, HeadOrientation)>) -> Self {
        Self(poses)
    }

    pub(super) fn still(orientation: HeadOrientation) -> Self {
        Self(vec![(0.0, orientation)])
    }

    /// The same movements, made by a listener who has first turned to `offset`.
    pub(super) fn after(mut self, offset: HeadOrientation) -> Self {
        for (_, orientation) in &mut self.0 {
            *orientation = offset.then(*orientation);
        }
        self
    }

    /// Between rows the head turns at constant speed, the short way; outside them it is still.
    /// Of rows with the same time, the first holds at that time and the last just after it.
    pub fn at(&self, time_s: f64) -> HeadOrientation {
        let next = self.0.partition_point(|&(row_s, _)| row_s < time_s);
        let (from_s, from) = self.0[next.saturating_sub(1)];
        match self.0.get(next) {
            Some(&(to_s, to)) if next > 0 && to != from => {
                from.towards(to, (time_s - from_s) / (to_s - from_s))
            }
            _ => from,
        }
    }

    /// When the head first moves, if it ever does.
    pub(super) fn start_s(&self) -> Option<f64> {
        (self.0.len() > 1).then(|| self.0[0].0)
    }

    pub(super) fn next_row_s(&self, time_s: f64) -> Option<f64> {
        let next = self.0.partition_point(|&(row_s, _)| row_s <= time_s);
        self.0.get(next).map(|&(row_s, _)| row_s)
    }
}
