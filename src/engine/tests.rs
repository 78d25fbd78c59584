//! What needs the engine's insides: every kernel, the matrix convolver, and raw EQ filters.

use super::*;
use crate::dsp::{Kernel, MatrixConvolver, noise};
use crate::filters::{Ear, Filters};
use crate::input::Input;
use crate::sh::{Direction, HeadOrientation, Order, harmonics};

fn convolved(inputs: &[Vec<f32>], response: impl Fn(usize) -> Vec<f32>) -> Vec<f64> {
    let mut output = vec![0.0; inputs[0].len()];
    for (channel, input) in inputs.iter().enumerate() {
        for (delay, tap) in response(channel).into_iter().enumerate() {
            for (sum, &sample) in output[delay..].iter_mut().zip(input) {
                *sum += f64::from(tap) * f64::from(sample);
            }
        }
    }
    output
}

fn null_db(actual: &[f32], expected: &[f64]) -> f64 {
    let error: f64 = actual
        .iter()
        .zip(expected)
        .map(|(&a, e)| (f64::from(a) - e).powi(2))
        .sum();
    10.0 * (error / expected.iter().map(|e| e * e).sum::<f64>()).log10()
}

/// Ranges of ragged lengths that cover `frames`.
fn blocks(frames: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    let short = [16, 5, 16, 1].repeat(8);
    let lengths = [1, 128, 3, 0, 441, 64, 60, 1, 1, 300, 16, 37, 6, 33];
    let lengths = lengths.into_iter().chain(short).cycle();
    lengths.scan(0, move |start, length| {
        let block = *start..frames.min(*start + length);
        *start = block.end;
        (block.start < frames).then_some(block)
    })
}

fn play(decoder: &mut Decoder, input: &[Vec<f32>], turning: bool) -> [Vec<f32>; 2] {
    let [mut left, mut right] = [(); 2].map(|()| vec![f32::NAN; input[0].len()]);
    for block in blocks(left.len()) {
        if turning {
            let angle = block.start as f64 / 20.0;
            decoder.set_orientation(HeadOrientation::from_degrees(angle, 0.3 * angle, -20.0));
        }
        let piece: Vec<_> = input
            .iter()
            .map(|channel| &channel[block.clone()])
            .collect();
        decoder.process(&piece, &mut left[block.clone()], &mut right[block]);
    }
    [left, right]
}

#[test]
fn every_kernel_nulls_against_direct_convolution_and_turns_as_the_scalar_one() {
    for (order, taps, block) in [
        (0, 1, 1),
        (1, 43, 64),
        (4, 256, 64),
        (7, 235, 128),
        (2, 1000, 512),
    ] {
        let order = Order::new(order).unwrap();
        let samples = noise(99, 2 * order.channels() * taps);
        let filters = Filters::from_responses(order, 48_000.0, samples).unwrap();
        let input: Vec<_> = (0..order.channels() as u64)
            .map(|seed| noise(seed, 2500))
            .collect();
        let expected =
            Ear::BOTH.map(|ear| convolved(&input, |acn| filters.response(acn, ear).to_vec()));
        let mut config = DecoderConfig::new(48_000.0, order);
        (config.max_taps, config.typical_block_frames) = (taps, block);
        let mut scalar_turn: Option<Vec<f64>> = None;
        for kernel in Kernel::available() {
            let (_, mut decoder) = Decoder::build(kernel, &config, Some(&filters));
            for (actual, expected) in play(&mut decoder, &input, false).iter().zip(&expected) {
                let null = null_db(actual, expected);
                assert!(null < -120.0, "{kernel:?}, order {order}: {null} dB");
            }
            let turn = play(&mut decoder, &input, true).concat();
            let reference =
                scalar_turn.get_or_insert_with(|| turn.iter().map(|&x| x.into()).collect());
            assert!(
                null_db(&turn, reference) < -105.0,
                "{kernel:?}, order {order}"
            );
        }
    }
}

#[test]
fn every_kernel_nulls_in_short_blocks_while_channels_come_and_go() {
    let order = Order::new(2).unwrap();
    let filters = Filters::from_responses(order, 48_000.0, noise(99, 18 * 256)).unwrap();
    let gated = |seed: usize| {
        let samples = noise(seed as u64, 1500).into_iter().enumerate();
        let is_open = |frame: usize| frame / (7 + 19 * seed) % 3 == 1 && frame / 450 != 1;
        Vec::from_iter(samples.map(|(frame, it)| it * f32::from(is_open(frame))))
    };
    let input = Vec::from_iter((0..9).map(gated));
    let expected = convolved(&input, |acn| filters.response(acn, Ear::Right).to_vec());
    for kernel in Kernel::available() {
        let config = DecoderConfig::new(48_000.0, order);
        let (_, mut decoder) = Decoder::build(kernel, &config, Some(&filters));
        for block_frames in (1..=40).chain([64, 100]) {
            let [mut left, mut right] = [(); 2].map(|()| vec![f32::NAN; 1500]);
            let blocks = left
                .chunks_mut(block_frames)
                .zip(right.chunks_mut(block_frames));
            for (block, (left, right)) in blocks.enumerate() {
                let piece = Vec::from_iter(input.iter().map(|it| &it[block * block_frames..]));
                decoder.process_slices(&piece, left, right);
            }
            let null = null_db(&right, &expected);
            assert!(null < -120.0, "{kernel:?}, {block_frames}: {null} dB");
            decoder.reset();
        }
    }
}

