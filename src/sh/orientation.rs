//! Which way the listener's head points.

use super::Direction;

/// The rotation from the head's frame to the world's: Rz(yaw) Ry(-pitch) Rx(roll).
///
/// The scene turns the opposite way. No method allocates, so all are safe on the audio thread.
///
/// ```
/// use auricle::{Direction, HeadOrientation};
/// // Turn left, and what was ahead is now on the right.
/// let heard = HeadOrientation::from_degrees(30.0, 0.0, 0.0).hears(Direction::FRONT);
/// assert!((heard.azimuth_deg() + 30.0).abs() < 1e-9);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct HeadOrientation([f64; 4]);

impl Default for HeadOrientation {
    fn default() -> Self {
        Self::FRONT
    }
}

impl HeadOrientation {
    /// Upright, facing the front.
    pub const FRONT: Self = Self([1.0, 0.0, 0.0, 0.0]);

    /// Yaw to the left, then pitch up about the turned ears, then roll to the right about the nose.
    pub fn from_degrees(yaw_deg: f64, pitch_deg: f64, roll_deg: f64) -> Self {
        let about = |axis: usize, angle_deg: f64| {
            let mut quaternion = [0.0; 4];
            (quaternion[axis], quaternion[0]) = (angle_deg.to_radians() / 2.0).sin_cos();
            Self(quaternion)
        };
        about(3, yaw_deg)
            .then(about(2, -pitch_deg))
            .then(about(1, roll_deg))
    }

    /// From a Hamilton quaternion `[w, x, y, z]` of any length, with x front, y left and z up.
    /// `None` if it is zero or not finite.
    pub fn from_quaternion(wxyz: [f64; 4]) -> Option<Self> {
        let length = dot(wxyz, wxyz).sqrt();
        length
            .is_normal()
            .then(|| Self(wxyz.map(|part| part / length)))
    }

    /// The unit quaternion `[w, x, y, z]`.
    pub fn to_quaternion(self) -> [f64; 4] {
        self.0
    }

    /// `[yaw, pitch, roll]`. Looking straight up or down, roll is given as 0.
    pub fn to_degrees(self) -> [f64; 3] {
        let [nose, ear, top] = self.axes();
        let level = nose[0].hypot(nose[1]);
        let (yaw, roll) = if level > 1e-7 {
            (nose[1].atan2(nose[0]), ear[2].atan2(top[2]))
        } else {
            ((-ear[0]).atan2(ear[1]), 0.0)
        };
        [yaw, nose[2].atan2(level), roll].map(f64::to_degrees)
    }

    /// This orientation, followed by `turn` about the head's own, already turned, axes.
    #[must_use]
    pub fn then(self, turn: Self) -> Self {
        let ([a, b, c, d], [w, x, y, z]) = (self.0, turn.0);
        Self([
            a * w - b * x - c * y - d * z,
            a * x + b * w + c * z - d * y,
            a * y - b * z + c * w + d * x,
            a * z + b * y - c * x + d * w,
        ])
    }

    /// The turn that undoes this one. Negating the three angles does not.
    #[must_use]
    pub fn inverse(self) -> Self {
        let [w, x, y, z] = self.0;
        Self([w, -x, -y, -z])
    }

    /// The orientation `fraction` of the way to `target`, at constant speed, the short way round.
    #[must_use]
    pub fn towards(self, target: Self, fraction: f64) -> Self {
        let (axis, half_angle_rad) = self.turn_to(target);
        let (sin, cos) = (fraction * half_angle_rad).sin_cos();
        self.then(Self([cos, sin * axis[0], sin * axis[1], sin * axis[2]]))
    }

    /// The smallest turn that reaches `other`, from 0 to 180.
    pub fn angle_to_deg(self, other: Self) -> f64 {
        2.0 * self.turn_to(other).1.to_degrees()
    }

    /// Where a source that lies in `world` is heard, relative to the head.
    pub fn hears(self, world: Direction) -> Direction {
        let source = world.to_vector();
        Direction::from_vector(self.axes().map(|axis| dot(axis, source))).unwrap_or(world)
    }

    /// False if it was made from NaN or infinite angles.
    pub(crate) fn is_finite(self) -> bool {
        self.0.iter().all(|part| part.is_finite())
    }

    /// The nose, the left ear and the top of the head in the world: the rows of the scene's rotation.
    pub(crate) fn axes(self) -> [[f64; 3]; 3] {
        let [w, x, y, z] = self.0;
        [
            [
                1.0 - 2.0 * (y * y + z * z),
                2.0 * (x * y + w * z),
                2.0 * (x * z - w * y),
            ],
            [
                2.0 * (x * y - w * z),
                1.0 - 2.0 * (x * x + z * z),
                2.0 * (y * z + w * x),
            ],
            [
                2.0 * (x * z + w * y),
                2.0 * (y * z - w * x),
                1.0 - 2.0 * (x * x + y * y),
            ],
        ]
    }

    /// The axis (zero for no turn) and half the angle of the shorter turn to `target`.
    fn turn_to(self, target: Self) -> ([f64; 3], f64) {
        let [w, x, y, z] = self.inverse().then(target).0;
        let sin = dot([x, y, z], [x, y, z]).sqrt();
        let scale = if sin > 1e-12 { w.signum() / sin } else { 0.0 };
        ([x * scale, y * scale, z * scale], sin.atan2(w.abs()))
    }
}

fn dot<const N: usize>(a: [f64; N], b: [f64; N]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
