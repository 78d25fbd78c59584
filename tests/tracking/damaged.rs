//! No packet does harm: each gives a proper rotation or nothing.

use auricle::HeadOrientation;
use auricle::tracking::{MidiFormat, MidiParser, PacketParser, Sender};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::senders::ROWS;
use crate::{bundle, bytes, floats, message, opentrack};

fn assert_proper(pose: Option<HeadOrientation>) {
    let parts = pose.unwrap_or_default().to_quaternion();
    let length_squared: f64 = parts.iter().map(|part| part * part).sum();
    assert!((length_squared - 1.0).abs() < 1e-9, "{parts:?}");
}

fn parse(sender: Sender, packet: &[u8]) {
    match PacketParser::new(sender).parse(packet) {
        Ok(pose) => assert_proper(pose),
        Err(stranger) => assert!(stranger.to_string().len() < 100),
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2_000,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_bytes_after_a_sound_start(
        (sender, address, values) in select(&ROWS[..]),
        in_bundle: bool,
        kept in any::<Index>(),
        rest in vec(prop_oneof![any::<u8>(), select(&b"\0\0,fdihs/"[..])], 0..64),
    ) {
        // Bytes that are random from the first would be refused at the first.
        let pose = message(address, values.iter().copied());
        let sound = bytes(&if in_bundle { bundle(vec![pose]) } else { pose });
        let mut packet = [&sound[..kept.index(sound.len())], &rest].concat();
        parse(sender, &packet);
        for length in [sound.len(), opentrack([0.0; 6]).len()] {
            packet.resize(length, 0);
            parse(sender, &packet);
        }
    }

    #[test]
    fn any_numbers(
        (sender, address, values) in select(&ROWS[..]),
        numbers in prop::array::uniform7(prop::num::f64::ANY),
    ) {
        parse(sender, &bytes(&message(address, numbers.into_iter().take(values.len()))));
        parse(Sender::Opentrack, &opentrack(numbers[..6].try_into().unwrap()));
    }

    #[test]
    fn a_bundle_changed_and_cut(
        (sender, address, values) in select(&ROWS[..]),
        changes in vec(any::<(Index, u8)>(), 0..4),
        end in any::<Index>(),
    ) {
        let pose = message(address, values.iter().copied());
        let mut packet = bytes(&bundle(vec![bundle(vec![pose.clone()]), pose]));
        for (place, byte) in changes {
            *place.get_mut(&mut packet) = byte;
        }
        parse(sender, &packet);
        parse(sender, &packet[..end.index(packet.len())]);
    }

    #[test]
    fn any_midi(
        controllers in vec((10..56u8, any::<u8>()), 0..20),
        format in select(&[MidiFormat::Angles, MidiFormat::Quaternion][..]),
        kind in 0..4u8,
        data in vec(0..130u8, 0..20),
    ) {
        let mut parser = MidiParser::new();
        parser.set_format(format);
        for (controller, value) in controllers {
            parser.control_change(controller, value);
            assert_proper(parser.take_pose());
        }
        parser.sysex(&[&[0x00, 0x21, 0x42, 0x40, kind], &data[..]].concat());
        assert_proper(parser.take_pose());
    }
}

#[test]
fn numbers_that_are_no_pose_are_refused() {
    let mut parser = PacketParser::new(Sender::Sparta);
    for bad in [f32::NAN, f32::INFINITY, 1e30] {
        assert!(parser.parse(&floats("/ypr", &[bad, 0.0, 0.0])).is_err());
        assert!(parser.parse(&floats("/yaw", &[bad])).is_err());
    }
    assert!(parser.parse(&floats("/quaternion", &[0.0; 4])).is_err());
    assert!(parser.parse(&floats("/ypr", &[0.0; 2])).is_err());
    assert!(parser.parse(&floats("/ypr", &[0.0; 900])).is_err());
}

#[test]
fn the_deepest_nesting_that_fits_a_packet_is_refused() {
    let mut packet = floats("/ypr", &[0.0; 3]);
    while packet.len() < 65_000 {
        let length = (packet.len() as u32).to_be_bytes();
        packet = [b"#bundle\0", &[0; 8][..], &length, &packet].concat();
    }
    assert!(PacketParser::new(Sender::Sparta).parse(&packet).is_err());
}
