//! What comes out is what the library gives.

use auricle::{HeadOrientation, Hrtf, Method, Normalisation};
use test_host::{Audio, Format, Library, Setup, Wiring};

use crate::support::*;

fn only_the_ears_sound(audio: &Audio) -> bool {
    audio
        .outputs()
        .skip(2)
        .flatten()
        .all(|&sample| sample == 0.0)
}

#[test]
fn every_layout_nulls_against_the_library() {
    for order in 1..=7 {
        let input = noise((order + 1) * (order + 1), 1500);
        let mut reference = built_in_decoder(order);
        reference.set_orientation(HeadOrientation::from_degrees(37.0, -21.0, 13.0));
        let expected = decode(reference, &input);
        for mut plugin in both_formats() {
            plugin.set("Yaw", 37);
            plugin.set("Pitch", -21);
            plugin.set("Roll", 13);
            plugin.activate(Setup::offline(input.len()));
            let audio = play(&mut plugin, &input);
            assert_nulls(&ears(&audio), &expected, order);
            assert!(only_the_ears_sound(&audio));
        }
    }
}

#[test]
fn the_defaults_are_the_librarys() {
    let input = noise(4, 1000);
    let options = auricle::DesignOptions::new(auricle::Order::new(1).unwrap(), 48_000.0);
    let expected = decode(decoder(&Hrtf::built_in(), &options), &input);
    for format in Format::BOTH {
        let mut plugin = Library::under_test(format).instantiate();
        assert_nulls(&render(&mut plugin, &input), &expected, format);
    }
}

#[test]
fn a_bus_of_any_width_plays_at_the_order_that_fits() {
    for mut plugin in both_formats() {
        plugin.set("Follow Input", "Off");
        for (inputs, outputs, order) in [(10, 2, 2), (26, 26, 4), (6, 64, 1), (2, 2, 0), (4, 1, 1)]
        {
            let input = noise(inputs, 1000);
            let mut audio = Audio::new(input.clone(), outputs, Wiring::Separate);
            plugin.activate(Setup {
                outputs,
                ..Setup::offline(inputs)
            });
            plugin.play(&mut audio, 0..1000, 128);
            let expected = decode(built_in_decoder(order), &input);
            if outputs == 1 {
                let mixed =
                    Vec::from_iter((0..1000).map(|at| (expected[0][at] + expected[1][at]) / 2.0));
                let found = audio.output(0).to_vec();
                assert_nulls(&[found.clone(), found], &[mixed.clone(), mixed], "mono");
            } else {
                assert_nulls(&ears(&audio), &expected, inputs);
                assert!(only_the_ears_sound(&audio));
            }
        }
    }
}

#[test]
fn each_parameter_does_what_the_library_does() {
    let input = noise(25, 1000);
    let designed = |change: fn(&mut auricle::DesignOptions)| {
        let mut options = options(4);
        change(&mut options);
        decoder(&Hrtf::built_in(), &options)
    };
    let set = |order, change: fn(&mut auricle::Decoder)| {
        let mut decoder = built_in_decoder(order);
        change(&mut decoder);
        decoder
    };
    let cases = [
        ("Order", "2", built_in_decoder(2)),
        ("Order", "7", built_in_decoder(4)),
        ("Method", "LS", designed(|o| o.method = Method::Ls)),
        (
            "Method",
            "Speakers",
            designed(|o| o.method = Method::Speakers),
        ),
        ("Raw HRTF", "On", designed(|o| o.raw = true)),
        ("Gain", "-20 dB", set(4, |d| d.set_gain(0.1))),
        (
            "Normalisation",
            "SN3D",
            set(4, |d| d.set_normalisation(Normalisation::Sn3d)),
        ),
        (
            "Normalisation",
            "FuMa",
            set(3, |d| d.set_normalisation(Normalisation::Fuma)),
        ),
        ("Head-locked", "On", set(3, |d| d.set_head_locked(Some(16)))),
    ];
    for (name, text, reference) in cases {
        let expected = decode(reference, &input);
        for mut plugin in both_formats() {
            // As pedalboard does it: the value comes with the render's first block.
            plugin.activate(Setup::offline(25));
            plugin.set(name, text);
            assert_nulls(&ears(&play(&mut plugin, &input)), &expected, (name, text));
        }
    }
}

