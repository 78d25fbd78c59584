//! Adaptive decoding: what it gains, and that it works with all the rest.

use std::f64::consts::TAU;

use auricle::{
    Decoder, DecoderConfig, DecoderControl, DesignOptions, Direction, EngineError, Filters,
    HeadphoneEq, Hrtf, Input, InputEncoder, Method, Room,
};
use nice_assert_no_alloc::assert_no_alloc;

use crate::oracle::{self, Vector};
use crate::rig::*;

fn design(hrtf: &Hrtf, n: usize, rate_hz: f64, raw: bool) -> Filters {
    let mut options = DesignOptions::new(order(n), rate_hz);
    (options.method, options.raw, options.adaptive) = (Method::MagLs, raw, true);
    Filters::design(hrtf, &options).unwrap()
}

fn started(filters: &Filters, adaptive: bool) -> (DecoderControl, Decoder) {
    let mut config = DecoderConfig::new(RATE_HZ, order(4));
    config.adaptive = adaptive;
    let (mut control, decoder) = Decoder::new(&config).unwrap();
    control.set_filters(filters).unwrap();
    (control, decoder)
}

/// The gain and the delay in seconds at one ear of a head with no symmetry, and with more detail
/// than third order holds.
fn formula([x, y, z]: Vector, ear: usize) -> (f64, f64) {
    let side = [y, -y][ear];
    let ripple = 0.4 * (5.0 * x + 3.0 * z + ear as f64).sin();
    (0.3 * (side + ripple).exp(), 0.001 - 0.000_3 * side)
}

fn head_of_formula() -> Hrtf {
    let (mut directions, mut samples) = (Vec::new(), Vec::new());
    for point in 0..1500 {
        let elevation_deg = ((f64::from(point) + 0.5) / 750.0 - 1.0).asin().to_degrees();
        let azimuth_deg = 137.507_764 * f64::from(point);
        directions.push(Direction::from_degrees(azimuth_deg, elevation_deg));
        for ear in 0..2 {
            let (gain, delay_s) = formula(oracle::vector(azimuth_deg, elevation_deg), ear);
            samples.extend((0..96).map(|tap| {
                let late = f64::from(tap) - delay_s * RATE_HZ + 1e-9;
                let sinc = (0.5 * TAU * late).sin() / (0.5 * TAU * late);
                (gain * sinc * (-(late / 6.0).powi(2)).exp()) as f32
            }));
        }
    }
    Hrtf::from_responses("formula", RATE_HZ, &directions, samples).unwrap()
}

#[test]
fn two_sources_get_the_levels_and_time_differences_of_the_turned_head() {
    let (hrtf, pose) = (head_of_formula(), [37.0, -19.0, 8.0]);
    // Each has a tone in the bass, and one in the treble that shares a band with the other's.
    let sources = [
        ([101.0, 24.0], [630.0, 6_000.0]),
        ([-33.0, -41.0], [1_110.0, 6_400.0]),
    ];
    for (n, rate_hz) in [(1, RATE_HZ), (2, 44_100.0), (3, RATE_HZ), (1, 96_000.0)] {
        let (filters, scale) = (design(&hrtf, n, rate_hz, true), RATE_HZ / rate_hz);
        let [first, second] = sources.map(|(place, tones_hz)| {
            let [bass, treble] = tones_hz.map(|it| vec![tone(it * scale, 9_000)]);
            panned(&summed(&bass, &treble)[0], n, place)
        });
        let worst_errors = |mut decoder: Decoder| {
            decoder.set_orientation(head(pose));
            let ears = from_frame(&play(&mut decoder, &summed(&first, &second)), 3_000);
            let (mut worst_db, mut worst_us) = (0f64, 0f64);
            for ([azimuth, elevation], [bass_hz, treble_hz]) in sources {
                let heard = oracle::heard(oracle::vector(azimuth, elevation), pose);
                let [left, right] = [0, 1].map(|ear| formula(heard, ear));
                for (ear, gain) in ears.iter().zip([left.0, right.0]) {
                    let wanted_db = 20.0 * (0.25 * gain).log10();
                    let error_db = level_db(ear, treble_hz * scale) - wanted_db;
                    worst_db = worst_db.max(error_db.abs());
                }
                let [[a, b], [c, d]] = [0, 1].map(|ear| phasor(&ears[ear], bass_hz * scale));
                let turns =
                    (b * c - a * d).atan2(a * c + b * d) / TAU - bass_hz * (right.1 - left.1);
                worst_us = worst_us.max(1e6 * (turns - turns.round()).abs() / bass_hz);
            }
            (worst_db, worst_us)
        };
        let (fixed, adaptive) = (fixed_decoder(&filters), decoder(&filters));
        let ((fixed_db, fixed_us), (db, us)) = (worst_errors(fixed), worst_errors(adaptive));
        println!("order {n}: {db:.2} dB and {us:.0} us; fixed, {fixed_db:.2} and {fixed_us:.0}");
        assert!(db < 0.5 && db < 0.5 * fixed_db, "order {n}: {db} dB");
        assert!(us < 10.0, "order {n}: {us} us");
    }
}

