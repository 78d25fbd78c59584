//! What the host's plugin pointer leads to.

use std::sync::atomic::AtomicU32;
use std::sync::{Arc, Mutex};

use auricle::Normalisation;
use clap_sys::ext::gui::clap_plugin_gui;
use clap_sys::ext::params::clap_plugin_params;
use clap_sys::plugin::clap_plugin;
use nice_plug::wrapper::clap::Wrapper;
use serde::Deserialize;

use super::callback::Argument;
use super::host::Host;
use super::layout::Layout;
use crate::instance::Instance;
use crate::plugin::Auricle;
use crate::shared::Shared;
use crate::threads::lock;

#[repr(C)]
pub struct ClapInstance {
    /// First, so that a pointer to it is a pointer to the whole. Its `plugin_data` is the
    /// framework's, so it can be passed to the framework's functions as well as to ours.
    pub ours: Tables,
    pub framework: Tables,
    pub wrapper: Arc<Wrapper<Auricle>>,
    pub instance: Arc<Instance>,
    pub host: Arc<Host>,
    pub ports: Mutex<Ports>,
    pub announced_tail_frames: AtomicU32,
    /// That of the last activation.
    pub latency_frames: AtomicU32,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Tables {
    pub plugin: clap_plugin,
    pub params: clap_plugin_params,
    pub gui: clap_plugin_gui,
}

// SAFETY: our factory gives out only pointers to a `ClapInstance`, which begins with its `clap_plugin`.
unsafe impl Argument for &ClapInstance {
    type Raw = *const clap_plugin;
}

/// The ports as the host knows them. They change only while the plugin is inactive.
#[derive(Default)]
pub struct Ports {
    pub layout: Layout,
    /// The host has chosen the layout, which a saved one then does not overrule.
    pub is_chosen: bool,
    /// The convention that the host applied with it.
    pub declared: Option<Normalisation>,
    /// The convention that the host was last given.
    pub told: Option<Normalisation>,
}

impl ClapInstance {
    pub fn shared(&self) -> &Shared {
        self.instance.shared()
    }

    /// For the framework's functions.
    pub fn pointer(&self) -> *const clap_plugin {
        std::ptr::from_ref(self).cast()
    }

    /// The convention that is decoded. A host must not see it change while the plugin is active.
    pub fn tell_convention(&self) -> Normalisation {
        let mut ports = lock(&self.ports);
        let frozen = ports.told.filter(|_| self.instance.is_active());
        *ports
            .told
            .insert(frozen.unwrap_or(self.shared().params.normalisation.value().into()))
    }

    /// Takes the host's choice of layout, and keeps it in the state.
    pub fn choose(&self, layout: Layout, declared: Option<Normalisation>) {
        *lock(&self.shared().saved_ports) = serde_json::to_value(&layout).ok();
        let mut ports = lock(&self.ports);
        (ports.layout, ports.is_chosen, ports.declared) = (layout, true, declared);
    }

    /// Brings the ports into line with the state and the parameters, as far as CLAP allows now.
    pub fn update_ports(&self) {
        let (shared, is_active) = (self.shared(), self.instance.is_active());
        let mut ports = lock(&self.ports);
        if ports.is_chosen {
            *lock(&shared.saved_ports) = serde_json::to_value(&ports.layout).ok();
        }
        let saved = lock(&shared.saved_ports)
            .as_ref()
            .and_then(|json| Layout::deserialize(json).ok());
        let restored = saved.filter(|saved| saved.is_possible() && *saved != ports.layout);
        let is_restored = restored.is_some();
        let normalisation = shared.params.normalisation.value().into();
        let is_stale = !is_active && ports.told.take_if(|told| *told != normalisation).is_some();
        if let Some(layout) = restored.filter(|_| !is_active) {
            ports.layout = layout;
        }
        // The host may ask about the ports from within these calls.
        drop(ports);
        match (is_restored, is_active) {
            (true, true) => self.host.request_restart(),
            (true, false) => self.host.rescan_ports(),
            (false, _) => {}
        }
        if is_stale {
            self.host.convention_changed();
        }
    }
}
