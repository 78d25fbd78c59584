//! Particular signals, and the rules of the audio thread.

use auricle::Normalisation::{self, Fuma, N3d, Sn3d};
use auricle::Order;
use auricle::analysis::{Finding, InputCheck, Suspicion};
use nice_assert_no_alloc::assert_no_alloc;

use crate::encoder::{
    Angles, Bus, add, convert, in_phase, max_re, one_source, pan, scale, silence,
};
use crate::listening::Findings;
use crate::signals::{RATE_HZ, Random, delayed, dither, frames, low_passed, scaled, tail, tone};

const LOPSIDED: Angles = (71.0, 23.0);

fn noise(seed: u64, seconds: f64) -> Vec<f32> {
    scaled(&Random::new(seed).noise(frames(seconds)), 0.05)
}

fn verdict(bus: &Bus) -> (Option<usize>, Option<Normalisation>) {
    let finding = Findings::of(bus, None).last();
    (finding.order.map(Order::get), finding.normalisation)
}

fn assert_never_sure(bus: &Bus, case: &str) {
    for expected in [None, Some(Sn3d)] {
        assert_eq!(
            Findings::of(bus, expected).mistake(None, None),
            None,
            "{case}"
        );
    }
}

#[test]
fn half_a_second_of_one_source_is_enough_at_every_order() {
    for normalisation in [N3d, Sn3d, Fuma] {
        for order in 1..=normalisation.max_order().get() {
            let bus = one_source(order, normalisation, &noise(0, 0.5), LOPSIDED);
            assert_eq!(verdict(&bus), (Some(order), Some(normalisation)));
            let could_be_fuma = Findings::of(&bus, None).last().could_be_fuma;
            assert_eq!(could_be_fuma, order == 1 && normalisation != Sn3d);
        }
    }
}

#[test]
fn half_a_second_is_enough_at_every_rate() {
    for rate_hz in [8_000.0, 22_050.0, 32_000.0, 44_100.0, 96_000.0, 384_000.0] {
        let mut check = InputCheck::new(rate_hz);
        check.feed(&one_source(
            2,
            Sn3d,
            &noise(0, 0.5 * rate_hz / RATE_HZ),
            (-130.0, 9.0),
        ));
        assert_eq!(check.finding().normalisation, Some(Sn3d), "{rate_hz} Hz");
    }
}

#[test]
fn tones_are_enough_from_the_usual_places() {
    let places = [
        (0.0, 0.0),
        (180.0, 0.0),
        (45.0, 0.0),
        (85.0, 0.0),
        (0.0, 90.0),
    ];
    for (frequency_hz, angles) in [30.0, 60.0, 440.0, 2_345.0, 15_000.0]
        .into_iter()
        .zip(places)
    {
        for order in [1, 3] {
            let bus = one_source(order, Sn3d, &tone(frequency_hz, frames(1.0)), angles);
            assert_eq!(
                verdict(&bus),
                (Some(order), Some(Sn3d)),
                "{frequency_hz} Hz"
            );
        }
    }
}

#[test]
fn several_sources_and_diffuse_noise_are_told_apart() {
    for count in [2, 5, 60] {
        let mut bus = silence(3, frames(0.5));
        for index in 0..count {
            let elevation = (1.0 - (2 * index + 1) as f64 / count as f64).asin();
            pan(
                &mut bus,
                &noise(index, 0.5),
                (137.5 * index as f64, elevation.to_degrees()),
            );
        }
        for normalisation in [N3d, Sn3d] {
            let found = verdict(&convert(bus.clone(), normalisation));
            assert_eq!(found, (Some(3), Some(normalisation)), "{count} sources");
        }
    }
}

