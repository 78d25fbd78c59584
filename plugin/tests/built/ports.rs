//! How a CLAP host chooses and configures the ports.

use test_host::PortRequest::{Ambisonic, Untyped};
use test_host::{ClapController, Format, Plugin, Setup, Told};

use crate::support::*;

const N3D: &[u32; 2] = &[1, 2];
const SN3D: &[u32; 2] = &[1, 1];
const FUMA: &[u32; 2] = &[0, 0];
const SN2D: &[u32; 2] = &[1, 3];

fn clap(plugin: &mut Plugin) -> &mut ClapController {
    plugin.controller_as()
}

#[test]
fn the_released_layouts_keep_their_places_and_even_widths_follow() {
    let layouts = clap(&mut instance(Format::Clap)).layouts();
    assert_eq!(
        layouts[..10],
        Vec::from_iter((0..).zip([25, 4, 9, 16, 36, 49, 64, 10, 26, 50]))
    );
}

#[test]
fn any_width_and_each_convention_can_be_applied_and_a_query_changes_nothing() {
    let mut plugin = instance(Format::Clap);
    for channels in 0..=65 {
        let is_possible = (1..=64).contains(&channels);
        let before = plugin.controller.save();
        assert_eq!(
            clap(&mut plugin).configure(Ambisonic(channels, SN3D), None, false),
            is_possible
        );
        assert_eq!(plugin.controller.save(), before);
        assert_eq!(
            clap(&mut plugin).configure(Untyped(channels), Some(Untyped(2)), true),
            is_possible
        );
        assert_eq!(
            plugin.controller.input_bus().channels == channels as usize,
            is_possible
        );
    }
    assert!(!clap(&mut plugin).configure(Ambisonic(9, SN2D), None, true));
    assert!(!plugin.controller.is_dirty());
    for (convention, name) in [(SN3D, "SN3D"), (FUMA, "FuMa"), (N3D, "N3D")] {
        assert!(clap(&mut plugin).configure(Ambisonic(9, convention), None, true));
        assert_eq!(plugin.get("Normalisation"), name);
    }
    assert!(plugin.controller.is_dirty());
}

#[test]
fn an_applied_convention_does_not_overrule_a_decision() {
    let decisions: [&[(&str, &str)]; 2] = [
        &[("Follow Input", "Off")],
        &[("Normalisation", "FuMa"), ("Normalisation", "N3D")],
    ];
    for decision in decisions {
        let mut plugin = instance(Format::Clap);
        decision
            .iter()
            .for_each(|(name, text)| plugin.set(name, text));
        assert!(clap(&mut plugin).configure(Ambisonic(9, SN3D), None, true));
        assert_eq!(plugin.get("Normalisation"), "N3D");
    }
}

#[test]
fn the_convention_changes_only_while_inactive_and_the_host_is_told() {
    let mut plugin = instance(Format::Clap);
    plugin.activate(Setup::offline(4));
    plugin.set("Normalisation", "SN3D");
    play(&mut plugin, &noise(4, 100));
    assert_eq!(plugin.controller.input_bus().convention.unwrap(), "ACN N3D");
    assert_eq!(plugin.controller.told(), []);
    plugin.deactivate();
    assert_eq!(plugin.controller.told(), [Told::Convention]);
    assert_eq!(
        plugin.controller.input_bus().convention.unwrap(),
        "ACN SN3D"
    );
}

#[test]
fn the_chosen_layout_is_saved_and_comes_back_unless_the_host_has_chosen_another() {
    let mut first = instance(Format::Clap);
    first.activate(Setup::offline(10));
    let state = saved(&mut first);

    let mut inactive = instance(Format::Clap);
    load(&mut inactive, &state);
    assert_eq!(inactive.controller.told(), [Told::Ports]);
    assert_eq!(inactive.controller.input_bus().channels, 10);

    let mut active = instance(Format::Clap);
    active.processor = Some(clap(&mut active).activate_as_it_is(Setup::offline(25)));
    load(&mut active, &state);
    assert_eq!(active.controller.input_bus().channels, 25);
    active.deactivate();
    assert_eq!(active.controller.told(), [Told::Restart, Told::Ports]);
    assert_eq!(active.controller.input_bus().channels, 10);

    let mut chosen = instance(Format::Clap);
    chosen.activate(Setup::offline(4));
    load(&mut chosen, &state);
    assert_eq!(chosen.controller.told(), []);
    assert_eq!(saved(&mut chosen)["clap_ports"]["input"]["channels"], 4);
}
