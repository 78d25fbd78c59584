//! Channel layouts and audio.

use std::ptr;
use std::sync::atomic::Ordering;

use vst3::ComRef;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::component::{INPUT, OUTPUT};
use super::instance::{Vst3Instance, answer, outcome};
use super::{automation, midi};
use crate::audio::HostAudio;
use crate::host::timeline::Timeline;
use crate::threads::lock;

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
        // SAFETY: each is lent, and leads to the one arrangement counted.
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
        // SAFETY: `arrangement` is lent for writing.
        unsafe { answer(arrangement, mask) }
    }

    unsafe fn canProcessSampleSize(&self, size: int32) -> tresult {
        outcome(size == SAMPLE_32)
    }

    unsafe fn getLatencySamples(&self) -> uint32 {
        let sample_rate_hz = lock(&self.setup).sample_rate_hz;
        self.instance.latency_frames(sample_rate_hz)
    }

    unsafe fn setupProcessing(&self, wanted: *mut ProcessSetup) -> tresult {
        // SAFETY: `wanted` is lent.
        let wanted = unsafe { wanted.as_ref() };
        let Some(wanted) = wanted.filter(|wanted| wanted.symbolicSampleSize == SAMPLE_32) else {
            return kResultFalse;
        };
        let offline = wanted.processMode == OFFLINE;
        self.is_set_up_offline.store(offline, Ordering::Relaxed);
        self.instance.shared().mailbox.set_offline(offline);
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
        // SAFETY: `block` is lent.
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
        // SAFETY: the buses and their `numSamples` samples are lent with `block`.
        let audio = unsafe {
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
            let mut timeline = Timeline::new(processor, audio);
            // SAFETY: the events and the parameters' changes are lent with `block`.
            let changes = unsafe {
                if let Some(processor) = &mut timeline.processor {
                    midi::exchange_sysex(block, processor);
                }
                ComRef::from_raw(block.inputParameterChanges)
            };
            if let Some(changes) = changes {
                automation::receive(changes, &self.instance.shared().table, &mut timeline);
            }
            timeline.play_until(usize::MAX);
        });
        kResultOk
    }

    unsafe fn getTailSamples(&self) -> uint32 {
        let (instance, is_processing) =
            (&self.instance, self.is_processing.load(Ordering::Relaxed));
        // VST3 cannot announce a new tail, so the first answer must be right. While audio runs, this
        // may be its thread.
        match is_processing {
            true => instance.shared().tail_frames(),
            false => instance.expected_tail_frames(lock(&self.setup).sample_rate_hz),
        }
    }
}

impl IProcessContextRequirementsTrait for Vst3Instance {
    unsafe fn getProcessContextRequirements(&self) -> uint32 {
        0
    }
}

/// # Safety
/// `buses` is null or leads to `count` of them, with 32-bit samples.
unsafe fn main_bus(buses: *const AudioBusBuffers, count: int32) -> (*const *mut f32, usize) {
    if count <= 0 || buses.is_null() {
        return (ptr::null(), 0);
    }
    // SAFETY: there is at least one.
    unsafe {
        let channels = (*buses).numChannels.max(0) as usize;
        ((*buses).__field0.channelBuffers32, channels)
    }
}
