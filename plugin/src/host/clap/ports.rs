//! The ports: audio in and out, as a host may choose or configure them, and MIDI for head trackers.

use std::ffi::{CStr, c_char, c_void};
use std::{ptr, slice};

use auricle::Normalisation;
use clap_sys::ext::ambisonic::*;
use clap_sys::ext::audio_ports::*;
use clap_sys::ext::audio_ports_config::*;
use clap_sys::ext::configurable_audio_ports::*;
use clap_sys::ext::note_ports::*;
use clap_sys::ext::surround::CLAP_PORT_SURROUND;
use clap_sys::id::{CLAP_INVALID_ID, clap_id};

use super::callback::{of_1, of_2, of_3, of_4, of_5};
use super::channels::normalisation_of;
use super::instance::ClapInstance;
use super::layout::{Layout, Port, PortKind};
use crate::host::abi::{Out, ascii};
use crate::threads::lock;

type Request = clap_audio_port_configuration_request;

static AUDIO_PORTS: clap_plugin_audio_ports = clap_plugin_audio_ports {
    count: of_2(one_each_way),
    get: of_4(get_audio_port),
};

static CONFIGS: clap_plugin_audio_ports_config = clap_plugin_audio_ports_config {
    count: of_1(count_configs),
    get: of_3(get_config),
    select: of_2(select_config),
};

static CONFIG_INFO: clap_plugin_audio_ports_config_info = clap_plugin_audio_ports_config_info {
    current_config: of_1(current_config),
    get: of_5(get_config_port),
};

static CONFIGURABLE: clap_plugin_configurable_audio_ports = clap_plugin_configurable_audio_ports {
    can_apply_configuration: of_3(can_apply),
    apply_configuration: of_3(apply),
};

static NOTE_PORTS: clap_plugin_note_ports = clap_plugin_note_ports {
    count: of_2(one_each_way),
    get: of_4(get_note_port),
};

pub fn find(id: &CStr) -> Option<*const c_void> {
    let tables: [(&[&CStr], *const c_void); 5] = [
        (&[CLAP_EXT_AUDIO_PORTS], (&raw const AUDIO_PORTS).cast()),
        (&[CLAP_EXT_AUDIO_PORTS_CONFIG], (&raw const CONFIGS).cast()),
        (
            &[
                CLAP_EXT_AUDIO_PORTS_CONFIG_INFO,
                CLAP_EXT_AUDIO_PORTS_CONFIG_INFO_COMPAT,
            ],
            (&raw const CONFIG_INFO).cast(),
        ),
        (
            &[
                CLAP_EXT_CONFIGURABLE_AUDIO_PORTS,
                CLAP_EXT_CONFIGURABLE_AUDIO_PORTS_COMPAT,
            ],
            (&raw const CONFIGURABLE).cast(),
        ),
        (&[CLAP_EXT_NOTE_PORTS], (&raw const NOTE_PORTS).cast()),
    ];
    Some(tables.iter().find(|table| table.0.contains(&id))?.1)
}

fn port_type(port: &Port) -> *const c_char {
    match (&port.kind, port.channels) {
        (PortKind::Ambisonic, _) => CLAP_PORT_AMBISONIC.as_ptr(),
        (PortKind::Surround(_), _) => CLAP_PORT_SURROUND.as_ptr(),
        (PortKind::Plain, 1) => CLAP_PORT_MONO.as_ptr(),
        (PortKind::Plain, 2) => CLAP_PORT_STEREO.as_ptr(),
        (PortKind::Plain, _) => ptr::null(),
    }
}

fn port_info(layout: &Layout, index: u32, is_input: bool) -> Option<clap_audio_port_info> {
    let port = layout.port(is_input);
    (index == 0).then(|| clap_audio_port_info {
        id: (!is_input).into(),
        name: ascii(match (is_input, &port.kind) {
            (true, PortKind::Ambisonic) => "Ambisonics",
            (true, _) => "Input",
            (false, _) => "Ears on 1 and 2",
        }),
        flags: CLAP_AUDIO_PORT_IS_MAIN,
        channel_count: port.channels,
        port_type: port_type(&port),
        // Shared buffers work, but only ports of one type may be declared a pair.
        in_place_pair: CLAP_INVALID_ID,
    })
}

extern "C" fn one_each_way(_: &ClapInstance, _is_input: bool) -> u32 {
    1
}

extern "C" fn get_audio_port(
    this: &ClapInstance,
    index: u32,
    is_input: bool,
    info: Out<clap_audio_port_info>,
) -> bool {
    info.answer(port_info(&lock(&this.ports).layout, index, is_input))
}

