//! Channel layouts and audio.

use std::ptr;
use std::sync::atomic::Ordering;

use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::component::{INPUT, OUTPUT};
use super::midi::{self, ControllerQueues};
use super::{Vst3Instance, answer, outcome};
use crate::audio::HostAudio;
use crate::shared::lock;

const SAMPLE_32: int32 = SymbolicSampleSizes_::kSample32 as int32;
const OFFLINE: int32 = ProcessModes_::kOffline as int32;

impl IAudioProcessorTrait for Vst3Instance {
    /// Any width will do, on either side. Channels are taken in the order in which they come.
    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: int32,
        outputs: *mut SpeakerArrangement,
        output_count: int32,
    ) -> tresult {
        if (input_count, output_count) != (1, 1) {
            return kResultFalse;
        }
        // SAFETY: the host's promise.
        match unsafe { (inputs.as_ref(), outputs.as_ref()) } {
            (Some(&input @ 1..), Some(&output @ 1..)) => {
                self.change_setup(|setup| (setup.input, setup.output) = (input, output))
            }
            _ => kResultFalse,
        }
    }

    unsafe fn getBusArrangement(
        &self,
        direction: BusDirection,
        index: int32,
        arrangement: *mut SpeakerArrangement,
    ) -> tresult {
        let setup = *lock(&self.setup);
        let mask = match (direction, index) {
            (INPUT, 0) => Some(setup.input),
            (OUTPUT, 0) => Some(setup.output),
            _ => None,
        };
        // SAFETY: the host's promise.
        unsafe { answer(arrangement, mask) }
    }

    unsafe fn canProcessSampleSize(&self, size: int32) -> tresult {
        outcome(size == SAMPLE_32)
    }

    unsafe fn getLatencySamples(&self) -> uint32 {
        0
    }

    unsafe fn setupProcessing(&self, wanted: *mut ProcessSetup) -> tresult {
        // SAFETY: the host's promise.
        let wanted = unsafe { wanted.as_ref() };
        let Some(wanted) = wanted.filter(|wanted| wanted.symbolicSampleSize == SAMPLE_32) else {
            return kResultFalse;
        };
        let offline = wanted.processMode == OFFLINE;
        self.is_set_up_offline.store(offline, Ordering::Relaxed);
        self.instance.shared().mailbox.set_offline(offline);
        self.instance.expect_rate(wanted.sampleRate);
        self.change_setup(|setup| {
            setup.sample_rate_hz = wanted.sampleRate;
            setup.max_frames = wanted.maxSamplesPerBlock.max(1) as usize;
        })
    }

    unsafe fn setProcessing(&self, processing: TBool) -> tresult {
        self.is_processing.store(processing != 0, Ordering::Relaxed);
        if processing != 0 {
            self.instance.reset();
        }
        kResultOk
    }

    unsafe fn process(&self, block: *mut ProcessData) -> tresult {
        // SAFETY: the host's promise.
        let Some(block) = (unsafe { block.as_ref() }) else {
            return kInvalidArgument;
        };
        let frames = block.numSamples.max(0) as usize;
        if frames > 0 {
            if block.symbolicSampleSize != SAMPLE_32 {
                return kResultFalse;
            }
            let offline =
                block.processMode == OFFLINE || self.is_set_up_offline.load(Ordering::Relaxed);
            self.instance.shared().mailbox.set_offline(offline);
        }
        // SAFETY: the host's promise covers all that `block` points to.
        let mut audio = unsafe {
            let inputs = main_bus(block.inputs, block.numInputs);
            let outputs = main_bus(block.outputs, block.numOutputs);
            if block.numOutputs > 0 && !block.outputs.is_null() {
                (*block.outputs).silenceFlags = 0;
            }
            HostAudio::new(inputs, outputs, frames)
        };
        // Only this thread writes it, so it needs no locked instruction.
        let blocks = self.blocks.load(Ordering::Relaxed);
        self.blocks.store(blocks + 1, Ordering::Relaxed);
        self.instance.on_audio_thread(|processor| {
            // SAFETY: as above.
            let controllers = unsafe { self.receive_parameters(block) };
            let Some(processor) = processor else {
                return audio.silence(0, &(0..frames));
            };
            // SAFETY: as above.
            unsafe {
                midi::receive_controllers(&controllers, &mut processor.live);
                midi::exchange_sysex(block, &mut processor.live);
            }
            processor.process(&mut audio);
        });
        kResultOk
    }

    unsafe fn getTailSamples(&self) -> uint32 {
        self.instance.shared().tail_frames()
    }
}

impl IProcessContextRequirementsTrait for Vst3Instance {
    unsafe fn getProcessContextRequirements(&self) -> uint32 {
        0
    }
}

impl Vst3Instance {
    /// Gives each parameter its last value in the block, and sets aside the queues that are MIDI.
    ///
    /// # Safety
    /// `block` is the host's for this call.
    unsafe fn receive_parameters<'a>(&self, block: &'a ProcessData) -> ControllerQueues<'a> {
        let mut controllers = ControllerQueues::default();
        // SAFETY: the caller's promise.
        unsafe {
            let Some(changes) = ComRef::from_raw(block.inputParameterChanges) else {
                return controllers;
            };
            for index in 0..changes.getParameterCount() {
                let Some(queue) = ComRef::from_raw(changes.getParameterData(index)) else {
                    continue;
                };
                let (id, points) = (queue.getParameterId(), queue.getPointCount());
                let (mut frame, mut value) = (0, 0.0);
                if let Some(place) = midi::controller(id) {
                    controllers[place] = Some(queue);
                } else if let Some(parameter) = self.instance.shared().table.by_host_id(id)
                    && points > 0
                    && queue.getPoint(points - 1, &mut frame, &mut value) == kResultOk
                {
                    parameter.set_normalised(value);
                }
            }
        }
        controllers
    }
}

/// # Safety
/// `buses` is null or leads to `count` of them, with 32-bit samples.
unsafe fn main_bus(buses: *const AudioBusBuffers, count: int32) -> (*const *mut f32, usize) {
    if count <= 0 || buses.is_null() {
        return (ptr::null(), 0);
    }
    // SAFETY: the caller's promise.
    unsafe {
        let channels = (*buses).numChannels.max(0) as usize;
        ((*buses).__field0.channelBuffers32, channels)
    }
}
