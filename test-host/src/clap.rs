//! The CLAP host, on clack-host.

use std::collections::HashMap;
use std::ffi::CString;
use std::ops::Range;
use std::path::Path;
use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result};
use clack_extensions::ambisonic::PluginAmbisonic;
use clack_extensions::audio_ports::{AudioPortInfoBuffer, PluginAudioPorts};
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::latency::PluginLatency;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::{HostState, HostStateImpl, PluginState};
use clack_extensions::tail::PluginTail;
use clack_host::events::event_types::{MidiEvent, MidiSysExEvent, ParamValueEvent};
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use clap_sys::audio_buffer::clap_audio_buffer;

use crate::audio::Pointers;
use crate::{Audio, Controller, Factory, InputBus, Parameter, Processor, SYSEX_ROOM_BYTES, Setup};

pub(crate) fn load(file: &Path) -> Result<Box<dyn Factory>> {
    // SAFETY: loading runs the plugin's code, which is what the caller asked for.
    Ok(Box::new(unsafe { PluginEntry::load(file) }?))
}

impl Factory for PluginEntry {
    fn instantiate(&self) -> Result<Box<dyn Controller>> {
        let factory = self.get_plugin_factory().context("no factory")?;
        let descriptor = factory.plugin_descriptors().next().context("no plugin")?;
        let id = descriptor.id().context("no ID")?;
        let host = HostInfo::new("test-host", "Auricle", "", env!("CARGO_PKG_VERSION"))?;
        let shared = |_: &()| Requests::default();
        Ok(Box::new(ClapController {
            instance: PluginInstance::<Host>::new(shared, |_| Project::default(), self, id, &host)?,
            scales: HashMap::new(),
        }))
    }
}

struct Host;

#[derive(Default)]
struct Requests {
    callback: AtomicBool,
}

#[derive(Default)]
struct Project {
    is_dirty: AtomicBool,
}

impl HostHandlers for Host {
    type Shared<'a> = Requests;
    type MainThread<'a> = Project;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Requests) {
        builder.register::<HostState>();
    }
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {}

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.callback.store(true, Ordering::SeqCst);
    }
}

impl MainThreadHandler<'_> for Project {}

impl HostStateImpl for Project {
    fn mark_dirty(&self) {
        self.is_dirty.store(true, Ordering::SeqCst);
    }
}

struct ClapController {
    instance: PluginInstance<Host>,
    /// Each parameter's largest value. The smallest is 0.
    scales: HashMap<u32, f64>,
}

impl ClapController {
    fn with<E>(&mut self) -> (E, PluginMainThreadHandle<'_>)
    where
        E: Extension<ExtensionSide = PluginExtensionSide>,
    {
        let handle = self.instance.plugin_handle();
        (handle.get_extension().expect("the extension"), handle)
    }

    fn select_layout(&mut self, channels: usize) {
        let (configs, plugin) = self.with::<PluginAudioPortsConfig>();
        let mut buffer = AudioPortsConfigBuffer::default();
        let id = (0..configs.count(&plugin)).find_map(|index| {
            let config = configs.get(&plugin, index, &mut buffer)?;
            (config.main_input?.channel_count as usize == channels).then_some(config.id)
        });
        let id = id.unwrap_or_else(|| panic!("no layout of {channels} channels"));
        configs.select(&plugin, id).expect("the layout");
        let (ports, plugin) = self.with::<PluginAudioPorts>();
        for is_input in [true, false] {
            let mut buffer = AudioPortInfoBuffer::default();
            let port = ports.get(&plugin, 0, is_input, &mut buffer);
            assert_eq!(port.expect("a port").channel_count as usize, channels);
        }
    }
}

fn value_event(id: u32, value: f64, scales: &HashMap<u32, f64>) -> ParamValueEvent {
    let scale = scales.get(&id).unwrap_or(&1.0);
    ParamValueEvent::new(0, ClapId::new(id), Pckn::match_all(), value * scale)
}

impl Controller for ClapController {
    fn parameters(&mut self) -> Vec<Parameter> {
        let (params, plugin) = self.with::<PluginParams>();
        let mut buffer = ParamInfoBuffer::default();
        let (mut parameters, mut scales) = (Vec::new(), HashMap::new());
        // Asks for one past the end as well, as some hosts do.
        while let Some(info) = params.get_info(&plugin, parameters.len() as u32, &mut buffer) {
            scales.insert(info.id.get(), info.max_value);
            parameters.push(Parameter {
                id: info.id.get(),
                name: String::from_utf8_lossy(info.name).into_owned(),
                is_automatable: info.flags.contains(ParamInfoFlags::IS_AUTOMATABLE),
                is_hidden: info.flags.contains(ParamInfoFlags::IS_HIDDEN),
            });
        }
        assert_eq!(parameters.len(), params.count(&plugin) as usize);
        self.scales = scales;
        parameters
    }

