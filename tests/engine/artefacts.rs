//! The ways in which decoders that follow the signal go wrong. Each test prints its worst case.

use std::f64::consts::TAU;

use crate::oracle;
use crate::rig::*;

const PLACES: [[f64; 2]; 3] = [[101.0, 24.0], [-33.0, -41.0], [168.0, 7.0]];
const TONES_HZ: [f64; 4] = [233.0, 1_010.0, 3_170.0, 8_330.0];
const SETTLING_FRAMES: usize = 2_400;

fn adapted(n: usize, input: &[Vec<f32>]) -> Stereo {
    play_aligned(&mut decoder(adaptive_kemar(n)), input)
}

/// Checks the highest of some figures at each order.
fn assert_at_most(name: &str, limits_db: [f64; 3], figures_db: impl Fn(usize) -> Vec<f64>) {
    let worst_db = [1, 2, 3].map(|n| figures_db(n).into_iter().max_by(f64::total_cmp).unwrap());
    println!("{name}, at orders 1 to 3: {worst_db:.1?} dB");
    assert!((0..3).all(|at| worst_db[at] <= limits_db[at]), "{name}");
}

/// The power further than 90 Hz from every tone, against all that both ears get.
fn sidebands_db(ears: &Stereo, tones_hz: &[f64]) -> f64 {
    let ears = ears.each_ref().map(|ear| &ear[SETTLING_FRAMES..][..4_800]);
    let window = |frame: usize| (0.5 * TAU * frame as f64 / 4_800.0).sin().powi(4);
    let (mut all, mut near) = (0.0, 0.0);
    for ear in ears {
        let windowed = Vec::from_iter((0..4_800).map(|at| window(at) * f64::from(ear[at])));
        all += windowed.iter().map(|it| it * it).sum::<f64>();
        let is_near = |&bin: &i32| {
            tones_hz
                .iter()
                .any(|it| (10.0 * f64::from(bin) - it).abs() <= 90.0)
        };
        for bin in (1..2_400).filter(is_near) {
            let sum = windowed.iter().zip(0..).fold([0.0; 2], |sum, (it, frame)| {
                let (sin, cos) = (TAU * f64::from(bin * frame) / 4_800.0).sin_cos();
                [sum[0] + it * cos, sum[1] + it * sin]
            });
            near += (sum[0] * sum[0] + sum[1] * sum[1]) / 2_400.0;
        }
    }
    10.0 * (1.0 - near / all).abs().log10()
}

#[test]
fn a_steady_tone_has_few_sidebands() {
    assert_at_most("sidebands of a tone", [-47.0; 3], |n| {
        let cases = TONES_HZ.into_iter().zip(PLACES.into_iter().cycle());
        let of =
            |(hz, place)| sidebands_db(&adapted(n, &panned(&tone(hz, 7_600), n, place)), &[hz]);
        cases.map(of).collect()
    });
}

#[test]
fn two_tones_that_share_a_band_have_few_sidebands() {
    assert_at_most("sidebands of two tones", [-27.0; 3], |n| {
        let of = |hz: f64| {
            let pair = [hz, 1.06 * hz];
            let [a, b] = [0, 1].map(|at| panned(&tone(pair[at], 7_600), n, PLACES[at]));
            sidebands_db(&adapted(n, &summed(&a, &b)), &pair)
        };
        TONES_HZ.map(of).into()
    });
}

#[test]
fn a_tone_that_circles_the_head_twice_a_second_has_few_sidebands() {
    assert_at_most("sidebands of a moving tone", [-45.0; 3], |n| {
        let at = |frame| {
            oracle::n3d(
                n,
                oracle::vector(10.0 + 720.0 * f64::from(frame) / RATE_HZ, 17.0),
            )
        };
        let path = Vec::from_iter((0..7_600).map(at));
        let of = |hz: f64| {
            let signal = tone(hz, 7_600);
            let channel = |acn: usize| {
                let frames = signal.iter().zip(&path);
                frames.map(|(it, gains)| it * gains[acn] as f32).collect()
            };
            let input = Vec::from_iter((0..order(n).channels()).map(channel));
            sidebands_db(&adapted(n, &input), &[hz])
        };
        TONES_HZ.map(of).into()
    });
}

#[test]
fn a_click_has_little_pre_echo() {
    assert_at_most("more than 1 ms before a click", [-23.0; 3], |n| {
        let of = |case: usize| {
            // At several places in a hop.
            let (mut click, onset) = (vec![0.0; 2_000], 900 + 23 * case);
            click[onset] = 1.0;
            let ears = adapted(n, &panned(&click, n, PLACES[case % 3]));
            let early: f64 = ears.iter().map(|ear| energy(&ear[..onset - 48])).sum();
            10.0 * (early / energy(&ears.concat())).log10()
        };
        (0..6).map(of).collect()
    });
}

#[test]
fn a_tone_keeps_its_level_when_noise_as_loud_enters_elsewhere() {
    assert_at_most("pumping", [0.5; 3], |n| {
        let of = |(hz, at): (f64, usize)| {
            let entering = [vec![0.0; 4_800], noise(1, 7_200)].concat();
            let steady = panned(&tone(hz, 12_000), n, PLACES[at % 3]);
            // With the noise one way up and then the other, what is linear in it cancels.
            let [up, down] = [0.6, -0.6].map(|gain| {
                let noise = panned(&encoded(&entering, &[gain])[0], n, PLACES[(at + 1) % 3]);
                adapted(n, &summed(&steady, &noise))
            });
            let ears = summed(&up, &down);
            let power = |start: usize| -> f64 {
                let of_ear = |ear: &Vec<f32>| 10f64.powf(0.1 * level_db(&ear[start..][..960], hz));
                ears.iter().map(of_ear).sum()
            };
            let changes = (4_320..11_000)
                .step_by(480)
                .map(|at| power(at) / power(3_000));
            changes
                .map(|it| 10.0 * it.log10().abs())
                .fold(0.0, f64::max)
        };
        TONES_HZ.into_iter().zip(0..).map(of).collect()
    });
}
