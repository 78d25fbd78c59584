//! Trackers that speak MIDI: MrHeadTracker's controllers and Supperware's SysEx.

use super::sender::from_y_front;
use crate::sh::HeadOrientation;

/// Each part is 14 bits: the high seven on controllers 16 to 19, the low seven on 48 to 51.
const FIRST_HIGH_CONTROLLER: u8 = 16;
const FIRST_LOW_CONTROLLER: u8 = 48;
const CONTROLLER_ZERO: u8 = 64;

/// The maker's number, and the mark of a message that holds a pose.
const SUPPERWARE_POSE: [u8; 4] = [0x00, 0x21, 0x42, 0x40];

/// What a MrHeadTracker is set to send. Its controllers do not say.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum MidiFormat {
    /// w, x, y and z. Later devices send nothing else.
    #[default]
    Quaternion,
    /// Yaw, pitch and roll.
    Angles,
}

/// Reads MrHeadTracker's 14-bit controllers and Supperware's SysEx. It never allocates.
///
/// Give it the messages that came together, then [`take_pose`](Self::take_pose).
///
/// ```
/// let mut parser = auricle::tracking::MidiParser::new();
/// parser.sysex(&[0xF0, 0x00, 0x21, 0x42, 0x40, 0x00, 0x08, 0x30, 0, 0, 0, 0, 0xF7]);
/// let [yaw, _, _] = parser.take_pose().unwrap().to_degrees();
/// assert!((yaw - 30.0).abs() < 0.1);
/// ```
#[derive(Debug, Clone)]
pub struct MidiParser {
    format: MidiFormat,
    reversed: bool,
    high: [u8; 4],
    low: [u8; 4],
    /// Controllers since the last pose, and ever: a bit each, the high halves first.
    pending: u8,
    seen: u8,
    previous_controller: u8,
    controllers_are_whole: bool,
    controllers_repeat: bool,
    pose: Option<HeadOrientation>,
}

impl Default for MidiParser {
    fn default() -> Self {
        Self::new()
    }
}

impl MidiParser {
    /// Send this to a Supperware tracker to switch it on: quaternions, 100 times a second.
    pub const SUPPERWARE_ON: [u8; 12] = [
        0xF0, 0x00, 0x21, 0x42, 0x00, 0x00, 0x28, 0x01, 0x05, 0x03, 0x40, 0xF7,
    ];

    /// A parser that expects quaternions from a MrHeadTracker mounted the usual way round.
    pub fn new() -> Self {
        Self {
            format: MidiFormat::default(),
            reversed: false,
            high: [CONTROLLER_ZERO; 4],
            low: [0; 4],
            pending: 0,
            seen: 0,
            previous_controller: 0,
            controllers_are_whole: false,
            controllers_repeat: false,
            pose: None,
        }
    }

    /// Says what a MrHeadTracker sends.
    pub fn set_format(&mut self, format: MidiFormat) {
        self.format = format;
    }

    /// Says that a MrHeadTracker is mounted back to front, which reverses its pitch and roll.
    pub fn set_reversed(&mut self, reversed: bool) {
        self.reversed = reversed;
    }

    /// The format that the controllers so far point to: only a quaternion has a fourth part.
    pub fn likely_format(&self) -> Option<MidiFormat> {
        match self.seen & 0b1111 {
            0b1111 => Some(MidiFormat::Quaternion),
            0b0111 if self.controllers_repeat => Some(MidiFormat::Angles),
            _ => None,
        }
    }

