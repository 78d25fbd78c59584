//! A small CLAP and VST3 host, for Auricle's tests and benchmarks. It shares no code with the plugin.
//!
//! Load a [`Library`], make a [`Plugin`] from it, activate that, and give it [`Audio`]. When the
//! plugin refuses a call that a host may rely on, this host panics, and so fails the test.

mod audio;
mod clap;
#[cfg(windows)]
mod messages;
mod told;
mod vst3;

use std::any::Any;
use std::ffi::c_void;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{env, fmt};

use anyhow::{Context, Result};

pub use audio::{Audio, Wiring};
pub use clap::{ClapController, PortRequest};
pub use told::Told;
pub use vst3::Vst3Controller;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Clap,
    Vst3,
}

impl Format {
    pub const BOTH: [Self; 2] = [Self::Clap, Self::Vst3];

    /// `AURICLE_CLAP` or `AURICLE_VST3`, or else the library that cargo built beside this test.
    pub fn path_under_test(self) -> PathBuf {
        let variable = match self {
            Self::Clap => "AURICLE_CLAP",
            Self::Vst3 => "AURICLE_VST3",
        };
        env::var_os(variable).map_or_else(
            || {
                let test = env::current_exe().expect("the test's own path");
                test.with_file_name(libloading::library_filename("auricle_plugin"))
            },
            PathBuf::from,
        )
    }
}

/// A loaded plugin file. It is unloaded when it and its plugins have all been dropped.
pub struct Library(Box<dyn Factory>);

trait Factory {
    fn instantiate(&self, has_windows: bool) -> Result<Box<dyn Controller>>;
}

impl Library {
    /// `path` is a bundle, or the library inside one.
    pub fn load(format: Format, path: &Path) -> Result<Self> {
        let file = library_in(path)?;
        let factory = match format {
            Format::Clap => clap::load(&file),
            Format::Vst3 => vst3::load(&file),
        };
        let factory = factory.with_context(|| format!("cannot load {}", path.display()))?;
        Ok(Self(factory))
    }

    /// The plugin at [`Format::path_under_test`].
    pub fn under_test(format: Format) -> Self {
        Self::load(format, &format.path_under_test()).expect("the plugin under test")
    }

    /// In a host that cannot show an editor.
    pub fn instantiate(&self) -> Plugin {
        self.plugin(false)
    }

    pub fn instantiate_with_windows(&self) -> Plugin {
        self.plugin(true)
    }

    fn plugin(&self, has_windows: bool) -> Plugin {
        let mut controller = self.0.instantiate(has_windows).expect("a new instance");
        Plugin {
            parameters: controller.parameters(),
            processor: None,
            controller,
        }
    }
}

/// A bundle keeps its library in `Contents/SYSTEM/`, under the bundle's name.
fn library_in(bundle: &Path) -> Result<PathBuf> {
    if !bundle.is_dir() {
        return Ok(bundle.to_owned());
    }
    let folders = bundle.join("Contents").read_dir()?.flatten();
    let files = folders.flat_map(|folder| folder.path().read_dir().into_iter().flatten().flatten());
    files
        .map(|file| file.path())
        .find(|file| file.file_stem() == bundle.file_stem())
        .with_context(|| format!("{} holds no library", bundle.display()))
}

#[derive(Debug, Clone, Copy)]
pub struct Setup {
    pub inputs: usize,
    pub outputs: usize,
    pub sample_rate_hz: f64,
    pub max_frames: usize,
    pub offline: bool,
    /// The input's loudspeakers, by VST3's numbers for them. VST3 needs them in rising order.
    pub speakers: &'static [u8],
}

impl Setup {
    /// So many channels in and out, at 48 kHz, in real time.
    pub fn live(channels: usize) -> Self {
        Self {
            inputs: channels,
            outputs: channels,
            sample_rate_hz: 48_000.0,
            max_frames: 512,
            offline: false,
            speakers: &[],
        }
    }

    /// The same for a render, whose first block waits for the final filters.
    pub fn offline(channels: usize) -> Self {
        Self {
            offline: true,
            ..Self::live(channels)
        }
    }
}

#[derive(Debug, Clone)]
pub struct Parameter {
    pub id: u32,
    pub name: String,
    pub is_automatable: bool,
    pub is_hidden: bool,
}

/// The input as the plugin declares it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct InputBus {
    pub channels: usize,
    pub is_ambisonic: bool,
    /// CLAP's ordering and normalisation, such as "ACN N3D". VST3 does not say.
    pub convention: Option<String>,
}

