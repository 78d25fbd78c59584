//! Sound that comes block by block, and sound at other rates.

use super::*;

const AT_M: [f32; 3] = [0.6, -0.7, 0.2];

fn tone_at(rate_hz: f64, hertz: f64, seconds: f64) -> Vec<f32> {
    tone(hertz * RATE_HZ / rate_hz, (seconds * rate_hz) as usize)
}

fn clip_alone(clip: Clip, frames: usize) -> Stereo {
    let (mut scene, mut processor) = plain_scene();
    scene.add_source(clip, placed(AT_M, |_| ())).unwrap();
    listen(&mut processor, frames)
}

#[test]
fn a_clip_at_any_rate_is_the_same_tone_at_the_same_time() {
    for (rate_hz, hertz) in [
        (8e3, 3e3),
        (22_050.0, 440.0),
        (44_100.0, 15e3),
        (96e3, 9e3),
        (768e3, 1e3),
    ] {
        let expected = clip_alone(Clip::once(tone(hertz, 4_800)), 4_000);
        let actual = clip_alone(
            Clip::once(tone_at(rate_hz, hertz, 0.1)).at_rate(rate_hz),
            4_000,
        );
        let null = null_db(&from_frame(&actual, 600), &from_frame(&expected, 600));
        assert!(null < -65.0, "{rate_hz} Hz: {null} dB");
    }
}

#[test]
fn ultrasound_does_not_fold_down_and_a_clip_ends_on_time() {
    let [heard, folded] = [10e3, 38e3].map(|hertz| {
        let ears = clip_alone(Clip::once(tone_at(96e3, hertz, 0.1)).at_rate(96e3), 4_000);
        energy(&ears[0][600..])
    });
    assert!(db(folded / heard) < -70.0, "{} dB", db(folded / heard));

    let (mut scene, mut processor) = plain_scene();
    let source = scene
        .add_source(Clip::once(noise(0, 2_205)).at_rate(22_050.0), AT_M)
        .unwrap();
    listen(&mut processor, 4_790);
    assert!(source.is_playing());
    listen(&mut processor, 100);
    assert!(!source.is_playing());
    for rate_hz in [0.0, f64::NAN, 1e9] {
        let error = scene
            .add_source(impulse().at_rate(rate_hz), AT_M)
            .unwrap_err();
        assert!(error.to_string().contains("give 1000 to 768000"), "{error}");
    }
}

#[test]
fn a_bed_at_another_rate_keeps_its_channels_apart() {
    let [actual, expected] = [32_000.0, RATE_HZ].map(|rate_hz| {
        let (mut scene, mut processor) = plain_scene();
        let channels = [300.0, 700.0, 1_900.0, 5_000.0].map(|hertz| tone_at(rate_hz, hertz, 0.1));
        let bed = Clip::once(Clip::interleave(&channels)).at_rate(rate_hz);
        scene.add_bed(bed, 4, Normalisation::Sn3d, 1.0).unwrap();
        from_frame(&listen(&mut processor, 4_000), 600)
    });
    assert!(null_db(&actual, &expected) < -65.0);
}

#[test]
fn a_stream_is_heard_in_the_block_that_follows_its_push_and_ends_with_its_feed() {
    let (signal, (mut scene, mut processor)) = (noise(4, 4_410), plain_scene());
    let (source, mut feed) = scene.add_stream(RATE_HZ, placed(AT_M, |_| ())).unwrap();
    let ears = listen_with(&mut processor, (10, 441), |block| {
        let piece = &signal[441 * block..][..441];
        assert_eq!(assert_no_alloc(|| feed.push(piece)), 441);
    });
    assert!(null_db(&ears, &clip_alone(Clip::once(signal), 4_410)) < -110.0);
    assert_eq!(feed.push(&vec![0.1; 100_000]), 96_000);
    assert_eq!((feed.queued_frames(), feed.underruns()), (96_000, 0));
    drop(feed);
    listen(&mut processor, 95_999);
    assert!(source.is_playing());
    listen(&mut processor, 2);
    assert!(!source.is_playing());
}

#[test]
fn a_stream_at_another_rate_keeps_up_with_blocks_of_whole_frames() {
    let (signal, (mut scene, mut processor)) = (tone_at(44_100.0, 200.0, 1.1), plain_scene());
    let (_, mut feed) = scene.add_stream(44_100.0, AT_M).unwrap();
    let due = |block: usize| block * 512 * 44_100 / 48_000;
    let ears = listen_with(&mut processor, (94, 512), |block| {
        feed.push(&signal[due(block)..due(block + 1)]);
    });
    assert!(feed.underruns() == 0 && feed.queued_frames() < 20);
    assert!((pitch_hz(&ears[0][600..]) - 200.0).abs() < 0.01);
    assert!(click_db(&from_frame(&ears, 600)) < -60.0);
}

#[test]
fn a_stream_that_runs_dry_fades_out_and_back_in() {
    let (signal, (mut scene, mut processor)) = (tone(200.0, 9_000), plain_scene());
    let (source, mut feed) = scene.add_stream(RATE_HZ, AT_M).unwrap();
    // The gap begins and ends on a crest.
    let ears = listen_with(&mut processor, (3, 2_460), |block| {
        if block != 1 {
            feed.push(&signal[1_230 * block..][..2_460]);
        }
    });
    assert!(source.is_playing() && feed.underruns() == 1);
    assert!(energy(&ears[0][3_500..4_900]) == 0.0 && energy(&ears[0][5_500..]) > 1.0);
    let click = click_db(&from_frame(&ears, 600));
    assert!(click < -45.0, "{click} dB");
}
