//! Parameters, state, offline rendering, latency and tail.

use std::ffi::{CStr, c_void};
use std::io::{self, Read, Write};

use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_plugin_latency};
use clap_sys::ext::params::{
    CLAP_EXT_PARAMS, CLAP_PARAM_RESCAN_VALUES, clap_host_params, clap_param_info,
    clap_plugin_params,
};
use clap_sys::ext::render::{
    CLAP_EXT_RENDER, CLAP_RENDER_OFFLINE, clap_plugin_render, clap_plugin_render_mode,
};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::{clap_istream, clap_ostream};

use super::{ClapInstance, events};
use crate::state;

static STATE: clap_plugin_state = clap_plugin_state {
    save: Some(save),
    load: Some(load),
};

static RENDER: clap_plugin_render = clap_plugin_render {
    has_hard_realtime_requirement: Some(needs_real_time),
    set: Some(set_render_mode),
};

static LATENCY: clap_plugin_latency = clap_plugin_latency { get: Some(latency) };

static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };

pub(super) fn find(id: &CStr) -> Option<*const c_void> {
    let tables: [(&CStr, *const c_void); 4] = [
        (CLAP_EXT_STATE, (&raw const STATE).cast()),
        (CLAP_EXT_RENDER, (&raw const RENDER).cast()),
        (CLAP_EXT_LATENCY, (&raw const LATENCY).cast()),
        (CLAP_EXT_TAIL, (&raw const TAIL).cast()),
    ];
    Some(tables.iter().find(|table| table.0 == id)?.1)
}

/// The framework's parameter extension, with changes taken as they are in a block.
pub(super) fn params(framework: clap_plugin_params) -> clap_plugin_params {
    clap_plugin_params {
        get_info: Some(get_param_info),
        flush: Some(flush),
        ..framework
    }
}

/// The framework panics at the index just past the last.
unsafe extern "C" fn get_param_info(
    plugin: *const clap_plugin,
    index: u32,
    info: *mut clap_param_info,
) -> bool {
    // SAFETY: the host's promise; `create` found that the framework has this extension.
    unsafe {
        let this = ClapInstance::of(plugin);
        let framework = &*this
            .framework_extension(CLAP_EXT_PARAMS)
            .cast::<clap_plugin_params>();
        (index as usize) < this.instance.shared().table.all().len()
            && framework
                .get_info
                .is_some_and(|get| get(plugin, index, info))
    }
}

unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    incoming: *const clap_input_events,
    outgoing: *const clap_output_events,
) {
    // SAFETY: the host's promise.
    unsafe { events::exchange(ClapInstance::of(plugin), incoming, outgoing, None) };
}

unsafe extern "C" fn save(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    // SAFETY: the host's promise.
    let (this, stream) = unsafe { (ClapInstance::of(plugin), stream.as_ref()) };
    let bytes = state::save(this.instance.shared());
    stream.is_some_and(|stream| Stream(stream).write_all(&bytes).is_ok())
}

unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: the host's promise.
    let (this, stream) = unsafe { (ClapInstance::of(plugin), stream.as_ref()) };
    let is_loaded =
        stream.is_some_and(|stream| state::load(this.instance.shared(), Stream(stream)));
    // SAFETY: that is the extension's type, and this is the main thread.
    unsafe {
        if is_loaded
            && let Some(params) = this.host.extension::<clap_host_params>(CLAP_EXT_PARAMS)
            && let Some(rescan) = params.rescan
        {
            rescan(this.host.pointer, CLAP_PARAM_RESCAN_VALUES);
        }
    }
    is_loaded
}

/// One of the host's streams, for the call that it came with.
struct Stream<'a, T>(&'a T);

impl Read for Stream<'_, clap_istream> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let read = self.0.read.ok_or(io::ErrorKind::Unsupported)?;
        // SAFETY: the host writes at most the length given.
        let count = unsafe { read(self.0, bytes.as_mut_ptr().cast(), bytes.len() as u64) };
        checked(count, bytes.len())
    }
}

impl Write for Stream<'_, clap_ostream> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let write = self.0.write.ok_or(io::ErrorKind::Unsupported)?;
        // SAFETY: the host reads at most the length given.
        let count = unsafe { write(self.0, bytes.as_ptr().cast(), bytes.len() as u64) };
        checked(count, bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn checked(count: i64, asked: usize) -> io::Result<usize> {
    let count = usize::try_from(count).ok().filter(|&count| count <= asked);
    count.ok_or_else(|| io::Error::other("the host could not pass them on"))
}

extern "C" fn needs_real_time(_: *const clap_plugin) -> bool {
    false
}

unsafe extern "C" fn set_render_mode(
    plugin: *const clap_plugin,
    mode: clap_plugin_render_mode,
) -> bool {
    // SAFETY: the host's promise.
    let shared = unsafe { ClapInstance::of(plugin) }.instance.shared();
    shared.mailbox.set_offline(mode == CLAP_RENDER_OFFLINE);
    true
}

extern "C" fn latency(_: *const clap_plugin) -> u32 {
    0
}

unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host's promise.
    unsafe { ClapInstance::of(plugin) }
        .instance
        .shared()
        .tail_frames()
}
