//! The CLAP host's audio thread.

use std::collections::HashMap;
use std::ops::Range;
use std::ptr;

use clack_extensions::tail::PluginTail;
use clack_host::events::event_types::{MidiEvent, MidiSysExEvent, ParamValueEvent};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;
use clap_sys::audio_buffer::clap_audio_buffer;

use super::handlers::Host;
use crate::audio::Pointers;
use crate::told::{Log, Told};
use crate::{Audio, Processor, SYSEX_ROOM_BYTES};

pub fn value_event(frame: u32, id: u32, value: f64, scales: &HashMap<u32, f64>) -> ParamValueEvent {
    let scale = scales.get(&id).unwrap_or(&1.0);
    ParamValueEvent::new(frame, ClapId::new(id), Pckn::match_all(), value * scale)
}

pub struct ClapProcessor {
    processor: PluginAudioProcessor<Host>,
    tail: PluginTail,
    scales: HashMap<u32, f64>,
    pointers: Pointers,
    incoming: EventBuffer,
    outgoing: EventBuffer,
    sysex: Vec<u8>,
    log: Log,
}

impl ClapProcessor {
    pub fn new(
        processor: PluginAudioProcessor<Host>,
        tail: PluginTail,
        scales: HashMap<u32, f64>,
        log: Log,
    ) -> Self {
        Self {
            processor,
            tail,
            scales,
            pointers: Pointers::default(),
            incoming: EventBuffer::new(),
            outgoing: EventBuffer::with_capacity(256),
            sysex: Vec::with_capacity(SYSEX_ROOM_BYTES),
            log,
        }
    }

    fn note_outgoing(&mut self) {
        let id = |id: Option<ClapId>| id.expect("a parameter").get();
        for event in self
            .outgoing
            .iter()
            .filter_map(|event| event.as_core_event())
        {
            match event {
                CoreEventSpace::ParamGestureBegin(event) => {
                    self.log.write(Told::Begin(id(event.param_id())))
                }
                CoreEventSpace::ParamGestureEnd(event) => {
                    self.log.write(Told::End(id(event.param_id())))
                }
                CoreEventSpace::ParamValue(event) => {
                    let id = id(event.param_id());
                    self.log
                        .write(Told::Set(id, event.value() / self.scales[&id]));
                }
                CoreEventSpace::MidiSysEx(event) => {
                    // SAFETY: Auricle sends only constants.
                    let message = unsafe { event.data() };
                    if self.sysex.len() + message.len() <= SYSEX_ROOM_BYTES {
                        self.sysex.extend(message);
                    }
                }
                _ => {}
            }
        }
    }
}

fn port(channels: &mut [*mut f32]) -> [clap_audio_buffer; 1] {
    [clap_audio_buffer {
        data32: channels.as_mut_ptr(),
        data64: ptr::null_mut(),
        channel_count: channels.len() as u32,
        latency: 0,
        constant_mask: 0,
    }]
}

impl Processor for ClapProcessor {
    fn set_at(&mut self, frame: u32, id: u32, value: f64) {
        self.incoming
            .push(&value_event(frame, id, value, &self.scales));
    }

    fn midi(&mut self, message: &'static [u8]) {
        match *message {
            [status @ ..0xf0, first, second] => {
                self.incoming
                    .push(&MidiEvent::new(0, 0, [status, first, second]));
            }
            // SAFETY: the bytes live for ever.
            _ => self
                .incoming
                .push(&unsafe { MidiSysExEvent::new(0, 0, message) }),
        }
    }

    fn process(&mut self, audio: &mut Audio, frames: Range<usize>) {
        audio.point(&frames, &mut self.pointers);
        let (inputs, mut outputs) = (
            port(&mut self.pointers.inputs),
            port(&mut self.pointers.outputs),
        );
        // SAFETY: the pointers lead to so many frames of `audio`, which we have borrowed.
        let (inputs, mut outputs) = unsafe {
            (
                InputAudioBuffers::from_raw_buffers(&inputs, frames.len() as u32),
                OutputAudioBuffers::from_raw_buffers(&mut outputs, frames.len() as u32),
            )
        };
        let started = self.processor.ensure_processing_started().expect("a start");
        let (incoming, mut outgoing) = (self.incoming.as_input(), self.outgoing.as_output());
        let status = started.process(&inputs, &mut outputs, &incoming, &mut outgoing, None, None);
        status.expect("a block");
        self.note_outgoing();
        self.incoming.clear();
        self.outgoing.clear();
    }

    fn reset(&mut self) {
        self.processor.reset();
    }

    fn restart(&mut self) {
        self.processor.ensure_processing_stopped();
        self.processor.start_processing().expect("a start");
    }

    fn tail_frames(&mut self) -> u32 {
        self.tail.get(&self.processor.plugin_handle()).to_raw()
    }

    fn sysex_received(&mut self) -> Vec<u8> {
        self.sysex.clone()
    }
}

impl Drop for ClapProcessor {
    fn drop(&mut self) {
        self.processor.ensure_processing_stopped();
    }
}
