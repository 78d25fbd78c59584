//! The functions that every CLAP plugin has.

use std::ffi::{CStr, c_void};
use std::ptr;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex};

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_plugin_gui};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_plugin_params};
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{
    CLAP_PROCESS_CONTINUE, CLAP_PROCESS_ERROR, clap_process, clap_process_status,
};
use nice_plug::wrapper::clap::Wrapper;

use super::callback::{Text, of_1, of_2, of_4};
use super::host::Host;
use super::instance::{ClapInstance, Tables};
use super::{channels, events, extensions, ports};
use crate::audio::HostAudio;
use crate::host::timeline::Timeline;
use crate::plugin::Auricle;
use crate::shared::Item;
use crate::threads::lock;

/// # Safety
/// `host` is valid until the plugin is destroyed.
pub unsafe fn create(host: &clap_host) -> Option<*const clap_plugin> {
    // SAFETY: the wrapper goes with the plugin, which `host` outlives.
    let (wrapper, (instance, _)) = Auricle::capture(|| unsafe { Wrapper::<Auricle>::new(host) })?;
    let plugin = *wrapper.clap_plugin.borrow();
    // SAFETY: this is the framework's own plugin, and each field has the type of its extension.
    let framework = unsafe {
        let extension = |id: &CStr| Some(plugin.get_extension?(&plugin, id.as_ptr()));
        Tables {
            plugin,
            params: *extension(CLAP_EXT_PARAMS)?
                .cast::<clap_plugin_params>()
                .as_ref()?,
            gui: *extension(CLAP_EXT_GUI)?
                .cast::<clap_plugin_gui>()
                .as_ref()?,
        }
    };
    let ours = Tables {
        plugin: clap_plugin {
            init: of_1(init),
            destroy: Some(destroy),
            activate: of_4(activate),
            deactivate: of_1(deactivate),
            start_processing: of_1(start_processing),
            stop_processing: of_1(stop_processing),
            reset: of_1(reset),
            process: of_2(process),
            get_extension: of_2(get_extension),
            on_main_thread: of_1(on_main_thread),
            ..plugin
        },
        params: extensions::params(framework.params),
        gui: extensions::gui(framework.gui),
    };
    let created = Box::new(ClapInstance {
        ours,
        framework,
        wrapper,
        instance,
        // SAFETY: only the instance and its messenger hold it, and both go with the plugin.
        host: Arc::new(unsafe { Host::new(host) }),
        ports: Mutex::default(),
        announced_tail_frames: AtomicU32::new(0),
        latency_frames: AtomicU32::new(0),
    });
    Some(Box::into_raw(created).cast_const().cast())
}

extern "C" fn init(this: &ClapInstance) -> bool {
    this.host.find_extensions();
    let host = Arc::clone(&this.host);
    (this.shared().news).set_messenger(Some(Arc::new(move || host.request_callback())));
    // SAFETY: the framework's function, with a plugin that has its data.
    (this.framework.plugin.init).is_some_and(|init| unsafe { init(this.pointer()) })
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: `create` made this pointer from a box, and the host is done with it.
    drop(unsafe { Box::from_raw(plugin.cast::<ClapInstance>().cast_mut()) });
}

extern "C" fn activate(
    this: &ClapInstance,
    sample_rate_hz: f64,
    _min_frames: u32,
    max_frames: u32,
) -> bool {
    this.tell_convention();
    let ports = lock(&this.ports);
    let bus = ports.layout.bus(sample_rate_hz, ports.declared);
    drop(ports);
    let is_active = this.instance.activate(bus, max_frames as usize);
    let latency_frames = this.instance.latency_frames(sample_rate_hz);
    if this.latency_frames.swap(latency_frames, Ordering::Relaxed) != latency_frames {
        this.host.latency_changed();
    }
    is_active
}

extern "C" fn deactivate(this: &ClapInstance) {
    this.instance.deactivate();
    // The ports may have changes waiting, of which the host can be told once this has returned.
    this.host.request_callback();
}

extern "C" fn start_processing(this: &ClapInstance) -> bool {
    reset(this);
    true
}

extern "C" fn stop_processing(_: &ClapInstance) {}

extern "C" fn reset(this: &ClapInstance) {
    this.instance.reset();
}

extern "C" fn process(this: &ClapInstance, block: Option<&clap_process>) -> clap_process_status {
    let Some(block) = block else {
        return CLAP_PROCESS_ERROR;
    };
    // SAFETY: the ports, their `frames_count` samples and the event lists are lent with `block`.
    let (audio, incoming, outgoing) = unsafe {
        let inputs = main_port(block.audio_inputs, block.audio_inputs_count);
        let outputs = main_port(block.audio_outputs, block.audio_outputs_count);
        if block.audio_outputs_count > 0 && !block.audio_outputs.is_null() {
            (*block.audio_outputs).constant_mask = 0;
        }
        let audio = HostAudio::new(inputs, outputs, block.frames_count as usize);
        (audio, block.in_events.as_ref(), block.out_events.as_ref())
    };
    this.instance.on_audio_thread(|processor| {
        events::exchange(this, incoming, outgoing, Timeline::new(processor, audio));
    });
    let tail_frames = this.shared().tail_frames();
    if this.announced_tail_frames.load(Ordering::Relaxed) != tail_frames {
        this.announced_tail_frames
            .store(tail_frames, Ordering::Relaxed);
        this.host.tail_changed();
    }
    // Never sleep: a MIDI tracker keeps sending through silence, which costs next to nothing.
    CLAP_PROCESS_CONTINUE
}

/// # Safety
/// `ports` is null or leads to `count` of them.
unsafe fn main_port(ports: *const clap_audio_buffer, count: u32) -> (*const *mut f32, usize) {
    if count == 0 || ports.is_null() {
        return (ptr::null(), 0);
    }
    // SAFETY: there is at least one.
    unsafe { ((*ports).data32, (*ports).channel_count as usize) }
}

extern "C" fn get_extension(this: &ClapInstance, id: Text) -> *const c_void {
    let table = id.get().and_then(|id| match id {
        _ if id == CLAP_EXT_PARAMS => Some((&raw const this.ours.params).cast()),
        _ if id == CLAP_EXT_GUI && crate::editor::can_open() => {
            Some((&raw const this.ours.gui).cast())
        }
        _ => (ports::find(id).or_else(|| channels::find(id))).or_else(|| extensions::find(id)),
    });
    table.unwrap_or(ptr::null())
}

extern "C" fn on_main_thread(this: &ClapInstance) {
    if this.shared().news.take(Item::Dirty) {
        this.host.mark_dirty();
    }
    if this.shared().news.take(Item::Restart) && this.instance.is_active() {
        this.host.request_restart();
    }
    if !this.instance.is_active() {
        this.update_ports();
    }
    if let Some(on_main_thread) = this.framework.plugin.on_main_thread {
        // SAFETY: as in `init`.
        unsafe { on_main_thread(this.pointer()) };
    }
}