    fn input_bus(&mut self) -> InputBus {
        let (ambisonic, plugin) = self.with::<PluginAmbisonic>();
        let convention = ambisonic.get_config(&plugin, true, 0).and_then(|config| {
            assert!(ambisonic.is_config_supported(&plugin, config));
            Some(format!(
                "{:?} {:?}",
                config.ordering()?,
                config.normalization()?
            ))
        });
        let (ports, plugin) = self.with::<PluginAudioPorts>();
        let mut buffer = AudioPortInfoBuffer::default();
        let port = ports.get(&plugin, 0, true, &mut buffer).expect("an input");
        InputBus {
            channels: port.channel_count as usize,
            is_ambisonic: port.port_type.is_some_and(|kind| kind.0 == c"ambisonic"),
            convention,
        }
    }

    fn parse(&mut self, id: u32, text: &str) -> Option<f64> {
        let scale = self.scales[&id];
        let (params, plugin) = self.with::<PluginParams>();
        let value = params.text_to_value(&plugin, ClapId::new(id), &CString::new(text).ok()?)?;
        Some(value / scale)
    }

    fn text(&mut self, id: u32) -> String {
        let (params, plugin) = self.with::<PluginParams>();
        let value = params.get_value(&plugin, ClapId::new(id)).expect("a value");
        let mut buffer = [0; 128];
        let text = params.value_to_text(&plugin, ClapId::new(id), value, &mut buffer);
        let text = String::from_utf8_lossy(text.expect("a text"));
        text.trim_end_matches('°').trim_end_matches(" dB").into()
    }

    fn set_without_block(&mut self, id: u32, value: f64) {
        let events = [value_event(id, value, &self.scales)];
        let params = self.with::<PluginParams>().0;
        let mut plugin = self.instance.inactive_plugin_handle().expect("inactive");
        let events = InputEvents::from_buffer(&events);
        params.flush(&mut plugin, &events, &mut OutputEvents::void());
    }

    fn activate(&mut self, setup: Setup) -> Box<dyn Processor> {
        assert_eq!(setup.inputs, setup.outputs);
        self.select_layout(setup.inputs);
        self.set_offline(setup.offline);
        let configuration = PluginAudioConfiguration {
            sample_rate: setup.sample_rate_hz,
            min_frames_count: 1,
            max_frames_count: setup.max_frames as u32,
        };
        let stopped = self.instance.activate(|_, _| (), configuration);
        Box::new(ClapProcessor {
            processor: stopped.expect("activation").into(),
            tail: self.with().0,
            scales: self.scales.clone(),
            pointers: Pointers::default(),
            incoming: EventBuffer::new(),
            outgoing: EventBuffer::with_capacity(256),
            sysex: Vec::with_capacity(SYSEX_ROOM_BYTES),
        })
    }

    fn deactivate(&mut self) {
        self.instance.try_deactivate().expect("deactivation");
    }

    fn set_offline(&mut self, offline: bool) {
        let (render, plugin) = self.with::<PluginRender>();
        let mode = match offline {
            true => RenderMode::Offline,
            false => RenderMode::Realtime,
        };
        render.set(&plugin, mode).expect("the render mode");
    }

    fn save(&mut self) -> Vec<u8> {
        let (state, plugin) = self.with::<PluginState>();
        let mut bytes = Vec::new();
        state.save(&plugin, &mut bytes).expect("saved state");
        bytes
    }

    fn load(&mut self, mut bytes: &[u8]) -> bool {
        let (state, plugin) = self.with::<PluginState>();
        state.load(&plugin, &mut bytes).is_ok()
    }

    fn latency_frames(&mut self) -> u32 {
        let (latency, plugin) = self.with::<PluginLatency>();
        latency.get(&plugin)
    }

    fn is_dirty(&mut self) -> bool {
        let take = |requests: &Requests| requests.callback.swap(false, Ordering::SeqCst);
        if self.instance.access_shared_handler(take) {
            self.instance.call_on_main_thread_callback();
        }
        self.instance
            .access_handler(|project| project.is_dirty.load(Ordering::SeqCst))
    }
}

struct ClapProcessor {
    processor: PluginAudioProcessor<Host>,
    tail: PluginTail,
    scales: HashMap<u32, f64>,
    pointers: Pointers,
    incoming: EventBuffer,
    outgoing: EventBuffer,
    sysex: Vec<u8>,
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
    fn set(&mut self, id: u32, value: f64) {
        self.incoming.push(&value_event(id, value, &self.scales));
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
        for sysex in self
            .outgoing
            .iter()
            .filter_map(|event| event.as_event::<MidiSysExEvent>())
        {
            // SAFETY: Auricle sends only constants.
            let message = unsafe { sysex.data() };
            if self.sysex.len() + message.len() <= SYSEX_ROOM_BYTES {
                self.sysex.extend(message);
            }
        }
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
