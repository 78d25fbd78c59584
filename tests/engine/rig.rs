//! Signals, filters and measures that the tests share.

use std::f64::consts::TAU;

use auricle::{Decoder, DesignOptions, Ear, Filters, HeadOrientation, Hrtf, Method, Order};
use nice_assert_no_alloc::assert_no_alloc;
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

pub const RATE_HZ: f64 = 48_000.0;

pub type Stereo = [Vec<f32>; 2];

pub fn order(order: usize) -> Order {
    Order::new(order).unwrap()
}

pub fn head([yaw, pitch, roll]: [f64; 3]) -> HeadOrientation {
    HeadOrientation::from_degrees(yaw, pitch, roll)
}

pub fn noise(seed: u8, frames: usize) -> Vec<f32> {
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
    (0..frames)
        .map(|_| random.random_range(-0.5..0.5))
        .collect()
}

pub fn noises(channels: usize, frames: usize) -> Vec<Vec<f32>> {
    (0..channels)
        .map(|channel| noise(channel as u8, frames))
        .collect()
}

pub fn tone(frequency_hz: f64, frames: usize) -> Vec<f32> {
    (0..frames)
        .map(|frame| (0.25 * (TAU * frequency_hz * frame as f64 / RATE_HZ).sin()) as f32)
        .collect()
}

pub fn encoded(signal: &[f32], gains: &[f64]) -> Vec<Vec<f32>> {
    gains
        .iter()
        .map(|&gain| signal.iter().map(|sample| sample * gain as f32).collect())
        .collect()
}

/// The built-in head, which is symmetric.
pub fn kemar(n: usize) -> Filters {
    let mut options = DesignOptions::new(order(n), RATE_HZ);
    options.method = Method::MagLs;
    Filters::design(&Hrtf::built_in(), &options).unwrap()
}

/// Filters with no symmetry, under which any mistake in any channel shows.
pub fn random_filters(seed: u8, n: usize, taps: usize) -> Filters {
    Filters::from_responses(
        order(n),
        RATE_HZ,
        noise(seed, 2 * order(n).channels() * taps),
    )
    .unwrap()
}

pub fn decoder(filters: &Filters) -> Decoder {
    Decoder::from_filters(filters).1
}

/// Plays `input` in blocks; `before` gets each block's first frame. Allocation aborts the test.
pub fn play_with(
    decoder: &mut Decoder,
    input: &[Vec<f32>],
    block_frames: usize,
    mut before: impl FnMut(&mut Decoder, usize),
) -> Stereo {
    let frames = input[0].len();
    let [mut left, mut right] = [vec![f32::NAN; frames], vec![f32::NAN; frames]];
    for start in (0..frames).step_by(block_frames) {
        let block = start..frames.min(start + block_frames);
        let piece: Vec<_> = input
            .iter()
            .map(|channel| &channel[block.clone()])
            .collect();
        before(decoder, start);
        assert_no_alloc(|| decoder.process(&piece, &mut left[block.clone()], &mut right[block]));
    }
    [left, right]
}

pub fn play(decoder: &mut Decoder, input: &[Vec<f32>]) -> Stereo {
    play_with(decoder, input, 100, |_, _| ())
}

/// Direct convolution in f64.
pub fn convolved(filters: &Filters, input: &[Vec<f32>]) -> Stereo {
    Ear::BOTH.map(|ear| {
        let mut output = vec![0.0; input[0].len()];
        for (acn, channel) in input.iter().enumerate().take(filters.order().channels()) {
            for (delay, &tap) in filters.response(acn, ear).iter().enumerate() {
                for (sum, &sample) in output[delay..].iter_mut().zip(channel) {
                    *sum += f64::from(tap) * f64::from(sample);
                }
            }
        }
        output.into_iter().map(|sample| sample as f32).collect()
    })
}

pub fn from_frame(stereo: &Stereo, frame: usize) -> Stereo {
    stereo.each_ref().map(|ear| ear[frame..].to_vec())
}

pub fn energy(samples: &[f32]) -> f64 {
    samples
        .iter()
        .map(|&sample| f64::from(sample).powi(2))
        .sum()
}

pub fn null_db(actual: &Stereo, expected: &Stereo) -> f64 {
    let (actual, expected) = (actual.concat(), expected.concat());
    assert_eq!(actual.len(), expected.len());
    let error: Vec<f32> = actual.iter().zip(&expected).map(|(a, e)| a - e).collect();
    10.0 * (energy(&error) / energy(&expected)).log10()
}

/// The largest third difference, relative to the peak. A 200 Hz tone gives -95 dB, and a step of
/// 1 % of the peak -34 dB. The corners of a 20 ms fade give about -60 dB.
pub fn click_db(stereo: &Stereo) -> f64 {
    let peak = |samples: &mut dyn Iterator<Item = f32>| samples.map(f32::abs).fold(0.0, f32::max);
    assert!(stereo.iter().flatten().all(|sample| sample.is_finite()));
    let windows = stereo.iter().flat_map(|ear| ear.windows(4));
    let roughness = peak(&mut windows.map(|x| x[0] - 3.0 * x[1] + 3.0 * x[2] - x[3]));
    20.0 * f64::from(roughness / peak(&mut stereo.iter().flatten().copied())).log10()
}
