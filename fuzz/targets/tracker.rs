//! Tracker packets and MIDI. Any pose that comes out must be a rotation.
#![no_main]

use auricle::HeadOrientation;
use auricle::tracking::{MidiParser, PacketParser, Sender};

fn check(pose: Option<HeadOrientation>) {
    let length_squared = pose
        .unwrap_or_default()
        .to_quaternion()
        .iter()
        .map(|part| part * part)
        .sum::<f64>();
    assert!((length_squared - 1.0).abs() < 1e-6);
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    use Sender::*;
    for sender in [Sparta, Iem, Ambix, AdmOsc, Bridgehead, Opentrack] {
        let mut parser = PacketParser::new(sender);
        check(parser.parse(bytes).unwrap_or_default());
        check(parser.flush());
    }
    let mut midi = MidiParser::new();
    midi.sysex(bytes);
    for &[controller, value] in bytes.as_chunks().0 {
        check(midi.take_pose());
        midi.control_change(controller, value);
    }
});
