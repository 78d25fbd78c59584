//! The rooms' physics. `tests/python/test_room.py` measures them on other heads.

use std::f64::consts::TAU;

use auricle::{Decoder, Filters, Input, Normalisation, Room};

use crate::oracle;
use crate::rig::*;

const ROOMS: [(Room, f64); 3] = [
    (Room::Studio, 0.25),
    (Room::Living, 0.45),
    (Room::Cinema, 0.8),
];

fn in_room(filters: &Filters, room: Room) -> Decoder {
    let (mut control, mut decoder) = Decoder::from_filters(filters);
    control.set_room(room);
    decoder.reset();
    assert_eq!(decoder.tail_frames(), control.tail_frames());
    decoder
}

fn frames(seconds: f64) -> usize {
    (seconds * RATE_HZ) as usize
}

/// The first `seconds` of the response to a plane wave.
fn response(
    decoder: &mut Decoder,
    n: usize,
    [azimuth, elevation]: [f64; 2],
    seconds: f64,
) -> Stereo {
    let mut impulse = vec![0.0; frames(seconds)];
    impulse[0] = 1.0;
    decoder.reset();
    let gains = oracle::n3d(n, oracle::vector(azimuth, elevation));
    play_with(decoder, &encoded(&impulse, &gains), 512, |_, _| ())
}

/// A band-pass of about an octave, twice.
fn octave(samples: &[f32], centre_hz: f64) -> Vec<f32> {
    let (sin, cos) = (TAU * centre_hz / RATE_HZ).sin_cos();
    let alpha = sin / 2.0;
    let once = |samples: &[f32]| -> Vec<f32> {
        let (mut last, mut before) = (0.0, 0.0);
        let tick = |&sample: &f32| {
            let now =
                (f64::from(sample) + 2.0 * cos * last - (1.0 - alpha) * before) / (1.0 + alpha);
            let output = alpha * (now - before);
            (last, before) = (now, last);
            output as f32
        };
        samples.iter().map(tick).collect()
    };
    once(&once(samples))
}

fn db(ratio: f64) -> f64 {
    10.0 * ratio.log10()
}

/// The six corners of an octahedron that is turned off every axis.
const AROUND: [[f64; 2]; 6] = [
    [20.0, 35.26],
    [140.0, 35.26],
    [-100.0, 35.26],
    [-160.0, -35.26],
    [-40.0, -35.26],
    [80.0, -35.26],
];

#[test]
fn each_room_decays_evenly_at_its_rate_and_alike_in_both_ears() {
    let filters = kemar(3);
    for (room, decay_s) in ROOMS {
        let mut decoder = in_room(&filters, room);
        // Energy by ear, in steps in which it should fall by 5 dB.
        let mut steps = [[0.0; 12]; 2];
        for direction in AROUND {
            for (steps, ear) in steps
                .iter_mut()
                .zip(response(&mut decoder, 3, direction, decay_s))
            {
                let band = octave(&ear, 1_000.0);
                for (sum, part) in steps.iter_mut().zip(band.chunks(frames(decay_s / 12.0))) {
                    *sum += energy(part);
                }
            }
        }
        let level_db = |step: usize| db(steps[0][step] + steps[1][step]);
        let measured_s = decay_s * 45.0 / (level_db(2) - level_db(11));
        assert!(
            (measured_s / decay_s - 1.0).abs() < 0.1,
            "{room}: {measured_s} s"
        );
        for step in 2..11 {
            let fall_db = level_db(step) - level_db(step + 1);
            assert!(
                (3.0..7.0).contains(&fall_db),
                "{room} flutters: {fall_db} dB at step {step}"
            );
        }
        let [left, right] = steps.map(|steps| steps[1..].iter().sum::<f64>());
        assert!(
            db(left / right).abs() < 1.0,
            "{room}: {} dB",
            db(left / right)
        );
    }
}

