//! What the plugin may call. A call at a time that CLAP forbids fails the test.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use clack_extensions::ambisonic::{HostAmbisonic, HostAmbisonicImpl};
use clack_extensions::audio_ports::{AudioPortRescanFlags, HostAudioPorts, HostAudioPortsImpl};
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::state::{HostState, HostStateImpl};
use clack_host::prelude::*;

use crate::told::{Log, Told};

pub struct Host;

#[derive(Default)]
pub struct Requests {
    pub callback: AtomicBool,
    pub flush: AtomicBool,
    pub is_dirty: AtomicBool,
    pub is_active: AtomicBool,
    pub log: Log,
    pub has_windows: bool,
    pub editor_size: Arc<Mutex<[u32; 2]>>,
}

pub struct Project<'a>(pub &'a Requests);

impl HostHandlers for Host {
    type Shared<'a> = Requests;
    type MainThread<'a> = Project<'a>;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, requests: &Requests) {
        if requests.has_windows {
            builder.register::<HostGui>().register::<HostParams>();
        }
        builder.register::<HostState>().register::<HostLatency>();
        builder
            .register::<HostAmbisonic>()
            .register::<HostAudioPorts>();
    }
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {
        self.log.write(Told::Restart);
    }

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.callback.store(true, Ordering::SeqCst);
    }
}

impl HostParamsImplShared for Requests {
    fn request_flush(&self) {
        self.flush.store(true, Ordering::SeqCst);
    }
}

impl HostParamsImplMainThread for Project<'_> {
    fn rescan(&self, _: ParamRescanFlags) {}

    fn clear(&self, _: ClapId, _: ParamClearFlags) {}
}

impl HostGuiImpl for Requests {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        *self.editor_size.lock().unwrap() = [size.width, size.height];
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _: bool) {}
}

impl<'a> MainThreadHandler<'a> for Project<'a> {}

impl Project<'_> {
    fn note_while_inactive(&self, told: Told) {
        if self.0.is_active.load(Ordering::SeqCst) {
            // clack would swallow a panic.
            eprintln!("{told:?} may be said only while the plugin is inactive");
            std::process::abort();
        }
        self.0.log.write(told);
    }
}

impl HostStateImpl for Project<'_> {
    fn mark_dirty(&self) {
        self.0.is_dirty.store(true, Ordering::SeqCst);
    }
}

impl HostLatencyImpl for Project<'_> {
    fn changed(&self) {
        self.note_while_inactive(Told::Latency);
    }
}

impl HostAmbisonicImpl for Project<'_> {
    fn changed(&self) {
        self.note_while_inactive(Told::Convention);
    }
}

impl HostAudioPortsImpl for Project<'_> {
    fn is_rescan_flag_supported(&self, _: AudioPortRescanFlags) -> bool {
        true
    }

    fn rescan(&self, _: AudioPortRescanFlags) {
        self.note_while_inactive(Told::Ports);
    }
}
