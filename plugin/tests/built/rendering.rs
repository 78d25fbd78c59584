//! Offline renders wait for the filters and repeat exactly; playback never waits.

use std::thread;
use std::time::{Duration, Instant};

use test_host::{Audio, Plugin, Setup, Wiring};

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
    let deadline = Instant::now() + Duration::from_secs(120);
    while !is_there(&ears(&play(plugin, input))) {
        assert!(Instant::now() < deadline, "the filters never came");
        thread::sleep(Duration::from_millis(10));
    }
}