#[test]
fn one_signal_in_two_places_is_never_misjudged() {
    let signal = noise(0, 0.5);
    for (order, normalisation) in [(1, N3d), (1, Sn3d), (3, N3d), (3, Sn3d)] {
        for azimuth_deg in (1..=18).map(|step| 5.0 * f64::from(step)) {
            let mut bus = silence(order, signal.len());
            pan(&mut bus, &signal, (azimuth_deg, 0.0));
            pan(&mut bus, &signal, (-azimuth_deg, 0.0));
            let findings = Findings::of(&convert(bus, normalisation), Some(Sn3d));
            let mistake = findings.mistake(Some(order), Some(normalisation));
            assert_eq!(mistake, None, "{normalisation} at ±{azimuth_deg}°");
        }
    }
}

#[test]
fn weighted_n3d_is_not_taken_for_another_convention_or_a_lower_order() {
    for weight in [max_re, in_phase] {
        for order in 1..=7 {
            let mut bus = one_source(order, N3d, &noise(0, 0.6), LOPSIDED);
            scale(&mut bus, |acn| weight(order, acn.isqrt()));
            for kept in [order, 1] {
                let findings = Findings::of(&bus[..(kept + 1).pow(2)].to_vec(), Some(Sn3d));
                assert_eq!(
                    findings.mistake(Some(kept), Some(N3d)),
                    None,
                    "order {order}"
                );
            }
        }
    }
}

#[test]
fn silence_dither_and_the_first_two_channels_tell_nothing() {
    let mut bus = silence(3, frames(1.0));
    assert_eq!(Findings::of(&bus, Some(Sn3d)).last(), Finding::default());
    dither(&mut Random::new(1), &mut bus);
    assert_eq!(Findings::of(&bus, Some(Sn3d)).last(), Finding::default());
    for gain in [1.0, 0.01] {
        bus[0] = scaled(&noise(0, 1.0), gain);
        assert_never_sure(&bus, "mono");
        for right in [1.0, 2f64.sqrt(), 3f64.sqrt(), -1.0] {
            let mut bus = bus.clone();
            bus[1] = scaled(&bus[0], right);
            assert_never_sure(&bus, "stereo");
        }
    }
    let mono = Findings::of(&vec![noise(0, 0.1)], None).last();
    assert_eq!(mono.order_so_far, Some(Order::MIN));
}

#[test]
fn one_signal_on_several_loudspeakers_has_no_normalisation() {
    let beds: [&[f64]; 5] = [
        &[1.0, 1.0, 1.0],
        &[1.0, 1.0, 1.0, 1.0],
        &[1.0, 1.0, 1.0, 0.0, 1.0, 1.0],
        &[1.0, 1.0, 0.05, 0.0, 0.05, 0.05],
        &[1.0; 16],
    ];
    for gains in beds {
        let bus = Vec::from_iter(gains.iter().map(|&gain| scaled(&noise(0, 1.0), gain)));
        assert_eq!(
            Findings::of(&bus, Some(Sn3d)).first_s(|found| found.normalisation.is_some()),
            None,
            "{gains:?}"
        );
    }
}

#[test]
fn loudspeakers_and_capsules_are_suspected() {
    let suspicion = |bus: &Bus| Findings::of(bus, None).last().suspicion;
    for channels in [6, 8, 12, 16] {
        let mut bed = Vec::from_iter((0..channels).map(|seed| noise(seed, 1.0)));
        bed[3] = (0..4).fold(noise(3, 1.0), |bass, _| low_passed(&bass, 200.0));
        assert_never_sure(&bed, "a bed");
        assert_eq!(suspicion(&bed), Some(Suspicion::Loudspeakers));
    }
    for channels in [4, 19, 32, 64] {
        let bass = scaled(&low_passed(&noise(99, 1.0), 400.0), 10.0);
        let mut capsules = Vec::from_iter((0..channels).map(|seed| noise(seed, 1.0)));
        capsules
            .iter_mut()
            .for_each(|capsule| add(capsule, &bass, 1.0));
        assert_never_sure(&capsules, "capsules");
        assert_eq!(suspicion(&capsules), Some(Suspicion::Capsules));
    }
}

