//! What the plugin tells a host about itself.

use test_host::{Audio, Format, InputBus, Setup, Wiring};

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

/// Some hosts take a second to load every few dozen.
#[test]
fn few_parameters_are_hidden() {
    for plugin in both_formats() {
        let hidden = plugin.parameters.iter().filter(|found| found.is_hidden);
        assert!(hidden.count() <= 8);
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
