//! `auricle info` on audio.

use serde_json::{Value, json};

use crate::support::*;

fn report(folder: &Folder, options: &str) -> Value {
    serde_json::from_str(&folder.run(&format!("info in.wav --json {options}")).stdout).unwrap()
}

#[track_caller]
fn assert_near(value: &Value, expected: f64) {
    assert!(
        (value.as_f64().unwrap() - expected).abs() < 0.01,
        "{value} is not {expected}"
    );
}

#[test]
fn a_source_is_found_in_every_normalisation() {
    let folder = Folder::new();
    let sound = noise(1, 30_000);
    for (name, gains, options) in [
        ("N3D", n3d_gains(-115.0, 25.0), ""),
        ("SN3D", sn3d_gains(-115.0, 25.0), ""),
        ("FuMa", fuma_gains(-115.0, 25.0), "--norm fuma"),
    ] {
        folder.write("in.wav", &panned(&sound, &gains));
        let report = report(&folder, options);
        assert_eq!(
            (&report["container"], &report["order"]),
            (&json!("WAV"), &json!(3))
        );
        assert_eq!(report["normalisation"], name);
        assert_near(&report["main_direction"]["azimuth_deg"], -115.0);
        assert_near(&report["main_direction"]["elevation_deg"], 25.0);
        assert_near(&report["main_direction"]["directness"], 1.0);
        let second_order = gains[4..9].iter().map(|gain| gain * gain).sum::<f64>() / 5.0;
        let level_db = 10.0 * (second_order * energy(&sound) / 30_000.0).log10();
        assert_near(&report["order_levels_dbfs"][2], level_db);
        let text = folder.run(&format!("info in.wav {options}")).stdout;
        assert!(text.contains("azimuth -115°, elevation 25°"), "{text}");
    }
}

#[test]
fn diffuse_sound_has_no_direction_and_silent_orders_no_level() {
    let folder = Folder::new();
    folder.write(
        "in.wav",
        &[noises(4, 30_000), vec![vec![0.0; 30_000]; 5]].concat(),
    );
    let report = report(&folder, "");
    assert_eq!(
        (&report["order"], &report["order_heard"]),
        (&json!(2), &json!(1))
    );
    assert!(report["main_direction"].is_null() && report["order_levels_dbfs"][2].is_null());
}

#[test]
fn a_file_that_is_not_ambisonic_is_still_described() {
    let folder = Folder::new();
    folder.write("in.wav", &noises(5, 24_000));
    let report = report(&folder, "");
    assert_eq!(
        (&report["channels"], &report["duration_s"]),
        (&json!(5), &json!(0.5))
    );
    assert!(report["order"].is_null());
    assert!(
        report["notes"][0]
            .as_str()
            .unwrap()
            .contains("no ambisonic order")
    );
}
