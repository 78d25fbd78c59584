//! The CLAP plugin.
//!
//! Every `extern "C"` function in this module relies on what CLAP asks of hosts: pointers that are
//! not null are valid for the call, and the plugin pointer is one that our factory gave out.

mod entry;
mod events;
mod extensions;
mod ports;

use std::ffi::{CStr, c_char, c_void};
use std::ptr;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::ext::gui::CLAP_EXT_GUI;
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_plugin_params};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_host_tail};
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{
    CLAP_PROCESS_CONTINUE, CLAP_PROCESS_ERROR, clap_process, clap_process_status,
};
use nice_plug::wrapper::clap::Wrapper;

use crate::Auricle;
use crate::audio::HostAudio;
use crate::instance::Instance;
use crate::plugin::LAYOUTS;
use crate::status::Bus;

/// What the host's plugin pointer leads to.
#[repr(C)]
struct ClapInstance {
    /// First, so that a pointer to it is a pointer to the whole. Its `plugin_data` is the
    /// framework's, so the host can pass it to the framework's extensions as well as to ours.
    plugin: clap_plugin,
    framework_plugin: clap_plugin,
    framework: Arc<Wrapper<Auricle>>,
    instance: Arc<Instance>,
    params: clap_plugin_params,
    host: Arc<Host>,
    /// An index into [`LAYOUTS`].
    layout: AtomicUsize,
    announced_tail_frames: AtomicU32,
}

/// The host, which outlives the instance.
struct Host {
    pointer: *const clap_host,
    is_dirty: AtomicBool,
    tail: OnceLock<Option<clap_host_tail>>,
}

// SAFETY: off the main thread, only calls that CLAP allows there go through the pointer.
unsafe impl Send for Host {}
// SAFETY: as for `Send`.
unsafe impl Sync for Host {}

impl Host {
    /// # Safety
    /// `T` is the table of the extension called `id`, and the plugin has been initialised.
    unsafe fn extension<T: Copy>(&self, id: &CStr) -> Option<T> {
        // SAFETY: the caller's promise, and the host is alive.
        unsafe {
            let table = (*self.pointer).get_extension?(self.pointer, id.as_ptr());
            table.cast::<T>().as_ref().copied()
        }
    }

    /// The host may be told only on its main thread, so this asks to be called there.
    fn mark_dirty_soon(&self) {
        self.is_dirty.store(true, Ordering::SeqCst);
        // SAFETY: the host is alive, and takes this call on any thread.
        unsafe {
            if let Some(request_callback) = (*self.pointer).request_callback {
                request_callback(self.pointer);
            }
        }
    }
}

impl ClapInstance {
    /// # Safety
    /// `host` is valid until the plugin is destroyed.
    unsafe fn create(host: *const clap_host) -> Option<*const clap_plugin> {
        // SAFETY: the caller's promise.
        let (framework, instance) = Auricle::capture(|| unsafe { Wrapper::<Auricle>::new(host) })?;
        let framework_plugin = *framework.clap_plugin.borrow();
        // SAFETY: this is the framework's own plugin, and the type of that extension.
        let framework_params = unsafe {
            let table =
                framework_plugin.get_extension?(&framework_plugin, CLAP_EXT_PARAMS.as_ptr());
            *table.cast::<clap_plugin_params>().as_ref()?
        };
        let created = Box::new(Self {
            plugin: clap_plugin {
                init: Some(init),
                destroy: Some(destroy),
                activate: Some(activate),
                deactivate: Some(deactivate),
                start_processing: Some(start_processing),
                stop_processing: Some(stop_processing),
                reset: Some(reset),
                process: Some(process),
                get_extension: Some(get_extension),
                on_main_thread: Some(on_main_thread),
                ..framework_plugin
            },
            framework_plugin,
            framework,
            instance,
            params: extensions::params(framework_params),
            host: Arc::new(Host {
                pointer: host,
                is_dirty: AtomicBool::new(false),
                tail: OnceLock::new(),
            }),
            layout: AtomicUsize::new(0),
            announced_tail_frames: AtomicU32::new(0),
        });
        Some(Box::into_raw(created).cast_const().cast())
    }

    /// # Safety
    /// `plugin` came from [`create`](Self::create), and has not been destroyed.
    unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: the caller's promise, and `plugin` is the first field.
        unsafe { &*plugin.cast() }
    }

    fn channels(&self) -> u32 {
        LAYOUTS[self.layout.load(Ordering::Relaxed)].0
    }

    /// # Safety
    /// As for the functions of this module.
    unsafe fn framework_extension(&self, id: &CStr) -> *const c_void {
        let get_extension = self.framework_plugin.get_extension;
        // SAFETY: the framework's function, with its own plugin.
        get_extension.map_or(ptr::null(), |get| unsafe { get(&self.plugin, id.as_ptr()) })
    }

    /// CLAP has this said on the audio thread.
    fn announce_tail(&self) {
        let frames = self.instance.shared().tail_frames();
        if self.announced_tail_frames.load(Ordering::Relaxed) == frames {
            return;
        }
        self.announced_tail_frames.store(frames, Ordering::Relaxed);
        if let Some(changed) = self.host.tail.get().and_then(|tail| tail.as_ref()?.changed) {
            // SAFETY: the host is alive.
            unsafe { changed(self.host.pointer) };
        }
    }
}

