//! What projects made with the release rely on. The fixtures were recorded from its build, and are
//! never edited.

use std::fs;

use serde_json::{Value, json};
use test_host::{Format, Library, Plugin};

use crate::support::*;

const KEPT_FRAMES: usize = 512;

/// A parameter's meaning, as a host sees it: its text wherever that changes from 0 to 1, if it
/// is a list, and else at five points.
fn describe(plugin: &mut Plugin, id: u32) -> Value {
    let default = plugin.controller.text(id);
    let mut texts = Vec::from_iter((0..=64).map(|step| {
        (plugin.controller).set_without_block(id, f64::from(step) / 64.0);
        (step, plugin.controller.text(id))
    }));
    texts.dedup_by(|next, last| next.1 == last.1);
    if texts.len() == 65 {
        texts.retain(|(step, _)| step % 16 == 0);
    }
    let texts = Vec::from_iter(texts.iter().map(|(step, text)| format!("{step}/64 {text}")));
    let found = plugin.parameters.iter().find(|found| found.id == id);
    let found = found.unwrap();
    json!([id, found.name, found.is_automatable, default, texts])
}

#[test]
fn parameters_keep_their_ids_names_defaults_ranges_and_choices() {
    let promised = fs::read(fixture("release-1/parameters.json")).unwrap();
    let promised: Vec<Value> = serde_json::from_slice(&promised).unwrap();
    assert_eq!(promised.len(), 20);
    for format in Format::BOTH {
        let mut plugin = Library::under_test(format).instantiate();
        for promise in &promised {
            let id = promise[0].as_u64().unwrap() as u32;
            assert_eq!(describe(&mut plugin, id), *promise, "{format:?}");
        }
    }
}

/// Two seconds of a second-order SN3D source on 25 channels, and a pair after order 3. Any
/// following of the input would change how it sounds.
fn material() -> Vec<Vec<f32>> {
    let mut state = 1u32;
    let mut noise = || {
        Vec::from_iter((0..96_000).map(|_| {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            0.1 * (state as i32 as f32 / i32::MAX as f32)
        }))
    };
    let mut bus = panned(&noise(), 2, 25);
    (bus[16], bus[17]) = (noise(), noise());
    bus
}

#[test]
fn saved_projects_sound_as_they_did_and_lose_nothing() {
    let input = material();
    for name in ["ls", "magls", "ls-own-head", "magls-fuma"] {
        let read = |ending| fs::read(fixture(&format!("release-1/{name}.{ending}"))).unwrap();
        let (state, sound) = (read("json"), read("f32"));
        let samples = Vec::from_iter(sound.as_chunks().0.iter().map(|&b| f32::from_le_bytes(b)));
        let expected = [0, 1].map(|ear| samples[ear * KEPT_FRAMES..][..KEPT_FRAMES].to_vec());
        for mut plugin in both_formats() {
            assert!(plugin.controller.load(&state));
            let found = render(&mut plugin, &input);
            let found = from_frame(&found, input[0].len() - KEPT_FRAMES);
            // MagLS carries each frequency's rounding into the next one's phase.
            let limit_db = if name.starts_with("ls") {
                NULL_DB
            } else {
                -70.0
            };
            let error_db = error_db(&found, &expected);
            assert!(error_db < limit_db, "{name}: {error_db:.1} dB");
            assert!(!plugin.controller.is_dirty());

            let [old, new] = [&state, &plugin.controller.save()]
                .map(|bytes| serde_json::from_slice::<Value>(bytes).unwrap());
            for (id, value) in old["parameters"].as_object().unwrap() {
                assert_eq!(new["parameters"][id], *value, "{id}");
            }
            for key in ["sofa_path", "sofa_data", "eq_path", "eq_data"] {
                assert_eq!(new[key], old[key], "{key}");
            }
        }
    }
}
