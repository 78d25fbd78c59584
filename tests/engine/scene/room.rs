//! The scene's room, against statistical acoustics.

use auricle::Room;
use auricle::scene::Directivity;

use super::*;

const HALL: ([f32; 3], f32) = ([14.0, 9.0, 5.0], 0.6);

/// A pulse with its energy around 1 kHz, where the room's decay time is set.
fn pulse() -> Clip {
    let sample = |frame: u8| {
        let cycles = (f64::from(frame) - 40.0) / 48.0;
        ((TAU * cycles).sin() * (-4.0 * cycles * cycles).exp()) as f32
    };
    Clip::once((0..80).map(sample).collect::<Vec<_>>())
}

fn pulse_in((size_m, decay_s): ([f32; 3], f32), at: Placement, seconds: f32) -> Stereo {
    let (mut scene, mut processor) = plain_scene();
    scene.set_custom_room(size_m, decay_s).unwrap();
    scene.add_source(pulse(), at).unwrap();
    listen(&mut processor, (seconds * 48e3) as usize)
}

/// The direct sound's level, and the room's, whose first reflection comes 3.5 ms after it.
fn levels_db(at: Placement) -> [f64; 2] {
    let [left, right] = pulse_in(HALL, at, 0.4);
    [0..160, 160..left.len()].map(|part| db(energy(&left[part.clone()]) + energy(&right[part])))
}

fn at_distance(distance_m: f64, change: impl FnOnce(&mut Placement)) -> Placement {
    placed(
        oracle::vector(37.0, -21.0).map(|it| (distance_m * it) as f32),
        change,
    )
}

#[test]
fn a_room_of_any_size_decays_in_the_time_that_it_is_given() {
    for room in [
        ([2.0; 3], 0.15),
        HALL,
        ([3.0, 2.0, 2.5], 1.5),
        ([60.0, 30.0, 25.0], 5.0),
    ] {
        let [left, right] = pulse_in(room, at_distance(1.0, |_| ()), 0.8 * room.1);
        // Eighths in which it should fall by 6 dB.
        let eighth = left.len() / 8;
        let level_db = |at: usize| {
            db(energy(&left[at * eighth..][..eighth]) + energy(&right[at * eighth..][..eighth]))
        };
        let fall_db = (level_db(2) + level_db(3) - level_db(6) - level_db(7)) / 2.0;
        assert!((24.0 / fall_db - 1.0).abs() < 0.1, "{room:?}: {fall_db} dB");
    }
}

#[test]
fn the_rooms_share_grows_with_distance_and_is_half_at_the_critical_distance() {
    let [near, far] = [1.0, 8.0].map(|distance_m| levels_db(at_distance(distance_m, |_| ())));
    assert!((near[0] - far[0] - 18.06).abs() < 0.1, "{near:?} {far:?}");
    assert!((near[1] - far[1]).abs() < 0.2, "{near:?} {far:?}");

    // Sabine's absorption area A gives a critical distance of √(A / 16π).
    let area_m2 = 0.161 * f64::from(HALL.0.iter().product::<f32>() / HALL.1);
    let critical_m = (area_m2 / (8.0 * TAU)).sqrt();
    let mut powers = [0.0; 2];
    for (azimuth, elevation) in [(20.0, 35.0), (140.0, 35.0), (-100.0, 35.0)] {
        for side in [critical_m, -critical_m] {
            let at_m = oracle::vector(azimuth, elevation).map(|it| (side * it) as f32);
            (powers.iter_mut().zip(levels_db(placed(at_m, |_| ()))))
                .for_each(|(sum, level_db)| *sum += 10f64.powf(level_db / 10.0));
        }
    }
    let excess_db = db(powers[0] / powers[1]);
    assert!(excess_db.abs() < 1.5, "{excess_db} dB");

    let [outside, beyond] = [100.0, 200.0].map(|it| levels_db(at_distance(it, |_| ()))[1]);
    assert!((outside - beyond - 6.02).abs() < 0.1 && outside < far[1] - 10.0);
}

#[test]
fn the_room_hears_less_of_an_obstacle_and_all_of_a_sources_power() {
    let plain = levels_db(at_distance(2.0, |_| ()));
    let hidden = levels_db(at_distance(2.0, |it| it.occlusion = 1.0));
    let [direct_db, room_db] = [0, 1].map(|part| plain[part] - hidden[part]);
    assert!(
        room_db > 6.0 && room_db < direct_db - 5.0,
        "{direct_db} and {room_db} dB"
    );

    // A cardioid radiates a third of the power, wherever it faces.
    let turned_away = levels_db(at_distance(2.0, |it| {
        it.directivity = Directivity {
            dipole_weight: 0.5,
            sharpness: 1.0,
        };
        it.facing = it.position_m;
    }));
    assert!(
        turned_away[0] < plain[0] - 60.0,
        "{turned_away:?} {plain:?}"
    );
    assert!((plain[1] - turned_away[1] - db(3.0)).abs() < 0.1);
}

#[test]
fn rooms_change_without_a_click_and_off_leaves_the_dry_scene() {
    let play = |has_rooms: bool| {
        let (mut scene, mut processor) = plain_scene();
        scene
            .add_source(Clip::looped(tone(400.0, 120)), [2.0, 1.0, 0.0])
            .unwrap();
        listen_with(&mut processor, (9, 8_000), |block| {
            match (has_rooms, block) {
                (true, 1) => scene.set_room(Room::Cinema),
                (true, 2) => scene.set_room_level_db(6.0),
                (true, 3) => scene.set_custom_room([3.0, 4.0, 2.5], 2.0).unwrap(),
                (true, 4) => scene.set_room(Room::Studio),
                (true, 6) => scene.set_room(Room::Off),
                _ => (),
            }
        })
    };
    let (wet, dry) = (play(true), play(false));
    let click = click_db(&from_frame(&wet, 600));
    assert!(click < -55.0, "{click} dB");
    assert!(wet[0][..8_000] == dry[0][..8_000] && wet[0][64_000..] == dry[0][64_000..]);
    assert!(null_db(&wet, &dry) > -10.0);
}

#[test]
fn the_ends_of_each_range_are_stable_and_beyond_them_is_an_error() {
    for size_m in [[2.0; 3], [200.0; 3], [200.0, 2.0, 2.0]] {
        for decay_s in [0.1, 20.0] {
            let [ear, _] = pulse_in((size_m, decay_s), at_distance(1.0, |_| ()), 2.0);
            assert!(ear.iter().all(|it| it.abs() < 4.0 && !it.is_subnormal()));
            assert!(
                energy(&ear[72_000..]) <= energy(&ear[24_000..48_000]),
                "{size_m:?} {decay_s}"
            );
        }
    }
    let (mut scene, _processor) = plain_scene();
    for (size_m, decay_s) in [
        ([1.0, 5.0, 5.0], 1.0),
        ([5.0, f32::NAN, 5.0], 1.0),
        ([5.0; 3], 0.0),
    ] {
        let outcome = scene.set_custom_room(size_m, decay_s);
        assert!(matches!(outcome, Err(SceneError::Range { .. })));
    }
}
