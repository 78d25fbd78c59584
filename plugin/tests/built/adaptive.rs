//! Adaptive decoding: against the library, and its latency as the host sees it.

use auricle::{Decoder, HeadOrientation, Hrtf, Input, Normalisation, Order, Room};
use test_host::{Plugin, Setup, Told};

use crate::support::*;

fn reference(order: usize) -> (auricle::DecoderControl, Decoder) {
    let mut options = options(order);
    options.adaptive = true;
    Decoder::from_filters(&auricle::Filters::design(&Hrtf::built_in(), &options).unwrap())
}

fn adaptive() -> impl Iterator<Item = Plugin> {
    both_formats().map(|mut plugin| {
        plugin.set("Adaptive", "On");
        plugin
    })
}

#[test]
fn it_nulls_with_the_library_and_its_latency_adds_to_that_of_capsules() {
    let cases = [
        ("Ambisonics", Input::Ambisonics, 2, 512),
        ("Ambisonics", Input::Ambisonics, 4, 512),
        ("Ambeo", Input::Ambeo, 1, 640),
    ];
    for (name, input, order, latency_frames) in cases {
        let channels = Order::new(order).unwrap().channels();
        let mut bus = panned(&noise(1, 4000)[0], order.min(3), channels);
        bus.extend(noise(3, 4000).split_off(1));
        let (mut control, mut decoder) = reference(order);
        control.set_input(input).unwrap();
        control.set_room(Room::Studio);
        decoder.set_normalisation(Normalisation::Sn3d);
        decoder.set_orientation(HeadOrientation::from_degrees(-58.0, 0.0, 0.0));
        decoder.set_head_locked(Some(channels));
        let expected = decode(decoder, &bus);
        for mut plugin in adaptive() {
            let settings = [
                ("Input", name),
                ("Room", "Studio"),
                ("Normalisation", "SN3D"),
                ("Yaw", "-58"),
                ("Head-locked", "On"),
            ];
            (settings.iter()).for_each(|(name, text)| plugin.set(name, text));
            let error_db = error_db(&render(&mut plugin, &bus), &expected);
            assert!(error_db < -70.0, "{name}, order {order}: {error_db} dB");
            assert_eq!(plugin.controller.latency_frames(), latency_frames);
        }
    }
}

#[test]
fn switching_it_waits_for_a_restart_and_bypass_is_as_late() {
    let bus = panned(&noise(1, 4000)[0], 1, 4);
    let (before, after) = (
        decode(built_in_decoder(1), &bus),
        decode(reference(1).1, &bus),
    );
    for mut plugin in both_formats() {
        plugin.set("Follow Input", "Off");
        plugin.activate(Setup::offline(4));
        plugin.set("Adaptive", "On");
        assert_nulls(&ears(&play(&mut plugin, &bus)), &before, "before");
        until(|| plugin.controller.told() == [Told::Restart]);
        assert_eq!(plugin.controller.latency_frames(), 0);
        assert!(error_db(&render(&mut plugin, &bus), &after) < -70.0);
        assert_eq!(plugin.controller.latency_frames(), 512);

        plugin.set("Bypass", "On");
        let passed = play(&mut plugin, &bus);
        assert!((0..4).all(|channel| passed.output(channel)[3000..] == bus[channel][2488..3488]));

        plugin.set("Bypass", "Off");
        plugin.set("Adaptive", "Off");
        play(&mut plugin, &bus);
        assert_nulls(&render(&mut plugin, &bus), &before, "off again");
        assert_eq!(plugin.controller.latency_frames(), 0);
    }
}

#[test]
fn it_goes_by_the_order_that_is_heard() {
    let bus = panned(&noise(1, 72_000)[0], 1, 25);
    let mut decoder = reference(1).1;
    decoder.set_normalisation(Normalisation::Sn3d);
    let expected = from_frame(&decode(decoder, &bus[..4]), 60_000);
    for mut plugin in adaptive() {
        let error_db = error_db(&from_frame(&render(&mut plugin, &bus), 60_000), &expected);
        assert!(error_db < -50.0, "{error_db} dB");
    }
}
