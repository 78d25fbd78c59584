//! Each of a scene's functions does what its twin in Rust does.

use auricle::scene::{Clip, Directivity, Placement, Processor, Scene, SceneConfig};
use auricle::{HeadOrientation, HeadphoneEq, Hrtf, Method, Normalisation, Order, Room};
use auricle_capi::*;
use nice_assert_no_alloc::assert_no_alloc;

use crate::rig::*;

const FRAMES: usize = 1_500;

fn twin() -> (Scene, Processor) {
    let mut config = SceneConfig::new(48_000.0);
    (config.order, config.method) = (Order::new(1).unwrap(), Method::Ls);
    Scene::new(&config).unwrap()
}

#[track_caller]
fn assert_play_alike(processor: &mut auricle_processor, twin: &mut Processor) {
    let (mut actual, mut expected) = ([f32::NAN; 2 * FRAMES], [0.0; 2 * FRAMES]);
    let (left, right) = actual.split_at_mut(FRAMES);
    // SAFETY: Each has room for so many frames.
    ok(assert_no_alloc(|| unsafe {
        auricle_processor_process(
            Some(processor),
            left.as_mut_ptr(),
            right.as_mut_ptr(),
            FRAMES,
        )
    }));
    let (left, right) = expected.split_at_mut(FRAMES);
    twin.process(left, right);
    assert_same(&actual, &expected);
}

#[test]
fn a_source_starts_and_changes_alike_in_every_engines_axes() {
    type FromOurs = fn([f32; 3]) -> [f32; 3];
    let engines: [(auricle_axes, FromOurs); 4] = [
        (AURICLE_AXES_Z_UP_RIGHT_HANDED, |ours| ours),
        (AURICLE_AXES_Y_UP_RIGHT_HANDED, |[ahead, left, up]| {
            [-left, up, -ahead]
        }),
        (AURICLE_AXES_Y_UP_LEFT_HANDED, |[ahead, left, up]| {
            [-left, up, ahead]
        }),
        (AURICLE_AXES_Z_UP_LEFT_HANDED, |[ahead, left, up]| {
            [ahead, -left, up]
        }),
    ];
    for (axes, theirs) in engines {
        let (mut scene, mut processor) = scene(|config| config.axes = axes);
        let (mut twin_scene, mut twin) = twin();
        let size_m = vector(theirs([9.0, 5.0, 3.0]).map(f32::abs));
        ok(auricle_scene_set_custom_room(Some(&mut scene), size_m, 0.4));
        twin_scene.set_custom_room([9.0, 5.0, 3.0], 0.4).unwrap();
        let ahead = quaternion([0.0, 0.0, 0.0, 1.0]);
        ok(auricle_scene_set_listener(
            Some(&mut scene),
            vector(theirs([0.1, 0.2, 0.3])),
            ahead,
        ));
        twin_scene.set_listener([0.1, 0.2, 0.3], HeadOrientation::FRONT);

        let placement = auricle_placement {
            position_m: vector(theirs([3.0, -2.0, 1.0])),
            gain: 0.7,
            reference_m: 2.0,
            rolloff: 1.5,
            fade_in_seconds: 0.01,
            occlusion: 0.2,
            dipole_weight: 0.3,
            sharpness: 2.5,
            facing: vector(theirs([-1.0, 0.4, 0.6])),
            spread_deg: 40.0,
            air_absorption: 6.0,
            doppler: 3.0,
            ..defaults(auricle_placement_init)
        };
        let mut same = Placement::from([3.0, -2.0, 1.0]);
        (same.gain, same.fade_in_seconds, same.occlusion) = (0.7, 0.01, 0.2);
        (same.distance_law.reference_m, same.distance_law.rolloff) = (2.0, 1.5);
        (same.directivity.dipole_weight, same.directivity.sharpness) = (0.3, 2.5);
        (same.facing, same.spread_deg) = ([-1.0, 0.4, 0.6], 40.0);
        (same.air_absorption, same.doppler) = (6.0, 3.0);
        let samples = noise(1, 999);
        let mut source =
            make(|out| add_source(&mut scene, &clip(&samples, 1, 44_100.0), &placement, out));
        let mut twin_source = twin_scene
            .add_source(Clip::looped(samples).at_rate(44_100.0), same)
            .unwrap();
        for step in 1..4u8 {
            assert_play_alike(&mut processor, &mut twin);
            let position_m = [3.0 - 0.2 * f32::from(step), -2.0, 1.0];
            ok(auricle_source_set_position(
                Some(&mut source),
                vector(theirs(position_m)),
            ));
            twin_source.set_position(position_m);
        }

        ok(auricle_source_set_facing(
            Some(&mut source),
            vector(theirs([0.2, 1.0, -0.5])),
        ));
        ok(auricle_source_set_gain(Some(&mut source), 0.4));
        ok(auricle_source_set_occlusion(Some(&mut source), 0.6));
        ok(auricle_source_set_spread_deg(Some(&mut source), 130.0));
        ok(auricle_source_set_air_absorption(Some(&mut source), 9.0));
        ok(auricle_source_set_doppler(Some(&mut source), 0.5));
        ok(auricle_source_set_directivity(Some(&mut source), 0.8, 1.5));
        twin_source.set_facing([0.2, 1.0, -0.5]);
        twin_source.set_gain(0.4);
        twin_source.set_occlusion(0.6);
        twin_source.set_spread_deg(130.0);
        twin_source.set_air_absorption(9.0);
        twin_source.set_doppler(0.5);
        twin_source.set_directivity(Directivity {
            dipole_weight: 0.8,
            sharpness: 1.5,
        });
        assert_play_alike(&mut processor, &mut twin);

        assert_eq!(get(|out| auricle_source_is_playing(Some(&source), out)), 1);
        ok(auricle_source_remove(Some(&mut source)));
        twin_source.remove();
        ok(auricle_source_set_gain(Some(&mut source), 1.0));
        assert_eq!(get(|out| auricle_source_is_playing(Some(&source), out)), 0);
        assert_play_alike(&mut processor, &mut twin);
    }
}