#[test]
fn it_tells_where_the_sources_are_in_the_world_and_forgets_them_in_silence() {
    let places = [[101.0, 24.0], [-33.0, -41.0]];
    for n in 1..=3 {
        let [first, second] = [0, 1].map(|at| panned(&noise(at as u8, 6_000), n, places[at]));
        let mut decoder = decoder(adaptive_kemar(n));
        decoder.set_orientation(head([37.0, -19.0, 8.0]));
        play(&mut decoder, &summed(&first, &second));
        let found: Vec<_> = decoder.found_directions().collect();
        assert_eq!(found.len(), 2, "order {n}: {found:?}");
        for [azimuth, elevation] in places {
            let place = Direction::from_degrees(azimuth, elevation);
            let is_it = |it: &(Direction, f32)| it.0.angle_to_deg(place) < 5.0 && it.1 > 0.25;
            assert!(found.iter().any(is_it), "order {n}: {found:?}");
        }
        play(&mut decoder, &[vec![0.0; 1_000]]);
        assert_eq!(assert_no_alloc(|| decoder.found_directions().count()), 0);
    }
}

#[test]
fn other_orders_head_locked_stereo_and_the_lfe_are_only_delayed() {
    assert_eq!(Decoder::adaptive_latency_frames(RATE_HZ), ADAPTIVE_FRAMES);
    let silent_but = |channels: std::ops::Range<usize>| {
        let mut input = vec![vec![0.0; 3_000]; channels.start];
        input.extend(noises(channels.len(), 3_000));
        input
    };
    for (filters, kind, input, head_locked) in [
        (&kemar(0), Input::Ambisonics, noises(1, 3_000), None),
        (&kemar(4), Input::Ambisonics, noises(27, 3_000), Some(25)),
        (&kemar(4), Input::Surround51, noises(6, 3_000), None),
        (
            adaptive_kemar(1),
            Input::Ambisonics,
            silent_but(4..6),
            Some(4),
        ),
        (adaptive_kemar(1), Input::Surround51, silent_but(3..4), None),
    ] {
        let [mut fixed, mut adaptive] = [false, true].map(|adaptive| {
            let (mut control, mut decoder) = started(filters, adaptive);
            control.set_input(kind).unwrap();
            control.set_room(Room::Studio);
            decoder.set_head_locked(head_locked);
            decoder.set_orientation(head([37.0, -19.0, 8.0]));
            decoder
        });
        let null = null_db(
            &play_aligned(&mut adaptive, &input),
            &play(&mut fixed, &input),
        );
        assert!(null < -110.0, "{kind}, order {}: {null}", filters.order());
    }
}

#[test]
fn the_room_and_the_eq_play_the_corrected_sound() {
    let filters = adaptive_kemar(1);
    let input = panned(&noise(1, 6_000), 1, [101.0, 24.0]);
    let correction = |change: &dyn Fn(&mut DecoderControl)| -> Stereo {
        let [mut fixed, mut adaptive] = [false, true].map(|it| started(filters, it));
        change(&mut fixed.0);
        change(&mut adaptive.0);
        fixed.1.set_gain(-1.0);
        let adaptive = play_aligned(&mut adaptive.1, &input);
        (summed(&adaptive, &play(&mut fixed.1, &input)).try_into()).unwrap()
    };
    let dry = correction(&|_| ());
    let eq = HeadphoneEq::from_bytes(
        "eq.txt",
        b"Preamp: -20 dB\nFilter: ON PK Fc 99 Hz Gain 0 dB Q 1\n",
    );
    let equalised = correction(&|control| control.set_eq(eq.as_ref().ok()));
    let tenth = dry.each_ref().map(|ear| encoded(ear, &[0.1]).remove(0));
    assert!(null_db(&equalised, &tenth) < -80.0);
    // The room turns the direct sound down by a few dB, and its correction with it.
    let in_room = correction(&|control| control.set_room(Room::Studio));
    let change_db = 10.0 * (energy(&in_room.concat()) / energy(&dry.concat())).log10();
    assert!((-6.0..0.0).contains(&change_db), "{change_db} dB");
    assert!(null_db(&in_room, &dry) < -6.0);
}

#[test]
fn capsules_play_as_the_ambisonics_that_they_encode() {
    let filters = adaptive_kemar(1);
    let capsules = encoded(&noise(1, 4_000), &[0.9, 0.5, 0.2, 0.4]);
    let mut scene = vec![vec![0.0; 4_000]; 4];
    (InputEncoder::new(Input::Ambeo, order(1), RATE_HZ).unwrap()).process(&capsules, &mut scene);
    let (mut control, mut live) = Decoder::from_filters(filters);
    control.set_input(Input::Ambeo).unwrap();
    let expected = play(&mut decoder(filters), &scene);
    let null = null_db(&play(&mut live, &capsules), &expected);
    assert!(null < -50.0, "{null} dB");
}