#[test]
fn the_level_moves_the_room_against_the_direct_sound_and_nothing_else() {
    let filters = kemar(1);
    // The energy in some octaves, and that of the direct sound over the rest.
    let measure = |decoder: &mut Decoder| {
        let ears = AROUND
            .map(|direction| response(decoder, 1, direction, 0.3))
            .concat();
        let sum = |of: &dyn Fn(&[f32]) -> f64| db(ears.iter().map(|ear| of(ear)).sum());
        let octaves = [100.0, 400.0, 1_500.0, 5_000.0, 12_000.0];
        (
            octaves.map(|hertz| sum(&|ear| energy(&octave(ear, hertz)))),
            sum(&|ear| energy(&ear[..140])) - sum(&|ear| energy(&ear[frames(0.02)..])),
        )
    };
    let (dry_db, _) = measure(&mut decoder(&filters));
    for (room, _) in ROOMS {
        let mut decoder = in_room(&filters, room);
        let (_, usual_db) = measure(&mut decoder);
        for (asked_db, level_db) in [
            (-99.0, -24.0),
            (-7.0, -7.0),
            (0.0, 0.0),
            (4.5, 4.5),
            (99.0, 12.0),
        ] {
            decoder.set_room_level_db(asked_db);
            decoder.set_room_level_db(f32::NAN);
            let (octaves_db, direct_db) = measure(&mut decoder);
            let mut changes = octaves_db.iter().zip(dry_db).map(|(wet, dry)| wet - dry);
            assert!(
                changes.all(|it| it.abs() < 0.4),
                "{room} at {level_db}: {octaves_db:?}, {dry_db:?}"
            );
            let moved_db = usual_db - direct_db;
            assert!(
                (moved_db - level_db).abs() < 1.0,
                "{room} at {level_db}: {moved_db} dB"
            );
        }
    }
}

#[test]
fn reflections_stay_in_the_world_when_the_head_turns() {
    // Each "ear" is a dipole, so the ears say where a sound comes from: X on the left, Y on the right.
    let dipoles = |x: [f32; 2], y: [f32; 2]| {
        let samples = [[0.0; 2], y, [0.0; 2], x].concat();
        Filters::from_responses(order(1), RATE_HZ, samples).unwrap()
    };
    let mut decoder = in_room(&dipoles([1.0, 0.0], [0.0, 1.0]), Room::Studio);
    let [x, y] = response(&mut decoder, 1, [30.0, 10.0], 0.05);
    assert!(energy(&x[100..]) > 0.01 * energy(&x));
    decoder.set_orientation(head([50.0, 0.0, 0.0]));
    let turned = response(&mut decoder, 1, [30.0, 10.0], 0.05);
    let (sin, cos) = 50f32.to_radians().sin_cos();
    let blend = |of_x: f32, of_y: f32| x.iter().zip(&y).map(|(x, y)| of_x * x + of_y * y).collect();
    assert!(null_db(&turned, &[blend(cos, sin), blend(-sin, cos)]) < -100.0);
    // A room that turned with the head would sound as it does when the source turns the other way.
    decoder.set_orientation(head([0.0; 3]));
    let moved = response(&mut decoder, 1, [-20.0, 10.0], 0.05);
    assert!(null_db(&from_frame(&turned, 100), &from_frame(&moved, 100)) > -3.0);
}

#[test]
fn a_source_at_the_side_is_reflected_from_that_side_first() {
    let mut decoder = in_room(&kemar(3), Room::Studio);
    let [left, right] = [70.0, -70.0].map(|azimuth| {
        let ears = response(&mut decoder, 3, [azimuth, 0.0], 0.01);
        let [left, right] = ears.map(|ear| energy(&octave(&ear, 4_000.0)[170..]));
        db(left / right)
    });
    assert!(left > 2.0 && right < -2.0, "{left} and {right} dB");
}

#[test]
fn head_locked_stereo_and_the_lfe_stay_dry() {
    let filters = kemar(1);
    let mut input = noises(8, 3_000);
    [0, 1, 2, 4, 5]
        .into_iter()
        .for_each(|channel| input[channel].fill(0.0));
    let [dry, wet] = [Room::Off, Room::Cinema].map(|room| {
        let (mut control, mut decoder) = Decoder::from_filters(&filters);
        control.set_input(Input::Surround51).unwrap();
        control.set_room(room);
        decoder.set_head_locked(Some(6));
        play(&mut decoder, &input)
    });
    assert!(dry == wet && energy(&dry[0]) > 1.0);
}

