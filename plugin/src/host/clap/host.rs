//! The calls that the plugin makes to the host.

use std::ffi::CStr;
use std::sync::OnceLock;

use clap_sys::ext::ambisonic::{
    CLAP_EXT_AMBISONIC, CLAP_EXT_AMBISONIC_COMPAT, clap_host_ambisonic,
};
use clap_sys::ext::audio_ports::*;
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui};
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_host_latency};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, CLAP_PARAM_RESCAN_VALUES, clap_host_params};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_host_tail};
use clap_sys::host::clap_host;

/// A host outlives its plugins. Each method says on which thread CLAP allows it; else the main one.
pub struct Host {
    pointer: *const clap_host,
    table: clap_host,
    /// A host answers for these only once the plugin is being initialised.
    extensions: OnceLock<Extensions>,
}

struct Extensions {
    ambisonic: Option<clap_host_ambisonic>,
    audio_ports: Option<clap_host_audio_ports>,
    gui: Option<clap_host_gui>,
    latency: Option<clap_host_latency>,
    params: Option<clap_host_params>,
    state: Option<clap_host_state>,
    tail: Option<clap_host_tail>,
}

// SAFETY: off the main thread, only calls that CLAP allows there go through the pointer.
unsafe impl Send for Host {}
// SAFETY: as for `Send`.
unsafe impl Sync for Host {}

type Call = Option<unsafe extern "C" fn(*const clap_host)>;

impl Host {
    /// # Safety
    /// `host` is valid for as long as this lives.
    pub unsafe fn new(host: &clap_host) -> Self {
        Self {
            pointer: host,
            table: *host,
            extensions: OnceLock::new(),
        }
    }

    pub fn find_extensions(&self) {
        // SAFETY: each field has the type of the extension that it is asked for by.
        self.extensions.get_or_init(|| unsafe {
            Extensions {
                ambisonic: (self.extension(CLAP_EXT_AMBISONIC))
                    .or_else(|| self.extension(CLAP_EXT_AMBISONIC_COMPAT)),
                audio_ports: self.extension(CLAP_EXT_AUDIO_PORTS),
                gui: self.extension(CLAP_EXT_GUI),
                latency: self.extension(CLAP_EXT_LATENCY),
                params: self.extension(CLAP_EXT_PARAMS),
                state: self.extension(CLAP_EXT_STATE),
                tail: self.extension(CLAP_EXT_TAIL),
            }
        });
    }

    pub fn has_gui(&self) -> bool {
        self.extensions.get().is_some_and(|all| all.gui.is_some())
    }

    pub fn request_resize(&self, [width, height]: [u32; 2]) {
        if let Some(request) = (self.extensions.get()).and_then(|all| all.gui?.request_resize) {
            // SAFETY: as in `call`.
            unsafe { request(self.pointer, width, height) };
        }
    }

    /// On any thread.
    pub fn request_callback(&self) {
        self.call(|_| self.table.request_callback);
    }

    /// On any thread.
    pub fn request_restart(&self) {
        self.call(|_| self.table.request_restart);
    }

    pub fn mark_dirty(&self) {
        self.call(|all| all.state?.mark_dirty);
    }

    /// On the audio thread.
    pub fn tail_changed(&self) {
        self.call(|all| all.tail?.changed);
    }

    /// Only while the plugin is inactive.
    pub fn convention_changed(&self) {
        self.call(|all| all.ambisonic?.changed);
    }

    /// Only while the plugin is being activated.
    pub fn latency_changed(&self) {
        self.call(|all| all.latency?.changed);
    }

    pub fn rescan_values(&self) {
        self.rescan(CLAP_PARAM_RESCAN_VALUES, |all| all.params?.rescan);
    }

    /// Only while the plugin is inactive.
    pub fn rescan_ports(&self) {
        self.rescan(CLAP_AUDIO_PORTS_RESCAN_LIST, |all| all.audio_ports?.rescan);
    }

    fn call(&self, pick: impl FnOnce(&Extensions) -> Call) {
        if let Some(function) = self.extensions.get().and_then(pick) {
            // SAFETY: it is the host's own function, and the host is alive.
            unsafe { function(self.pointer) };
        }
    }

    fn rescan(
        &self,
        flags: u32,
        pick: impl FnOnce(&Extensions) -> Option<unsafe extern "C" fn(*const clap_host, u32)>,
    ) {
        if let Some(function) = self.extensions.get().and_then(pick) {
            // SAFETY: as in `call`.
            unsafe { function(self.pointer, flags) };
        }
    }

    /// # Safety
    /// `T` is the table of the extension called `id`.
    unsafe fn extension<T: Copy>(&self, id: &CStr) -> Option<T> {
        // SAFETY: the host is alive, and gives null or a table of that type.
        unsafe {
            let table = self.table.get_extension?(self.pointer, id.as_ptr());
            table.cast::<T>().as_ref().copied()
        }
    }
}
