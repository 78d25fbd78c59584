//! Parameters, the editor, state, offline rendering, latency and tail.

use std::ffi::{CStr, c_char, c_void};
use std::io::{self, Read, Write};
use std::sync::atomic::Ordering;

use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::gui::{clap_plugin_gui, clap_window};
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_plugin_latency};
use clap_sys::ext::params::{clap_param_info, clap_plugin_params};
use clap_sys::ext::render::{
    CLAP_EXT_RENDER, CLAP_RENDER_OFFLINE, clap_plugin_render, clap_plugin_render_mode,
};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::stream::{clap_istream, clap_ostream};

use super::callback::{of_1, of_2, of_3};
use super::events;
use super::instance::ClapInstance;
use crate::audio::HostAudio;
use crate::host::timeline::Timeline;
use crate::state;

static STATE: clap_plugin_state = clap_plugin_state {
    save: of_2(save),
    load: of_2(load),
};

static RENDER: clap_plugin_render = clap_plugin_render {
    has_hard_realtime_requirement: of_1(needs_real_time),
    set: of_2(set_render_mode),
};

static LATENCY: clap_plugin_latency = clap_plugin_latency { get: of_1(latency) };

static TAIL: clap_plugin_tail = clap_plugin_tail { get: of_1(tail) };

pub fn find(id: &CStr) -> Option<*const c_void> {
    let tables: [(&CStr, *const c_void); 4] = [
        (CLAP_EXT_STATE, (&raw const STATE).cast()),
        (CLAP_EXT_RENDER, (&raw const RENDER).cast()),
        (CLAP_EXT_LATENCY, (&raw const LATENCY).cast()),
        (CLAP_EXT_TAIL, (&raw const TAIL).cast()),
    ];
    Some(tables.iter().find(|table| table.0 == id)?.1)
}

/// The framework's parameter extension, with changes taken as they are in a block.
pub fn params(framework: clap_plugin_params) -> clap_plugin_params {
    clap_plugin_params {
        get_info: of_3(get_param_info),
        flush: of_3(flush),
        ..framework
    }
}

pub fn gui(framework: clap_plugin_gui) -> clap_plugin_gui {
    clap_plugin_gui {
        create: of_3(create_gui),
        set_parent: of_2(set_gui_parent),
        ..framework
    }
}

/// The framework panics at the index just past the last.
extern "C" fn get_param_info(this: &ClapInstance, index: u32, info: *mut clap_param_info) -> bool {
    let exists = (index as usize) < this.shared().table.all().len();
    let get = this.framework.params.get_info.filter(|_| exists);
    // SAFETY: the framework's function, with the host's arguments for it.
    get.is_some_and(|get| unsafe { get(this.pointer(), index, info) })
}

/// The framework panics in a host that has no half of this extension.
extern "C" fn create_gui(this: &ClapInstance, api: *const c_char, is_floating: bool) -> bool {
    let create = this.framework.gui.create.filter(|_| this.host.has_gui());
    // SAFETY: as in `get_param_info`.
    create.is_some_and(|create| unsafe { create(this.pointer(), api, is_floating) })
}

/// On Windows the editor learns its true scale only from its parent.
extern "C" fn set_gui_parent(this: &ClapInstance, parent: *const clap_window) -> bool {
    let before = gui_size(this);
    // SAFETY: as in `get_param_info`.
    let is_set =
        (this.framework.gui.set_parent).is_some_and(|set| unsafe { set(this.pointer(), parent) });
    if let Some(size) = gui_size(this).filter(|&size| Some(size) != before) {
        this.host.request_resize(size);
    }
    is_set
}

fn gui_size(this: &ClapInstance) -> Option<[u32; 2]> {
    let (get, mut width, mut height) = (this.framework.gui.get_size?, 0, 0);
    // SAFETY: the framework's function, with two numbers that it can write.
    unsafe { get(this.pointer(), &mut width, &mut height) }.then_some([width, height])
}

extern "C" fn flush(
    this: &ClapInstance,
    incoming: Option<&clap_input_events>,
    outgoing: Option<&clap_output_events>,
) {
    events::exchange(
        this,
        incoming,
        outgoing,
        Timeline::new(None, HostAudio::empty()),
    );
    if !this.instance.is_active() {
        // The ports' convention may have changed.
        this.host.request_callback();
    }
}

extern "C" fn save(this: &ClapInstance, stream: Option<&clap_ostream>) -> bool {
    let bytes = state::save(this.shared());
    stream.is_some_and(|stream| Stream(stream).write_all(&bytes).is_ok())
}

extern "C" fn load(this: &ClapInstance, stream: Option<&clap_istream>) -> bool {
    let is_loaded = stream.is_some_and(|stream| this.instance.load_state(Stream(stream)));
    if is_loaded {
        this.host.rescan_values();
        this.update_ports();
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

extern "C" fn needs_real_time(_: &ClapInstance) -> bool {
    false
}

extern "C" fn set_render_mode(this: &ClapInstance, mode: clap_plugin_render_mode) -> bool {
    (this.shared().mailbox).set_offline(mode == CLAP_RENDER_OFFLINE);
    true
}

extern "C" fn latency(this: &ClapInstance) -> u32 {
    this.latency_frames.load(Ordering::Relaxed)
}

extern "C" fn tail(this: &ClapInstance) -> u32 {
    this.shared().tail_frames()
}
