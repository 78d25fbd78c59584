//! Positions and rotations, in the caller's axes.

use auricle::HeadOrientation;
use auricle::scene::Axes;

use crate::status::{Failure, Outcome};

/// A position or a direction, in the axes that were chosen.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct auricle_vector {
    pub x: f32,
    pub y: f32,
    pub z: f32,
}

/// A camera's rotation, in the axes that were chosen, of any length but 0. {0, 0, 0, 1} faces ahead.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct auricle_quaternion {
    pub x: f32,
    pub y: f32,
    pub z: f32,
    pub w: f32,
}

impl auricle_vector {
    pub(crate) fn new([x, y, z]: [f32; 3]) -> Self {
        Self { x, y, z }
    }

    pub(crate) fn to_scene(self, axes: Option<Axes>) -> [f32; 3] {
        let parts = [self.x, self.y, self.z];
        axes.map_or(parts, |axes| axes.position(parts))
    }
}

impl auricle_quaternion {
    pub(crate) fn to_scene(self, axes: Option<Axes>) -> Outcome<HeadOrientation> {
        let Self { x, y, z, w } = self;
        let orientation = match axes {
            Some(axes) => axes.orientation([x, y, z, w]),
            None => HeadOrientation::from_quaternion([w, x, y, z].map(f64::from)),
        };
        let remedy = "`orientation` is zero or not finite; {0, 0, 0, 1} faces ahead";
        orientation.ok_or_else(|| Failure::argument(remedy))
    }
}
