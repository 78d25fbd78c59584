//! No change clicks.

use std::f32::consts::TAU;

use test_host::{Audio, Plugin, Setup, Wiring};

use crate::support::*;

const CHANNELS: usize = 16;
const FRAMES: usize = 9000;
const CHANGE_FRAME: usize = 1500;

/// A step shows in the second difference at its full height, and these low tones at -70 dB.
const CLICK_DB: f32 = -50.0;

/// The sharpest corner in any output after the onset, against the loudest sample.
fn click_db(plugin: &mut Plugin, change: impl FnOnce(&mut Plugin)) -> f32 {
    let tone = |channel: usize| {
        let cycles_per_frame = (80.0 + 3.0 * channel as f32) / 48_000.0;
        Vec::from_iter((0..FRAMES).map(|at| 0.1 * (TAU * cycles_per_frame * at as f32).cos()))
    };
    let mut audio = Audio::new(
        (0..CHANNELS).map(tone).collect(),
        CHANNELS,
        Wiring::Separate,
    );
    let mut unchanged = audio.clone();
    plugin.activate(Setup::offline(CHANNELS));
    plugin.play(&mut unchanged, 0..FRAMES, 100);
    plugin.active().reset();
    plugin.play(&mut audio, 0..CHANGE_FRAME, 100);
    change(plugin);
    plugin.play(&mut audio, CHANGE_FRAME..FRAMES, 100);
    assert!(ears(&audio) != ears(&unchanged), "nothing changed");

    corner_db(audio.outputs().map(|output| &output[CHANGE_FRAME - 500..]))
}

#[test]
fn no_parameter_clicks_either_way() {
    let changes = [
        ("Order", "1", "Auto"),
        ("Normalisation", "SN3D", "N3D"),
        ("Normalisation", "FuMa", "N3D"),
        ("Method", "Speakers", "MagLS"),
        ("Yaw", "170", "0"),
        ("Pitch", "-80", "0"),
        ("Roll", "120", "0"),
        ("Gain", "-60", "0"),
        ("Raw HRTF", "On", "Off"),
        ("Head-locked", "On", "Off"),
        ("Headphone EQ", "Off", "On"),
        ("Bypass", "On", "Off"),
    ];
    let state = serde_json::json!({
        "version": 1,
        "parameters": { "method": "magls" },
        "eq_path": fixture("toy-eq.txt"),
    });
    for mut plugin in both_formats() {
        assert!(plugin.controller.load(state.to_string().as_bytes()));
        for (name, there, back) in changes {
            for text in [there, back] {
                let click_db = click_db(&mut plugin, |plugin| plugin.set(name, text));
                assert!(click_db < CLICK_DB, "{name} to {text}: {click_db:.1} dB");
            }
        }
    }
}

#[test]
fn loading_a_state_with_another_head_does_not_click() {
    let state = std::fs::read(fixture("state-1.json")).unwrap();
    for mut plugin in both_formats() {
        let click_db = click_db(&mut plugin, |plugin| {
            assert!(plugin.controller.load(&state))
        });
        assert!(click_db < CLICK_DB, "{click_db:.1} dB");
    }
}
