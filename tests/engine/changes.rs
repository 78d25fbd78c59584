//! Every change while sound plays: none clicks, and each ends where a fresh decoder would be.

use auricle::{
    Decoder, DecoderConfig, DecoderControl, EngineError, Filters, HeadphoneEq, Input,
    Normalisation, Room,
};
use nice_assert_no_alloc::assert_no_alloc;

use crate::oracle;
use crate::rig::*;

type Change<'a> = &'a dyn Fn(&mut DecoderControl, &mut Decoder);

fn started(filters: &Filters) -> (DecoderControl, Decoder) {
    let (mut control, decoder) = Decoder::new(&DecoderConfig::new(RATE_HZ, order(4))).unwrap();
    control.set_filters(filters).unwrap();
    (control, decoder)
}

#[test]
fn no_change_clicks_and_each_ends_exact() {
    let (first, third, fourth) = (kemar(1), kemar(3), kemar(4));
    let eq = b"Preamp: -4 dB\nFilter 1: ON PK Fc 300 Hz Gain 9 dB Q 1\n";
    let eq = HeadphoneEq::from_bytes("eq.txt", eq).unwrap();
    let changes: [(&str, Change); 8] = [
        ("order down", &|control, _| {
            control.set_filters(&first).unwrap()
        }),
        ("order up", &|control, _| {
            control.set_filters(&fourth).unwrap()
        }),
        ("EQ", &|control, _| control.set_eq(Some(&eq))),
        ("gain", &|_, decoder| decoder.set_gain(0.1)),
        ("SN3D", &|_, decoder| {
            decoder.set_normalisation(Normalisation::Sn3d)
        }),
        ("FuMa", &|_, decoder| {
            decoder.set_normalisation(Normalisation::Fuma)
        }),
        ("head-locked", &|_, decoder| {
            decoder.set_head_locked(Some(16))
        }),
        ("a jump of the head", &|_, decoder| {
            decoder.set_orientation(head([150.0, 40.0, -70.0]))
        }),
    ];
    let input = encoded(
        &tone(200.0, 8_000),
        &oracle::n3d(4, oracle::vector(37.0, 21.0)),
    );
    for (name, change) in changes {
        let (mut control, mut decoder) = started(&third);
        let changed = play_with(&mut decoder, &input, 70, |decoder, frame| {
            if frame == 2_100 {
                change(&mut control, decoder);
            }
        });
        let click = click_db(&from_frame(&changed, 1_000));
        assert!(click < -48.0, "{name}: {click} dB");

        let (mut control, mut decoder) = started(&third);
        let unchanged = play(&mut decoder, &input);
        decoder.reset();
        change(&mut control, &mut decoder);
        let settled = from_frame(&play(&mut decoder, &input), 6_000);
        assert!(
            null_db(&from_frame(&changed, 6_000), &settled) < -100.0,
            "{name}"
        );
        assert!(
            null_db(&from_frame(&unchanged, 6_000), &settled) > -80.0,
            "{name} did nothing"
        );
    }
}

#[test]
fn no_change_of_input_or_room_clicks_and_each_ends_exact() {
    let filters = [kemar(4), kemar(0), kemar(2)];
    let input = |input| {
        move |control: &mut DecoderControl, _: &mut Decoder| control.set_input(input).unwrap()
    };
    let room = |room| move |control: &mut DecoderControl, _: &mut Decoder| control.set_room(room);
    let order = |index: usize| {
        let filters = &filters[index];
        move |control: &mut DecoderControl, _: &mut Decoder| control.set_filters(filters).unwrap()
    };
    let changes: [(&str, Change); 16] = [
        ("to stereo", &input(Input::Stereo)),
        ("filters under stereo", &order(2)),
        ("to 5.1", &input(Input::Surround51)),
        ("LFE gain", &|_, decoder| decoder.set_lfe_gain(0.2)),
        ("to em32", &input(Input::Em32)),
        ("filters under em32", &order(0)),
        ("to Ambeo", &input(Input::Ambeo)),
        ("to ambisonics", &input(Input::Ambisonics)),
        ("to the studio", &room(Room::Studio)),
        ("level up", &|_, decoder| decoder.set_room_level_db(12.0)),
        ("to order 0", &order(1)),
        ("from order 0", &order(0)),
        ("to stereo in the studio", &input(Input::Stereo)),
        ("level down", &|_, decoder| decoder.set_room_level_db(-3.0)),
        ("to the living room", &room(Room::Living)),
        ("no room", &room(Room::Off)),
    ];
    // A whole number of the tone's cycles, and time for a room to settle.
    let signal = encoded(
        &tone(200.0, 24_000),
        &oracle::n3d(5, oracle::vector(37.0, 21.0)),
    );
    let (mut control, mut decoder) = started(&filters[0]);
    let mut before = play(&mut decoder, &signal);
    for (index, (name, change)) in changes.iter().enumerate() {
        let changed = play_with(&mut decoder, &signal, 70, |decoder, frame| {
            if frame == 140 {
                change(&mut control, decoder);
            }
        });
        let click = click_db(&changed);
        assert!(click < -48.0, "{name}: {click} dB");

        let (mut control, mut decoder) = started(&filters[0]);
        (changes[..=index].iter()).for_each(|(_, change)| change(&mut control, &mut decoder));
        let settled = from_frame(&play(&mut decoder, &signal), 22_000);
        let null = null_db(&from_frame(&changed, 22_000), &settled);
        assert!(null < -60.0, "{name}: {null} dB");
        assert!(
            null_db(&from_frame(&before, 22_000), &settled) > -50.0,
            "{name} did nothing"
        );
        before = changed;
    }
}

