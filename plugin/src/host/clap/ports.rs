//! The ports: an ambisonic input and an output as wide, and MIDI both ways for head trackers.

use std::ffi::{CStr, c_char, c_void};
use std::ptr;
use std::sync::atomic::Ordering;

use clap_sys::ext::ambisonic::*;
use clap_sys::ext::audio_ports::*;
use clap_sys::ext::audio_ports_config::*;
use clap_sys::ext::note_ports::*;
use clap_sys::id::{CLAP_INVALID_ID, clap_id};
use clap_sys::plugin::clap_plugin;
use clap_sys::string_sizes::CLAP_NAME_SIZE;

use super::ClapInstance;
use crate::host::{answer, write_ascii};
use crate::params::NormalisationChoice;
use crate::plugin::LAYOUTS;

static AUDIO_PORTS: clap_plugin_audio_ports = clap_plugin_audio_ports {
    count: Some(one_each_way),
    get: Some(get_audio_port),
};

static CONFIGS: clap_plugin_audio_ports_config = clap_plugin_audio_ports_config {
    count: Some(count_configs),
    get: Some(get_config),
    select: Some(select_config),
};

static CONFIG_INFO: clap_plugin_audio_ports_config_info = clap_plugin_audio_ports_config_info {
    current_config: Some(current_config),
    get: Some(get_config_port),
};

static AMBISONIC: clap_plugin_ambisonic = clap_plugin_ambisonic {
    is_config_supported: Some(is_convention_supported),
    get_config: Some(get_convention),
};

static NOTE_PORTS: clap_plugin_note_ports = clap_plugin_note_ports {
    count: Some(one_each_way),
    get: Some(get_note_port),
};

pub(super) fn find(id: &CStr) -> Option<*const c_void> {
    let tables: [(&CStr, *const c_void); 7] = [
        (CLAP_EXT_AUDIO_PORTS, (&raw const AUDIO_PORTS).cast()),
        (CLAP_EXT_AUDIO_PORTS_CONFIG, (&raw const CONFIGS).cast()),
        (
            CLAP_EXT_AUDIO_PORTS_CONFIG_INFO,
            (&raw const CONFIG_INFO).cast(),
        ),
        (
            CLAP_EXT_AUDIO_PORTS_CONFIG_INFO_COMPAT,
            (&raw const CONFIG_INFO).cast(),
        ),
        (CLAP_EXT_AMBISONIC, (&raw const AMBISONIC).cast()),
        (CLAP_EXT_AMBISONIC_COMPAT, (&raw const AMBISONIC).cast()),
        (CLAP_EXT_NOTE_PORTS, (&raw const NOTE_PORTS).cast()),
    ];
    Some(tables.iter().find(|table| table.0 == id)?.1)
}

fn name(text: &str) -> [c_char; CLAP_NAME_SIZE] {
    let mut name = [0; CLAP_NAME_SIZE];
    write_ascii(&mut name, text);
    name
}

extern "C" fn one_each_way(_: *const clap_plugin, _is_input: bool) -> u32 {
    1
}

unsafe extern "C" fn get_audio_port(
    plugin: *const clap_plugin,
    index: u32,
    is_input: bool,
    info: *mut clap_audio_port_info,
) -> bool {
    // SAFETY: the host's promise.
    unsafe { get_config_port(plugin, current_config(plugin), index, is_input, info) }
}

unsafe extern "C" fn get_config_port(
    _: *const clap_plugin,
    config: clap_id,
    index: u32,
    is_input: bool,
    info: *mut clap_audio_port_info,
) -> bool {
    let layout = LAYOUTS.get(config as usize).filter(|_| index == 0);
    let (id, text, port_type) = match is_input {
        true => (0, "Ambisonics", CLAP_PORT_AMBISONIC.as_ptr()),
        false => (1, "Ears on 1 and 2", ptr::null()),
    };
    let port = layout.map(|&(channel_count, _)| clap_audio_port_info {
        id,
        name: name(text),
        flags: CLAP_AUDIO_PORT_IS_MAIN,
        channel_count,
        port_type,
        // Shared buffers work, but only ports of one type may be declared a pair.
        in_place_pair: CLAP_INVALID_ID,
    });
    // SAFETY: the host's promise.
    unsafe { answer(info, port) }
}

