//! The input check names what it can tell, and stays silent on the rest.

use std::f64::consts::TAU;
use std::path::PathBuf;

use auricle::Normalisation::{self, Fuma, N3d, Sn3d};
use auricle::analysis::{Finding, InputCheck};
use auricle::{Direction, Order, harmonics};
use nice_assert_no_alloc::{AllocDisabler, assert_no_alloc};

#[global_allocator]
static ALLOCATOR: AllocDisabler = AllocDisabler;

const RATE_HZ: f64 = 48_000.0;
const HALF_SECOND: usize = 24_000;

type Bus = Vec<Vec<f32>>;

fn noise(seed: u64, frames: usize) -> Vec<f32> {
    let mut state = (seed + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let next = |_| {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        ((state >> 40) as f32 / (1 << 24) as f32 - 0.5) * 0.2
    };
    (0..frames).map(next).collect()
}

fn tone(frequency_hz: f64) -> Vec<f32> {
    let sample = |frame| (TAU * frequency_hz * frame as f64 / RATE_HZ).sin() as f32;
    (0..HALF_SECOND).map(sample).collect()
}

/// A 64-channel bus of sources, each an azimuth, an elevation and a signal.
fn scene(order: usize, normalisation: Normalisation, sources: &[(f64, f64, Vec<f32>)]) -> Bus {
    let mut bus = vec![vec![0.0; sources[0].2.len()]; 64];
    for (azimuth_deg, elevation_deg, signal) in sources {
        let direction = Direction::from_degrees(*azimuth_deg, *elevation_deg);
        let gains = harmonics(Order::new(order).unwrap(), direction);
        for (acn, gain) in gains.into_iter().enumerate() {
            let (channel, to_n3d) = normalisation.source_of(acn).unwrap();
            for (sum, sample) in bus[channel].iter_mut().zip(signal) {
                *sum += sample * (gain / to_n3d) as f32;
            }
        }
    }
    bus
}

fn one_source(order: usize, normalisation: Normalisation) -> Bus {
    scene(order, normalisation, &[(71.0, 23.0, noise(0, HALF_SECOND))])
}

fn scale_channels(bus: &mut Bus, gain_of: impl Fn(usize) -> f32) {
    for (acn, channel) in bus.iter_mut().enumerate() {
        let gain = gain_of(acn);
        channel.iter_mut().for_each(|sample| *sample *= gain);
    }
}

fn check_at(rate_hz: f64, bus: &Bus) -> Finding {
    let mut check = InputCheck::new(rate_hz);
    check.feed(bus);
    check.finding()
}

fn verdict(bus: &Bus) -> (Option<usize>, Option<Normalisation>) {
    let finding = check_at(RATE_HZ, bus);
    (finding.order.map(Order::get), finding.normalisation)
}

#[test]
fn half_a_second_of_one_source_is_enough_at_every_order() {
    for order in 1..=7 {
        for normalisation in [N3d, Sn3d] {
            let found = verdict(&one_source(order, normalisation));
            assert_eq!(found, (Some(order), Some(normalisation)));
        }
    }
}

#[test]
fn half_a_second_is_enough_at_every_rate() {
    for rate_hz in [8_000.0, 22_050.0, 44_100.0, 96_000.0, 384_000.0] {
        let bus = scene(2, Sn3d, &[(-130.0, 9.0, noise(0, rate_hz as usize / 2))]);
        assert_eq!(check_at(rate_hz, &bus).normalisation, Some(Sn3d));
    }
}

#[test]
fn several_sources_and_diffuse_noise_are_told_apart() {
    for count in [2, 5, 60] {
        let sources: Vec<_> = (0..count)
            .map(|index| {
                let elevation_deg = (1.0 - (2 * index + 1) as f64 / count as f64).asin();
                let signal = noise(index, HALF_SECOND);
                (137.5 * index as f64, elevation_deg.to_degrees(), signal)
            })
            .collect();
        for normalisation in [N3d, Sn3d] {
            let found = verdict(&scene(3, normalisation, &sources));
            assert_eq!(found, (Some(3), Some(normalisation)), "{count} sources");
        }
    }
}

#[test]
fn horizontal_only_material_is_told_apart() {
    for normalisation in [N3d, Sn3d] {
        let mut bus = scene(3, normalisation, &[(37.0, 0.0, noise(0, HALF_SECOND))]);
        let horizontal = [0, 1, 3, 4, 8, 9, 15];
        scale_channels(&mut bus, |acn| f32::from(horizontal.contains(&acn)));
        assert_eq!(verdict(&bus), (Some(3), Some(normalisation)));
    }
}

#[test]
fn fuma_is_named_above_first_order_and_only_suspected_at_it() {
    assert_eq!(verdict(&one_source(2, Fuma)), (Some(2), Some(Fuma)));
    assert_eq!(verdict(&one_source(3, Fuma)), (Some(3), Some(Fuma)));
    assert_eq!(verdict(&one_source(1, Fuma)), (Some(1), None));
    let suspected =
        |order, normalisation| check_at(RATE_HZ, &one_source(order, normalisation)).could_be_fuma;
    assert!(suspected(1, Fuma) && suspected(1, N3d));
    assert!(!suspected(1, Sn3d) && !suspected(3, N3d));
}

#[test]
fn silence_dither_tones_and_a_short_burst_tell_nothing() {
    let mut dither: Bus = (0..16).map(|seed| noise(seed, HALF_SECOND)).collect();
    scale_channels(&mut dither, |_| 3e-4);
    let mut cases = vec![Vec::new(), vec![vec![0.0; HALF_SECOND]; 16], dither];
    cases.push(scene(3, Sn3d, &[(10.0, 0.0, noise(0, 4_800))]));
    for frequency_hz in [60.0, 440.0, 900.0, 1_000.0, 2_345.0, 5_000.0] {
        cases.push(scene(3, Sn3d, &[(10.0, 0.0, tone(frequency_hz))]));
    }
    for (case, bus) in cases.iter().enumerate() {
        assert_eq!(check_at(RATE_HZ, bus), Finding::default(), "case {case}");
    }
}

#[test]
fn one_signal_in_two_places_is_never_taken_for_another_convention() {
    let signal = noise(0, HALF_SECOND);
    for normalisation in [N3d, Sn3d] {
        for azimuth_deg in (1..=18).map(|step| 5.0 * f64::from(step)) {
            let pair = [azimuth_deg, -azimuth_deg].map(|azimuth| (azimuth, 0.0, signal.clone()));
            let (order, found) = verdict(&scene(3, normalisation, &pair));
            assert!(order.is_none_or(|order| order == 3), "±{azimuth_deg}°");
            assert!(
                found.is_none_or(|found| found == normalisation),
                "{normalisation} at ±{azimuth_deg}° was taken for {found:?}"
            );
        }
    }
}

#[test]
fn a_spread_n3d_source_is_not_taken_for_sn3d() {
    let (max_re, in_phase) = ([1.0, 0.861, 0.612, 0.305], [1.0, 0.6, 0.2, 0.029]);
    for weights in [max_re, in_phase] {
        let mut bus = one_source(3, N3d);
        scale_channels(&mut bus, |acn| weights[acn.isqrt().min(3)]);
        assert_ne!(verdict(&bus).1, Some(Sn3d));
    }
}

#[test]
fn a_head_locked_pair_and_dither_are_not_an_order() {
    let mut bus = one_source(3, Sn3d);
    for (acn, channel) in bus.iter_mut().enumerate().skip(16) {
        *channel = noise(acn as u64, HALF_SECOND);
    }
    scale_channels(&mut bus, |acn| if acn < 18 { 1.0 } else { 3e-4 });
    assert_eq!(verdict(&bus), (Some(3), Some(Sn3d)));
}

#[test]
fn a_mono_signal_is_order_zero() {
    assert_eq!(verdict(&one_source(0, N3d)), (Some(0), None));
}

#[test]
fn any_blocks_give_the_same_finding_without_allocating() {
    let mut bus = one_source(2, Sn3d);
    (bus[0][100], bus[5][9_000]) = (f32::NAN, f32::INFINITY);
    let mut check = InputCheck::new(RATE_HZ);
    let mut start = 0;
    for frames in [0, 1, 441, 3_000, 7].into_iter().cycle() {
        let end = HALF_SECOND.min(start + frames);
        let block: Vec<&[f32]> = bus.iter().map(|channel| &channel[start..end]).collect();
        assert_no_alloc(|| check.feed(&block));
        start = end;
        if end == HALF_SECOND {
            break;
        }
    }
    assert_eq!(check.finding(), check_at(RATE_HZ, &one_source(2, Sn3d)));
    check.reset();
    assert_eq!(check.finding(), Finding::default());
}

#[test]
#[ignore = "needs the reference data in AURICLE_DATA"]
fn no_half_second_of_a_real_recording_is_misjudged() {
    let data = PathBuf::from(std::env::var_os("AURICLE_DATA").expect("AURICLE_DATA is set"));
    for (name, normalisation) in [("third-order-n3d", N3d), ("third-order-sn3d-front", Sn3d)] {
        let mut wav = hound::WavReader::open(data.join(format!("recordings/{name}.wav"))).unwrap();
        let rate_hz = f64::from(wav.spec().sample_rate);
        let full_scale = (1u32 << (wav.spec().bits_per_sample - 1)) as f32;
        let mut bus = vec![Vec::new(); 16];
        for (index, sample) in wav.samples::<i32>().enumerate() {
            bus[index % 16].push(sample.unwrap() as f32 / full_scale);
        }
        let whole = check_at(rate_hz, &bus);
        assert_eq!(whole.order.map(Order::get), Some(3), "{name}");
        assert_eq!(whole.normalisation, Some(normalisation), "{name}");

        for start in (0..bus[0].len() - HALF_SECOND).step_by(HALF_SECOND / 2) {
            let cut = |channel: &Vec<f32>| channel[start..][..HALF_SECOND].to_vec();
            let part = check_at(rate_hz, &bus.iter().map(cut).collect());
            assert!(part.order.is_none_or(|order| order.get() == 3), "{name}");
            assert!(
                part.normalisation
                    .is_none_or(|found| found == normalisation)
            );
        }

        if normalisation == N3d {
            scale_channels(&mut bus, |acn| ((2 * acn.isqrt() + 1) as f32).powf(-0.5));
            assert_eq!(check_at(rate_hz, &bus).normalisation, Some(Sn3d));
        }
    }
}