#[test]
fn a_change_of_input_does_not_depend_on_the_blocks_and_the_same_again_is_no_change() {
    let (filters, signal) = (random_filters(1, 3, 256), noises(19, 9_000));
    let run = |block_frames, again: bool| {
        let (mut control, mut decoder) = started(&filters);
        control.set_room(Room::Studio);
        control.set_input(Input::Quad).unwrap();
        play_with(
            &mut decoder,
            &signal,
            block_frames,
            |_, frame| match frame {
                2_100 => control.set_input(Input::Zm1).unwrap(),
                6_300 if again => {
                    control.set_input(Input::Zm1).unwrap();
                    control.set_room(Room::Studio);
                }
                _ => (),
            },
        )
    };
    assert!(null_db(&run(2_100, true), &run(30, false)) < -100.0);
}

#[test]
fn the_fade_is_linear_so_equal_filters_swap_unheard() {
    let (filters, input) = (random_filters(7, 4, 256), noises(25, 4_000));
    let (mut control, mut decoder) = started(&filters);
    let swapped = play_with(&mut decoder, &input, 37, |_, _| {
        control.set_filters(&filters).unwrap()
    });
    assert!(null_db(&swapped, &convolved(&filters, &input)) < -100.0);
}

#[test]
fn the_newest_of_many_filters_wins_even_after_the_control_is_gone() {
    let input = noises(25, 5_000);
    let (mut control, mut decoder) = started(&random_filters(0, 2, 100));
    for seed in 1..=40 {
        control
            .set_filters(&random_filters(seed, usize::from(seed) % 4 + 1, 200))
            .unwrap();
        play(&mut decoder, &noises(25, 90));
    }
    drop(control);
    let last = random_filters(40, 1, 200);
    let (actual, expected) = (play(&mut decoder, &input), convolved(&last, &input));
    assert!(null_db(&from_frame(&actual, 3_000), &from_frame(&expected, 3_000)) < -100.0);
    assert_eq!(
        (decoder.order(), decoder.tail_frames()),
        (Some(order(1)), 199)
    );
}

#[test]
fn after_a_reset_the_same_input_gives_the_same_bits() {
    let (input, filters) = (noises(16, 1_000), kemar(3));
    let turn =
        |decoder: &mut Decoder, frame| decoder.set_orientation(head([frame as f64, 5.0, 0.0]));
    let mut decoder = decoder(&filters);
    let first = play_with(&mut decoder, &input, 33, turn);
    assert_no_alloc(|| decoder.reset());
    assert_eq!(first, play_with(&mut decoder, &input, 33, turn));
}

#[test]
fn filters_that_do_not_fit_are_refused() {
    let (mut control, _decoder) = started(&kemar(1));
    let other_rate = Filters::from_responses(order(0), 44_100.0, vec![1.0; 2]).unwrap();
    assert!(matches!(
        control.set_filters(&other_rate),
        Err(EngineError::RateMismatch { .. })
    ));
    assert!(matches!(
        control.set_filters(&random_filters(0, 5, 9)),
        Err(EngineError::Order { .. })
    ));
    assert!(matches!(
        control.set_filters(&random_filters(0, 1, 257)),
        Err(EngineError::Taps { .. })
    ));
    let no_rate = Decoder::new(&DecoderConfig::new(f64::NAN, order(1)));
    assert!(matches!(no_rate, Err(EngineError::SampleRate(_))));
}

#[test]
fn a_reserve_takes_over_without_the_control_and_stale_filters_do_not_undo_that() {
    let ladder = [1, 2, 3, 4].map(|n| random_filters(n as u8, n, 200));
    let input = noises(25, 3_000);
    let (mut control, mut decoder) = started(&ladder[0]);
    for (least, is_sent) in [(1, true), (3, false), (3, true), (4, false), (2, true)] {
        if is_sent {
            let (filters, reserves) = ladder.split_first().unwrap();
            control
                .set_filters_with_reserves(filters, reserves)
                .unwrap();
        }
        decoder.set_least_order(order(least));
        let actual = from_frame(&play(&mut decoder, &input), 1_500);
        let expected = from_frame(&convolved(&ladder[least - 1], &input), 1_500);
        assert!(null_db(&actual, &expected) < -100.0, "order {least}");
    }
}
