//! Doppler shift, with a game whose frames beat against the audio's blocks.

use super::*;

const SOUND_M_S: f64 = 343.0;
const TONE_HZ: f64 = 1_000.0;

/// Two seconds of a tone. `places` gives the source's and the listener's positions at a time.
fn fly(
    doppler: f32,
    (game_hz, block_frames): (f64, usize),
    is_stream: bool,
    places: impl Fn(f64) -> [[f64; 3]; 2],
) -> Stereo {
    let (mut scene, mut processor) = plain_scene();
    let places = |seconds| places(seconds).map(|place| place.map(|part| part as f32));
    let at = placed(places(0.0)[0], |it| {
        (it.doppler, it.distance_law.rolloff) = (doppler, 0.0)
    });
    let signal = tone(TONE_HZ, 96_000);
    let (mut source, mut feed) = match is_stream {
        true => (scene
            .add_stream(RATE_HZ, at)
            .map(|(source, feed)| (source, Some(feed))))
        .unwrap(),
        false => (
            scene.add_source(Clip::looped(signal.clone()), at).unwrap(),
            None,
        ),
    };
    let ears = listen_with(
        &mut processor,
        (96_000 / block_frames, block_frames),
        |block| {
            let seconds = (block * block_frames) as f64 / RATE_HZ;
            let [source_m, listener_m] = places((seconds * game_hz).floor() / game_hz);
            source.set_position(source_m);
            scene.set_listener(listener_m, HeadOrientation::FRONT);
            if let Some(feed) = &mut feed {
                feed.push(&signal[block * block_frames..][..block_frames]);
            }
        },
    );
    assert_eq!(feed.map_or(0, |feed| feed.underruns()), 0);
    ears
}

/// How far the pitch is from `ratio`: over all of `seconds`, and in its worst 20 ms.
fn errors_cents(ears: &Stereo, seconds: [f64; 2], ratio: f64) -> [f64; 2] {
    let part = &ears[0][(seconds[0] * RATE_HZ) as usize..(seconds[1] * RATE_HZ) as usize];
    let cents = |part| 1_200.0 * (pitch_hz(part) / TONE_HZ / ratio).log2().abs();
    [
        cents(part),
        part.chunks_exact(960).map(cents).fold(0.0, f64::max),
    ]
}

const PACES: [(f64, usize); 5] = [
    (60.0, 512),
    (30.0, 128),
    (144.0, 1_024),
    (60.0, 1_024),
    (50.0, 441),
];

#[test]
fn a_passing_source_falls_in_pitch_as_its_speed_says() {
    let car = |seconds: f64| [[30.0 * (seconds - 1.0), 0.3, 0.0], [0.0; 3]];
    for pace in PACES {
        let ears = fly(1.0, pace, false, car);
        for (seconds, speed_m_s) in [([0.5, 0.9], 30.0), ([1.5, 1.9], -30.0)] {
            let [mean, worst] = errors_cents(&ears, seconds, SOUND_M_S / (SOUND_M_S - speed_m_s));
            assert!(
                mean < 2.0 && worst < 10.0,
                "{pace:?}: {mean} and {worst} cents"
            );
        }
    }
}

#[test]
fn a_moving_listener_has_a_law_of_its_own_and_moving_together_shifts_nothing() {
    let along = |metres: f64| oracle::vector(37.0, -21.0).map(|part| part * metres);
    let ears = fly(1.0, PACES[0], false, |seconds| {
        [along(300.0), along(80.0 * seconds)]
    });
    let [mean, _] = errors_cents(&ears, [0.5, 1.9], 1.0 + 80.0 / SOUND_M_S);
    assert!(mean < 2.0, "{mean} cents");
    let convoy = |seconds: f64| [along(9.0 + 80.0 * seconds), along(80.0 * seconds)];
    let [_, worst] = errors_cents(&fly(1.0, PACES[0], false, convoy), [0.1, 1.9], 1.0);
    assert!(worst < 1.0, "{worst} cents");
}

#[test]
fn it_is_off_by_default_and_the_factor_scales_the_speed() {
    let car = |seconds: f64| [[90.0 - 20.0 * seconds, 0.0, 0.0], [0.0; 3]];
    for factor in [Placement::from([0.0; 3]).doppler, 0.5, 3.0] {
        let ratio = SOUND_M_S / (SOUND_M_S - 20.0 * f64::from(factor));
        let [mean, _] = errors_cents(&fly(factor, PACES[0], false, car), [0.5, 1.9], ratio);
        assert!(mean < 2.0, "{factor}: {mean} cents");
    }
    assert_eq!(Placement::from([0.0; 3]).doppler, 0.0);
}

#[test]
fn a_jump_shifts_nothing_at_rest_or_in_motion() {
    for (jump_m, speed_m_s) in [
        (0.5, 0.0),
        (3.0, 0.0),
        (500.0, 0.0),
        (3.0, 10.0),
        (500.0, 10.0),
    ] {
        for moves_listener in [false, true] {
            let ears = fly(1.0, PACES[0], false, |seconds| {
                let jumped_m = if seconds > 1.0 { jump_m } else { 0.0 };
                let source_m = 40.0 - speed_m_s * seconds;
                match moves_listener {
                    true => [[source_m, 0.0, 0.0], [-jumped_m, 0.0, 0.0]],
                    false => [[source_m + jumped_m, 0.0, 0.0], [0.0; 3]],
                }
            });
            let [_, worst] = errors_cents(&ears, [0.6, 1.9], SOUND_M_S / (SOUND_M_S - speed_m_s));
            assert!(
                worst < 0.01 + 0.3 * speed_m_s,
                "{jump_m} m at {speed_m_s} m/s: {worst} cents"
            );
        }
    }
}

#[test]
fn a_stream_is_shifted_too_and_never_runs_dry() {
    let car = |seconds: f64| [[30.0 * (seconds - 1.0), 0.3, 0.0], [0.0; 3]];
    let ears = fly(1.0, PACES[0], true, car);
    for (seconds, speed_m_s) in [([0.4, 0.8], 30.0), ([1.5, 1.9], -30.0)] {
        let [mean, _] = errors_cents(&ears, seconds, 1.0 + speed_m_s / SOUND_M_S);
        assert!(mean < 2.0, "{mean} cents");
    }
}

#[test]
fn switching_it_on_and_off_in_flight_does_not_click() {
    let (mut scene, mut processor) = plain_scene();
    let signal = tone(200.0, 48_000);
    let at = placed([20.0, 0.0, 0.0], |it| it.distance_law.rolloff = 0.0);
    let clip = scene.add_source(Clip::looped(signal.clone()), at).unwrap();
    let (stream, mut feed) = scene.add_stream(RATE_HZ, at).unwrap();
    let mut sources = [clip, stream];
    let ears = listen_with(&mut processor, (96, 500), |block| {
        feed.push(&signal[500 * block..][..500]);
        for source in &mut sources {
            source.set_position([20.0 + 0.4 * block as f32, 0.0, 0.0]);
            source.set_doppler(f32::from((20..60).contains(&block)));
        }
    });
    let click = click_db(&from_frame(&ears, 600));
    assert!(click < -50.0, "{click} dB");
}