/// What a host does with the plugin's window.
pub trait Editor {
    /// Gives the plugin the scale, if there is one, and then the parent.
    ///
    /// # Safety
    /// `parent` is a window of this system, and stays until the editor is closed.
    unsafe fn open_editor(&mut self, parent: *mut c_void, scale: Option<f64>);
    /// In pixels, as the host was last told.
    fn editor_size(&mut self) -> [u32; 2];
    fn close_editor(&mut self);
}

/// What a host does on its main thread. Values are from 0 to 1 in both formats.
pub trait Controller: Any + Editor {
    fn parameters(&mut self) -> Vec<Parameter>;
    fn input_bus(&mut self) -> InputBus;
    fn parse(&mut self, id: u32, text: &str) -> Option<f64>;
    /// The present value as the plugin shows it, without its unit.
    fn text(&mut self, id: u32) -> String;
    /// Sets a parameter with no block. CLAP allows this only while inactive.
    fn set_without_block(&mut self, id: u32, value: f64);
    fn activate(&mut self, setup: Setup) -> Box<dyn Processor>;
    /// The processor must have been dropped.
    fn deactivate(&mut self);
    /// Starts or ends a render without deactivating.
    fn set_offline(&mut self, offline: bool);
    fn save(&mut self) -> Vec<u8>;
    fn load(&mut self, state: &[u8]) -> bool;
    fn latency_frames(&mut self) -> u32;
    /// Serves the plugin's requests, and tells whether it has marked the project as changed.
    fn is_dirty(&mut self) -> bool;
    /// Serves the plugin's requests, and gives all else that it has said so far.
    fn told(&mut self) -> Vec<Told>;
}

/// What a host does on its audio thread. Parameters and MIDI go with the next block.
pub trait Processor: Send {
    /// `frame` counts from the start of the block, and must not be before that of the last call.
    fn set_at(&mut self, frame: u32, id: u32, value: f64);
    fn set(&mut self, id: u32, value: f64) {
        self.set_at(0, id, value);
    }
    /// A control change, or SysEx.
    fn midi(&mut self, message: &'static [u8]);
    /// The host's side of this does not allocate.
    fn process(&mut self, audio: &mut Audio, frames: Range<usize>);
    fn reset(&mut self);
    /// Stops processing and starts again, as a host does for a plugin that it put to sleep.
    fn restart(&mut self);
    fn tail_frames(&mut self) -> u32;
    /// The SysEx that the plugin has sent, end to end, as far as there was room for it.
    fn sysex_received(&mut self) -> Vec<u8>;
}

/// How much [`Processor::sysex_received`] has room for.
const SYSEX_ROOM_BYTES: usize = 1024;

/// One instance. Its two halves can be borrowed apart, and used on two threads at once.
pub struct Plugin {
    pub parameters: Vec<Parameter>,
    /// `None` while inactive.
    pub processor: Option<Box<dyn Processor>>,
    pub controller: Box<dyn Controller>,
}

impl Plugin {
    /// Deactivates first, if need be.
    pub fn activate(&mut self, setup: Setup) {
        self.deactivate();
        self.processor = Some(self.controller.activate(setup));
    }

    pub fn deactivate(&mut self) {
        if self.processor.take().is_some() {
            self.controller.deactivate();
        }
    }

    /// The audio half of an active plugin.
    pub fn active(&mut self) -> &mut dyn Processor {
        self.processor.as_deref_mut().expect("an active plugin")
    }

    /// For what only one format has.
    pub fn controller_as<C: Controller>(&mut self) -> &mut C {
        let controller: &mut dyn Any = &mut *self.controller;
        controller.downcast_mut().expect("a plugin of that format")
    }

    pub fn id(&self, name: &str) -> u32 {
        let found = self.parameters.iter().find(|found| found.name == name);
        found.unwrap_or_else(|| panic!("no parameter {name}")).id
    }

    /// Sets a parameter as if `text` were typed: at once if inactive, else with the next block.
    pub fn set(&mut self, name: &str, text: impl fmt::Display) {
        let id = self.id(name);
        let value = self.controller.parse(id, &text.to_string());
        let value = value.unwrap_or_else(|| panic!("{name} does not take {text}"));
        match &mut self.processor {
            Some(processor) => processor.set(id, value),
            None => self.controller.set_without_block(id, value),
        }
    }

    pub fn get(&mut self, name: &str) -> String {
        self.controller.text(self.id(name))
    }

    /// Processes `frames` of `audio` in blocks of `block_frames`.
    pub fn play(&mut self, audio: &mut Audio, frames: Range<usize>, block_frames: usize) {
        for start in frames.clone().step_by(block_frames) {
            let end = frames.end.min(start + block_frames);
            self.active().process(audio, start..end);
        }
    }
}

impl Drop for Plugin {
    fn drop(&mut self) {
        self.deactivate();
    }
}