#[test]
fn every_kernel_plays_loudspeakers_in_a_room_as_the_scalar_one() {
    let order = Order::new(3).unwrap();
    let filters = Filters::from_responses(order, 48_000.0, noise(99, 32 * 200)).unwrap();
    let input: Vec<_> = (0..6).map(|seed| noise(seed, 8000)).collect();
    let mut scalar: Option<Vec<f64>> = None;
    for kernel in Kernel::available() {
        let config = DecoderConfig::new(48_000.0, order);
        let (mut control, mut decoder) = Decoder::build(kernel, &config, Some(&filters));
        control.set_input(Input::Surround51).unwrap();
        control.set_room("studio".parse().unwrap());
        let ears = [false, true]
            .map(|turning| play(&mut decoder, &input, turning))
            .concat()
            .concat();
        let reference = scalar.get_or_insert_with(|| ears.iter().map(|&x| x.into()).collect());
        assert!(null_db(&ears, reference) < -105.0, "{kernel:?}");
    }
}

#[test]
fn every_kernel_adapts_as_the_scalar_one() {
    for order in [1, 3].map(|order| Order::new(order).unwrap()) {
        let mut options = crate::DesignOptions::new(order, 48_000.0);
        (options.method, options.adaptive) = (crate::Method::MagLs, true);
        let filters = Filters::design(&crate::Hrtf::built_in(), &options).unwrap();
        let source = noise(1, 3000);
        let gains = harmonics(order, Direction::from_degrees(-61.0, 23.0));
        let panned = |&gain: &f64| source.iter().map(|it| it * gain as f32).collect();
        let input: Vec<Vec<f32>> = gains.iter().map(panned).collect();
        let mut config = DecoderConfig::new(48_000.0, order);
        config.adaptive = true;
        let mut scalar: Option<Vec<f64>> = None;
        for kernel in Kernel::available() {
            let (_, mut decoder) = Decoder::build(kernel, &config, Some(&filters));
            let ears = play(&mut decoder, &input, true).concat();
            let reference = scalar.get_or_insert_with(|| ears.iter().map(|&x| x.into()).collect());
            let null = null_db(&ears, reference);
            assert!(null < -70.0, "{kernel:?}, order {order}: {null} dB");
        }
    }
}

#[test]
fn the_matrix_convolver_nulls_against_direct_convolution() {
    let response = |output: usize, input: usize| noise((10 * output + input + 50) as u64, 700);
    let fill = |output, input, taps: &mut [f32]| taps.copy_from_slice(&response(output, input));
    let mut convolver = MatrixConvolver::new(3, 4, 700, 256, fill);
    let input: Vec<_> = (0..3).map(|seed| noise(seed, 2000)).collect();
    for _ in 0..2 {
        let mut output = vec![vec![f32::NAN; 2000]; 4];
        for block in blocks(2000) {
            let piece: Vec<_> = input
                .iter()
                .map(|channel| &channel[block.clone()])
                .collect();
            let mut outputs: Vec<_> = output
                .iter_mut()
                .map(|ear| &mut ear[block.clone()])
                .collect();
            convolver.process(&piece, &mut outputs);
        }
        for (index, actual) in output.iter().enumerate() {
            assert!(null_db(actual, &convolved(&input, |input| response(index, input))) < -120.0);
        }
        convolver.reset();
    }
}

#[test]
fn both_kinds_of_eq_filter_each_ear_with_no_delay() {
    let decay = |pole: f32| -> Vec<f32> { (0..600).map(|tap| 0.5 * pole.powi(tap)).collect() };
    let sections = [0.9, -0.5].map(|pole: f32| vec![[1.0, 0.0, 0.0, -f64::from(pole), 0.0]]);
    let wire = Filters::from_responses(Order::MIN, 48_000.0, vec![1.0, 1.0]).unwrap();
    for eq in [
        EqFilters::Biquads {
            gain: [0.5; 2],
            sections,
        },
        EqFilters::Fir([0.9, -0.5].map(decay)),
    ] {
        let (mut control, mut decoder) = Decoder::from_filters(&wire);
        control.set_eq_filters(Some(eq));
        let input = [[noise(1, 500), vec![0.0; 2000], noise(2, 500)].concat()];
        for (actual, pole) in play(&mut decoder, &input, false).iter().zip([0.9, -0.5]) {
            assert!(null_db(actual, &convolved(&input, |_| decay(pole))) < -120.0);
        }
        assert!((150..600).contains(&decoder.tail_frames()));
    }
}
