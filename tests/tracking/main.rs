//! Head tracking, from bytes written by an independent OSC encoder to the direction heard.

mod damaged;
mod head;
mod midi;
mod senders;
mod sockets;

use auricle::{Direction, HeadOrientation};
use rosc::{OscBundle, OscMessage, OscPacket, OscTime, OscType};

#[global_allocator]
static ALLOCATOR: nice_assert_no_alloc::AllocDisabler = nice_assert_no_alloc::AllocDisabler;

/// The test pose, 30° left, 20° up and 10° tilted right, as worked out apart from this crate.
const TEST_QUATERNION: [f64; 4] = [0.94371, 0.12768, -0.14488, 0.26854];

#[track_caller]
fn assert_test_pose(pose: Option<HeadOrientation>) {
    let pose = pose.expect("a pose");
    let expected = HeadOrientation::from_quaternion(TEST_QUATERNION).unwrap();
    assert!(pose.angle_to_deg(expected) < 0.1, "{:?}", pose.to_degrees());
    let heard = pose.hears(Direction::FRONT);
    assert!(heard.angle_to_deg(Direction::from_degrees(-33.754, -11.822)) < 0.1);
}

fn message(address: &str, arguments: impl IntoIterator<Item = impl Into<OscType>>) -> OscPacket {
    OscPacket::Message(OscMessage {
        addr: address.to_owned(),
        args: arguments.into_iter().map(Into::into).collect(),
    })
}

fn bundle(content: Vec<OscPacket>) -> OscPacket {
    let timetag = OscTime::from((0, 1));
    OscPacket::Bundle(OscBundle { timetag, content })
}

fn bytes(packet: &OscPacket) -> Vec<u8> {
    rosc::encoder::encode(packet).unwrap()
}

fn floats(address: &str, arguments: &[f32]) -> Vec<u8> {
    bytes(&message(address, arguments.iter().copied()))
}

fn opentrack(values: [f64; 6]) -> Vec<u8> {
    values.into_iter().flat_map(f64::to_le_bytes).collect()
}