#[test]
fn a_bed_a_stream_a_room_a_head_and_an_eq_play_alike() {
    let ((mut scene, mut processor), (mut twin_scene, mut twin)) = (scene(|_| ()), twin());
    let (samples, fuma) = (noise(2, 4_000), AURICLE_NORMALISATION_FUMA);
    let mut bed = make(|out| {
        auricle_scene_add_bed(
            Some(&mut scene),
            Some(&clip(&samples, 4, 48e3)),
            1,
            fuma,
            0.5,
            out,
        )
    });
    let mut twin_bed = twin_scene
        .add_bed(Clip::looped(samples.clone()), 4, Normalisation::Fuma, 0.5)
        .unwrap();
    let (_source, mut feed) = add_stream(&mut scene);
    let (_, mut twin_feed) = twin_scene.add_stream(48e3, [0.0; 3]).unwrap();
    ok(push(&mut feed, &samples));
    twin_feed.push(&samples);
    ok(auricle_scene_set_room(
        Some(&mut scene),
        AURICLE_ROOM_LIVING,
    ));
    ok(auricle_scene_set_room_level_db(Some(&mut scene), -4.0));
    ok(auricle_scene_set_eq(Some(&mut scene), Some(&eq())));
    twin_scene.set_room(Room::Living);
    twin_scene.set_room_level_db(-4.0);
    twin_scene.set_eq(Some(
        &HeadphoneEq::from_bytes("eq", EQ_TEXT.as_bytes()).unwrap(),
    ));
    assert_play_alike(&mut processor, &mut twin);
    assert_eq!(
        get(|out| auricle_feed_get_queued_frames(Some(&feed), out)),
        4_000 - FRAMES
    );

    ok(auricle_scene_set_head(
        Some(&mut scene),
        Some(&make(|out| auricle_head_built_in(out))),
    ));
    ok(auricle_scene_set_head(Some(&mut scene), Some(&toy_head())));
    ok(auricle_scene_wait_for_head(Some(&mut scene)));
    assert_eq!(
        get(|out| auricle_scene_is_head_finished(Some(&scene), out)),
        1
    );
    ok(auricle_scene_clear_eq(Some(&mut scene)));
    ok(auricle_bed_set_gain(Some(&mut bed), 0.9));
    twin_scene
        .set_head(&Hrtf::from_bytes("toy", TOY_SOFA).unwrap())
        .wait()
        .unwrap();
    twin_scene.set_eq(None);
    twin_bed.set_gain(0.9);
    assert_play_alike(&mut processor, &mut twin);

    ok(auricle_bed_remove(Some(&mut bed)));
    twin_bed.remove();
    assert_eq!(get(|out| auricle_bed_is_playing(Some(&bed), out)), 0);
    // Handles may be freed in any order.
    auricle_scene_free(Some(scene));
    assert_play_alike(&mut processor, &mut twin);
    assert_eq!(get(|out| auricle_feed_get_underruns(Some(&feed), out)), 1);
}

