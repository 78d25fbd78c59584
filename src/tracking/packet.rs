//! From a UDP packet to a pose.

use std::time::{Duration, Instant};

use super::gather::Gatherer;
use super::osc::{self, Message};
use super::sender::{Reading, Sender, read_opentrack};
use crate::sh::HeadOrientation;

/// How long an angle waits for the other two before it is taken to be all there is.
const ANGLE_PATIENCE: Duration = Duration::from_millis(50);
const LONGEST_ADDRESS_SHOWN: usize = 64;

/// A packet that held no pose from the chosen sender.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{} was not understood", address.as_deref().unwrap_or("a packet that is not OSC"))]
#[non_exhaustive]
pub struct Unrecognised {
    /// Its OSC address, made short and printable, or `None` if it is not OSC.
    pub address: Option<String>,
    /// The senders that would have understood it.
    pub understood_by: Vec<Sender>,
}

/// Reads one sender's packets: OSC messages and bundles, or opentrack's own.
///
/// ```
/// use auricle::tracking::{PacketParser, Sender};
///
/// let mut packet = b"/ypr\0\0\0\0,iii\0\0\0\0".to_vec();
/// packet.extend([30i32, 0, 0].iter().flat_map(|angle| angle.to_be_bytes()));
///
/// let pose = PacketParser::new(Sender::Sparta).parse(&packet)?.unwrap();
/// assert!((pose.to_degrees()[0] - 30.0).abs() < 1e-9);
/// # Ok::<(), auricle::tracking::Unrecognised>(())
/// ```
#[derive(Debug, Clone)]
pub struct PacketParser {
    sender: Sender,
    angles: Gatherer<3>,
    quaternion: Gatherer<4>,
}

impl PacketParser {
    /// A parser for packets in this sender's convention.
    pub fn new(sender: Sender) -> Self {
        Self {
            sender,
            angles: Gatherer::new([0.0; 3]),
            quaternion: Gatherer::new([1.0, 0.0, 0.0, 0.0]),
        }
    }

    /// The last pose that the packet completes, or `None` if it holds only part of one.
    ///
    /// # Errors
    /// If nothing in the packet is understood.
    pub fn parse(&mut self, packet: &[u8]) -> Result<Option<HeadOrientation>, Unrecognised> {
        let now = Instant::now();
        let (mut pose, mut understood, mut stranger) = (None, false, None);
        osc::for_each_message(packet, |message| match read(self.sender, message) {
            Some(reading) => {
                understood = true;
                pose = self.complete(reading, now).or(pose);
            }
            None => stranger = Some(message),
        });
        if understood {
            return Ok(pose);
        }
        if let Some(message) = stranger {
            return Err(unrecognised(message));
        }
        match read_opentrack(packet) {
            Some(pose) if self.sender == Sender::Opentrack => Ok(Some(pose)),
            pose => Err(Unrecognised {
                address: None,
                understood_by: Vec::from_iter(pose.map(|_| Sender::Opentrack)),
            }),
        }
    }

    /// The pose made by single angles whose companions never came, as from one fader.
    ///
    /// Call it now and then when no packet comes. Part of a quaternion is never given out so.
    pub fn flush(&mut self) -> Option<HeadOrientation> {
        let angles = self.angles.flush(ANGLE_PATIENCE, Instant::now())?;
        self.sender.rotator_angles(angles)
    }

    fn complete(&mut self, reading: Reading, now: Instant) -> Option<HeadOrientation> {
        match reading {
            Reading::Pose(pose) => Some(pose),
            Reading::Angle(place, value) => {
                (self.sender).rotator_angles(self.angles.add(place, value, now)?)
            }
            Reading::QuaternionPart(place, value) => {
                (self.sender).rotator_quaternion(self.quaternion.add(place, value, now)?)
            }
        }
    }
}

fn read(sender: Sender, message: Message) -> Option<Reading> {
    sender.read(message.address, message.numbers()?)
}

fn unrecognised(message: Message) -> Unrecognised {
    let printable = |letter: char| {
        if letter.is_ascii_graphic() {
            letter
        } else {
            '?'
        }
    };
    let letters = message.address.chars().take(LONGEST_ADDRESS_SHOWN);
    Unrecognised {
        address: Some(letters.map(printable).collect()),
        understood_by: (Sender::ALL.into_iter())
            .filter(|&sender| read(sender, message).is_some())
            .collect(),
    }
}