extern "C" fn get_config_port(
    _: &ClapInstance,
    config: clap_id,
    index: u32,
    is_input: bool,
    info: Out<clap_audio_port_info>,
) -> bool {
    info.answer(Layout::offered(config).and_then(|(layout, _)| port_info(&layout, index, is_input)))
}

extern "C" fn count_configs(_: &ClapInstance) -> u32 {
    Layout::all_offered().count() as u32
}

extern "C" fn get_config(_: &ClapInstance, index: u32, info: Out<clap_audio_ports_config>) -> bool {
    info.answer(Layout::offered(index).map(|(layout, name)| {
        let [input, output] = [true, false].map(|is_input| layout.port(is_input));
        clap_audio_ports_config {
            id: index,
            name: ascii(name),
            input_port_count: 1,
            output_port_count: 1,
            has_main_input: true,
            main_input_channel_count: input.channels,
            main_input_port_type: port_type(&input),
            has_main_output: true,
            main_output_channel_count: output.channels,
            main_output_port_type: port_type(&output),
        }
    }))
}

extern "C" fn select_config(this: &ClapInstance, config: clap_id) -> bool {
    let offered = Layout::offered(config).filter(|_| !this.instance.is_active());
    offered
        .map(|(layout, _)| this.choose(layout, None))
        .is_some()
}

extern "C" fn current_config(this: &ClapInstance) -> clap_id {
    let current = &lock(&this.ports).layout;
    let place = Layout::all_offered().position(|(layout, _)| layout == *current);
    place.map_or(CLAP_INVALID_ID, |place| place as clap_id)
}

/// The layout that requests lead to, and the convention that they give the input.
///
/// # Safety
/// `requests` is lent, and has `count` of them, each with the details that its type calls for.
unsafe fn configured(
    this: &ClapInstance,
    requests: *const Request,
    count: u32,
) -> Option<(Layout, Option<Normalisation>)> {
    let (mut layout, mut declared) = (lock(&this.ports).layout.clone(), None);
    // SAFETY: a pointer that is not null leads to what the caller says.
    unsafe {
        let requests = match requests.is_null() {
            true => &[],
            false => slice::from_raw_parts(requests, count as usize),
        };
        for request in requests {
            let port_type =
                (!request.port_type.is_null()).then(|| CStr::from_ptr(request.port_type));
            let mut kind = PortKind::Plain;
            if port_type == Some(CLAP_PORT_AMBISONIC) {
                kind = PortKind::Ambisonic;
                let config = request
                    .port_details
                    .cast::<clap_ambisonic_config>()
                    .as_ref();
                if let Some(config) = config.filter(|_| request.is_input) {
                    declared = Some(normalisation_of(config)?);
                }
            } else if port_type == Some(CLAP_PORT_SURROUND) && !request.port_details.is_null() {
                let map = slice::from_raw_parts(
                    request.port_details.cast(),
                    request.channel_count as usize,
                );
                kind = PortKind::Surround(map.to_vec());
            }
            let port = Port {
                channels: request.channel_count,
                kind,
            };
            match (request.port_index, request.is_input) {
                (0, true) => layout.input = port,
                (0, false) => layout.output = Some(port),
                _ => return None,
            }
        }
    }
    (layout.is_possible() && !this.instance.is_active()).then_some((layout, declared))
}

extern "C" fn can_apply(this: &ClapInstance, requests: *const Request, count: u32) -> bool {
    // SAFETY: these are the extension's arguments.
    unsafe { configured(this, requests, count) }.is_some()
}

extern "C" fn apply(this: &ClapInstance, requests: *const Request, count: u32) -> bool {
    // SAFETY: these are the extension's arguments.
    let Some((layout, declared)) = (unsafe { configured(this, requests, count) }) else {
        return false;
    };
    this.choose(layout, declared);
    if declared.is_some_and(|declared| this.shared().accept_declared(declared)) {
        this.tell_convention();
        this.host.rescan_values();
        this.host.mark_dirty();
    }
    true
}

extern "C" fn get_note_port(
    _: &ClapInstance,
    index: u32,
    _is_input: bool,
    info: Out<clap_note_port_info>,
) -> bool {
    info.answer((index == 0).then(|| clap_note_port_info {
        id: 0,
        supported_dialects: CLAP_NOTE_DIALECT_MIDI,
        preferred_dialect: CLAP_NOTE_DIALECT_MIDI,
        name: ascii("Head tracker"),
    }))
}
