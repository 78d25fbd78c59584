//! The VST3 host, straight on the interfaces.

mod editor;
mod objects;
mod processor;

use std::cell::RefCell;
use std::ffi::{CStr, c_void};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{mem, ptr};

use anyhow::{Context, Result, ensure};
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::{kCanAutomate, kIsHidden};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper, Interface};

use crate::{Controller, Factory, InputBus, Parameter, Processor, Setup, Told};
use objects::{Project, Stream, lend};
use processor::Vst3Processor;

const ENTRY_AND_EXIT: (&str, &str) = if cfg!(windows) {
    ("InitDll", "ExitDll")
} else if cfg!(target_os = "macos") {
    ("bundleEntry", "bundleExit")
} else {
    ("ModuleEntry", "ModuleExit")
};

/// `kAmbi1stOrderACN` to `kAmbi4thOrderACN`. From order 5 on, the masks are the lowest bits.
const AMBISONIC_MASKS: [u64; 4] = [
    0xf0_0000,
    0x7c0_00f0_0000,
    0x3_ffc0_00f0_0000,
    0x7ff_ffc0_00f0_0000,
];

struct Module(libloading::Library);

pub(crate) fn load(file: &Path) -> Result<Box<dyn Factory>> {
    // SAFETY: loading runs the plugin's code, as the caller asked. The type is VST3's for this symbol.
    unsafe {
        let library = libloading::Library::new(file)?;
        let enter = library.get::<unsafe extern "C" fn(*mut c_void) -> bool>(ENTRY_AND_EXIT.0)?;
        ensure!(enter(ptr::null_mut()), "the module refused to start");
        Ok(Box::new(Rc::new(Module(library))))
    }
}

impl Drop for Module {
    fn drop(&mut self) {
        // SAFETY: the type is VST3's for this symbol, and every instance has gone.
        unsafe {
            let exit = self
                .0
                .get::<unsafe extern "C" fn() -> bool>(ENTRY_AND_EXIT.1);
            assert!(exit.expect("the exit symbol")());
        }
    }
}

impl Factory for Rc<Module> {
    fn instantiate(&self, _: bool) -> Result<Box<dyn Controller>> {
        type GetFactory = unsafe extern "system" fn() -> *mut IPluginFactory;
        let project = ComWrapper::new(Project::default());
        // SAFETY: these are VST3's calls in VST3's order, with pointers to live values.
        unsafe {
            let factory = self.0.get::<GetFactory>("GetPluginFactory")?();
            let factory = ComPtr::from_raw(factory).context("no factory")?;
            let mut class: PClassInfo = mem::zeroed();
            succeed(factory.getClassInfo(0, &mut class));
            let (interface, mut object) = (IComponent::IID.as_ptr().cast(), ptr::null_mut());
            succeed(factory.createInstance(class.cid.as_ptr(), interface, &mut object));
            let component = ComPtr::<IComponent>::from_raw(object.cast()).context("no plugin")?;
            succeed(component.initialize(ptr::null_mut()));
            let controller: ComPtr<IEditController> = component.cast().context("no controller")?;
            succeed(controller.setComponentHandler(lend(&project)));
            let mut class: PClassInfo2 = mem::zeroed();
            let factory: ComPtr<IPluginFactory2> = factory.cast().context("no second factory")?;
            succeed(factory.getClassInfo2(0, &mut class));
            Ok(Box::new(Vst3Controller {
                categories: CStr::from_ptr(class.subCategories.as_ptr())
                    .to_string_lossy()
                    .into(),
                processor: component.cast().context("no processor")?,
                component,
                controller,
                project,
                open_view: None,
                offline: Arc::default(),
                _module: Rc::clone(self),
            }))
        }
    }
}

#[track_caller]
fn succeed(result: tresult) {
    assert_eq!(result, kResultOk);
}

fn mask_of(channels: usize) -> SpeakerArrangement {
    let ambisonic = AMBISONIC_MASKS
        .into_iter()
        .find(|mask| mask.count_ones() as usize == channels);
    ambisonic.unwrap_or(u64::MAX >> (64 - channels))
}

fn text_of(units: &String128) -> String {
    String::from_utf16_lossy(units.split(|&unit| unit == 0).next().unwrap_or_default())
}

fn process_mode(offline: bool) -> int32 {
    (if offline {
        ProcessModes_::kOffline
    } else {
        ProcessModes_::kRealtime
    }) as int32
}

pub struct Vst3Controller {
    pub categories: String,
    open_view: Option<editor::OpenView>,
    component: ComPtr<IComponent>,
    processor: ComPtr<IAudioProcessor>,
    controller: ComPtr<IEditController>,
    project: ComWrapper<Project>,
    /// The mode that each block is given.
    offline: Arc<AtomicBool>,
    /// Last, so that the code outlives the objects.
    _module: Rc<Module>,
}

impl Vst3Controller {
    /// As a host asks for it before it starts any audio.
    pub fn tail_frames(&mut self) -> u32 {
        // SAFETY: there are no pointers.
        unsafe { self.processor.getTailSamples() }
    }
}