unsafe extern "C" fn init(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host's promise; the framework's `init` takes a plugin with its data.
    unsafe {
        let this = ClapInstance::of(plugin);
        this.host
            .tail
            .get_or_init(|| this.host.extension(CLAP_EXT_TAIL));
        let host = Arc::clone(&this.host);
        let mark_dirty = Arc::new(move || host.mark_dirty_soon());
        this.instance.shared().on_dirty(Some(mark_dirty));
        this.framework_plugin.init.is_some_and(|init| init(plugin))
    }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: `create` made this pointer from a box, and the host is done with it.
    drop(unsafe { Box::from_raw(plugin.cast::<ClapInstance>().cast_mut()) });
}

unsafe extern "C" fn activate(
    plugin: *const clap_plugin,
    sample_rate_hz: f64,
    _min_frames: u32,
    max_frames: u32,
) -> bool {
    // SAFETY: the host's promise.
    let this = unsafe { ClapInstance::of(plugin) };
    let bus = Bus {
        inputs: this.channels() as usize,
        outputs: this.channels() as usize,
        sample_rate_hz,
    };
    this.instance.activate(bus, max_frames as usize)
}

unsafe extern "C" fn deactivate(plugin: *const clap_plugin) {
    // SAFETY: the host's promise.
    unsafe { ClapInstance::of(plugin) }.instance.deactivate();
}

unsafe extern "C" fn start_processing(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host's promise.
    unsafe { reset(plugin) };
    true
}

extern "C" fn stop_processing(_: *const clap_plugin) {}

unsafe extern "C" fn reset(plugin: *const clap_plugin) {
    // SAFETY: the host's promise.
    unsafe { ClapInstance::of(plugin) }.instance.reset();
}

unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: the host's promise.
    let (this, Some(block)) = (unsafe { (ClapInstance::of(plugin), block.as_ref()) }) else {
        return CLAP_PROCESS_ERROR;
    };
    let frames = block.frames_count as usize;
    // SAFETY: the host's promise covers all that `block` points to.
    let mut audio = unsafe {
        let inputs = main_port(block.audio_inputs, block.audio_inputs_count);
        let outputs = main_port(block.audio_outputs, block.audio_outputs_count);
        if block.audio_outputs_count > 0 && !block.audio_outputs.is_null() {
            (*block.audio_outputs).constant_mask = 0;
        }
        HostAudio::new(inputs, outputs, frames)
    };
    this.instance.on_audio_thread(|mut processor| {
        let live = processor.as_mut().map(|processor| &mut processor.live);
        // SAFETY: as above.
        unsafe { events::exchange(this, block.in_events, block.out_events, live) };
        match processor {
            Some(processor) => processor.process(&mut audio),
            None => audio.silence(0, &(0..frames)),
        }
    });
    this.announce_tail();
    // Never sleep: a MIDI tracker keeps sending through silence, which costs next to nothing.
    CLAP_PROCESS_CONTINUE
}

/// # Safety
/// `ports` is null or leads to `count` of them.
unsafe fn main_port(ports: *const clap_audio_buffer, count: u32) -> (*const *mut f32, usize) {
    if count == 0 || ports.is_null() {
        return (ptr::null(), 0);
    }
    // SAFETY: the caller's promise.
    unsafe { ((*ports).data32, (*ports).channel_count as usize) }
}

unsafe extern "C" fn get_extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    if id.is_null() {
        return ptr::null();
    }
    // SAFETY: the host's promise.
    let (this, id) = unsafe { (ClapInstance::of(plugin), CStr::from_ptr(id)) };
    if id == CLAP_EXT_PARAMS {
        (&raw const this.params).cast()
    } else if id == CLAP_EXT_GUI {
        // SAFETY: the host's promise.
        unsafe { this.framework_extension(id) }
    } else {
        let table = ports::find(id).or_else(|| extensions::find(id));
        table.unwrap_or(ptr::null())
    }
}

unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: the host's promise, and this is its main thread.
    unsafe {
        let this = ClapInstance::of(plugin);
        if this.host.is_dirty.swap(false, Ordering::SeqCst)
            && let Some(state) = this.host.extension::<clap_host_state>(CLAP_EXT_STATE)
            && let Some(mark_dirty) = state.mark_dirty
        {
            mark_dirty(this.host.pointer);
        }
        if let Some(on_main_thread) = this.framework_plugin.on_main_thread {
            on_main_thread(plugin);
        }
    }
}