#[test]
fn a_tracker_on_loopback_turns_the_head() {
    use std::net::UdpSocket;
    let tracker = make(|out| auricle_tracker_new(out));
    let listen = |port: u16| {
        auricle_tracker_listen(Some(&tracker), AURICLE_SENDER_OPENTRACK, port.into(), 0)
    };
    let holder = UdpSocket::bind("127.0.0.1:0").unwrap();
    let address = holder.local_addr().unwrap();
    fails(listen(address.port()), AURICLE_ERROR_SYSTEM, "in use");
    let sender = UdpSocket::bind("127.0.0.1:0").unwrap();
    drop(holder);
    ok(listen(address.port()));
    let packet = [0.0, 0.0, 0.0, 37.0, -21.0, 13.0]
        .map(f64::to_le_bytes)
        .concat();
    for _ in 0..1_000 {
        sender.send_to(&packet, address).unwrap();
        if get(|out| auricle_tracker_get_updates(Some(&tracker), out)) > 0 {
            break;
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    let angles = || {
        let angles = get(|out| auricle_tracker_get_angles(Some(&tracker), out));
        [angles.yaw_deg, angles.pitch_deg, angles.roll_deg].map(f64::from)
    };
    let [yaw, pitch, roll] = angles();
    assert_eq!(
        [yaw, pitch, roll].map(|angle| angle.abs().round()),
        [37.0, 21.0, 13.0]
    );

    let (mut scene, mut processor) = scene(|config| config.tracker = &*tracker);
    let (mut twin_scene, mut twin) = twin();
    twin_scene.set_listener([0.0; 3], HeadOrientation::from_degrees(yaw, pitch, roll));
    let (samples, n3d) = (noise(3, 400), AURICLE_NORMALISATION_N3D);
    make(|out| {
        auricle_scene_add_bed(
            Some(&mut scene),
            Some(&clip(&samples, 4, 48e3)),
            0,
            n3d,
            1.0,
            out,
        )
    });
    twin_scene
        .add_bed(Clip::once(samples), 4, Normalisation::N3d, 1.0)
        .unwrap();
    assert_play_alike(&mut processor, &mut twin);

    ok(auricle_tracker_recentre(Some(&tracker)));
    assert!(angles()[0].abs() < 0.01 && angles()[1].abs() > 20.0);
    ok(auricle_tracker_stop(Some(&tracker)));
    assert_eq!(angles(), [0.0; 3]);
}

#[test]
fn a_tracker_takes_midi() {
    let tracker = make(|out| auricle_tracker_new(out));
    // A MrHeadTracker's quaternion: w, x, y and z, each as its fine and its coarse part.
    for (part, value) in [0.8, 0.0, 0.0, 0.6f64].into_iter().enumerate() {
        let code = (8_192.0 * (1.0 + value)) as u16;
        for (controller, value) in [(48, code & 127), (16, code >> 7)] {
            let message = [0xB0, controller + part as u8, value as u8];
            // SAFETY: It has three bytes.
            ok(unsafe { auricle_tracker_push_midi(Some(&tracker), message.as_ptr(), 3) });
        }
    }
    let angles = get(|out| auricle_tracker_get_angles(Some(&tracker), out));
    assert!((angles.yaw_deg.abs() - 73.74).abs() < 0.1, "{angles:?}");
}
