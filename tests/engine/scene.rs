//! The game's scene, against direct convolution of the oracle's encoding.

mod doppler;
mod effects;
mod room;
mod streams;

use std::f64::consts::TAU;
use std::sync::Arc;

use auricle::scene::{Axes, Clip, Placement, Processor, Scene, SceneConfig, SceneError, Source};
use auricle::tracking::TrackedHead;
use auricle::{Direction, HeadOrientation, Hrtf, Method, Normalisation};
use nice_assert_no_alloc::assert_no_alloc;

use crate::oracle;
use crate::rig::*;

fn scene(max_sounds: usize) -> (Scene, Processor) {
    let mut config = SceneConfig::new(RATE_HZ);
    (config.method, config.max_sounds) = (Method::MagLs, max_sounds);
    Scene::new(&config).unwrap()
}

fn listen(processor: &mut Processor, frames: usize) -> Stereo {
    let [mut left, mut right] = [vec![f32::NAN; frames], vec![f32::NAN; frames]];
    assert_no_alloc(|| processor.process(&mut left, &mut right));
    [left, right]
}

/// Quick to design, for what does not hang on direction.
fn plain_scene() -> (Scene, Processor) {
    let mut config = SceneConfig::new(RATE_HZ);
    (config.method, config.order) = (Method::Ls, order(1));
    Scene::new(&config).unwrap()
}

fn placed(position_m: [f32; 3], change: impl FnOnce(&mut Placement)) -> Placement {
    let mut placement = Placement::from(position_m);
    placement.fade_in_seconds = 0.0;
    change(&mut placement);
    placement
}

/// Plays `blocks`; `before` gets the number of each.
fn listen_with(
    processor: &mut Processor,
    (blocks, block_frames): (usize, usize),
    mut before: impl FnMut(usize),
) -> Stereo {
    let mut ears = Stereo::default();
    for block in 0..blocks {
        before(block);
        let new = listen(processor, block_frames);
        (ears.iter_mut().zip(new)).for_each(|(all, new)| all.extend(new));
    }
    ears
}

fn db(power_ratio: f64) -> f64 {
    10.0 * power_ratio.log10()
}

/// The power of both ears at one frequency.
fn power_at(ears: &Stereo, hertz: f64) -> f64 {
    let power = |ear: &Vec<f32>| {
        let (mut real, mut imaginary) = (0.0, 0.0);
        for (frame, &sample) in ear.iter().enumerate() {
            let (sin, cos) = (TAU * hertz * frame as f64 / RATE_HZ).sin_cos();
            real += cos * f64::from(sample);
            imaginary += sin * f64::from(sample);
        }
        real * real + imaginary * imaginary
    };
    ears.iter().map(power).sum()
}

/// A tone's frequency, from the first and the last time that it rises through zero.
fn pitch_hz(samples: &[f32]) -> f64 {
    let crossings: Vec<f64> = (samples.windows(2).enumerate())
        .filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0)
        .map(|(frame, pair)| frame as f64 + f64::from(pair[0] / (pair[0] - pair[1])))
        .collect();
    RATE_HZ * (crossings.len() - 1) as f64 / (crossings[crossings.len() - 1] - crossings[0])
}

fn impulse() -> Clip {
    Clip::once([1.0])
}

/// What one source gives in `frames`, by the end of which it must be silent.
fn response((scene, processor): &mut (Scene, Processor), at: Placement, frames: usize) -> Stereo {
    let source = scene.add_source(impulse(), at).unwrap();
    let ears = listen(processor, frames);
    assert!(!source.is_playing());
    ears
}

#[test]
fn a_tracker_turns_the_head_on_the_listeners_body() {
    let (mut config, tracked) = (SceneConfig::new(RATE_HZ), TrackedHead::new());
    (config.method, config.tracked_head) = (Method::MagLs, Some(tracked.clone()));
    let (mut scene, mut processor) = Scene::new(&config).unwrap();
    let (body, neck) = ([70.0, 25.0, -10.0], [-33.0, 12.0, 41.0]);
    scene.set_listener([0.0; 3], head(body));
    tracked.update(head(neck));
    let (towards, signal) = (oracle::vector(37.0, -21.0), noise(1, 700));
    let at = placed(towards.map(|part| part as f32), |_| ());
    scene.add_source(Clip::once(signal.clone()), at).unwrap();
    let heard = oracle::heard(oracle::heard(towards, body), neck);
    let expected = convolved(&kemar(3), &encoded(&signal, &oracle::n3d(3, heard)));
    assert!(null_db(&listen(&mut processor, 700), &expected) < -90.0);
}

