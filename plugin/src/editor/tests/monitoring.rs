//! Loudspeakers, capsules, the room and the ears.

use auricle::{Input, InputFormat, Normalisation};

use super::{BLOCK_FRAMES, Rig, gesture};
use crate::bus::{Bus, Speakers};
use crate::params::{InputChoice, RoomChoice};

/// Plays 2.5 s in which each channel is a sum of four noises, by its gains.
fn play(rig: &mut Rig, gains: &[[f32; 4]]) {
    let mut state = 1u32;
    for _ in 0..25 {
        let noises = [[(); 4]; BLOCK_FRAMES].map(|frame| {
            frame.map(|()| {
                state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                0.1 * (state as i32 as f32 / i32::MAX as f32)
            })
        });
        let mix = |gains: &[f32; 4]| {
            noises
                .map(|noises| noises.iter().zip(gains).map(|(a, b)| a * b).sum())
                .into()
        };
        rig.process(&Vec::from_iter(gains.iter().map(mix)));
    }
    rig.window.step();
}

#[test]
fn a_bus_that_the_host_calls_a_layout_is_offered_as_that_and_shows_its_own_controls() {
    let mut rig = Rig::new(12);
    let places = InputFormat::from(Input::Surround714).loudspeakers();
    let bus = Bus {
        speakers: Speakers::new(places.map(|(speaker, _)| Some(speaker))),
        ..Bus::plain(12, 2, 48_000.0)
    };
    assert!(rig.instance.activate(bus, BLOCK_FRAMES));
    rig.wait_for("The host calls this bus 7.1.4");
    assert!(rig.shows("Normalisation N3D") && !rig.shows("LFE Gain"));
    rig.click("Play as 7.1.4");
    assert_eq!(rig.gestures(), gesture("Input"));
    rig.wait_for("·  order 7");
    assert!(rig.shows("LFE Gain") && rig.shows("Channel Order") && rig.shows("Channel meters"));
    for hidden in ["Normalisation", "Follow Input", "Head-locked", "Dismiss"] {
        assert!(!rig.shows(hidden), "{hidden}");
    }
}

#[test]
fn a_bed_and_capsules_are_noticed_by_their_sound() {
    let silent = [0.0; 4];
    let mut rig = Rig::new(6);
    play(
        &mut rig,
        &[
            [1.0, 0.0, 0.0, 0.0],
            [0.0, 1.0, 0.0, 0.0],
            [0.0, 0.0, 2.0, 0.0],
            silent,
            silent,
            silent,
        ],
    );
    assert!(rig.shows("a mix for loudspeakers") && rig.shows("Play as 5.1"));

    let mut rig = Rig::new(4);
    play(
        &mut rig,
        &[
            [1.0, 0.0, 0.0, 0.0],
            [0.9, 0.2, 0.0, 0.0],
            [0.8, 0.0, 0.2, 0.0],
            [0.7, 0.0, 0.0, 0.2],
        ],
    );
    rig.click("Play as H3-VR");
    rig.wait_for("until the host restarts");
    rig.instance.restart();
    rig.wait_for("Level per capsule");
    assert!(!rig.shows("Dismiss"));
}

#[test]
fn fuma_in_a_room_is_offered_and_not_taken() {
    let mut rig = Rig::new(4);
    let [w, x, y] = [
        [0.7, 0.5, 0.3, 0.0],
        [0.9, -0.4, 0.0, 0.3],
        [0.4, 0.6, -0.4, 0.2],
    ];
    play(&mut rig, &[w, x, y, [0.0, 0.1, 0.2, -0.2]]);
    assert!(rig.shows("This may be FuMa") && rig.shows("Switch to FuMa"));
}

#[test]
fn sn3d_that_the_check_only_leans_to_is_offered_and_not_taken() {
    let mut rig = Rig::new(4);
    // Two sources that face each other: N3D with more in W would give the same.
    let [w, y, z, x] = [[1.0, 0.7], [0.6, -0.42], [0.0, 0.0], [0.8, -0.56]];
    play(&mut rig, &[w, y, z, x].map(|[a, b]| [a, b, 0.0, 0.0]));
    assert!(rig.shows("This may be SN3D") && rig.shows("Normalisation N3D"));
    rig.click("Switch to SN3D");
    assert!(!rig.shows("This may be"));
}

#[test]
fn a_narrow_bus_and_unplayed_sound_are_told() {
    let mut rig = Rig::new(4);
    rig.set(&rig.params().input, InputChoice::Surround51);
    rig.wait_for("5.1 needs 6 channels and this bus has 4");
    rig.set(&rig.params().input, InputChoice::Stereo);
    play(&mut rig, &[[1.0, 0.0, 0.0, 0.0]; 4]);
    rig.wait_for("Stereo ends at channel 2");
    rig.click("Play as head-locked");
    rig.wait_until(|rig| !rig.shows("Dismiss"));
}

#[test]
fn the_rooms_level_is_shown_with_a_room_and_wrongly_swapped_ears_are_told() {
    let mut rig = Rig::new(4);
    assert!(!rig.shows("Room Level"));
    rig.set(&rig.params().room, RoomChoice::Living);
    rig.wait_for("Room Level");
    rig.click("Swap Ears");
    rig.wait_for("sound mirrored");
    rig.click("Swap the ears");
    assert!(!rig.params().swap_ears.value());
}

#[test]
fn adaptive_is_mentioned_at_first_order_shows_its_source_and_says_when_it_only_delays() {
    let mut rig = Rig::new(4);
    assert!(rig.shows("Sharpens first order"));
    rig.click("Adaptive");
    assert_eq!(rig.gestures(), gesture("Adaptive"));
    rig.wait_for("waits until the host restarts");
    rig.instance.restart();
    rig.play(1, Normalisation::N3d, 0.1);
    let found = &rig.window.state().as_ref().unwrap().monitor().found;
    let loudest = found.iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0;
    let errors_deg = [loudest.azimuth_deg() - 70.0, loudest.elevation_deg() - 25.0];
    assert!(
        errors_deg.iter().all(|error| error.abs() < 2.0),
        "{found:?}"
    );

    assert!(!rig.shows("Sharpens first order") && !rig.shows("Only delays"));
    rig.channels = 25;
    assert!(
        rig.instance
            .activate(Bus::plain(25, 2, 48_000.0), BLOCK_FRAMES)
    );
    rig.wait_for("Only delays this order");
}