#[test]
fn a_turn_of_the_head_is_heard_at_once_and_ends_where_a_still_head_is() {
    let (filters, pose) = (adaptive_kemar(1), head([77.0, -19.0, 8.0]));
    let input = panned(&noise(1, 7_000), 1, [101.0, 24.0]);
    let turned = play_with(&mut decoder(filters), &input, 100, |decoder, frame| {
        if frame == 3_000 {
            decoder.glide_to(pose, 480);
        }
    });
    let part = |ears: &Stereo, from: usize| ears.each_ref().map(|it| it[from..][..100].to_vec());
    let before = play(&mut decoder(filters), &input);
    let mut still = decoder(filters);
    still.set_orientation(pose);
    let after = play(&mut still, &input);
    // A turn that waited for the delay would have changed nothing yet.
    let at_once = null_db(&part(&turned, 3_000), &part(&before, 3_000));
    assert!(at_once > -40.0, "{at_once} dB");
    let on_arrival = null_db(&part(&turned, 3_550), &part(&after, 3_550));
    assert!(on_arrival < -20.0, "{on_arrival} dB");
    assert!(null_db(&part(&turned, 6_900), &part(&after, 6_900)) < -60.0);
}

#[test]
fn neither_the_blocks_nor_what_came_before_a_reset_make_a_difference() {
    let burst = |seed| [noise(seed, 1_500), vec![0.0; 2_777]].concat();
    let input = summed(
        &panned(&[burst(1), burst(2)].concat(), 2, [101.0, 24.0]),
        &panned(&[burst(3), burst(4)].concat(), 2, [-33.0, -41.0]),
    );
    let mut decoder = decoder(adaptive_kemar(2));
    decoder.set_orientation(head([37.0, -19.0, 8.0]));
    let expected = play_with(&mut decoder, &input, 8_554, |_, _| ());
    for block_frames in [1, 7, 128, 441] {
        play(&mut decoder, &noises(9, 333));
        decoder.reset();
        let ears = play_with(&mut decoder, &input, block_frames, |_, _| ());
        assert!(null_db(&ears, &expected) < -120.0, "{block_frames}");
    }
}

#[test]
fn it_goes_by_the_order_that_plays_and_changes_without_a_click() {
    let fourth = kemar(4);
    let sets = [adaptive_kemar(1), adaptive_kemar(3), &fourth];
    let input = panned(&tone(200.0, 8_000), 4, [101.0, 24.0]);
    for (from, to) in [(0, 1), (1, 0), (0, 2), (2, 0)] {
        let (mut control, mut decoder) = started(sets[from], true);
        let changed = play_with(&mut decoder, &input, 70, |_, frame| {
            if frame == 2_100 {
                control.set_filters(sets[to]).unwrap();
            }
        });
        let click = click_db(&from_frame(&changed, 1_500));
        assert!(click < -48.0, "{from} to {to}: {click} dB");
        let settled = play(&mut started(sets[to], true).1, &input);
        let null = null_db(&from_frame(&changed, 7_000), &from_frame(&settled, 7_000));
        assert!(null < -60.0, "{from} to {to}: {null} dB");
    }
}

#[test]
fn filters_without_their_head_are_refused() {
    let (mut control, _) = started(adaptive_kemar(1), true);
    let refusal = EngineError::NotAdaptive { order: order(2) };
    assert_eq!(control.set_filters(&kemar(2)), Err(refusal));
}

#[test]
fn no_signal_at_any_rate_makes_it_blow_up_and_all_ends_within_the_tail() {
    const FRAMES: usize = 3_000;
    let alternating = Vec::from_iter((0..FRAMES).map(|frame| [1.0, -1.0][frame % 2]));
    for (n, rate_hz) in [(1, 8_000.0), (3, 22_050.0), (2, RATE_HZ), (1, 192_000.0)] {
        let filters = design(&Hrtf::built_in(), n, rate_hz, false);
        let channels = order(n).channels();
        let only = |acn| Vec::from_iter((0..channels).map(|it| f64::from(it == acn)));
        let mut inputs = vec![
            panned(&[1.0; FRAMES], n, [0.0, 90.0]),
            panned(&alternating, n, [90.0, 0.0]),
            encoded(&tone(1_000.0, FRAMES), &only(0)),
            encoded(&noise(1, FRAMES), &only(channels - 1)),
            encoded(&tone(3_000.0, FRAMES), &vec![250.0; channels]),
            noises(channels, FRAMES),
        ];
        inputs
            .extend([1e-8, 1e-12, 1e-40].map(|it| encoded(&noise(1, FRAMES), &vec![it; channels])));
        inputs[5][0][999] = f32::NAN;
        let (mut adaptive, mut fixed) = (decoder(&filters), fixed_decoder(&filters));
        for (case, mut input) in inputs.into_iter().enumerate() {
            let end = FRAMES + adaptive.tail_frames();
            input.iter_mut().for_each(|it| it.resize(end + 500, 0.0));
            let ears = play(&mut adaptive, &input);
            let ceiling = 8.0 * energy(&play(&mut fixed, &input).concat());
            assert!(energy(&ears.concat()) <= ceiling, "{rate_hz} Hz, {case}");
            let after = energy(&from_frame(&ears, end).concat());
            assert!(after <= 1e-12 * ceiling, "{rate_hz} Hz, {case}");
        }
    }
}
