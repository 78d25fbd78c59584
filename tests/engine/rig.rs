//! Signals, filters and measures that the tests share.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use auricle::{
    Decoder, DecoderConfig, DesignOptions, Ear, Filters, HeadOrientation, Hrtf, Method, Order,
};
use nice_assert_no_alloc::assert_no_alloc;
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::oracle;

pub const RATE_HZ: f64 = 48_000.0;
/// The latency of an adaptive decoder at that rate.
pub const ADAPTIVE_FRAMES: usize = 512;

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

/// The default design of the built-in head, for an adaptive decoder of order 1, 2 or 3.
pub fn adaptive_kemar(n: usize) -> &'static Filters {
    static SETS: [OnceLock<Filters>; 3] = [const { OnceLock::new() }; 3];
    SETS[n - 1].get_or_init(|| {
        let mut options = DesignOptions::new(order(n), RATE_HZ);
        options.adaptive = true;
        Filters::design(&Hrtf::built_in(), &options).unwrap()
    })
}

/// A decoder that is not adaptive, even if its filters are.
pub fn fixed_decoder(filters: &Filters) -> Decoder {
    let config = DecoderConfig::new(filters.sample_rate_hz(), filters.order());
    let (mut control, decoder) = Decoder::new(&config).unwrap();
    control.set_filters(filters).unwrap();
    decoder
}

/// Plays through an adaptive decoder at 48 kHz, and takes its latency out.
pub fn play_aligned(decoder: &mut Decoder, input: &[Vec<f32>]) -> Stereo {
    let padded = |channel: &Vec<f32>| [&channel[..], &[0.0; ADAPTIVE_FRAMES]].concat();
    let ears = play(decoder, &Vec::from_iter(input.iter().map(padded)));
    from_frame(&ears, ADAPTIVE_FRAMES)
}

/// A source at `[azimuth, elevation]`, in N3D.
pub fn panned(signal: &[f32], n: usize, [azimuth, elevation]: [f64; 2]) -> Vec<Vec<f32>> {
    encoded(signal, &oracle::n3d(n, oracle::vector(azimuth, elevation)))
}

pub fn summed(a: &[Vec<f32>], b: &[Vec<f32>]) -> Vec<Vec<f32>> {
    let sum = |(a, b): (&Vec<f32>, &Vec<f32>)| a.iter().zip(b).map(|(a, b)| a + b).collect();
    a.iter().zip(b).map(sum).collect()
}

/// The real and imaginary part at one frequency, through a Hann window. A sine of 1 has length 1.
pub fn phasor(samples: &[f32], frequency_hz: f64) -> [f64; 2] {
    let length = samples.len() as f64;
    let parts = samples.iter().enumerate().map(|(frame, &sample)| {
        let weight = (1.0 - (TAU * frame as f64 / length).cos()) * 2.0 / length;
        let (sin, cos) = (TAU * frequency_hz * frame as f64 / RATE_HZ).sin_cos();
        [cos, -sin].map(|part| part * weight * f64::from(sample))
    });
    parts.fold([0.0; 2], |sum, it| [sum[0] + it[0], sum[1] + it[1]])
}

pub fn level_db(samples: &[f32], frequency_hz: f64) -> f64 {
    let [re, im] = phasor(samples, frequency_hz);
    20.0 * re.hypot(im).log10()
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