#[test]
fn sources_sound_from_where_they_are_and_as_far() {
    let (mut scene, mut processor) = scene(20);
    let (listener_m, pose) = ([5.0, -3.0, 1.0], [-143.0, -61.0, 97.0]);
    scene.set_listener(listener_m, head(pose));
    let mut bus = vec![vec![0.0; 700]; 16];
    for index in 0..20u8 {
        let towards = oracle::vector(37.0 * f64::from(index), 8.0 * f64::from(index) - 75.0);
        let (distance_m, signal) = (0.5 + f64::from(index), noise(index, 700));
        let mut placement =
            Placement::from([0, 1, 2].map(|at| listener_m[at] + (distance_m * towards[at]) as f32));
        (placement.gain, placement.fade_in_seconds) = (0.7, 0.0);
        (
            placement.distance_law.reference_m,
            placement.distance_law.rolloff,
        ) = (2.0, f32::from(index % 3));
        scene
            .add_source(Clip::once(signal.clone()), placement)
            .unwrap();

        let level = 0.7 * (2.0 / distance_m).min(1.0).powi((index % 3).into());
        for (channel, gain) in bus
            .iter_mut()
            .zip(oracle::n3d(3, oracle::heard(towards, pose)))
        {
            channel
                .iter_mut()
                .zip(&signal)
                .for_each(|(sum, x)| *sum += x * (level * gain) as f32);
        }
    }
    assert!(null_db(&listen(&mut processor, 700), &convolved(&kemar(3), &bus)) < -100.0);
}

#[test]
fn a_bed_turns_with_the_world_and_comes_out_interleaved() {
    let (mut scene, mut processor) = scene(1);
    let (pose, signal) = ([30.0, 20.0, 10.0], noise(3, 900));
    scene.set_listener([100.0, 0.0, 0.0], head(pose));
    let frames = Clip::interleave(&encoded(&signal, &oracle::fuma(37.0, 21.0)));
    scene
        .add_bed(Clip::once(frames), 16, Normalisation::Fuma, 1.0)
        .unwrap();
    let mut stereo = [f32::NAN; 1_800];
    assert_no_alloc(|| processor.process_interleaved(&mut stereo));
    let ears = [0, 1].map(|ear| stereo.iter().skip(ear).step_by(2).copied().collect());
    let heard = oracle::n3d(3, oracle::heard(oracle::vector(37.0, 21.0), pose));
    let expected = convolved(&kemar(3), &encoded(&signal, &heard));
    assert!(null_db(&from_frame(&ears, 400), &from_frame(&expected, 400)) < -100.0);
}

#[test]
fn nothing_that_a_game_does_clicks() {
    let (mut scene, mut processor) = scene(2);
    let mut source = Some(
        scene
            .add_source(Clip::looped(tone(200.0, 240)), [1.0, 0.0, 0.0])
            .unwrap(),
    );
    let mut ears = listen(&mut processor, 1_000);
    for step in 0..8 {
        match (step, &mut source) {
            (0, Some(source)) => source.set_position([-1.0, 0.0, 0.0]),
            (1, Some(source)) => source.set_gain(0.2),
            (2, Some(source)) => source.set_position([f32::NAN; 3]),
            (3, Some(source)) => source.set_position([0.0; 3]),
            (4, _) => scene.set_listener([0.0, 3.0, 0.0], head([120.0, 0.0, 0.0])),
            (5, _) => source.take().unwrap().remove(),
            _ => (),
        }
        ears.iter_mut()
            .zip(listen(&mut processor, 1_333))
            .for_each(|(all, new)| all.extend(new));
    }
    let click = click_db(&from_frame(&ears, 600));
    assert!(click < -40.0, "{click} dB");
    assert_eq!(energy(&ears[0][11_000..]), 0.0);
}

#[test]
fn finished_sounds_make_room_and_are_freed_on_the_game_thread() {
    let (mut scene, mut processor) = scene(1);
    let samples: Arc<[f32]> = noise(0, 200).into();
    let shot = scene
        .add_source(Clip::once(samples.clone()), [1.0, 0.0, 0.0])
        .unwrap();
    let silence = |samples: &mut [f32]| samples.iter_mut().map(|sample| *sample = 0.0).count();
    assert!(matches!(
        scene.add_source(silence, [0.0; 3]),
        Err(SceneError::Full(1))
    ));
    listen(&mut processor, 150);
    assert!(shot.is_playing());
    listen(&mut processor, 150);
    assert!(!shot.is_playing() && Arc::strong_count(&samples) == 2);
    assert!(scene.add_source(silence, [0.0; 3]).is_ok() && Arc::strong_count(&samples) == 1);
}

