//! Live capsules, against the array encoder that they are a short form of.

use std::f64::consts::TAU;

use auricle::encode::{ArrayEncoder, EncodeOptions, MicrophoneArray};
use auricle::{Decoder, Input, InputEncoder};

use crate::rig::*;

fn arrays() -> impl Iterator<Item = (Input, MicrophoneArray)> {
    let inputs = Input::ALL.iter().filter(|input| input.is_capsules());
    inputs.map(|&input| (input, MicrophoneArray::preset(&input.to_string()).unwrap()))
}

/// The real and imaginary part of a response at one frequency, with its latency taken out.
fn response_at(samples: &[f32], latency_frames: usize, cycles_per_frame: f64) -> [f64; 2] {
    let parts = samples.iter().enumerate().map(|(frame, &sample)| {
        let (sin, cos) =
            (TAU * cycles_per_frame * (latency_frames as f64 - frame as f64)).sin_cos();
        [cos, sin].map(|it| it * f64::from(sample))
    });
    parts.fold([0.0; 2], |sum, it| [sum[0] + it[0], sum[1] + it[1]])
}

#[test]
fn each_order_agrees_with_the_array_encoder_down_to_the_bass() {
    assert_eq!(arrays().count(), MicrophoneArray::preset_names().count());
    for (input, array) in arrays() {
        assert_eq!(input.channels(), Some(array.capsules().len()));
        assert_eq!(input.order(), Some(array.natural_order()));
        assert!(input.latency_frames(48_000.0) <= 1_024);
        for rate_hz in [44_100.0, 48_000.0, 96_000.0] {
            let top = array.natural_order();
            let mut long = ArrayEncoder::new(&array, &EncodeOptions::new(top, rate_hz)).unwrap();
            let mut short = InputEncoder::new(input, top, rate_hz).unwrap();
            let frames = 2 * long.latency_frames();
            let mut impulses = vec![vec![0.0; frames]; array.capsules().len()];
            (impulses.iter_mut().zip(noise(3, 64))).for_each(|(it, height)| it[0] = height);
            let mut responses = [(); 2].map(|()| vec![vec![0.0; frames]; top.channels()]);
            long.process(&impulses, &mut responses[0]);
            short.process(&impulses, &mut responses[1]);

            let lowest_hz = (0..=top.get()).map(|degree| {
                let acn = degree * degree;
                // Within 1 dB in level, and as near in phase.
                let agrees = |&hertz: &f64| {
                    let [a, b] =
                        response_at(&responses[0][acn], long.latency_frames(), hertz / rate_hz);
                    let kept = &responses[1][acn][..=short.tail_frames()];
                    let [c, d] = response_at(kept, input.latency_frames(rate_hz), hertz / rate_hz);
                    (a - c).hypot(b - d) < 0.108 * a.hypot(b)
                };
                let sixths = (0..=60).map(|step| 20_000.0 * 0.5f64.powf(f64::from(step) / 6.0));
                sixths
                    .take_while(agrees)
                    .last()
                    .unwrap_or(f64::INFINITY)
                    .ceil()
            });
            let lowest_hz: Vec<f64> = lowest_hz.collect();
            println!("{input} at {rate_hz} Hz agrees down to {lowest_hz:?} Hz");
            assert!(
                (lowest_hz
                    .iter()
                    .zip([20.0, 20.0, 20.0, 20.0, 63.0, 180.0, 400.0]))
                .all(|(&hertz, limit_hz)| hertz <= limit_hz),
                "{input}: {lowest_hz:?}"
            );
        }
    }
}

#[test]
fn the_decoder_plays_what_the_encoder_writes_and_ends_with_its_tail() {
    for (input, array) in arrays() {
        // One order less than the array has, where it has more than one.
        let filters = random_filters(1, (array.natural_order().get() - 1).max(1), 100);
        let (mut control, mut live) = Decoder::from_filters(&filters);
        control.set_input(input).unwrap();
        let sound_frames = 4_000;
        let mut capsules = noises(array.capsules().len(), sound_frames);
        for capsule in &mut capsules {
            capsule[500..3_500].fill(0.0);
            capsule.resize(sound_frames + control.tail_frames() + 1_000, 0.0);
        }
        let mut bus = vec![vec![0.0; capsules[0].len()]; filters.order().channels()];
        let mut encoder = InputEncoder::new(input, filters.order(), RATE_HZ).unwrap();
        encoder.process(&capsules, &mut bus);
        let mut offline = decoder(&filters);
        offline.set_orientation(head([37.0, -21.0, 13.0]));
        let expected = play(&mut offline, &bus);

        live.set_orientation(head([37.0, -21.0, 13.0]));
        for block_frames in [50, 1_000] {
            let actual = play_with(&mut live, &capsules, block_frames, |_, _| ());
            assert!(null_db(&actual, &expected) < -100.0, "{input}");
            assert_eq!(live.tail_frames(), control.tail_frames());
            let after = &actual[0][sound_frames + control.tail_frames()..];
            assert!(energy(after) < 1e-12 * energy(&actual[0]), "{input}");
        }
    }
}
