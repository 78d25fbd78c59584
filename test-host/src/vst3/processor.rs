//! The VST3 host's audio thread.

use std::ops::Range;
use std::ptr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper};

use super::objects::{Changes, Events, lend};
use super::{process_mode, succeed};
use crate::audio::Pointers;
use crate::{Audio, Processor};

pub struct Vst3Processor {
    plugin: ComPtr<IAudioProcessor>,
    offline: Arc<AtomicBool>,
    pointers: Pointers,
    changes: ComWrapper<Changes>,
    events: ComWrapper<Events>,
}

// SAFETY: the plugin sees `changes` and `events` only during a block, so they have one owner.
unsafe impl Send for Vst3Processor {}

impl Vst3Processor {
    pub fn start(plugin: ComPtr<IAudioProcessor>, offline: Arc<AtomicBool>) -> Self {
        let processor = Self {
            plugin,
            offline,
            pointers: Pointers::default(),
            changes: ComWrapper::new(Changes::default()),
            events: ComWrapper::new(Events::default()),
        };
        processor.set_processing(true);
        processor
    }

    fn set_processing(&self, processing: bool) {
        // SAFETY: there are no pointers.
        succeed(unsafe { self.plugin.setProcessing(processing.into()) });
    }
}

fn bus(channels: &mut [*mut f32]) -> AudioBusBuffers {
    AudioBusBuffers {
        numChannels: channels.len() as int32,
        silenceFlags: 0,
        __field0: AudioBusBuffers__type0 {
            channelBuffers32: channels.as_mut_ptr(),
        },
    }
}

impl Processor for Vst3Processor {
    fn set_at(&mut self, frame: u32, id: u32, value: f64) {
        self.changes.push(id, (frame as int32, value));
    }

    fn midi(&mut self, message: &'static [u8]) {
        let [status @ ..0xf0, number, value] = *message else {
            return self.events.incoming.borrow_mut().push(message);
        };
        let mapping: ComPtr<IMidiMapping> = self.plugin.cast().expect("a MIDI mapping");
        let (channel, mut id) = ((status & 0x0f).into(), 0);
        // SAFETY: `id` lives through the call.
        if unsafe { mapping.getMidiControllerAssignment(0, channel, number.into(), &mut id) }
            == kResultOk
        {
            self.set(id, f64::from(value) / 127.0);
        }
    }

    fn process(&mut self, audio: &mut Audio, frames: Range<usize>) {
        audio.point(&frames, &mut self.pointers);
        let (mut inputs, mut outputs) = (
            bus(&mut self.pointers.inputs),
            bus(&mut self.pointers.outputs),
        );
        let mut block = ProcessData {
            processMode: process_mode(self.offline.load(Ordering::Relaxed)),
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as int32,
            numSamples: frames.len() as int32,
            numInputs: 1,
            numOutputs: 1,
            inputs: &mut inputs,
            outputs: &mut outputs,
            inputParameterChanges: lend(&self.changes),
            outputParameterChanges: ptr::null_mut(),
            inputEvents: lend(&self.events),
            outputEvents: lend(&self.events),
            processContext: ptr::null_mut(),
        };
        // SAFETY: the pointers lead to so many frames of `audio`, and to objects that we hold.
        succeed(unsafe { self.plugin.process(&mut block) });
        self.changes.clear();
        self.events.incoming.borrow_mut().clear();
    }

    /// VST3 has no other way to reset.
    fn reset(&mut self) {
        self.restart();
    }

    fn restart(&mut self) {
        self.set_processing(false);
        self.set_processing(true);
    }

    fn tail_frames(&mut self) -> u32 {
        // SAFETY: there are no pointers.
        unsafe { self.plugin.getTailSamples() }
    }

    fn sysex_received(&mut self) -> Vec<u8> {
        self.events.received.borrow().clone()
    }
}

impl Drop for Vst3Processor {
    fn drop(&mut self) {
        self.set_processing(false);
    }
}
