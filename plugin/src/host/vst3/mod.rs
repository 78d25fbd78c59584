//! The VST3 plugin: one object that is component, processor and controller.
//!
//! Every `unsafe` method in this module relies on what VST3 asks of hosts: pointers that are not
//! null are valid for the call.

mod component;
mod controller;
mod entry;
mod midi;
mod processor;

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex};

use nice_plug::wrapper::vst3::Wrapper;
use vst3::Class;
use vst3::Steinberg::Vst::{
    IAudioProcessor, IComponent, IEditController, IMidiMapping, IProcessContextRequirements,
    ParamID, ParamValue, SpeakerArr, SpeakerArrangement,
};
use vst3::Steinberg::{kInvalidArgument, kResultFalse, kResultOk, tresult};

use crate::Auricle;
use crate::instance::Instance;
use crate::shared::lock;
use crate::status::Bus;

/// `kAmbi7thOrderACN`. Some hosts never connect more channels than the default has.
const DEFAULT_INPUT: SpeakerArrangement = u64::MAX;

struct Vst3Instance {
    framework: Wrapper<Auricle>,
    instance: Arc<Instance>,
    setup: Mutex<Setup>,
    /// A host says that it is rendering either once, in the setup, or in each block.
    is_set_up_offline: AtomicBool,
    is_processing: AtomicBool,
    blocks: AtomicU64,
    /// Values that the host has given the controller and, as yet, no block; with the count of blocks then.
    announced: Mutex<HashMap<ParamID, (ParamValue, u64)>>,
}

#[derive(Clone, Copy, PartialEq)]
struct Setup {
    /// The host's own masks. Giving back any others would make it reorder the channels.
    input: SpeakerArrangement,
    output: SpeakerArrangement,
    sample_rate_hz: f64,
    max_frames: usize,
    is_active: bool,
}

impl Class for Vst3Instance {
    type Interfaces = (
        IComponent,
        IAudioProcessor,
        IEditController,
        IMidiMapping,
        IProcessContextRequirements,
    );
}

impl Vst3Instance {
    fn new() -> Option<Self> {
        let (framework, instance) = Auricle::capture(Wrapper::new)?;
        Some(Self {
            framework,
            instance,
            setup: Mutex::new(Setup {
                input: DEFAULT_INPUT,
                output: SpeakerArr::kStereo,
                sample_rate_hz: 48_000.0,
                max_frames: 1024,
                is_active: false,
            }),
            is_set_up_offline: AtomicBool::new(false),
            is_processing: AtomicBool::new(false),
            blocks: AtomicU64::new(0),
            announced: Mutex::default(),
        })
    }

    /// Any change takes effect at once. Hosts should deactivate before most, and not all do.
    fn change_setup(&self, change: impl FnOnce(&mut Setup)) -> tresult {
        let mut setup = lock(&self.setup);
        let before = *setup;
        change(&mut setup);
        if *setup != before && setup.is_active {
            let bus = Bus {
                inputs: channels_in(setup.input),
                outputs: channels_in(setup.output),
                sample_rate_hz: setup.sample_rate_hz,
            };
            return outcome(self.instance.activate(bus, setup.max_frames));
        }
        if before.is_active && !setup.is_active {
            self.instance.deactivate();
        }
        kResultOk
    }
}

/// JUCE hosts mark discrete channels with the mono bit, then the top 36, then from bit 0 up. Past 56
/// channels that reaches the mono bit again, so the mask is one short of what they send.
fn channels_in(mask: SpeakerArrangement) -> usize {
    let is_one_short = mask.leading_ones() == 36 && mask.trailing_ones() > 20;
    mask.count_ones() as usize + usize::from(is_one_short)
}

fn outcome(succeeded: bool) -> tresult {
    if succeeded { kResultOk } else { kResultFalse }
}

/// Writes the answer to a query, if there is one and a place for it.
///
/// # Safety
/// `place` is null or writable.
unsafe fn answer<T>(place: *mut T, value: Option<T>) -> tresult {
    // SAFETY: the caller's promise.
    match unsafe { super::answer(place, value) } {
        true => kResultOk,
        false => kInvalidArgument,
    }
}
