//! Game engines' coordinates.

use crate::sh::HeadOrientation;

/// A game engine's axes, from which positions and rotations convert to x front, y left and z up.
///
/// ```
/// use auricle::scene::Axes;
/// // Two metres ahead of an unturned camera, and one to its right.
/// assert_eq!(Axes::YUpRightHanded.position([1.0, 0.0, -2.0]), [2.0, -1.0, 0.0]);
/// assert_eq!(Axes::YUpLeftHanded.position([1.0, 0.0, 2.0]), [2.0, -1.0, 0.0]);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Axes {
    /// x right, y up, and -z ahead: Bevy, Godot, OpenGL, OpenXR.
    YUpRightHanded,
    /// x right, y up, and +z ahead: Unity, Direct3D.
    YUpLeftHanded,
    /// x ahead, y right, and z up: Unreal, whose centimetres must first become metres.
    ZUpLeftHanded,
}

impl Axes {
    /// Converts a position.
    pub fn position(self, [x, y, z]: [f32; 3]) -> [f32; 3] {
        match self {
            Self::YUpRightHanded => [-z, -x, y],
            Self::YUpLeftHanded => [z, -x, y],
            Self::ZUpLeftHanded => [x, -y, z],
        }
    }

    /// Converts a camera's rotation, a quaternion in the engines' order: x, y, z, w.
    /// `None` if it is zero or not finite.
    pub fn orientation(self, [x, y, z, w]: [f32; 4]) -> Option<HeadOrientation> {
        let [x, y, z] = self.position([x, y, z]);
        // A mirror reverses the sense of a turn.
        let w = if self == Self::YUpRightHanded { w } else { -w };
        HeadOrientation::from_quaternion([w, x, y, z].map(f64::from))
    }
}
