//! The input check's findings, their fixes, and the meters.

use auricle::Normalisation::{Fuma, N3d, Sn3d};
use egui_kittest::kittest::{NodeT, Queryable};

use super::{Rig, gesture};
use crate::params::{NormalisationChoice, OrderChoice};

#[test]
fn one_click_mends_the_normalisation_and_another_the_order() {
    let mut rig = Rig::new(25);
    rig.set(&rig.params().follow_input, false);
    assert!(rig.shows("25 channels") && rig.shows("·  order 4") && rig.shows("No signal"));
    rig.play(3, Sn3d, 0.1);
    assert!(rig.shows("This sounds like SN3D") && rig.shows("The input is order 3"));
    assert!(rig.gestures().is_empty(), "nothing changes by itself");

    rig.click("Switch to SN3D");
    assert_eq!(rig.gestures(), gesture("Normalisation"));
    assert_eq!(
        rig.params().normalisation.value(),
        NormalisationChoice::Sn3d
    );
    rig.click("Switch to order 3");
    assert_eq!(rig.params().order.value(), OrderChoice::Third);
    assert!(!rig.shows("Switch to"));
    rig.wait_for("·  order 3");

    // The encoder upstream is changed.
    for _ in 0..6 {
        rig.play(4, N3d, 0.1);
    }
    assert!(rig.shows("Switch to N3D") && rig.shows("Switch to order 4"));
}

#[test]
fn right_settings_and_doubtful_input_raise_nothing() {
    let mut rig = Rig::new(4);
    rig.set(&rig.params().follow_input, false);
    rig.play(1, N3d, 0.1);
    assert!(rig.shows("Sounds like order 1") && !rig.shows("Dismiss"));
    rig.click("Normalisation SN3D");
    assert!(rig.shows("Switch to N3D"));
    rig.click("Dismiss");
    assert!(!rig.shows("Switch to"));
}

#[test]
fn following_says_what_it_did_and_undo_holds_until_it_listens_again() {
    let mut rig = Rig::new(25);
    let play = |rig: &mut Rig| (0..2).for_each(|_| rig.play(3, Sn3d, 0.1));
    play(&mut rig);
    rig.open();
    rig.wait_for("·  order 3");
    assert!(rig.shows("so Auricle changed Normalisation") && !rig.shows("Bounce again"));

    rig.click("Undo");
    assert_eq!(rig.gestures(), gesture("Normalisation"));
    play(&mut rig);
    assert_eq!(rig.params().normalisation.value(), NormalisationChoice::N3d);
    assert!(!rig.shows("Undo"));

    rig.click("Listen Again");
    rig.wait_for("·  order 4");
    play(&mut rig);
    assert_eq!(
        rig.params().normalisation.value(),
        NormalisationChoice::Sn3d
    );
    rig.click("Dismiss");
    rig.open();
    assert!(!rig.shows("Undo"));
}

#[test]
fn a_finding_during_a_bounce_asks_for_another() {
    let mut rig = Rig::new(4);
    for needs_another in [true, false] {
        rig.instance.shared().mailbox.set_offline(true);
        (0..2).for_each(|_| rig.play(1, Sn3d, 0.1));
        rig.instance.shared().mailbox.set_offline(false);
        rig.play(1, Sn3d, 0.1);
        assert_eq!(rig.shows("Bounce again"), needs_another);
    }
}

#[test]
fn the_map_and_the_meters_show_the_source() {
    let mut rig = Rig::new(16);
    rig.set(&rig.params().normalisation, NormalisationChoice::Fuma);
    rig.play(3, Fuma, 0.1);
    let monitor = rig.window.state().as_ref().unwrap().monitor();
    assert_eq!(monitor.map.loudest_deg(), Some((70.0, 25.0)));
    // Even noise of peak 0.1 is at -24.8 dB, and the meters have had one frame to fall.
    let (present, absent) = monitor.order_levels_db.split_at(4);
    assert!(
        present.iter().all(|db| (db + 27.8).abs() < 0.5),
        "{present:?}"
    );
    assert!(absent.iter().all(|&db| db < -100.0));
    assert!(monitor.ear_peaks_db[0] > monitor.ear_peaks_db[1]);
}

#[test]
fn the_clip_light_holds_until_it_is_clicked() {
    let is_lit = |rig: &Rig| {
        let toggled = rig.window.get_by_label("Clip").accesskit_node().toggled();
        toggled == Some(egui::accesskit::Toggled::True)
    };
    let mut rig = Rig::new(4);
    rig.play(1, N3d, 0.1);
    assert!(!is_lit(&rig));
    rig.play(1, N3d, 8.0);
    rig.play(1, N3d, 0.0);
    assert!(is_lit(&rig));
    rig.click("Clip");
    assert!(!is_lit(&rig));
}

#[test]
fn samples_that_are_not_numbers_are_reported() {
    let mut rig = Rig::new(4);
    rig.process(&vec![vec![f32::NAN; 64]; 4]);
    assert!(rig.shows("not numbers"));
}
