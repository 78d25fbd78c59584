//! The CLAP host, on clack-host.

mod editor;
mod handlers;
mod processor;

use std::collections::HashMap;
use std::ffi::{CString, c_void};
use std::path::Path;
use std::ptr;
use std::sync::atomic::Ordering;

use anyhow::{Context, Result};
use clack_extensions::ambisonic::PluginAmbisonic;
use clack_extensions::audio_ports::{AudioPortInfoBuffer, AudioPortType, PluginAudioPorts};
use clack_extensions::audio_ports_config::{AudioPortsConfigBuffer, PluginAudioPortsConfig};
use clack_extensions::configurable_audio_ports::{
    AudioPortRequest, AudioPortRequestDetails, PluginConfigurableAudioPorts,
};
use clack_extensions::latency::PluginLatency;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_extensions::surround::PluginSurround;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;

use crate::{Controller, Factory, InputBus, Parameter, Processor, Setup, Told};
use handlers::{Host, Project, Requests};
use processor::{ClapProcessor, value_event};

pub(crate) fn load(file: &Path) -> Result<Box<dyn Factory>> {
    // SAFETY: loading runs the plugin's code, which is what the caller asked for.
    Ok(Box::new(unsafe { PluginEntry::load(file) }?))
}

impl Factory for PluginEntry {
    fn instantiate(&self, has_windows: bool) -> Result<Box<dyn Controller>> {
        let factory = self.get_plugin_factory().context("no factory")?;
        let descriptor = factory.plugin_descriptors().next().context("no plugin")?;
        let id = descriptor.id().context("no ID")?;
        let host = HostInfo::new("test-host", "Auricle", "", env!("CARGO_PKG_VERSION"))?;
        let shared = |_: &()| Requests {
            has_windows,
            ..Requests::default()
        };
        Ok(Box::new(ClapController {
            instance: PluginInstance::<Host>::new(
                shared,
                |requests| Project(requests),
                self,
                id,
                &host,
            )?,
            scales: HashMap::new(),
        }))
    }
}

