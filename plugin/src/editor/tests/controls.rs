//! Edits reach the host as whole gestures.

use egui::{Vec2, vec2};

use super::{Rig, gesture};
use crate::params::{MethodChoice, TrackerChoice};

/// Presses and moves, and does not let go.
fn pull(rig: &mut Rig, name: &str, by: Vec2) -> egui::Pos2 {
    let start = rig.centre_of(name);
    rig.window.hover_at(start);
    rig.press(start, true);
    for step in 1..=4 {
        rig.window.hover_at(start + by * step as f32 / 4.0);
        rig.window.step();
    }
    start + by
}

#[test]
fn a_slider_is_dragged_typed_into_and_reset() {
    let mut rig = Rig::new(4);
    let end = pull(&mut rig, "Gain", vec2(-40.0, 0.0));
    rig.press(end, false);
    assert_eq!(rig.gestures(), gesture("Gain"));
    assert!(rig.params().gain_db.value() < -10.0);

    for reset_by in ["Gain", "Gain value", "Reset Gain"] {
        rig.type_into("Gain value", "-6,5");
        assert!((rig.params().gain_db.value() + 6.5).abs() < 1e-3);
        assert_eq!(rig.gestures(), gesture("Gain"));
        rig.click_times(reset_by, 2);
        assert_eq!(rig.params().gain_db.value(), 0.0, "{reset_by}");
        assert_eq!(rig.gestures(), gesture("Gain"));
    }
    rig.type_into("Gain value", "loud");
    assert!(rig.gestures().is_empty());
}

#[test]
fn the_head_follows_a_drag_and_closing_the_window_ends_the_gesture() {
    let mut rig = Rig::new(4);
    pull(&mut rig, "Listener's head", vec2(-60.0, -30.0));
    assert!(rig.params().yaw_deg.value() > 20.0 && rig.params().pitch_deg.value() > 10.0);
    *rig.window.state_mut() = None;
    let steps = rig.gestures();
    assert_eq!(steps[steps.len() - 2..], ["end Yaw", "end Pitch"]);
    assert_eq!(
        steps
            .iter()
            .filter(|step| step.starts_with("begin"))
            .count(),
        2
    );
}

#[test]
fn every_switch_and_menu_makes_a_gesture() {
    let mut rig = Rig::new(9);
    let switch = |rig: &mut Rig, name| {
        rig.gestures();
        rig.click(name);
        assert_eq!(rig.gestures(), gesture(name));
    };
    // With no tracker chosen, no socket is opened to the network.
    for name in ["Bypass", "Head-locked", "Raw HRTF", "Accept from Network"] {
        switch(&mut rig, name);
    }
    rig.set(&rig.params().tracker, TrackerChoice::Midi);
    rig.window.step();
    for name in [
        "MIDI Quaternion",
        "MIDI Reversed",
        "Invert Yaw",
        "Invert Pitch",
        "Invert Roll",
    ] {
        switch(&mut rig, name);
    }
    rig.click("Method");
    rig.click("MagLS as in other decoders");
    assert_eq!(rig.params().method.value(), MethodChoice::MagLs);
    assert_eq!(rig.gestures(), gesture("Method"));
}
