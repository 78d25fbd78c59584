//! The object behind the interfaces. Each of those is implemented in a file of its own.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex};

use nice_plug::wrapper::vst3::Wrapper;
use vst3::Steinberg::Vst::{ParamID, ParamValue, SpeakerArr, SpeakerArrangement};
use vst3::Steinberg::{kInvalidArgument, kResultFalse, kResultOk, tresult};

use super::arrangement::{self, DEFAULT_INPUT};
use super::handler::Handler;
use crate::host::abi::Out;
use crate::instance::Instance;
use crate::plugin::Auricle;
use crate::threads::lock;

pub struct Vst3Instance {
    pub framework: Wrapper<Auricle>,
    pub instance: Arc<Instance>,
    pub handler: Arc<Handler>,
    pub setup: Mutex<Setup>,
    /// A host says that it is rendering either once, in the setup, or in each block.
    pub is_set_up_offline: AtomicBool,
    pub is_processing: AtomicBool,
    pub blocks: AtomicU64,
    /// Values that the host has given the controller and, as yet, no block; with the count of blocks then.
    pub announced: Mutex<HashMap<ParamID, (ParamValue, u64)>>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Setup {
    /// The host's own masks. Giving back any others would make it reorder the channels.
    pub input: SpeakerArrangement,
    pub output: SpeakerArrangement,
    pub sample_rate_hz: f64,
    pub max_frames: usize,
    pub is_active: bool,
}

impl Vst3Instance {
    pub fn new() -> Option<Self> {
        let (framework, (instance, main_thread)) = Auricle::capture(Wrapper::new)?;
        Some(Self {
            framework,
            handler: Handler::install(instance.shared(), main_thread),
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
    pub fn change_setup(&self, change: impl FnOnce(&mut Setup)) -> tresult {
        let mut setup = lock(&self.setup);
        let before = *setup;
        change(&mut setup);
        if *setup != before && setup.is_active {
            let bus = arrangement::bus(setup.input, setup.output, setup.sample_rate_hz);
            return outcome(self.instance.activate(bus, setup.max_frames));
        }
        if before.is_active && !setup.is_active {
            self.instance.deactivate();
        }
        kResultOk
    }
}

pub fn outcome(succeeded: bool) -> tresult {
    if succeeded { kResultOk } else { kResultFalse }
}

/// Writes the answer to a query, if there is one and a place for it.
///
/// # Safety
/// `place` is lent for writing.
pub unsafe fn answer<T>(place: *mut T, value: Option<T>) -> tresult {
    // SAFETY: it is lent for writing.
    match unsafe { Out::new(place) }.answer(value) {
        true => kResultOk,
        false => kInvalidArgument,
    }
}