extern "C" fn count_configs(_: *const clap_plugin) -> u32 {
    LAYOUTS.len() as u32
}

unsafe extern "C" fn get_config(
    _: *const clap_plugin,
    index: u32,
    info: *mut clap_audio_ports_config,
) -> bool {
    let layout = LAYOUTS.get(index as usize);
    let config = layout.map(|&(channels, text)| clap_audio_ports_config {
        id: index,
        name: name(text),
        input_port_count: 1,
        output_port_count: 1,
        has_main_input: true,
        main_input_channel_count: channels,
        main_input_port_type: CLAP_PORT_AMBISONIC.as_ptr(),
        has_main_output: true,
        main_output_channel_count: channels,
        main_output_port_type: ptr::null(),
    });
    // SAFETY: the host's promise.
    unsafe { answer(info, config) }
}

unsafe extern "C" fn select_config(plugin: *const clap_plugin, config: clap_id) -> bool {
    let exists = (config as usize) < LAYOUTS.len();
    if exists {
        // SAFETY: the host's promise.
        let this = unsafe { ClapInstance::of(plugin) };
        this.layout.store(config as usize, Ordering::Relaxed);
    }
    exists
}

unsafe extern "C" fn current_config(plugin: *const clap_plugin) -> clap_id {
    // SAFETY: the host's promise.
    let this = unsafe { ClapInstance::of(plugin) };
    this.layout.load(Ordering::Relaxed) as clap_id
}

/// CLAP has no name for FuMa's weights but maxN, from which they differ only in W.
fn convention(choice: NormalisationChoice) -> (u32, u32) {
    match choice {
        NormalisationChoice::N3d => (
            CLAP_AMBISONIC_ORDERING_ACN,
            CLAP_AMBISONIC_NORMALIZATION_N3D,
        ),
        NormalisationChoice::Sn3d => (
            CLAP_AMBISONIC_ORDERING_ACN,
            CLAP_AMBISONIC_NORMALIZATION_SN3D,
        ),
        NormalisationChoice::Fuma => (
            CLAP_AMBISONIC_ORDERING_FUMA,
            CLAP_AMBISONIC_NORMALIZATION_MAXN,
        ),
    }
}

unsafe extern "C" fn is_convention_supported(
    _: *const clap_plugin,
    config: *const clap_ambisonic_config,
) -> bool {
    use NormalisationChoice::{Fuma, N3d, Sn3d};
    // SAFETY: the host's promise.
    let asked = unsafe { config.as_ref() }.map(|config| (config.ordering, config.normalization));
    asked.is_some_and(|asked| [N3d, Sn3d, Fuma].map(convention).contains(&asked))
}

/// The input is in whatever convention `Normalisation` says.
unsafe extern "C" fn get_convention(
    plugin: *const clap_plugin,
    is_input: bool,
    index: u32,
    info: *mut clap_ambisonic_config,
) -> bool {
    // SAFETY: the host's promise.
    let params = &unsafe { ClapInstance::of(plugin) }.instance.shared().params;
    let (ordering, normalization) = convention(params.normalisation.value());
    let config = clap_ambisonic_config {
        ordering,
        normalization,
    };
    // SAFETY: the host's promise.
    unsafe { answer(info, (is_input && index == 0).then_some(config)) }
}

unsafe extern "C" fn get_note_port(
    _: *const clap_plugin,
    index: u32,
    _is_input: bool,
    info: *mut clap_note_port_info,
) -> bool {
    let port = clap_note_port_info {
        id: 0,
        supported_dialects: CLAP_NOTE_DIALECT_MIDI,
        preferred_dialect: CLAP_NOTE_DIALECT_MIDI,
        name: name("Head tracker"),
    };
    // SAFETY: the host's promise.
    unsafe { answer(info, (index == 0).then_some(port)) }
}