#[test]
fn bad_sounds_are_refused_or_kept_from_the_others() {
    let (mut scene, mut processor) = scene(4);
    let clip = || Clip::looped(vec![f32::NAN; 10]);
    assert!(matches!(
        scene.add_source(clip(), [f32::NAN; 3]),
        Err(SceneError::Value("position"))
    ));
    for (channels, reading) in [
        (0, Normalisation::N3d),
        (5, Normalisation::Sn3d),
        (25, Normalisation::Fuma),
    ] {
        assert!(matches!(
            scene.add_bed(clip(), channels, reading, 1.0),
            Err(SceneError::BedChannels { .. })
        ));
    }
    scene.add_source(clip(), [1.0, 0.0, 0.0]).unwrap();
    scene
        .add_source(Clip::looped(noise(0, 99)), [3e38, -3e38, 0.0])
        .unwrap();
    scene
        .add_source(Clip::looped(noise(0, 99)), [1.0, 0.0, 0.0])
        .unwrap();
    assert!(energy(&listen(&mut processor, 500)[0]) > 1.0);
    assert_eq!(processor.rejected_samples(), 500);
}

#[test]
fn a_head_loads_from_bytes_and_a_bad_one_is_named() {
    let (mut scene, mut processor) = scene(1);
    scene
        .add_source(Clip::looped(tone(200.0, 240)), [1.0, 1.0, 0.0])
        .unwrap();
    let before = from_frame(&listen(&mut processor, 2_400), 1_200);
    let error = scene
        .load_head("page.sofa", "<html></html>")
        .wait()
        .unwrap_err();
    assert!(error.to_string().contains("page.sofa"), "{error}");
    let loaded = scene.load_head(
        "kemar.sofa",
        include_bytes!("../../assets/MIT_KEMAR_normal_pinna.sofa"),
    );
    assert_eq!(
        loaded.wait().unwrap().directions(),
        Hrtf::built_in().directions()
    );
    assert!(null_db(&listen(&mut processor, 1_200), &before) < -100.0);

    let sides = [90.0, -90.0].map(|azimuth| Direction::from_degrees(azimuth, 0.0));
    let toy = Hrtf::from_responses("toy", RATE_HZ, &sides, vec![1.0, 0.1, 0.1, 1.0]).unwrap();
    assert_eq!(scene.set_head(&toy).wait().unwrap().name(), "toy");
    let after = from_frame(&listen(&mut processor, 3_600), 2_400);
    assert!(null_db(&after, &before) > -20.0);
}

#[test]
fn cameras_face_what_their_engines_say() {
    // v + 2 q x (q x v + w v): how engines apply a quaternion, in either handedness.
    let cross =
        |a: [f32; 3], b: [f32; 3]| [1, 2, 0].map(|i| a[i] * b[(i + 1) % 3] - a[(i + 1) % 3] * b[i]);
    let (axis, w) = ([0.2, -0.4, 0.4], 0.8);
    let turned = |v: [f32; 3]| {
        let inner = cross(axis, v);
        let outer = cross(axis, [0, 1, 2].map(|i| inner[i] + w * v[i]));
        [0, 1, 2].map(|i| v[i] + 2.0 * outer[i])
    };
    let ([x, y, z], minus_z) = ([[1., 0., 0.], [0., 1., 0.], [0., 0., 1.]], [0., 0., -1.]);
    for (axes, ahead, right, up) in [
        (Axes::YUpRightHanded, minus_z, x, y),
        (Axes::YUpLeftHanded, z, x, y),
        (Axes::ZUpLeftHanded, x, y, z),
    ] {
        let camera: HeadOrientation = axes.orientation([axis[0], axis[1], axis[2], w]).unwrap();
        for (local, azimuth, elevation) in [(ahead, 0.0, 0.0), (right, -90.0, 0.0), (up, 0.0, 90.0)]
        {
            let world =
                Direction::from_vector(axes.position(turned(local)).map(f64::from)).unwrap();
            assert!(
                camera
                    .hears(world)
                    .angle_to_deg(Direction::from_degrees(azimuth, elevation))
                    < 0.01
            );
        }
    }
}
