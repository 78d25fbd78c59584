//! What the plugin tells a host about itself.

use test_host::{Audio, ClapController, Format, InputBus, Setup, Vst3Controller, Wiring};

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

#[test]
fn a_vst3_host_is_given_the_eqs_tail_before_any_audio() {
    let mut plugin = instance(Format::Vst3);
    load(
        &mut plugin,
        &serde_json::json!({ "version": 1, "eq_path": fixture("toy-eq.txt") }),
    );
    let when_inactive = plugin.controller_as::<Vst3Controller>().tail_frames();
    plugin.activate(Setup::live(4));
    let when_active = plugin.active().tail_frames();
    assert!(when_active > 256 && when_inactive.abs_diff(when_active) <= 1);
}

#[test]
fn ears_on_an_ambisonic_output_bus_are_warned_of() {
    let log = log_of(|| {
        let mut plugin = instance(Format::Vst3);
        assert!(
            plugin
                .controller_as::<Vst3Controller>()
                .categories
                .contains("Up-Downmix")
        );
        for outputs in [2, 16, 64] {
            plugin.activate(Setup {
                outputs,
                ..Setup::live(16)
            });
            plugin.activate(Setup {
                outputs: 2,
                ..Setup::live(16)
            });
        }
    });
    assert_eq!(
        log.matches("The output bus is ambisonic").count(),
        1,
        "{log}"
    );
}

#[test]
#[cfg_attr(target_os = "macos", ignore = "sizes are in points there")]
fn a_vst3_editor_takes_its_scale_before_its_window() {
    let mut plugin = instance(Format::Vst3);
    let size_at = |scale| {
        plugin
            .controller_as::<Vst3Controller>()
            .editor_size_at(scale)
    };
    let [plain, doubled] = [1.0, 2.0].map(size_at);
    assert_eq!(doubled, plain.map(|side| 2 * side));
}

#[test]
fn a_clap_host_that_cannot_serve_an_editor_is_refused_one() {
    assert!(
        !instance(Format::Clap)
            .controller_as::<ClapController>()
            .create_editor()
    );
}
