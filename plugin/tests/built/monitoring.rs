//! Loudspeakers, capsules, TBE, the room and swapped ears, against the library.

use auricle::{ChannelOrder, Decoder, Filters, HeadOrientation, Hrtf, Input, InputFormat, Room};
use test_host::PortRequest::Surround;
use test_host::{ClapController, Format, Plugin, Setup, Told};

use crate::support::*;

fn reference(format: impl Into<InputFormat>, order: usize, room: Room) -> Decoder {
    let filters = Filters::design(&Hrtf::built_in(), &options(order)).unwrap();
    let (mut control, mut decoder) = Decoder::from_filters(&filters);
    control.set_input(format).unwrap();
    control.set_room(room);
    decoder.set_orientation(HeadOrientation::from_degrees(37.0, 0.0, 0.0));
    decoder
}

fn turned() -> impl Iterator<Item = Plugin> {
    both_formats().map(|mut plugin| {
        plugin.set("Yaw", 37);
        plugin
    })
}

#[test]
fn every_kind_of_input_nulls_with_the_library_in_a_room_and_has_its_latency() {
    let cases = [
        ("Quad", Input::Quad, 7, 0),
        ("9.1.6", Input::Surround916, 7, 0),
        ("H3-VR", Input::H3Vr, 1, 128),
        ("em32", Input::Em32, 4, 1024),
        ("TBE", Input::Tbe, 2, 0),
    ];
    for (name, input, order, latency_frames) in cases {
        let channels = input.channels().unwrap();
        let bus = noise(channels + 2, 3000);
        let mut decoder = reference(input, order, Room::Studio);
        decoder.set_room_level_db(-3.0);
        decoder.set_lfe_gain(10f32.powf(0.3));
        decoder.set_head_locked(Some(channels));
        let expected = decode(decoder, &bus);
        for mut plugin in turned() {
            let settings = [
                ("Input", name),
                ("Room", "Studio"),
                ("Room Level", "-3"),
                ("LFE Gain", "6"),
                ("Head-locked", "On"),
                ("Normalisation", "FuMa"),
            ];
            settings
                .iter()
                .for_each(|(name, text)| plugin.set(name, text));
            let error_db = error_db(&render(&mut plugin, &bus), &expected);
            assert!(error_db < -90.0, "{name}: {error_db} dB");
            assert_eq!(plugin.controller.latency_frames(), latency_frames);
            assert!(plugin.active().tail_frames() > 12_000, "the room rings");
        }
    }
}

#[test]
fn channels_follow_the_host_unless_an_order_is_chosen() {
    let bus = noise(10, 1000);
    // 7.1.2, which both formats give in WAV's order, with top sides.
    let speakers = &[0, 1, 2, 3, 4, 5, 9, 10, 24, 25];
    for (choice, order) in [
        ("Host", ChannelOrder::Wav),
        ("Dolby", ChannelOrder::Dolby),
        ("Pro Tools", ChannelOrder::ProTools),
    ] {
        let expected = decode(
            reference(InputFormat::new(Input::Surround712, order), 3, Room::Off),
            &bus,
        );
        for mut plugin in turned() {
            [
                ("Input", "7.1.2"),
                ("Order", "3"),
                ("Channel Order", choice),
            ]
            .iter()
            .for_each(|(name, text)| plugin.set(name, text));
            plugin.activate(Setup {
                speakers,
                ..Setup::offline(10)
            });
            assert_nulls(&ears(&play(&mut plugin, &bus)), &expected, choice);
        }
    }

    let film = [0, 2, 1, 4, 5, 3];
    let mut plugin = turned().next().unwrap();
    plugin.set("Input", "5.1");
    let clap = plugin.controller_as::<ClapController>();
    assert!(!clap.configure(Surround(&[0, 1, 8]), None, true));
    assert!(clap.configure(Surround(&film), None, true));
    assert_eq!(clap.channel_map(), film);
    plugin.processor = Some(clap.activate_as_it_is(Setup::offline(6)));
    let in_wav_order = [0, 2, 1, 5, 3, 4].map(|channel| bus[channel].clone());
    let expected = decode(reference(Input::Surround51, 7, Room::Off), &in_wav_order);
    assert_nulls(&ears(&play(&mut plugin, &bus[..6])), &expected, "film");
}

