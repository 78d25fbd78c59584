//! A block's events: parameter changes and MIDI in; edits and SysEx out.

use std::{ptr, slice};

use clap_sys::events::*;
use nice_plug::prelude::Enum;

use super::instance::ClapInstance;
use crate::host::timeline::Timeline;
use crate::params::{ParamTable, host_id};
use crate::shared::Item;

/// Plays `timeline` to its end, with each event on its frame. What is sent is dated at the start.
pub fn exchange(
    this: &ClapInstance,
    incoming: Option<&clap_input_events>,
    outgoing: Option<&clap_output_events>,
    mut timeline: Timeline,
) {
    if let Some(list) = outgoing {
        // SAFETY: the list is the host's for this call.
        unsafe { this.wrapper.handle_out_events(list, 0) };
    }
    if let Some(list) = incoming
        && let (Some(size), Some(get)) = (list.size, list.get)
    {
        // SAFETY: the list's own functions. Its events are lent with it.
        unsafe {
            for index in 0..size(list) {
                receive(get(list, index), &this.shared().table, &mut timeline);
            }
        }
    }
    timeline.play_until(usize::MAX);
    let Some(list) = outgoing else {
        return;
    };
    while let Some(message) = timeline.processor.as_mut().and_then(|p| p.next_sysex()) {
        let event = |header| clap_event_midi_sysex {
            header,
            port_index: 0,
            buffer: message.as_ptr(),
            size: message.len() as u32,
        };
        send(list, CLAP_EVENT_MIDI_SYSEX, event);
    }
    if this.shared().news.take(Item::Correction) {
        send_correction(this, list);
    }
}

/// # Safety
/// `event` is null, or begins an event of the type that it names.
unsafe fn receive(event: *const clap_event_header, table: &ParamTable, timeline: &mut Timeline) {
    // SAFETY: each cast is to the type that the header names.
    unsafe {
        let Some(header) = event
            .as_ref()
            .filter(|header| header.space_id == CLAP_CORE_EVENT_SPACE_ID)
        else {
            return;
        };
        match (header.type_, &mut timeline.processor) {
            (CLAP_EVENT_PARAM_VALUE, _) => {
                let event = &*event.cast::<clap_event_param_value>();
                if let Some(parameter) = table.by_host_id(event.param_id) {
                    timeline.play_until(header.time as usize);
                    parameter.set_normalised(event.value / parameter.clap_scale());
                }
            }
            (CLAP_EVENT_PARAM_MOD, _) => {
                let event = &*event.cast::<clap_event_param_mod>();
                if let Some(parameter) = table.by_host_id(event.param_id) {
                    timeline.play_until(header.time as usize);
                    parameter.modulate(event.amount / parameter.clap_scale());
                }
            }
            // A pose is late already, and is better early than on its frame.
            (CLAP_EVENT_MIDI, Some(processor)) => {
                processor.midi_in(&(*event.cast::<clap_event_midi>()).data);
            }
            (CLAP_EVENT_MIDI_SYSEX, Some(processor)) => {
                let event = &*event.cast::<clap_event_midi_sysex>();
                if !event.buffer.is_null() {
                    processor.midi_in(slice::from_raw_parts(event.buffer, event.size as usize));
                }
            }
            _ => {}
        }
    }
}

/// The gesture of a user who had chosen what following did, unless the host has overruled that.
fn send_correction(this: &ClapInstance, list: &clap_output_events) {
    if this.shared().following.memory().correction.is_none() {
        return;
    }
    let param_id = host_id("normalisation");
    let gesture = |header| clap_event_param_gesture { header, param_id };
    let value = |header| clap_event_param_value {
        header,
        param_id,
        cookie: ptr::null_mut(),
        note_id: -1,
        port_index: -1,
        channel: -1,
        key: -1,
        value: this.shared().params.normalisation.value().to_index() as f64,
    };
    send(list, CLAP_EVENT_PARAM_GESTURE_BEGIN, gesture);
    send(list, CLAP_EVENT_PARAM_VALUE, value);
    send(list, CLAP_EVENT_PARAM_GESTURE_END, gesture);
    // For the dirty mark. A short render may be over before the worker asks.
    this.host.request_callback();
}

/// `event` puts the header in front of the fields that `kind` has.
fn send<T>(list: &clap_output_events, kind: u16, event: impl FnOnce(clap_event_header) -> T) {
    let event = event(clap_event_header {
        size: size_of::<T>() as u32,
        time: 0,
        space_id: CLAP_CORE_EVENT_SPACE_ID,
        type_: kind,
        flags: 0,
    });
    if let Some(try_push) = list.try_push {
        // SAFETY: the list's own function, which copies as many bytes as the header says.
        unsafe { try_push(list, (&raw const event).cast()) };
    }
}