#[test]
fn clicks_and_impulse_responses_give_no_order() {
    let mut clicks = vec![0.0; frames(6.0)];
    clicks
        .iter_mut()
        .step_by(frames(0.26))
        .for_each(|sample| *sample = 1.0);
    let mut signals = vec![clicks];
    for (seed, decay_s) in (0..).zip([0.01, 0.3, 1.0, 2.0, 4.0, 8.0, 12.0]) {
        let mut random = Random::new(seed);
        let bright = tail(&mut random, decay_s, frames(6.0));
        let mut with_direct_sound = delayed(&bright, frames(0.08));
        with_direct_sound[0] = 1.0;
        add(&mut with_direct_sound, &random.noise(frames(6.0)), 1e-4);
        let swelling =
            (bright.iter().zip(0..)).map(|(sample, frame)| sample * (frame as f32 / 8e3).min(1.0));
        let responses = [
            low_passed(&bright, 300.0),
            swelling.collect(),
            with_direct_sound,
            bright,
        ];
        signals.extend(responses.map(|response| delayed(&response, random.below(5_000))));
    }
    for (case, signal) in signals.iter().enumerate() {
        let findings = Findings::of(&one_source(1, Sn3d, signal, LOPSIDED), Some(Sn3d));
        assert_eq!(
            findings.first_s(|found| found.order.is_some()),
            None,
            "case {case}"
        );
        assert_eq!(
            findings.last().order_so_far.map(Order::get),
            Some(1),
            "case {case}"
        );
    }
}

#[test]
fn a_head_locked_pair_is_not_an_order_and_a_channel_that_wakes_is() {
    for order in [1, 3] {
        let mut bus = one_source(order, Sn3d, &noise(0, 0.5), LOPSIDED);
        bus.extend([noise(1, 0.5), noise(2, 0.5)]);
        assert_eq!(verdict(&bus), (Some(order), Some(Sn3d)));
    }
    let mut check = InputCheck::new(RATE_HZ);
    check.feed(&one_source(1, Sn3d, &noise(0, 10.0), LOPSIDED));
    check.feed(&one_source(4, Sn3d, &noise(0, 0.045), LOPSIDED));
    assert!(check.finding().order.is_none_or(|order| order.get() == 4));
}

#[test]
fn an_expectation_hastens_what_fits_it_and_outlasts_a_reset() {
    let heard = |normalisation, expected| {
        let mut check = InputCheck::new(RATE_HZ);
        check.expect(expected);
        check.reset();
        check.feed(&one_source(2, normalisation, &noise(0, 0.2), LOPSIDED));
        check.finding().normalisation
    };
    assert_eq!(heard(Sn3d, Some(Sn3d)), Some(Sn3d));
    assert_eq!(heard(Sn3d, None), None);
    assert_eq!(heard(N3d, Some(Sn3d)), None);
}

#[test]
fn any_blocks_give_the_same_findings_without_allocating() {
    let mut bus = one_source(2, Sn3d, &noise(0, 0.6), LOPSIDED);
    (bus[0][100], bus[5][9_000], bus[2][12_000]) = (f32::NAN, f32::INFINITY, 9e11);
    bus.resize(70, Vec::new());
    let mut check = InputCheck::new(RATE_HZ);
    let (mut start, length) = (0, bus[0].len());
    let part = |start, end| {
        Vec::from_iter(
            bus.iter()
                .map(|channel| channel.get(start..end).unwrap_or_default()),
        )
    };
    for frames in [0, 1, 441, 3_000, 7].into_iter().cycle() {
        let end = length.min(start + frames);
        let block = part(start, end);
        assert_no_alloc(|| check.feed(&block));
        let mut at_once = InputCheck::new(RATE_HZ);
        at_once.feed(&part(0, end));
        assert_eq!(assert_no_alloc(|| check.finding()), at_once.finding());
        start = end;
        if end == length {
            break;
        }
    }
    assert_eq!(check.finding().normalisation, Some(Sn3d));
    assert_no_alloc(|| {
        check.feed(&[] as &[&[f32]]);
        check.reset();
    });
    assert_eq!(check.finding(), Finding::default());
}
