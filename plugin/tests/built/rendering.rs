//! Offline renders wait for the filters and repeat exactly; playback never waits.

use std::thread;
use std::time::Duration;

use auricle::Hrtf;
use serde_json::json;
use test_host::{Audio, Format, Library, Plugin, Setup, Wiring};

use crate::support::*;

/// With `dawdle`, the worker has time between blocks to run ahead of the render.
fn automated_render(plugin: &mut Plugin, dawdle: Duration) -> Ears {
    let automation = [
        ("Order", "Auto"),
        ("Yaw", "50"),
        ("Order", "1"),
        ("Method", "Perceptual"),
        ("Raw HRTF", "On"),
        ("Head-locked", "On"),
        ("Method", "LS"),
    ];
    let mut audio = Audio::new(noise(9, 700 * automation.len()), 9, Wiring::Separate);
    plugin.activate(Setup::offline(9));
    for (step, (name, text)) in automation.into_iter().enumerate() {
        plugin.set(name, text);
        // A block of no frames delivers the value early, as hosts do when they flush parameters.
        plugin.active().process(&mut audio, 0..0);
        thread::sleep(dawdle);
        plugin.play(&mut audio, 700 * step..700 * (step + 1), 100);
    }
    ears(&audio)
}

#[test]
fn a_render_with_automation_is_the_same_every_time() {
    let hurried = both_formats().map(|mut plugin| automated_render(&mut plugin, Duration::ZERO));
    let slow =
        both_formats().map(|mut plugin| automated_render(&mut plugin, Duration::from_millis(20)));
    let renders: Vec<Ears> = hurried.chain(slow).collect();
    assert!(renders[0][0].iter().any(|&sample| sample != 0.0));
    assert!(renders.iter().all(|render| *render == renders[0]));
}

#[test]
fn a_render_that_follows_playback_holds_nothing_of_it() {
    let input = noise(9, 1000);
    let mut reference = built_in_decoder(1);
    reference.set_orientation(auricle::HeadOrientation::from_degrees(-70.0, 0.0, 0.0));
    let expected = decode(reference, &input);
    for mut plugin in both_formats() {
        plugin.activate(Setup::live(9));
        play_until(&mut plugin, &input, |ears| {
            ears[0].iter().any(|&x| x != 0.0)
        });
        plugin.set("Order", 1);
        plugin.set("Yaw", -70);
        plugin.controller.set_offline(true);
        assert_nulls(&ears(&play(&mut plugin, &input)), &expected, "render");
    }
}

#[test]
fn playback_comes_to_the_same_filters_without_waiting_for_them() {
    let input = noise(16, 1000);
    for mut plugin in both_formats() {
        plugin.activate(Setup::live(16));
        for (text, order) in [("Auto", 3), ("2", 2)] {
            let expected = from_frame(&decode(built_in_decoder(order), &input), 256);
            plugin.set("Order", text);
            play_until(&mut plugin, &input, |ears| {
                error_db(&from_frame(ears, 256), &expected) < NULL_DB
            });
        }
    }
}

fn play_until(plugin: &mut Plugin, input: &[Vec<f32>], is_there: impl Fn(&Ears) -> bool) {
    until(|| is_there(&ears(&play(plugin, input))));
}

#[test]
fn a_fast_render_that_is_not_flagged_starts_at_once_through_the_projects_head() {
    let head = Hrtf::from_path(fixture("toy-head.sofa")).unwrap().compact();
    let input = noise(25, 600);
    // No other test designs for these rates, so nothing is ready beforehand.
    let cases = [(47_000.0, true), (49_000.0, false)];
    for (mut plugin, (sample_rate_hz, is_loaded_first)) in both_formats().zip(cases) {
        let state = json!({ "version": 1, "parameters": { "method": "magls" }, "sofa_path": fixture("toy-head.sofa") });
        if is_loaded_first {
            load(&mut plugin, &state);
        }
        plugin.activate(Setup {
            sample_rate_hz,
            ..Setup::live(25)
        });
        if !is_loaded_first {
            load(&mut plugin, &state);
        }
        let found = ears(&play(&mut plugin, &input));
        let mut options = options(4);
        options.sample_rate_hz = sample_rate_hz;
        assert_nulls(
            &found,
            &decode(decoder(&head, &options), &input),
            sample_rate_hz,
        );
    }
}

#[test]
fn the_default_method_sounds_from_the_first_frame_too() {
    for (format, sample_rate_hz) in Format::BOTH.into_iter().zip([45_000.0, 46_000.0]) {
        let mut plugin = Library::under_test(format).instantiate();
        plugin.activate(Setup {
            sample_rate_hz,
            ..Setup::live(64)
        });
        let [left, _] = ears(&play(&mut plugin, &noise(64, 100)));
        assert!(left.iter().any(|sample| sample.abs() > 0.01));
    }
}

#[test]
fn automation_lands_on_its_frame() {
    let changes = [
        (0, "Roll", "5"),
        (777, "Gain", "-12"),
        (1500, "Yaw", "61"),
        (1500, "Order", "1"),
        (3001, "Gain", "3"),
        (4000, "Bypass", "On"),
    ];
    let input = noise(9, 4096);
    let setup = Setup {
        max_frames: 4096,
        ..Setup::offline(9)
    };
    for format in Format::BOTH {
        let [mut whole, mut cut] = [(); 2].map(|()| instance(format));
        let [mut in_whole, mut in_cut] =
            [(); 2].map(|()| Audio::new(input.clone(), 9, Wiring::InPlace));
        whole.activate(setup);
        cut.activate(setup);
        let mut played = 0;
        for (frame, name, text) in changes {
            let id = whole.id(name);
            let value = whole.controller.parse(id, text).unwrap();
            whole.active().set_at(frame as u32, id, value);
            cut.play(&mut in_cut, played..frame, 4096);
            cut.set(name, text);
            played = frame;
        }
        whole.play(&mut in_whole, 0..4096, 4096);
        cut.play(&mut in_cut, played..4096, 4096);
        assert_nulls(&ears(&in_whole), &ears(&in_cut), format);
    }
}

/// A lost wake-up would leave the render waiting for ever.
#[test]
fn the_worker_hears_of_every_change_however_it_falls() {
    let input = noise(4, 2000);
    for mut plugin in both_formats() {
        plugin.activate(Setup::offline(4));
        let mut audio = Audio::new(input.clone(), 4, Wiring::Separate);
        for frame in 0..2000 {
            plugin.set("Method", ["LS", "MagLS"][frame % 2]);
            plugin.play(&mut audio, frame..frame + 1, 1);
        }
        let expected = decode(built_in_decoder(1), &input);
        plugin.active().reset();
        assert_nulls(
            &ears(&play(&mut plugin, &input)),
            &expected,
            "the last method",
        );
    }
}
