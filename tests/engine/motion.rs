//! How the sound follows the head.

use std::f64::consts::TAU;

use auricle::{Decoder, Filters};
use realfft::RealFftPlanner;

use crate::oracle;
use crate::rig::*;

/// The strongest component more than 125 Hz from 1 kHz, relative to the strongest of all.
fn worst_sideband_db(samples: &[f32]) -> f64 {
    let frames = samples.len() as f64;
    let blackman = |at: f64| 0.42 - 0.5 * (TAU * at).cos() + 0.08 * (2.0 * TAU * at).cos();
    let windowed = samples
        .iter()
        .enumerate()
        .map(|(at, &x)| f64::from(x) * blackman(at as f64 / frames));
    let plan = RealFftPlanner::new().plan_fft_forward(samples.len());
    let mut bins = plan.make_output_vec();
    plan.process(&mut windowed.collect::<Vec<_>>(), &mut bins)
        .unwrap();
    let peak = |from_hz: f64| {
        let bins = bins.iter().enumerate();
        let far =
            bins.filter(|(bin, _)| (*bin as f64 * RATE_HZ / frames - 1000.0).abs() >= from_hz);
        far.map(|(_, value)| value.norm()).fold(0.0, f64::max)
    };
    20.0 * (peak(125.0) / peak(0.0)).log10()
}

#[test]
fn a_tone_stays_clean_under_a_fast_turn_from_a_50_hz_tracker() {
    for n in [1, 4, 7] {
        let filters = kemar(n);
        let input = encoded(
            &tone(1000.0, 96_000),
            &oracle::n3d(n, oracle::vector(20.0, 10.0)),
        );
        for block_frames in [32, 128, 441, 480, 512, 960] {
            let ears = play_with(
                &mut decoder(&filters),
                &input,
                block_frames,
                |decoder, frame| {
                    decoder.set_orientation(head([3.6 * (frame / 960) as f64, 0.0, 0.0]));
                },
            );
            // Short windows, so that a fault at one bearing is not averaged away.
            let windows = ears.iter().flat_map(|ear| ear[4_800..].chunks_exact(8_192));
            let worst = windows.map(worst_sideband_db).fold(f64::MIN, f64::max);
            println!("order {n}, block {block_frames}: {worst:.1} dB");
            assert!(worst < -60.0, "order {n}, block {block_frames}: {worst} dB");
        }
    }
}

/// The yaw in each frame, read from a decoder whose ears are the X and Y of a source in front.
fn yaws_deg(
    frames: usize,
    block_frames: usize,
    before: impl FnMut(&mut Decoder, usize),
) -> Vec<f32> {
    let responses = vec![0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0];
    let filters = Filters::from_responses(order(1), RATE_HZ, responses).unwrap();
    let input = encoded(&vec![1.0; frames], &[1.0, 0.0, 0.0, 1.0]);
    let [x, y] = play_with(&mut decoder(&filters), &input, block_frames, before);
    x.iter()
        .zip(y)
        .map(|(&x, y)| (-y).atan2(x).to_degrees())
        .collect()
}

#[test]
fn a_step_starts_at_once_and_is_half_done_in_10_ms() {
    // Once after a pause, and once in a 50 Hz stream.
    for wobble_deg in [0.0, 1e-3] {
        let yaws = yaws_deg(12_000, 48, |decoder, frame| {
            let wobble = wobble_deg * (frame / 960) as f64;
            decoder.set_orientation(head([
                if frame < 9_600 { wobble } else { 40.0 + wobble },
                0.0,
                0.0,
            ]));
        });
        assert!(yaws[9_599] < 0.02 && yaws[9_600] > yaws[9_599] + 0.03);
        assert!(
            (yaws[9_600 + 479] - 20.0).abs() < 0.1,
            "{}",
            yaws[9_600 + 479]
        );
        assert!((yaws[9_600 + 959] - 40.0).abs() < 0.1);
    }
}

#[test]
fn it_goes_the_short_way_round() {
    let yaws = yaws_deg(3_000, 64, |decoder, frame| {
        decoder.set_orientation(head([if frame == 0 { 170.0 } else { -170.0 }, 0.0, 0.0]));
    });
    assert!((yaws[0] - 170.0).abs() < 1e-3 && (yaws[2_999] + 170.0).abs() < 1e-3);
    assert!(yaws.iter().all(|yaw| yaw.abs() > 169.9));
}

#[test]
fn a_glide_keeps_its_time_at_any_block_length() {
    for block_frames in [1, 50, 1_000] {
        let yaws = yaws_deg(2_000, block_frames, |decoder, frame| {
            if frame == 0 {
                decoder.set_orientation(head([-30.0, 0.0, 0.0]));
                decoder.glide_to(head([60.0, 0.0, 0.0]), 1_500);
            }
        });
        for (frame, yaw) in yaws.into_iter().enumerate() {
            assert!(
                (yaw - (0.06 * (frame + 1) as f32 - 30.0).min(60.0)).abs() < 0.01,
                "{frame}"
            );
        }
    }
}

#[test]
fn a_reset_ends_the_turn_and_a_nan_pose_is_ignored() {
    let yaws = yaws_deg(300, 100, |decoder, frame| match frame {
        0 => decoder.set_orientation(head([f64::NAN, 0.0, 0.0])),
        100 => decoder.set_orientation(head([-77.0, 0.0, 0.0])),
        _ => decoder.reset(),
    });
    assert!(yaws[99].abs() < 1e-3 && yaws[199] > -10.0 && (yaws[200] + 77.0).abs() < 1e-3);
}
