//! Saving and loading through the host. What the user is told is tested beside the worker.

use std::fs;

use auricle::{Decoder, Filters, HeadOrientation, HeadphoneEq, Hrtf, Method, Normalisation};
use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use serde_json::{Value, json};
use test_host::{Format, Setup};

use crate::support::*;

fn toy_head() -> Hrtf {
    Hrtf::from_path(fixture("toy-head.sofa")).unwrap()
}

/// Never edit the fixture: it stands for the projects that users have saved.
#[test]
fn a_project_of_version_1_sounds_as_it_did() {
    let mut options = options(2);
    (options.method, options.raw) = (Method::Ls, true);
    let (mut control, mut reference) =
        Decoder::from_filters(&Filters::design(&toy_head(), &options).unwrap());
    control.set_eq(Some(
        &HeadphoneEq::from_path(fixture("toy-eq.txt")).unwrap(),
    ));
    reference.set_normalisation(Normalisation::Sn3d);
    reference.set_orientation(HeadOrientation::from_degrees(30.0, 20.0, -10.0));
    reference.set_gain(0.1);
    reference.set_head_locked(Some(9));
    let input = noise(16, 1000);
    let expected = decode(reference, &input);
    for mut plugin in both_formats() {
        assert!(
            plugin
                .controller
                .load(&fs::read(fixture("state-1.json")).unwrap())
        );
        assert_nulls(&render(&mut plugin, &input), &expected, "version 1");
        assert_eq!(plugin.get("Tracker Port"), "9123");
        assert_eq!(plugin.get("Invert Pitch"), "On");
        assert!(!plugin.controller.is_dirty());
    }
}

#[test]
fn a_project_sounds_the_same_without_its_files_and_can_still_be_changed() {
    let folder = tempfile::tempdir().unwrap();
    let [sofa, eq] = ["tête à moi.sofa", "eq.txt"].map(|name| folder.path().join(name));
    fs::copy(fixture("toy-head.sofa"), &sofa).unwrap();
    fs::copy(fixture("toy-eq.txt"), &eq).unwrap();
    let only_paths =
        json!({ "version": 1, "parameters": { "method": "ls" }, "sofa_path": sofa, "eq_path": eq });
    let input = noise(9, 1000);
    let mut first = instance(Format::Clap);
    assert!(first.controller.load(only_paths.to_string().as_bytes()));
    let saved = first.controller.save();
    let before = render(&mut first, &input);
    drop(first);
    folder.close().unwrap();

    let mut second = instance(Format::Vst3);
    assert!(second.controller.load(&saved));
    assert!(render(&mut second, &input) == before);
    assert_eq!(second.controller.save(), saved);
    assert_eq!(
        serde_json::from_slice::<Value>(&saved).unwrap()["sofa_path"],
        json!(sofa)
    );

    let mut options = options(1);
    options.sample_rate_hz = 44_100.0;
    second.activate(Setup {
        sample_rate_hz: 44_100.0,
        ..Setup::offline(9)
    });
    for (name, text) in [("Order", "1"), ("Method", "MagLS"), ("Headphone EQ", "Off")] {
        second.set(name, text);
    }
    let expected = decode(decoder(&toy_head().compact(), &options), &input);
    assert_nulls(&ears(&play(&mut second, &input)), &expected, "changed");
}

#[test]
fn state_loaded_while_active_takes_effect_and_what_it_omits_is_the_default() {
    let input = noise(4, 5000);
    let with_head = json!({ "version": 1, "parameters": { "method": "magls" }, "sofa_path": fixture("toy-head.sofa") });
    let without = json!({ "version": 1, "parameters": { "method": "magls" } });
    for mut plugin in both_formats() {
        plugin.set("Gain", -10);
        render(&mut plugin, &input);
        for (state, head) in [
            (&with_head, toy_head().compact()),
            (&without, Hrtf::built_in()),
        ] {
            assert!(plugin.controller.load(state.to_string().as_bytes()));
            let found = ears(&play(&mut plugin, &input));
            let expected = decode(decoder(&head, &options(1)), &input);
            assert_nulls(
                &from_frame(&found, 4000),
                &from_frame(&expected, 4000),
                head.name(),
            );
        }
    }
}

#[test]
fn state_that_is_refused_changes_nothing() {
    let good = fs::read(fixture("state-1.json")).unwrap();
    let oversized = [&good[..], &vec![b' '; 17 << 20]].concat();
    let newer = br#"{ "version": 2, "parameters": ["another", "shape"] }"#;
    let refused = [
        &[],
        &good[..good.len() / 2],
        &oversized,
        &newer[..],
        b"\x89PNG",
        b"[]",
    ];
    let input = noise(16, 500);
    for mut plugin in both_formats() {
        assert!(plugin.controller.load(&good));
        let (sound, saved) = (render(&mut plugin, &input), plugin.controller.save());
        for state in refused {
            assert!(!plugin.controller.load(state));
        }
        assert_eq!(plugin.controller.save(), saved);
        assert!(render(&mut plugin, &input) == sound);
    }
}

#[test]
fn a_vst3_value_is_saved_even_if_no_block_follows_it() {
    let mut plugin = instance(Format::Vst3);
    plugin.activate(Setup::live(4));
    let gain = plugin.id("Gain");
    plugin.controller.set_without_block(gain, 0.5);
    assert_eq!(plugin.get("Gain"), "-20.00");
    let saved: Value = serde_json::from_slice(&plugin.controller.save()).unwrap();
    assert_eq!(saved["parameters"]["gain"], -20.0);
}

#[test]
fn a_copy_that_cannot_be_read_is_saved_again() {
    let good: Value = serde_json::from_slice(&fs::read(fixture("state-1.json")).unwrap()).unwrap();
    // "AuHd" and "AuEq", each with version 9.
    let copies = [("QXVIZAkA", "QXVFcQkA"), ("not Base64!", "AAAA")];
    for mut plugin in both_formats() {
        for (sofa_data, eq_data) in copies {
            for sofa_path in [
                Value::Null,
                json!("away.sofa"),
                json!(fixture("toy-head.sofa")),
            ] {
                let state = json!({ "version": 1, "sofa_data": sofa_data, "eq_data": eq_data, "sofa_path": sofa_path });
                load(&mut plugin, &good);
                load(&mut plugin, &state);
                let saved = saved(&mut plugin);
                for key in ["sofa_data", "eq_data", "sofa_path"] {
                    assert_eq!(saved[key], state[key], "{key}");
                }
            }
        }
    }
}

#[test]
fn a_stored_eq_that_is_too_loud_is_kept_but_not_played() {
    let stored = fs::read(fixture("../../../tests/hrtf/fixtures/eq-resonant-v1.bin")).unwrap();
    let state = json!({ "version": 1, "parameters": { "method": "magls" }, "eq_data": BASE64.encode(stored) });
    let log = log_of(|| {
        let input = noise(4, 1000);
        for mut plugin in both_formats() {
            load(&mut plugin, &state);
            assert_nulls(
                &render(&mut plugin, &input),
                &decode(built_in_decoder(1), &input),
                "no EQ",
            );
            assert_eq!(saved(&mut plugin)["eq_data"], state["eq_data"]);
        }
    });
    assert_eq!(
        log.matches("The headphone EQ is not played").count(),
        2,
        "{log}"
    );
}
