//! `Follow Input`, with no editor.

use std::f32::consts::{FRAC_1_SQRT_2, TAU};

use auricle::Normalisation::{self, Fuma, N3d, Sn3d};
use serde_json::json;
use test_host::{Audio, Format, Plugin, Setup, Told, Wiring};

use crate::support::*;

const SECOND: usize = 48_000;
const WAKING_FRAMES: usize = SECOND / 20;

fn source(order: usize, channels: usize, frames: usize) -> Vec<Vec<f32>> {
    panned(&noise(1, frames)[0], order, channels)
}

fn as_n3d(mut bus: Vec<Vec<f32>>) -> Vec<Vec<f32>> {
    for (acn, channel) in bus.iter_mut().enumerate() {
        let gain = (2.0 * acn.isqrt() as f32 + 1.0).sqrt();
        channel.iter_mut().for_each(|sample| *sample *= gain);
    }
    bus
}

/// Order 2, from the table in Malham's thesis: W X Y Z R S T U V.
fn as_fuma(mut bus: Vec<Vec<f32>>) -> Vec<Vec<f32>> {
    let (acn, wide) = (bus.clone(), 2.0 / 3f32.sqrt());
    let sources = [
        (0, FRAC_1_SQRT_2),
        (3, 1.0),
        (1, 1.0),
        (2, 1.0),
        (6, 1.0),
        (7, wide),
        (5, wide),
        (8, wide),
        (4, wide),
    ];
    for (channel, (source, gain)) in bus.iter_mut().zip(sources) {
        *channel = acn[source].iter().map(|sample| gain * sample).collect();
    }
    bus
}

fn decoded(order: usize, normalisation: Normalisation, input: &[Vec<f32>]) -> Ears {
    let mut decoder = built_in_decoder(order);
    decoder.set_normalisation(normalisation);
    decode(decoder, input)
}

#[track_caller]
fn assert_nulls_from(frame: usize, found: &Ears, expected: &Ears) {
    assert_nulls(
        &from_frame(found, frame),
        &from_frame(expected, frame),
        frame,
    );
}

/// One that has settled on first-order SN3D, on 16 channels.
fn settled(format: Format) -> Plugin {
    let mut plugin = instance(format);
    render(&mut plugin, &source(1, 16, SECOND));
    plugin
}

#[test]
fn sn3d_of_a_lower_order_is_found_told_once_and_remembered() {
    let input = source(3, 36, SECOND + 5000);
    let expected = decoded(3, Sn3d, &input);
    for format in Format::BOTH {
        let mut plugin = instance(format);
        assert_eq!(plugin.get("Follow Input"), "On");
        assert_nulls_from(SECOND, &render(&mut plugin, &input), &expected);
        assert_eq!(
            [plugin.get("Normalisation"), plugin.get("Order")],
            ["SN3D", "Auto"]
        );
        let id = plugin.id("Normalisation");
        until(|| plugin.controller.told().len() >= 3 && plugin.controller.is_dirty());
        assert_eq!(
            plugin.controller.told(),
            [Told::Begin(id), Told::Set(id, 0.5), Told::End(id)]
        );

        let mut reopened = instance(format);
        load(&mut reopened, &saved(&mut plugin));
        // Hosts try other widths as they load a plugin.
        reopened.activate(Setup::offline(1));
        reopened.activate(Setup::live(36));
        assert_nulls_from(0, &ears(&play(&mut reopened, &input)), &expected);
        assert!(!reopened.controller.is_dirty());
    }
}

#[test]
fn playback_follows_without_waiting() {
    let input = source(2, 25, 5000);
    let expected = from_frame(&decoded(2, Sn3d, &input), 256);
    for mut plugin in both_formats() {
        plugin.activate(Setup::live(25));
        until(|| {
            error_db(
                &from_frame(&ears(&play(&mut plugin, &input)), 256),
                &expected,
            ) < NULL_DB
        });
    }
}

#[test]
fn whatever_settles_the_normalisation_is_saved_and_never_overruled() {
    let sn3d = source(1, 16, SECOND);
    let settlers: [fn(&mut Plugin); 3] = [
        |plugin| _ = render(plugin, &as_n3d(source(3, 16, 2 * SECOND))),
        |plugin| {
            ["FuMa", "N3D"]
                .into_iter()
                .for_each(|text| plugin.set("Normalisation", text))
        },
        |plugin| {
            render(plugin, &source(1, 16, SECOND));
            assert_eq!(plugin.get("Normalisation"), "SN3D");
            plugin.set("Normalisation", "N3D");
            play(plugin, &noise(16, 1));
        },
    ];
    for (settle, format) in settlers.into_iter().zip(Format::BOTH.into_iter().cycle()) {
        let (mut plugin, mut reopened) = (instance(format), instance(format));
        settle(&mut plugin);
        load(&mut reopened, &saved(&mut plugin));
        for plugin in [&mut plugin, &mut reopened] {
            render(plugin, &sn3d);
            assert_eq!(plugin.get("Normalisation"), "N3D");
        }
    }
    for mut plugin in both_formats() {
        plugin.set("Normalisation", "N3D");
        render(&mut plugin, &sn3d);
        assert_eq!(
            plugin.get("Normalisation"),
            "SN3D",
            "the same value decides nothing"
        );
    }
}

