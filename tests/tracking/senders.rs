//! Every sender's way of saying the test pose.

use auricle::tracking::PacketParser;
use auricle::tracking::Sender::{self, *};

use crate::{assert_test_pose, bundle, bytes, floats, message, opentrack};

const IEM_ANGLES: [f32; 3] = [-33.7537, 11.8221, -19.0083];
const SCENE_QUATERNION: [f32; 4] = [0.94371, -0.12768, 0.14488, -0.26854];
const SPARTA_QUATERNION: [f32; 4] = [0.94371, -0.26854, 0.14488, -0.12768];
const Y_FRONT_QUATERNION: [f32; 4] = [0.94371, 0.14488, 0.12768, 0.26854];

#[rustfmt::skip]
pub const ROWS: [(Sender, &str, &[f32]); 14] = [
    (Iem, "/SceneRotator/ypr", &IEM_ANGLES),
    (Iem, "/SceneRotator/quaternions", &SCENE_QUATERNION),
    (Sparta, "/ypr", &[30.0, -20.0, 10.0]),
    (Sparta, "/quaternion", &SPARTA_QUATERNION),
    (Ambix, "/rotation", &[-11.8221, 33.7537, -19.0083]),
    (Ambix, "/head_pose", &[0.0, 0.0, 0.0, 0.0, -20.0, 30.0, -10.0]),
    (Ambix, "/quaternion", &SCENE_QUATERNION),
    (AdmOsc, "/adm/lis/ypr", &[30.0, 20.0, 10.0]),
    (Bridgehead, "/ypr", &[-30.0, 20.0, 10.0]),
    (Bridgehead, "/quaternion", &Y_FRONT_QUATERNION),
    (Bridgehead, "/Virtuoso/quat", &[0.94371, 0.12768, -0.14488, 0.26854]),
    (Bridgehead, "/gyrosc/quat", &Y_FRONT_QUATERNION),
    (Bridgehead, "/ZIGSIM/phone/quaternion", &[0.14488, 0.12768, 0.26854, 0.94371]),
    (Opentrack, "/bridge/quat", &[0.94371, 0.14488, -0.26854, 0.12768]),
];

#[test]
fn every_row_is_the_test_pose_as_floats_as_doubles_and_in_bundles() {
    for (sender, address, values) in ROWS {
        println!("{sender} {address}");
        let single = message(address, values.iter().copied());
        let double = message(
            &address.to_uppercase(),
            values.iter().map(|&v| f64::from(v)),
        );
        let nested = bundle(vec![
            message("/battery", ["full"]),
            bundle(vec![single.clone()]),
        ]);
        for packet in [single, double, nested] {
            assert_test_pose(PacketParser::new(sender).parse(&bytes(&packet)).unwrap());
        }
    }
}

#[test]
fn integers_are_angles_too() {
    let mut parser = PacketParser::new(Sparta);
    for packet in [
        message("/ypr", [30, -20, 10]),
        message("/ypr", [30i64, -20, 10]),
    ] {
        assert_test_pose(parser.parse(&bytes(&packet)).unwrap());
    }
}

#[test]
fn opentrack_sends_six_doubles() {
    let packet = opentrack([1.0, -2.0, 3.0, -30.0, 20.0, -10.0]);
    assert_test_pose(PacketParser::new(Opentrack).parse(&packet).unwrap());
}

#[test]
fn one_part_per_message_gives_no_pose_until_the_last() {
    let (angles, parts) = (["yaw", "pitch", "roll"], ["qw", "qx", "qy", "qz"]);
    let cases: [(Sender, &str, &[&str], &[f32]); 4] = [
        (Sparta, "", &angles, &[30.0, -20.0, 10.0]),
        (Sparta, "", &parts, &SPARTA_QUATERNION),
        (Iem, "/SceneRotator", &angles, &IEM_ANGLES),
        (Iem, "/SceneRotator", &parts, &SCENE_QUATERNION),
    ];
    for (sender, prefix, names, values) in cases {
        let mut parser = PacketParser::new(sender);
        let mut poses: Vec<_> = (names.iter().zip(values).rev())
            .map(|(name, &value)| floats(&format!("{prefix}/{name}"), &[value]))
            .map(|packet| parser.parse(&packet).unwrap())
            .collect();
        assert_test_pose(poses.pop().unwrap());
        assert!(poses.iter().all(Option::is_none));
    }
}

#[test]
fn a_stranger_is_named_with_the_senders_that_know_it() {
    let stranger = |sender, packet: Vec<u8>| {
        let error = PacketParser::new(sender).parse(&packet).unwrap_err();
        (error.address, error.understood_by)
    };
    let named = |address: &str| Some(address.to_owned());
    assert_eq!(
        stranger(Sparta, floats("/SceneRotator/ypr", &IEM_ANGLES)),
        (named("/SceneRotator/ypr"), vec![Iem])
    );
    assert_eq!(
        stranger(Iem, floats("/ypr", &IEM_ANGLES)),
        (named("/ypr"), vec![Sparta, Bridgehead])
    );
    assert_eq!(stranger(Iem, opentrack([0.0; 6])), (None, vec![Opentrack]));
    // 48 bytes long, like opentrack's own packets.
    assert_eq!(
        stranger(Opentrack, floats("/SceneRotator/quaternion\n", &[0.0; 3])),
        (named("/SceneRotator/quaternion?"), vec![])
    );
}

#[test]
fn the_usual_ports() {
    let ports = [Sparta, Iem, Ambix, AdmOsc, Bridgehead, Opentrack].map(Sender::usual_port);
    assert_eq!(ports, [9000, 9000, 7120, 4001, 8000, 4242]);
}
