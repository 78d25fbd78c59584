//! What the plugin tells a host about itself.

use test_host::{Audio, Format, InputBus, Library, Setup, Wiring};

use crate::support::*;

#[test]
fn the_default_input_is_ambisonic() {
    let bus = |channels, convention: Option<&str>| InputBus {
        channels,
        is_ambisonic: true,
        convention: convention.map(str::to_owned),
    };
    assert_eq!(instance(Format::Vst3).controller.input_bus(), bus(64, None));
    let mut clap = instance(Format::Clap);
    assert_eq!(clap.controller.input_bus(), bus(25, Some("ACN N3D")));
    clap.set("Normalisation", "SN3D");
    assert_eq!(clap.controller.input_bus(), bus(25, Some("ACN SN3D")));
}

/// Projects hold these numbers. A change here loses their automation.
#[test]
fn parameters_keep_their_ids_names_and_defaults() {
    let promised = [
        (106006350, "Order", "Auto", true),
        (546707780, "Normalisation", "N3D", true),
        (1069928673, "Method", "Perceptual", true),
        (119407, "Yaw", "0.00", true),
        (106677056, "Pitch", "0.00", true),
        (3506301, "Roll", "0.00", true),
        (3165055, "Gain", "0.00", true),
        (503241395, "Raw HRTF", "Off", true),
        (773352680, "Bypass", "Off", true),
        (2144077385, "Head-locked", "Off", true),
        (212337405, "Headphone EQ", "On", true),
        (1080088376, "Tracker", "Off", false),
        (1116486952, "Tracker Port", "0", false),
        (322383351, "Accept from Network", "Off", false),
        (1899972230, "Invert Yaw", "Off", false),
        (504139159, "Invert Pitch", "Off", false),
        (916885318, "Invert Roll", "Off", false),
        (427273980, "MIDI Quaternion", "On", false),
        (113052960, "MIDI Reversed", "Off", false),
    ];
    for format in Format::BOTH {
        let mut plugin = Library::under_test(format).instantiate();
        for (id, name, default, is_automatable) in promised {
            let found = plugin
                .parameters
                .iter()
                .find(|found| found.id == id)
                .expect(name);
            assert_eq!((&*found.name, found.is_automatable), (name, is_automatable));
            assert_eq!(plugin.get(name), default, "{name}");
        }
        // Some hosts take a second to load every few dozen.
        assert!(
            plugin
                .parameters
                .iter()
                .filter(|found| found.is_hidden)
                .count()
                <= 8
        );
    }
}

#[test]
fn there_is_no_latency_and_nothing_sounds_after_the_tail() {
    let state = serde_json::json!({
        "version": 1,
        "parameters": { "method": "magls" },
        "eq_path": fixture("toy-eq.txt"),
    });
    let mut impulse = vec![vec![0.0; 5000]; 4];
    impulse[0][0] = 1.0;
    for mut plugin in both_formats() {
        let sample_rate_hz = 96_000.0;
        plugin.activate(Setup {
            sample_rate_hz,
            ..Setup::offline(4)
        });
        assert_eq!(plugin.controller.latency_frames(), 0);
        assert_eq!(plugin.active().tail_frames(), 512, "before the first block");

        assert!(plugin.controller.load(state.to_string().as_bytes()));
        let left = &ears(&play(&mut plugin, &impulse))[0];
        let tail_frames = plugin.active().tail_frames() as usize;
        assert!(tail_frames > 512, "the EQ rings too");
        assert!(
            left[..96].iter().any(|sample| sample.abs() > 0.02),
            "within 1 ms"
        );
        assert!(
            left[tail_frames + 1..]
                .iter()
                .all(|sample| sample.abs() < 1e-6)
        );
    }
}

#[test]
fn at_an_impossible_rate_the_plugin_is_silent_and_then_recovers() {
    let input = noise(4, 500);
    for mut plugin in both_formats() {
        let mut audio = Audio::new(input.clone(), 4, Wiring::Separate);
        plugin.activate(Setup {
            sample_rate_hz: 1234.5,
            ..Setup::offline(4)
        });
        plugin.play(&mut audio, 0..500, 100);
        assert!(audio.outputs().flatten().all(|&sample| sample == 0.0));
        assert_nulls(
            &render(&mut plugin, &input),
            &decode(built_in_decoder(1), &input),
            "after",
        );
    }
}