#[test]
fn vst3_puts_the_wides_last() {
    let bus = noise(16, 1000);
    let speakers = &[0, 1, 2, 3, 4, 5, 9, 10, 12, 14, 15, 17, 24, 25, 59, 60];
    let mut plugin = turned().last().unwrap();
    plugin.set("Input", "9.1.6");
    plugin.activate(Setup {
        speakers,
        ..Setup::offline(16)
    });
    let in_wav_order = [&bus[..6], &bus[14..], &bus[6..14]].concat();
    let expected = decode(reference(Input::Surround916, 7, Room::Off), &in_wav_order);
    assert_nulls(&ears(&play(&mut plugin, &bus)), &expected, "wides");
}

#[test]
fn a_followed_pair_is_stereo_while_it_is_that_wide_and_input_is_not_written() {
    let bus = noise(4, 1000);
    let stereo = decode(reference(Input::Stereo, 7, Room::Off), &bus[..2]);
    let [omni, scene] =
        [0, 1].map(|order| decode(reference(Input::Ambisonics, order, Room::Off), &bus));
    for mut plugin in turned() {
        assert_nulls(&render(&mut plugin, &bus[..2]), &stereo, "stereo");
        assert_eq!(saved(&mut plugin)["parameters"]["input"], "ambisonics");
        assert_nulls(&render(&mut plugin, &bus), &scene, "wider");
        plugin.deactivate();
        plugin.set("Follow Input", "Off");
        assert_nulls(&render(&mut plugin, &bus[..2]), &omni, "not followed");
    }
}

#[test]
fn the_check_rests_for_other_inputs() {
    let bus = panned(&noise(1, 48_000)[0], 1, 4);
    for mut plugin in both_formats() {
        plugin.set("Input", "Quad");
        render(&mut plugin, &bus);
        assert_eq!(plugin.get("Normalisation"), "N3D");
        assert!(saved(&mut plugin).get("following").is_none());
    }
}

#[test]
fn a_new_latency_asks_for_a_restart_and_comes_with_it_and_bypass_is_as_late() {
    let bus = noise(4, 1000);
    let [before, after] =
        [Input::Ambisonics, Input::Ambeo].map(|input| decode(reference(input, 1, Room::Off), &bus));
    for (format, mut plugin) in Format::BOTH.into_iter().zip(turned()) {
        plugin.activate(Setup::offline(4));
        plugin.set("Input", "Ambeo");
        assert_nulls(&ears(&play(&mut plugin, &bus)), &before, "before");
        until(|| plugin.controller.told() == [Told::Restart]);
        assert_eq!(plugin.controller.latency_frames(), 0);
        assert_nulls(&render(&mut plugin, &bus), &after, "after");
        assert_eq!(plugin.controller.latency_frames(), 128);
        assert_eq!(
            plugin.controller.told().contains(&Told::Latency),
            format == Format::Clap
        );

        plugin.set("Bypass", "On");
        let long = noise(4, 4000);
        let passed = play(&mut plugin, &long);
        assert!((0..4).all(|channel| passed.output(channel)[3000..] == long[channel][2872..3872]));
    }
}

#[test]
fn changes_of_room_and_input_do_not_click() {
    let tone = Vec::from_iter((0..48_000).map(|frame| 0.1 * (frame as f32 * 0.03).sin()));
    let bus = panned(&tone, 1, 4);
    let changes = [
        ("Room", "Studio"),
        ("Room Level", "12"),
        ("Room", "Cinema"),
        ("Input", "Quad"),
        ("Swap Ears", "On"),
        ("Room", "Off"),
        ("Input", "Ambisonics"),
    ];
    for mut plugin in both_formats() {
        plugin.set("Follow Input", "Off");
        plugin.activate(Setup::offline(4));
        let mut audio = test_host::Audio::new(bus.clone(), 4, test_host::Wiring::Separate);
        plugin.play(&mut audio, 0..6000, 100);
        for (step, (name, text)) in (1..).zip(changes) {
            plugin.set(name, text);
            plugin.play(&mut audio, 6000 * step..6000 * (step + 1), 100);
        }
        let corner_db = corner_db([0, 1].into_iter().map(|ear| &audio.output(ear)[3000..]));
        assert!(corner_db < -50.0, "{corner_db} dB");
    }
}

#[test]
fn swap_ears_exchanges_them() {
    let bus = noise(4, 1000);
    let [left, right] = decode(built_in_decoder(1), &bus);
    for mut plugin in both_formats() {
        plugin.set("Swap Ears", "On");
        assert!(error_db(&render(&mut plugin, &bus), &[right.clone(), left.clone()]) < -70.0);
    }
}
