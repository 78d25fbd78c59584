//! A block's events: parameter changes and MIDI in, the editor's gestures and SysEx out.

use std::slice;

use clap_sys::events::{
    CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_MIDI, CLAP_EVENT_MIDI_SYSEX, CLAP_EVENT_PARAM_MOD,
    CLAP_EVENT_PARAM_VALUE, clap_event_header, clap_event_midi, clap_event_midi_sysex,
    clap_event_param_mod, clap_event_param_value, clap_input_events, clap_output_events,
};

use super::ClapInstance;
use crate::live::Live;
use crate::params::ParamTable;

/// Everything takes effect, and is sent, at the start of the block. Without `live`, MIDI is dropped.
///
/// # Safety
/// Each list is null, or is the host's for this call.
pub(super) unsafe fn exchange(
    this: &ClapInstance,
    incoming: *const clap_input_events,
    outgoing: *const clap_output_events,
    mut live: Option<&mut Live>,
) {
    // SAFETY: the caller's promise; a list's events live as long as it does.
    unsafe {
        if let Some(list) = incoming.as_ref()
            && let (Some(size), Some(get)) = (list.size, list.get)
        {
            for index in 0..size(list) {
                receive(
                    get(list, index),
                    &this.instance.shared().table,
                    live.as_deref_mut(),
                );
            }
        }
        if let Some(list) = outgoing.as_ref() {
            this.framework.handle_out_events(list, 0);
            while let Some(message) = live.as_mut().and_then(|live| live.next_sysex()) {
                send_sysex(list, message);
            }
        }
    }
}

/// # Safety
/// `event` is null, or begins an event of the type that it names.
unsafe fn receive(event: *const clap_event_header, table: &ParamTable, live: Option<&mut Live>) {
    // SAFETY: the caller's promise.
    unsafe {
        if event.is_null() || (*event).space_id != CLAP_CORE_EVENT_SPACE_ID {
            return;
        }
        match ((*event).type_, live) {
            (CLAP_EVENT_PARAM_VALUE, _) => {
                let event = &*event.cast::<clap_event_param_value>();
                if let Some(parameter) = table.by_host_id(event.param_id) {
                    parameter.set_normalised(event.value / parameter.clap_scale());
                }
            }
            (CLAP_EVENT_PARAM_MOD, _) => {
                let event = &*event.cast::<clap_event_param_mod>();
                if let Some(parameter) = table.by_host_id(event.param_id) {
                    parameter.modulate(event.amount / parameter.clap_scale());
                }
            }
            (CLAP_EVENT_MIDI, Some(live)) => live.midi_in(&(*event.cast::<clap_event_midi>()).data),
            (CLAP_EVENT_MIDI_SYSEX, Some(live)) => {
                let event = &*event.cast::<clap_event_midi_sysex>();
                if !event.buffer.is_null() {
                    live.midi_in(slice::from_raw_parts(event.buffer, event.size as usize));
                }
            }
            _ => {}
        }
    }
}

/// # Safety
/// `list` is the host's for this call.
unsafe fn send_sysex(list: &clap_output_events, message: &'static [u8]) {
    let event = clap_event_midi_sysex {
        header: clap_event_header {
            size: size_of::<clap_event_midi_sysex>() as u32,
            time: 0,
            space_id: CLAP_CORE_EVENT_SPACE_ID,
            type_: CLAP_EVENT_MIDI_SYSEX,
            flags: 0,
        },
        port_index: 0,
        buffer: message.as_ptr(),
        size: message.len() as u32,
    };
    if let Some(try_push) = list.try_push {
        // SAFETY: the caller's promise; the host copies the event.
        unsafe { try_push(list, (&raw const event).cast()) };
    }
}