impl Controller for Vst3Controller {
    fn parameters(&mut self) -> Vec<Parameter> {
        let mut parameters = Vec::new();
        // SAFETY: the info is plain data, valid as zeros, and lives through the calls.
        unsafe {
            let mut info: ParameterInfo = mem::zeroed();
            // Asks for one past the end as well, as some hosts do.
            while self
                .controller
                .getParameterInfo(parameters.len() as int32, &mut info)
                == kResultOk
            {
                parameters.push(Parameter {
                    id: info.id,
                    name: text_of(&info.title),
                    is_automatable: info.flags & kCanAutomate != 0,
                    is_hidden: info.flags & kIsHidden != 0,
                });
            }
            assert_eq!(
                parameters.len() as int32,
                self.controller.getParameterCount()
            );
        }
        parameters
    }

    fn input_bus(&mut self) -> InputBus {
        let mut mask = 0;
        // SAFETY: the mask lives through the call.
        succeed(unsafe { self.processor.getBusArrangement(0, 0, &mut mask) });
        let channels = mask.count_ones() as usize;
        InputBus {
            channels,
            is_ambisonic: channels.isqrt().pow(2) == channels && mask == mask_of(channels),
            convention: None,
        }
    }

    fn parse(&mut self, id: u32, text: &str) -> Option<f64> {
        let (mut units, mut value) = (Vec::from_iter(text.encode_utf16().chain([0])), 0.0);
        // SAFETY: the text ends with a zero, and both live through the call.
        let result = unsafe {
            self.controller
                .getParamValueByString(id, units.as_mut_ptr(), &mut value)
        };
        (result == kResultOk).then_some(value)
    }

    fn text(&mut self, id: u32) -> String {
        let mut units = [0; 128];
        // SAFETY: the buffer lives through the call.
        succeed(unsafe {
            let value = self.controller.getParamNormalized(id);
            self.controller.getParamStringByValue(id, value, &mut units)
        });
        text_of(&units)
    }

    fn set_without_block(&mut self, id: u32, value: f64) {
        // SAFETY: there are no pointers.
        succeed(unsafe { self.controller.setParamNormalized(id, value) });
    }

    fn activate(&mut self, setup: Setup) -> Box<dyn Processor> {
        let mut masks = [setup.inputs, setup.outputs].map(mask_of);
        if !setup.speakers.is_empty() {
            masks[0] = setup.speakers.iter().map(|bit| 1 << bit).sum();
        }
        let mut process_setup = ProcessSetup {
            processMode: process_mode(setup.offline),
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as int32,
            maxSamplesPerBlock: setup.max_frames as int32,
            sampleRate: setup.sample_rate_hz,
        };
        // SAFETY: these are VST3's calls in VST3's order, with pointers to live values.
        unsafe {
            let [input, output] = &mut masks;
            succeed(self.processor.setBusArrangements(input, 1, output, 1));
            for (direction, mask) in (0..).zip(masks) {
                let (mut echoed, mut bus) = (0, mem::zeroed::<BusInfo>());
                succeed(self.processor.getBusArrangement(direction, 0, &mut echoed));
                succeed(self.component.getBusInfo(0, direction, 0, &mut bus));
                assert_eq!((echoed, bus.channelCount as u32), (mask, mask.count_ones()));
            }
            succeed(self.processor.setupProcessing(&mut process_setup));
            succeed(self.component.setActive(1));
        }
        self.set_offline(setup.offline);
        let offline = Arc::clone(&self.offline);
        Box::new(Vst3Processor::start(self.processor.clone(), offline))
    }

    fn deactivate(&mut self) {
        // SAFETY: there are no pointers.
        succeed(unsafe { self.component.setActive(0) });
    }

    fn set_offline(&mut self, offline: bool) {
        self.offline.store(offline, Ordering::Relaxed);
    }

    fn save(&mut self) -> Vec<u8> {
        let stream = ComWrapper::new(Stream::default());
        // SAFETY: the stream lives through the call.
        succeed(unsafe { self.component.getState(lend(&stream)) });
        stream.bytes.take()
    }

    fn load(&mut self, state: &[u8]) -> bool {
        let stream = ComWrapper::new(Stream {
            bytes: RefCell::new(state.to_vec()),
            ..Stream::default()
        });
        // SAFETY: the stream lives through the call.
        unsafe { self.component.setState(lend(&stream)) == kResultOk }
    }

    fn latency_frames(&mut self) -> u32 {
        // SAFETY: there are no pointers.
        unsafe { self.processor.getLatencySamples() }
    }

    fn is_dirty(&mut self) -> bool {
        self.project.is_dirty.load(Ordering::SeqCst)
    }

    fn told(&mut self) -> Vec<Told> {
        #[cfg(windows)]
        crate::messages::dispatch();
        if let Some(view) = &self.open_view {
            view.run_loop_once();
        }
        self.project.log.read()
    }
}

impl Drop for Vst3Controller {
    fn drop(&mut self) {
        // SAFETY: there are no pointers.
        unsafe { self.component.terminate() };
    }
}