#[test]
fn a_source_on_the_left_moves_ahead_when_the_head_turns_left() {
    let source = noise(1, 4000).remove(0);
    // First-order N3D for a plane wave from the left, written out: W = 1, Y = sqrt 3.
    let scaled = |gain: f32| Vec::from_iter(source.iter().map(|sample| gain * sample));
    let input = [1.0, 3f32.sqrt(), 0.0, 0.0].map(scaled);
    for mut plugin in both_formats() {
        let mut left_over_right_db = |yaw_deg: i32| {
            plugin.deactivate();
            plugin.set("Yaw", yaw_deg);
            let energies =
                render(&mut plugin, &input).map(|ear| ear.iter().map(|x| x * x).sum::<f32>());
            10.0 * (energies[0] / energies[1]).log10()
        };
        assert!(left_over_right_db(0) > 6.0);
        assert!(left_over_right_db(90).abs() < 1.0);
        assert!(left_over_right_db(180) < -6.0);
    }
}

#[test]
fn shared_buffers_and_any_block_length_change_nothing() {
    let input = noise(9, 3000);
    let expected = decode(built_in_decoder(2), &input);
    for mut plugin in both_formats() {
        // The last is longer than the host promised.
        for (wiring, block_frames) in [
            (Wiring::InPlace, 1),
            (Wiring::Crossed, 441),
            (Wiring::InPlace, 3000),
        ] {
            let mut audio = Audio::new(input.clone(), 9, wiring);
            plugin.activate(Setup::offline(9));
            plugin.active().process(&mut audio, 0..0);
            plugin.play(&mut audio, 0..3000, block_frames);
            assert_nulls(&ears(&audio), &expected, (wiring, block_frames));
        }
    }
}

#[test]
fn channels_that_the_host_leaves_out_are_silence() {
    let mut input = noise(9, 1000);
    let audio = Audio::new(input.clone(), 9, Wiring::Gaps);
    input
        .iter_mut()
        .skip(2)
        .step_by(3)
        .for_each(|gap| gap.fill(0.0));
    let expected = decode(built_in_decoder(2), &input);
    for mut plugin in both_formats() {
        let mut audio = audio.clone();
        plugin.activate(Setup::offline(9));
        plugin.play(&mut audio, 0..1000, 64);
        assert_nulls(&ears(&audio), &expected, "gaps");
    }
}

#[test]
fn bypass_passes_every_channel_bit_for_bit_but_for_subnormals() {
    let (mut input, mut expected) = (noise(16, 2000), noise(16, 2000));
    input[5][1500..1502].copy_from_slice(&[f32::MIN_POSITIVE / 4.0, f32::MIN_POSITIVE]);
    expected[5][1500..1502].copy_from_slice(&[0.0, f32::MIN_POSITIVE]);
    let bits = |channel: &[f32]| Vec::from_iter(channel[1000..].iter().map(|x| x.to_bits()));
    for mut plugin in both_formats() {
        for wiring in [Wiring::Separate, Wiring::InPlace, Wiring::Crossed] {
            let mut audio = Audio::new(input.clone(), 16, wiring);
            plugin.activate(Setup::offline(16));
            plugin.set("Bypass", "Off");
            plugin.play(&mut audio, 0..10, 10);
            plugin.set("Bypass", "On");
            plugin.play(&mut audio, 10..2000, 150);
            assert!(
                audio
                    .outputs()
                    .map(bits)
                    .eq(expected.iter().map(|channel| bits(channel)))
            );
        }
    }
}

#[test]
fn broken_samples_never_reach_the_ears_and_leave_no_trace() {
    let clean = noise(9, 2000);
    let mut broken = clean.clone();
    for (channel, sample) in [f32::NAN, f32::INFINITY, -1e30, f32::NEG_INFINITY]
        .into_iter()
        .enumerate()
    {
        broken[channel][300 + 100 * channel..700].fill(sample);
    }
    let expected = decode(built_in_decoder(2), &clean);
    let is_sound = |ears: &Ears| ears.iter().flatten().all(|sample| sample.abs() < 2.0);
    for mut plugin in both_formats() {
        let found = render(&mut plugin, &broken);
        assert!(is_sound(&found));
        assert_nulls(
            &from_frame(&found, 700 + 256),
            &from_frame(&expected, 700 + 256),
            "after",
        );
        plugin.set("Bypass", "On");
        assert!(is_sound(&ears(&play(&mut plugin, &broken))));
    }
}
