//! Every change while sound plays: none clicks, and each ends where a fresh decoder would be.

use auricle::{
    Decoder, DecoderConfig, DecoderControl, EngineError, Filters, HeadphoneEq, Normalisation,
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
