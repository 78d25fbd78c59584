//! MrHeadTracker and Supperware.

use auricle::HeadOrientation;
use auricle::tracking::{MidiFormat, MidiParser};

use crate::assert_test_pose;

const QUATERNION: [u16; 4] = [15923, 9238, 7005, 10392];
/// 30°, -20° and 10°.
const ANGLES: [u16; 3] = [9557, 7282, 8647];

/// The controllers as the device sends them: each part's low half, then its high half.
fn controllers(parts: &[u16]) -> Vec<(u8, u8)> {
    let halves = |(part, place): (&u16, u8)| {
        [
            (48 + place, (part & 127) as u8),
            (16 + place, (part >> 7) as u8),
        ]
    };
    parts.iter().zip(0..).flat_map(halves).collect()
}

fn play(parser: &mut MidiParser, controllers: &[(u8, u8)]) -> Option<HeadOrientation> {
    nice_assert_no_alloc::assert_no_alloc(|| {
        for &(controller, value) in controllers {
            parser.control_change(controller, value);
        }
        parser.take_pose()
    })
}

#[test]
fn mrheadtracker_in_both_formats_and_mountings() {
    let cases: [(MidiFormat, bool, &[u16]); 4] = [
        (MidiFormat::Quaternion, false, &QUATERNION),
        (MidiFormat::Quaternion, true, &[15923, 7146, 9379, 10392]),
        (MidiFormat::Angles, false, &ANGLES),
        (MidiFormat::Angles, true, &[9557, 9102, 7737]),
    ];
    for (format, reversed, parts) in cases {
        let mut parser = MidiParser::new();
        parser.set_format(format);
        parser.set_reversed(reversed);
        let mut controllers = controllers(parts);
        let last = controllers.split_off(controllers.len() - 1);
        assert_eq!(play(&mut parser, &controllers), None);
        assert_test_pose(play(&mut parser, &last));
        assert_eq!(parser.take_pose(), None);
    }
}

#[test]
fn a_host_may_sort_simultaneous_controllers() {
    let mut sorted = controllers(&QUATERNION);
    sorted.sort();
    assert_test_pose(play(&mut MidiParser::new(), &sorted));
}

#[test]
fn a_host_may_drop_repeated_values() {
    let mut parser = MidiParser::new();
    play(&mut parser, &controllers(&[16000, 8192, 8192, 10392]));
    let without_last_part = controllers(&QUATERNION[..3]);
    assert_eq!(play(&mut parser, &without_last_part), None);
    assert_test_pose(play(&mut parser, &without_last_part[..1]));
}

#[test]
fn angles_taken_for_a_quaternion_move_nothing_and_are_noticed() {
    let mut parser = MidiParser::new();
    assert_eq!(play(&mut parser, &controllers(&ANGLES).repeat(3)), None);
    assert_eq!(parser.likely_format(), Some(MidiFormat::Angles));
    play(&mut parser, &controllers(&QUATERNION));
    assert_eq!(parser.likely_format(), Some(MidiFormat::Quaternion));
}

#[test]
fn supperware_in_each_format_with_and_without_its_frame() {
    let quaternion = b"\xF0\x00\x21\x42\x40\x01\x0F\x0D\x02\x29\x02\x05\x04\x26\xF7".to_vec();
    let angles = b"\xF0\x00\x21\x42\x40\x00\x08\x30\x05\x4B\x02\x65\xF7".to_vec();
    // Rz(30°) Rx(20°) Ry(10°), with x right and y front.
    let rows = [
        0.8232, -0.4698, 0.3188, 0.5438, 0.8138, -0.2049, -0.1632, 0.3420, 0.9254,
    ];
    let mut matrix = b"\xF0\x00\x21\x42\x40\x02".to_vec();
    for value in rows.map(|value: f64| (value * 2048.0).round() as i16 & 0x3FFF) {
        matrix.extend([(value >> 7) as u8, (value & 127) as u8]);
    }
    matrix.push(0xF7);

    let mut parser = MidiParser::new();
    for message in [quaternion, angles, matrix] {
        for form in [&message[..], &message[1..message.len() - 1]] {
            parser.sysex(form);
            assert_test_pose(parser.take_pose());
        }
        parser.sysex(&message[..message.len() - 3]);
        parser.sysex(&MidiParser::SUPPERWARE_ON);
        assert_eq!(parser.take_pose(), None);
    }
}