/// What a host may ask a port to be.
#[derive(Debug, Clone, Copy)]
pub enum PortRequest<'a> {
    Untyped(u32),
    /// The channels; and CLAP's numbers for the ordering and the normalisation.
    Ambisonic(u32, &'a [u32; 2]),
    /// CLAP's number for each channel's loudspeaker.
    Surround(&'a [u8]),
}

pub struct ClapController {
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

    /// Asks whether the ports can be so or, with `is_meant`, makes them so.
    pub fn configure(
        &mut self,
        input: PortRequest,
        output: Option<PortRequest>,
        is_meant: bool,
    ) -> bool {
        let request = |is_input, port: PortRequest| {
            let (kind, channels, details): (_, _, *const c_void) = match port {
                PortRequest::Untyped(channels) => (None, channels, ptr::null()),
                PortRequest::Ambisonic(channels, config) => {
                    (Some(c"ambisonic"), channels, config.as_ptr().cast())
                }
                PortRequest::Surround(map) => {
                    (Some(c"surround"), map.len() as u32, map.as_ptr().cast())
                }
            };
            // SAFETY: the details are laid out as CLAP has them for that type, and outlive the call.
            let details = unsafe {
                AudioPortRequestDetails::from_raw(kind.map(AudioPortType), channels, details)
            };
            AudioPortRequest::new(is_input, 0, details)
        };
        let mut requests = vec![request(true, input)];
        requests.extend(output.map(|output| request(false, output)));
        let ports = self.with::<PluginConfigurableAudioPorts>().0;
        let mut plugin = self.instance.inactive_plugin_handle().expect("inactive");
        match is_meant {
            true => ports.apply_configuration(&mut plugin, &requests),
            false => ports.can_apply_configuration(&mut plugin, &requests),
        }
    }

    /// The layouts on offer: each one's ID and input channels.
    pub fn layouts(&mut self) -> Vec<(u32, usize)> {
        let (configs, plugin) = self.with::<PluginAudioPortsConfig>();
        let mut buffer = AudioPortsConfigBuffer::default();
        Vec::from_iter((0..configs.count(&plugin)).filter_map(|index| {
            let config = configs.get(&plugin, index, &mut buffer)?;
            Some((config.id.get(), config.main_input?.channel_count as usize))
        }))
    }

    pub fn select(&mut self, layout_id: u32) {
        let (configs, plugin) = self.with::<PluginAudioPortsConfig>();
        configs
            .select(&plugin, ClapId::new(layout_id))
            .expect("the layout");
    }

    /// CLAP's number for each of the input's loudspeakers.
    pub fn channel_map(&mut self) -> Vec<u8> {
        let (surround, plugin) = self.with::<PluginSurround>();
        let mut buffer = [0; 64];
        surround
            .get_channel_map(&plugin, true, 0, &mut buffer)
            .as_raw()
            .to_vec()
    }

    /// Activates the plugin with the ports that it has.
    pub fn activate_as_it_is(&mut self, setup: Setup) -> Box<dyn Processor> {
        self.set_offline(setup.offline);
        let configuration = PluginAudioConfiguration {
            sample_rate: setup.sample_rate_hz,
            min_frames_count: 1,
            max_frames_count: setup.max_frames as u32,
        };
        let stopped = self.instance.activate(|_, _| (), configuration);
        let log = self.instance.access_shared_handler(|requests| {
            requests.is_active.store(true, Ordering::SeqCst);
            requests.log.clone()
        });
        let processor = stopped.expect("activation").into();
        Box::new(ClapProcessor::new(
            processor,
            self.with().0,
            self.scales.clone(),
            log,
        ))
    }

    fn arrange(
        &mut self,
        Setup {
            inputs,
            outputs,
            speakers,
            ..
        }: Setup,
    ) {
        // Top sides are the only loudspeakers that CLAP has under other numbers.
        let map = Vec::from_iter(
            speakers
                .iter()
                .map(|&bit| if bit >= 24 { bit - 6 } else { bit }),
        );
        let offered = self
            .layouts()
            .into_iter()
            .take(10)
            .find(|layout| layout.1 == inputs);
        let output = Some(PortRequest::Untyped(outputs as u32));
        match offered {
            _ if !map.is_empty() => {
                assert!(self.configure(PortRequest::Surround(&map), output, true))
            }
            Some((id, _)) if inputs == outputs => self.select(id),
            _ => assert!(self.configure(PortRequest::Untyped(inputs as u32), output, true)),
        }
        let (ports, plugin) = self.with::<PluginAudioPorts>();
        for (is_input, channels) in [(true, inputs), (false, outputs)] {
            let mut buffer = AudioPortInfoBuffer::default();
            let port = ports.get(&plugin, 0, is_input, &mut buffer);
            assert_eq!(port.expect("a port").channel_count as usize, channels);
        }
    }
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
        let events = [value_event(0, id, value, &self.scales)];
        let params = self.with::<PluginParams>().0;
        let mut plugin = self.instance.inactive_plugin_handle().expect("inactive");
        let events = InputEvents::from_buffer(&events);
        params.flush(&mut plugin, &events, &mut OutputEvents::void());
    }

    fn activate(&mut self, setup: Setup) -> Box<dyn Processor> {
        self.arrange(setup);
        self.activate_as_it_is(setup)
    }

    fn deactivate(&mut self) {
        self.instance.try_deactivate().expect("deactivation");
        (self.instance)
            .access_shared_handler(|requests| requests.is_active.store(false, Ordering::SeqCst));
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
        self.told();
        (self.instance).access_shared_handler(|requests| requests.is_dirty.load(Ordering::SeqCst))
    }

    fn told(&mut self) -> Vec<Told> {
        #[cfg(windows)]
        crate::messages::dispatch();
        let take = |requests: &Requests| requests.callback.swap(false, Ordering::SeqCst);
        if self.instance.access_shared_handler(take) {
            self.instance.call_on_main_thread_callback();
        }
        let take = |requests: &Requests| requests.flush.swap(false, Ordering::SeqCst);
        if self.instance.access_shared_handler(take) {
            let params = self.with::<PluginParams>().0;
            // An active plugin has its next block for this.
            if let Some(mut plugin) = self.instance.inactive_plugin_handle() {
                params.flush(
                    &mut plugin,
                    &InputEvents::empty(),
                    &mut OutputEvents::void(),
                );
            }
        }
        self.instance
            .access_shared_handler(|requests| requests.log.read())
    }
}