#[test]
fn every_input_and_block_length_meets_the_same_room() {
    let (filters, signal) = (kemar(5), [noise(1, 3_000), vec![0.0; 3_000]].concat());
    let towards = oracle::vector(-30.0, 0.0);
    let run = |input, normalisation, gains: &[f64], block_frames| {
        let (mut control, mut decoder) = Decoder::from_filters(&filters);
        control.set_room(Room::Studio);
        control.set_input(input).unwrap();
        decoder.set_normalisation(normalisation);
        decoder.set_orientation(head([37.0, -21.0, 13.0]));
        play_with(
            &mut decoder,
            &encoded(&signal, gains),
            block_frames,
            |decoder, frame| {
                if frame == 2_100 {
                    decoder.set_room_level_db(6.0);
                    control.set_room(Room::Living);
                }
            },
        )
    };
    let (n3d, sn3d) = (oracle::n3d(5, towards), oracle::sn3d(5, towards));
    let expected = run(Input::Ambisonics, Normalisation::N3d, &n3d, 100);
    for (input, normalisation, gains, block_frames) in [
        (Input::Ambisonics, Normalisation::N3d, &n3d[..], 3),
        (Input::Ambisonics, Normalisation::Sn3d, &sn3d, 700),
        (Input::Stereo, Normalisation::Sn3d, &[0.0, 1.0], 70),
    ] {
        let null = null_db(&run(input, normalisation, gains, block_frames), &expected);
        assert!(null < -100.0, "{input}, {normalisation}: {null} dB");
    }
}

#[test]
fn off_changes_no_sample_even_after_a_room() {
    let (filters, input) = (kemar(2), noises(9, 6_000));
    let expected = play(&mut decoder(&filters), &input);
    let (mut control, mut decoder) = Decoder::from_filters(&filters);
    decoder.set_room_level_db(12.0);
    let actual = play_with(&mut decoder, &input, 100, |_, frame| match frame {
        1_000 => control.set_room(Room::Studio),
        0 | 3_000 => control.set_room(Room::Off),
        _ => (),
    });
    for ear in 0..2 {
        assert!(actual[ear][..1_000] == expected[ear][..1_000]);
        assert!(actual[ear][2_000..3_000] != expected[ear][2_000..3_000]);
        assert!(actual[ear][4_800..] == expected[ear][4_800..]);
    }
    assert_eq!((control.tail_frames(), decoder.tail_frames()), (255, 255));
}

#[test]
fn the_tail_ends_when_it_is_said_to_and_never_becomes_denormal() {
    let filters = kemar(1);
    for (room, _) in ROOMS {
        let mut decoder = in_room(&filters, room);
        let tail_frames = decoder.tail_frames();
        let mut input = noises(4, 500);
        input
            .iter_mut()
            .for_each(|it| it.resize(tail_frames + 2_500, 0.0));
        let ears = play(&mut decoder, &input);
        for ear in &ears {
            assert!(
                db(energy(&ear[tail_frames - 500..]) / energy(ear)) < -85.0,
                "{room}"
            );
            assert!(
                ear[tail_frames + 1_500..]
                    .iter()
                    .all(|&sample| sample == 0.0),
                "{room}"
            );
            assert!(!ear.iter().any(|sample| sample.is_subnormal()), "{room}");
        }
        decoder.reset();
        assert!(
            ears == play(&mut decoder, &input),
            "{room} is not the same twice"
        );
    }
}

#[test]
fn every_rate_has_the_same_room() {
    let direct_db = |rate_hz: f64| {
        let wire = Filters::from_responses(order(0), rate_hz, vec![1.0; 2]).unwrap();
        let mut decoder = in_room(&wire, Room::Studio);
        // A pulse of half a millisecond, which every rate can hold.
        let pulse =
            |frame: usize| (-(8_000.0 * (frame as f64 / rate_hz - 0.001)).powi(2)).exp() as f32;
        let input = (0..(0.2 * rate_hz) as usize).map(pulse).collect();
        let [ear, _] = play(&mut decoder, &[input]);
        let (direct, late) = ear.split_at((0.03 * rate_hz) as usize);
        db(energy(direct) / energy(late))
    };
    let usual_db = direct_db(48_000.0);
    for rate_hz in [8_000.0, 44_100.0, 192_000.0, 384_000.0] {
        let change_db = direct_db(rate_hz) - usual_db;
        assert!(change_db.abs() < 1.0, "{rate_hz} Hz: {change_db} dB");
    }
}