#[test]
fn a_channel_that_wakes_raises_the_order_within_50_ms_for_good() {
    let (third, first) = (source(3, 16, 2 * WAKING_FRAMES), source(1, 16, SECOND));
    for (format, offline) in Format::BOTH
        .into_iter()
        .flat_map(|f| [(f, true), (f, false)])
    {
        let mut plugin = settled(format);
        plugin.activate(Setup {
            offline,
            ..Setup::live(16)
        });
        assert_nulls_from(
            0,
            &ears(&play(&mut plugin, &first)),
            &decoded(1, Sn3d, &first),
        );
        assert_nulls_from(
            WAKING_FRAMES,
            &ears(&play(&mut plugin, &third)),
            &decoded(3, Sn3d, &third),
        );
        assert_nulls_from(
            256,
            &ears(&play(&mut plugin, &first)),
            &decoded(3, Sn3d, &first),
        );
    }
}

#[test]
fn another_width_or_switching_off_plays_the_buss_order_again() {
    let mut plugin = settled(Format::Clap);
    let input = source(1, 16, 1000);
    plugin.set("Follow Input", "Off");
    plugin.active().reset();
    assert_nulls_from(
        0,
        &ears(&play(&mut plugin, &input)),
        &decoded(3, Sn3d, &input),
    );
    plugin.deactivate();
    plugin.set("Follow Input", "On");
    assert_nulls_from(0, &render(&mut plugin, &input), &decoded(1, Sn3d, &input));
    plugin.activate(Setup::offline(9));
    assert_nulls_from(0, &render(&mut plugin, &input), &decoded(3, Sn3d, &input));
}

#[test]
fn clicks_impulse_responses_and_stereo_change_nothing() {
    let mut click = vec![0.0; 2 * SECOND];
    click[100] = 1.0;
    let decay =
        |(frame, sample): (usize, &f32)| 4.0 * sample * (-4.0 * frame as f32 / SECOND as f32).exp();
    let response = Vec::from_iter(noise(1, 2 * SECOND)[0].iter().enumerate().map(decay));
    let mut stereo = source(0, 16, 2 * SECOND);
    stereo[1] = stereo[0].clone();
    for input in [
        as_n3d(panned(&click, 1, 16)),
        as_n3d(panned(&response, 1, 16)),
        stereo,
    ] {
        let mut plugin = instance(Format::Vst3);
        assert_nulls_from(0, &render(&mut plugin, &input), &decoded(3, N3d, &input));
        assert_eq!(saved(&mut plugin)["following"]["order_is_sure"], false);
    }
}

#[test]
fn the_pair_stays_where_the_bus_puts_it_and_is_not_listened_to() {
    let frames = SECOND + 5000;
    for (bus, normalisation) in [
        (source(2, 27, frames), Sn3d),
        (as_fuma(source(2, 27, frames)), Fuma),
    ] {
        let input = [&bus[..25], &noise(3, frames)[1..]].concat();
        let mut reference = built_in_decoder(2);
        reference.set_normalisation(normalisation);
        reference.set_head_locked(Some(25));
        let expected = decode(reference, &input);
        let (mut plugin, mut reopened) = (instance(Format::Vst3), instance(Format::Clap));
        plugin.set("Head-locked", "On");
        assert_nulls_from(SECOND, &render(&mut plugin, &input), &expected);
        load(&mut reopened, &saved(&mut plugin));
        assert_nulls_from(0, &render(&mut reopened, &input), &expected);
    }
}

#[test]
fn a_finding_takes_effect_on_the_same_frame_in_any_blocks_and_does_not_click() {
    let frames = 2 * SECOND;
    let swell = |frame: usize| (frame as f32 / 2000.0).min(1.0);
    let note = |frame: usize| 0.2 * swell(frame) * (TAU * frame as f32 / 436.0).sin();
    let mut input = panned(&Vec::from_iter((0..frames).map(note)), 1, 16);
    // Orders 2 and 3 wake up one soon after the other.
    for (channel, start) in [(6, 70_000), (12, 70_400)] {
        input[channel] = Vec::from_iter((0..frames).map(|frame| note(frame.saturating_sub(start))));
    }
    let state = json!({ "version": 1, "parameters": { "method": "magls", "follow_input": true } });
    let render_in = |plugin: &mut Plugin, block_frames| {
        load(plugin, &state);
        plugin.activate(Setup {
            max_frames: 4096,
            ..Setup::offline(16)
        });
        let mut audio = Audio::new(input.clone(), 16, Wiring::Separate);
        plugin.play(&mut audio, 0..frames, block_frames);
        assert_eq!(plugin.get("Normalisation"), "SN3D");
        ears(&audio)
    };
    for mut plugin in both_formats() {
        let first = render_in(&mut plugin, 441);
        assert!(render_in(&mut plugin, 441) == first);
        assert_nulls(&render_in(&mut plugin, 4096), &first, "long blocks");
        assert_nulls(&render_in(&mut plugin, 50), &first, "short blocks");
        let corner_db = corner_db(first.iter().map(Vec::as_slice));
        assert!(corner_db < -50.0, "{corner_db} dB");
    }
}

#[test]
fn a_vst3_ambisonic_arrangement_does_not_decide_alone() {
    let mut plugin = instance(Format::Vst3);
    for input in [vec![vec![0.0; SECOND]; 16], as_n3d(source(3, 16, SECOND))] {
        render(&mut plugin, &input);
        assert!(plugin.controller.input_bus().is_ambisonic);
        assert_eq!(plugin.get("Normalisation"), "N3D");
    }
}
