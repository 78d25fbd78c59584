//! The senders, and what each one means by its addresses and numbers.

use crate::sh::HeadOrientation;
use crate::words::words;

/// Larger angles are damage, not a head that has turned very often.
const MAX_ANGLE_DEG: f64 = 1e6;

/// Whose convention the packets follow.
///
/// It has to be chosen, because an address does not reveal its signs: `/ypr` has two meanings, and
/// `/quaternion` three.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sender {
    /// Anything set up for SPARTA: `/ypr`, `/quaternion`, or one part of either per message.
    Sparta,
    /// Anything set up for IEM's SceneRotator: the addresses under `/SceneRotator/`.
    Iem,
    /// Anything set up for the ambiX rotator: `/rotation`, `/head_pose` and `/quaternion`.
    Ambix,
    /// ADM-OSC's `/adm/lis/ypr`.
    AdmOsc,
    /// Supperware Bridgehead's generic `/ypr` and `/quaternion`, and the phone apps GyrOSC and
    /// ZIG SIM, which have the same axes.
    Bridgehead,
    /// opentrack's "UDP over network" output, and its OSC output.
    Opentrack,
}

impl Sender {
    pub(super) const ALL: [Self; 6] = [
        Self::Sparta,
        Self::Iem,
        Self::Ambix,
        Self::AdmOsc,
        Self::Bridgehead,
        Self::Opentrack,
    ];

    /// The port that it sends to unless told otherwise.
    pub const fn usual_port(self) -> u16 {
        match self {
            Self::Sparta | Self::Iem => 9000,
            Self::Ambix => 7120,
            Self::AdmOsc => 4001,
            Self::Bridgehead => 8000,
            Self::Opentrack => 4242,
        }
    }

    /// What an OSC message says, if it is one of this sender's. Letter case does not matter.
    pub(super) fn read(self, address: &str, numbers: &[f64]) -> Option<Reading> {
        let address = address.to_ascii_lowercase();
        let pose = match (self, address.as_str(), numbers) {
            (Self::Sparta, name, _) => return self.read_rotator(name, "/quaternion", numbers),
            (Self::Iem, _, _) => {
                let name = address.strip_prefix("/scenerotator")?;
                return self.read_rotator(name, "/quaternions", numbers);
            }
            (Self::Ambix, "/rotation", &[pitch, yaw, roll]) => angles(-yaw, pitch, roll)?.inverse(),
            (Self::Ambix, "/head_pose", &[_, _, _, _, pitch, yaw, roll]) => {
                angles(yaw, -pitch, -roll)?
            }
            (Self::Ambix, "/quaternion", &[w, x, y, z]) => quaternion(w, x, y, z)?.inverse(),
            (Self::AdmOsc, "/adm/lis/ypr", &[yaw, pitch, roll]) => angles(yaw, pitch, roll)?,
            (Self::Bridgehead, "/ypr", &[yaw, pitch, roll]) => angles(-yaw, pitch, roll)?,
            (Self::Bridgehead, "/quaternion" | "/gyrosc/quat", &[w, x, y, z]) => {
                from_y_front([w, x, y, z])?
            }
            (Self::Bridgehead, "/virtuoso/quat", &[w, x, y, z]) => quaternion(w, x, y, z)?,
            // ZIG SIM puts the phone's name first.
            (Self::Bridgehead, _, &[x, y, z, w]) if address.ends_with("/quaternion") => {
                from_y_front([w, x, y, z])?
            }
            (Self::Opentrack, "/bridge/quat", &[w, x, y, z]) => quaternion(w, z, -x, -y)?,
            _ => return None,
        };
        Some(Reading::Pose(pose))
    }

    /// SPARTA and IEM have the same messages, whole or in parts, with different meanings.
    fn read_rotator(self, name: &str, quaternion_name: &str, numbers: &[f64]) -> Option<Reading> {
        let place_in = |names: &[&str]| names.iter().position(|&known| known == name);
        match *numbers {
            [yaw, pitch, roll] if name == "/ypr" => {
                self.rotator_angles([yaw, pitch, roll]).map(Reading::Pose)
            }
            [w, x, y, z] if name == quaternion_name => {
                self.rotator_quaternion([w, x, y, z]).map(Reading::Pose)
            }
            [value] if value.abs() <= MAX_ANGLE_DEG => {
                let angle = place_in(&["/yaw", "/pitch", "/roll"]);
                let part = place_in(&["/qw", "/qx", "/qy", "/qz"]);
                (angle.map(|place| Reading::Angle(place, value)))
                    .or(part.map(|place| Reading::QuaternionPart(place, value)))
            }
            _ => None,
        }
    }

    /// Both turn by Rz(yaw) Ry(pitch) Rx(roll), but SPARTA turns the head and IEM the scene.
    pub(super) fn rotator_angles(self, [yaw, pitch, roll]: [f64; 3]) -> Option<HeadOrientation> {
        let turn = angles(yaw, -pitch, roll)?;
        Some(match self {
            Self::Sparta => turn,
            _ => turn.inverse(),
        })
    }

    /// Both turn the scene, SPARTA with x and z exchanged.
    pub(super) fn rotator_quaternion(self, [w, x, y, z]: [f64; 4]) -> Option<HeadOrientation> {
        let scene = match self {
            Self::Sparta => quaternion(w, z, y, x),
            _ => quaternion(w, x, y, z),
        };
        scene.map(HeadOrientation::inverse)
    }
}

words!(
    Sender,
    "sender",
    Sparta = "SPARTA",
    Iem = "IEM",
    Ambix = "ambiX",
    AdmOsc = "ADM-OSC",
    Bridgehead = "Bridgehead",
    Opentrack = "opentrack"
);

/// What one message holds. Parts come with their place in the whole.
#[derive(Debug, Clone, Copy)]
pub(super) enum Reading {
    Pose(HeadOrientation),
    Angle(usize, f64),
    QuaternionPart(usize, f64),
}

/// opentrack's own packet: x, y, z, then yaw right, pitch up and roll left, as six doubles.
pub(super) fn read_opentrack(packet: &[u8]) -> Option<HeadOrientation> {
    let (&[_, _, _, yaw, pitch, roll], []) = packet.as_chunks() else {
        return None;
    };
    let [yaw, pitch, roll] = [yaw, pitch, roll].map(f64::from_le_bytes);
    angles(-yaw, pitch, -roll)
}

/// From the axes of Supperware's tracker and of phones: x right, y front, z up.
pub(super) fn from_y_front([w, x, y, z]: [f64; 4]) -> Option<HeadOrientation> {
    quaternion(w, y, -x, z)
}

fn angles(yaw_deg: f64, pitch_deg: f64, roll_deg: f64) -> Option<HeadOrientation> {
    ([yaw_deg, pitch_deg, roll_deg].iter())
        .all(|angle_deg| angle_deg.abs() <= MAX_ANGLE_DEG)
        .then(|| HeadOrientation::from_degrees(yaw_deg, pitch_deg, roll_deg))
}

fn quaternion(w: f64, x: f64, y: f64, z: f64) -> Option<HeadOrientation> {
    HeadOrientation::from_quaternion([w, x, y, z])
}
