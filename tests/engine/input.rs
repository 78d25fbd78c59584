//! Whatever comes in: any blocks, silence, gaps, poison, interleaving and a head-locked pair.

use auricle::{Decoder, DecoderConfig};
use nice_assert_no_alloc::assert_no_alloc;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::oracle;
use crate::rig::*;

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// Channels fall silent and come back at random, which puts pairs to sleep and wakes them.
    #[test]
    fn any_blocks_and_gaps_null_against_direct_convolution(
        n in 0usize..4,
        taps in 1usize..400,
        typical_block_frames in 0usize..600,
        blocks in prop::collection::vec((0usize..700, any::<u16>(), any::<u16>()), 8..16),
    ) {
        let filters = random_filters(9, n, taps);
        let mut config = DecoderConfig::new(RATE_HZ, order(n + 1));
        (config.max_taps, config.typical_block_frames) = (taps + 70, typical_block_frames);
        let (mut control, mut decoder) = Decoder::new(&config).unwrap();
        control.set_filters(&filters).unwrap();
        let mut input = vec![Vec::new(); order(n).channels()];
        let mut output = [Vec::new(), Vec::new()];
        for (frames, a, b) in [(400, 1, 1)].into_iter().chain(blocks) {
            let mut block = noises(input.len(), frames);
            for (channel, samples) in block.iter_mut().enumerate() {
                if (a & b) >> channel & 1 == 0 {
                    samples.fill(0.0);
                }
                input[channel].extend(samples.clone());
            }
            let ears = play_with(&mut decoder, &block, 700, |_, _| ());
            output.iter_mut().zip(ears).for_each(|(all, new)| all.extend(new));
        }
        prop_assert!(null_db(&output, &convolved(&filters, &input)) < -100.0);
    }
}

#[test]
fn a_symmetric_head_nulls_with_no_latency_down_to_single_samples() {
    for (n, block_frames) in [(1, 1), (2, 7), (4, 128), (7, 441)] {
        let (filters, input) = (kemar(n), noises(order(n).channels(), 900));
        let ears = play_with(&mut decoder(&filters), &input, block_frames, |_, _| ());
        assert!(
            null_db(&ears, &convolved(&filters, &input)) < -100.0,
            "order {n}"
        );
    }
}

#[test]
fn poison_counts_as_silence_and_is_counted() {
    let (filters, mut input) = (kemar(2), noises(9, 1_500));
    let mut clean = input.clone();
    for (at, poison) in [f32::NAN, f32::INFINITY, -f32::INFINITY, 1e30, -100.0]
        .into_iter()
        .enumerate()
    {
        (input[2 * at][300 + 99 * at], clean[2 * at][300 + 99 * at]) = (poison, 0.0);
    }
    let mut decoder = decoder(&filters);
    assert!(null_db(&play(&mut decoder, &input), &convolved(&filters, &clean)) < -100.0);
    assert_eq!(decoder.rejected_samples(), 5);
}

#[test]
fn denormal_input_ends_in_exact_silence() {
    let input = vec![[noise(1, 200), vec![1e-40; 2_000]].concat(); 4];
    let ears = play(&mut decoder(&kemar(1)), &input);
    assert!(energy(&ears[0]) > 1.0 && from_frame(&ears, 1_400) == [vec![0.0; 800], vec![0.0; 800]]);
}

#[test]
fn missing_channels_and_frames_are_silence() {
    let (filters, mut input) = (kemar(2), noises(5, 600));
    input[3].truncate(150);
    let mut ears = [vec![f32::NAN; 600], vec![f32::NAN; 600]];
    let [left, right] = &mut ears;
    decoder(&filters).process(&input, left, right);
    assert!(
        null_db(
            &ears,
            &convolved(
                &filters,
                &[
                    &input[..3],
                    &[[&input[3][..], &[0.0; 450]].concat()],
                    &input[4..]
                ]
                .concat()
            )
        ) < -100.0
    );
}

#[test]
fn interleaved_is_planar() {
    let (filters, input) = (kemar(1), noises(7, 1_000));
    let mut decoders = [(); 2].map(|()| decoder(&filters));
    decoders
        .iter_mut()
        .for_each(|decoder| decoder.set_head_locked(Some(5)));
    let frames: Vec<f32> = (0..1_000)
        .flat_map(|at| input.iter().map(move |channel| channel[at]))
        .collect();
    let mut stereo = vec![f32::NAN; 2_000];
    for (frames, stereo) in frames.chunks(7 * 300).zip(stereo.chunks_mut(2 * 300)) {
        assert_no_alloc(|| decoders[0].process_interleaved(frames, 7, stereo));
    }
    let ears = [0, 1].map(|ear| stereo.iter().skip(ear).step_by(2).copied().collect());
    assert!(null_db(&ears, &play(&mut decoders[1], &input)) < -120.0);
}

#[test]
fn the_head_locked_pair_ignores_the_head_and_keeps_time_and_level_with_the_rest() {
    let filters = kemar(3);
    let peak_frame = |ear: &[f32]| {
        (0..ear.len())
            .max_by(|&a, &b| ear[a].abs().total_cmp(&ear[b].abs()))
            .unwrap()
    };
    let impulse = [vec![1.0], vec![0.0; 499]].concat();
    let front = play(
        &mut decoder(&filters),
        &encoded(&impulse, &oracle::n3d(3, [1.0, 0.0, 0.0])),
    );

    let mut decoder = decoder(&filters);
    decoder.set_head_locked(Some(16));
    decoder.set_orientation(head([70.0, 20.0, 10.0]));
    let [left, right] = play(
        &mut decoder,
        &encoded(&impulse, &[[0.0; 16].as_slice(), &[1.0, -0.25]].concat()),
    );
    let at = peak_frame(&left);
    assert_eq!(at, peak_frame(&front[0]));
    assert!((right[at] / left[at] + 0.25).abs() < 1e-5);
    assert!(
        (energy(&left) / energy(&left[at..=at]) - 1.0).abs() < 1e-6,
        "a plain delay"
    );

    // A diffuse field of unit power has unit power in each N3D channel.
    let diffuse = convolved(&filters, &noises(16, 20_000));
    let diffuse_gain = energy(&diffuse[0]) / energy(&noise(0, 20_000));
    assert!((10.0 * (energy(&left) / diffuse_gain).log10()).abs() < 1.5);
}