    /// Takes a control change, from any channel. Controllers that are no tracker's are ignored.
    pub fn control_change(&mut self, controller: u8, value: u8) {
        let bit = match controller {
            16..=19 => controller - FIRST_HIGH_CONTROLLER,
            48..=51 => controller - FIRST_LOW_CONTROLLER + 4,
            _ => return,
        };
        let last_part = match self.format {
            MidiFormat::Quaternion => 3,
            MidiFormat::Angles => 2,
        };
        if self.pending & 1 << bit != 0 {
            // The next pose has begun. A host that drops repeated values can swallow a pose's end.
            if self.seen & 1 << last_part != 0 {
                self.pose = self.controller_pose().or(self.pose);
            }
            (self.pending, self.controllers_are_whole) = (0, false);
        }
        self.controllers_repeat |= self.seen & 1 << bit != 0;
        self.pending |= 1 << bit;
        self.seen |= 1 << bit;
        let halves = if bit < 4 {
            &mut self.high
        } else {
            &mut self.low
        };
        halves[usize::from(bit % 4)] = value & 0x7F;

        // MrHeadTracker sends the low half first; ordinary MIDI sends it straight after the high.
        let last_high = FIRST_HIGH_CONTROLLER + last_part;
        self.controllers_are_whole |= controller == last_high
            || (bit == last_part + 4 && self.previous_controller == last_high);
        self.previous_controller = controller;
    }

    /// Takes a SysEx message, with or without its `F0` and `F7`. Others' messages are ignored.
    pub fn sysex(&mut self, message: &[u8]) {
        self.pose = read_supperware(message).or(self.pose);
    }

    /// The newest whole pose since the last call.
    pub fn take_pose(&mut self) -> Option<HeadOrientation> {
        if std::mem::take(&mut self.controllers_are_whole) {
            self.pending = 0;
            self.pose = self.controller_pose().or(self.pose);
        }
        self.pose.take()
    }

    fn controller_pose(&self) -> Option<HeadOrientation> {
        let [a, b, c, d] = std::array::from_fn(|part| {
            f64::from(fourteen_bits([self.high[part], self.low[part]])) / 8192.0 - 1.0
        });
        let tilt = if self.reversed { -1.0 } else { 1.0 };
        match self.format {
            MidiFormat::Quaternion => HeadOrientation::from_quaternion([a, tilt * b, tilt * c, d]),
            MidiFormat::Angles => {
                let [yaw, pitch, roll] = [a, -tilt * b, tilt * c].map(|part| 180.0 * part);
                Some(HeadOrientation::from_degrees(yaw, pitch, roll))
            }
        }
    }
}

fn read_supperware(message: &[u8]) -> Option<HeadOrientation> {
    let message = message.strip_prefix(&[0xF0]).unwrap_or(message);
    let message = message.strip_suffix(&[0xF7]).unwrap_or(message);
    let (&kind, data) = message.strip_prefix(&SUPPERWARE_POSE)?.split_first()?;
    if !data.is_ascii() {
        return None;
    }
    match kind {
        0 => {
            let [yaw, pitch, roll] = supperware_values(data)?.map(f64::to_degrees);
            Some(HeadOrientation::from_degrees(yaw, pitch, roll))
        }
        1 => from_y_front(supperware_values(data)?),
        2 => from_y_front(quaternion_of_matrix(supperware_values(data)?)),
        _ => None,
    }
}

/// Exactly `N` values, each 14 bits of two's complement with 11 after the point.
fn supperware_values<const N: usize>(data: &[u8]) -> Option<[f64; N]> {
    let (pairs, []) = data.as_chunks() else {
        return None;
    };
    let pairs: [[u8; 2]; N] = pairs.try_into().ok()?;
    Some(pairs.map(|pair| f64::from((fourteen_bits(pair) << 2) as i16 >> 2) / 2048.0))
}

fn fourteen_bits([high, low]: [u8; 2]) -> u16 {
    u16::from(high) << 7 | u16::from(low)
}

/// A multiple of the quaternion of a matrix given by rows, by Shepperd's method: each row below is
/// the quaternion times one of its own parts, and that of the largest part is the most accurate.
fn quaternion_of_matrix([xx, xy, xz, yx, yy, yz, zx, zy, zz]: [f64; 9]) -> [f64; 4] {
    let rows = [
        [1.0 + xx + yy + zz, zy - yz, xz - zx, yx - xy],
        [zy - yz, 1.0 + xx - yy - zz, xy + yx, xz + zx],
        [xz - zx, xy + yx, 1.0 - xx + yy - zz, yz + zy],
        [yx - xy, xz + zx, yz + zy, 1.0 - xx - yy + zz],
    ];
    let largest = (0..4).max_by(|&a, &b| rows[a][a].total_cmp(&rows[b][b]));
    rows[largest.unwrap_or(0)]
}
