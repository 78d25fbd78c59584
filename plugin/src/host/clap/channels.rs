//! What a port's channels are: an ambisonic convention, or a map of loudspeakers.

use std::ffi::{CStr, c_void};
use std::ptr;

use auricle::Normalisation;
use clap_sys::ext::ambisonic::*;
use clap_sys::ext::surround::*;

use super::callback::{of_2, of_4, of_5};
use super::instance::ClapInstance;
use super::layout::{Port, PortKind};
use crate::host::abi::Out;
use crate::threads::lock;

/// CLAP has no name for FuMa's weights but maxN, from which they differ only in W.
const CONVENTIONS: [(Normalisation, u32, u32); 3] = [
    (
        Normalisation::N3d,
        CLAP_AMBISONIC_ORDERING_ACN,
        CLAP_AMBISONIC_NORMALIZATION_N3D,
    ),
    (
        Normalisation::Sn3d,
        CLAP_AMBISONIC_ORDERING_ACN,
        CLAP_AMBISONIC_NORMALIZATION_SN3D,
    ),
    (
        Normalisation::Fuma,
        CLAP_AMBISONIC_ORDERING_FUMA,
        CLAP_AMBISONIC_NORMALIZATION_MAXN,
    ),
];

static AMBISONIC: clap_plugin_ambisonic = clap_plugin_ambisonic {
    is_config_supported: of_2(is_convention_supported),
    get_config: of_4(get_convention),
};

static SURROUND: clap_plugin_surround = clap_plugin_surround {
    is_channel_mask_supported: of_2(is_mask_supported),
    get_channel_map: of_5(get_channel_map),
};

pub fn find(id: &CStr) -> Option<*const c_void> {
    if [CLAP_EXT_AMBISONIC, CLAP_EXT_AMBISONIC_COMPAT].contains(&id) {
        Some((&raw const AMBISONIC).cast())
    } else {
        let is_surround = [CLAP_EXT_SURROUND, CLAP_EXT_SURROUND_COMPAT].contains(&id);
        is_surround.then_some((&raw const SURROUND).cast())
    }
}

pub fn normalisation_of(config: &clap_ambisonic_config) -> Option<Normalisation> {
    let asked = (config.ordering, config.normalization);
    Some(
        CONVENTIONS
            .iter()
            .find(|known| (known.1, known.2) == asked)?
            .0,
    )
}

extern "C" fn is_convention_supported(
    _: &ClapInstance,
    config: Option<&clap_ambisonic_config>,
) -> bool {
    config.and_then(normalisation_of).is_some()
}

extern "C" fn get_convention(
    this: &ClapInstance,
    is_input: bool,
    index: u32,
    info: Out<clap_ambisonic_config>,
) -> bool {
    let is_ambisonic =
        index == 0 && lock(&this.ports).layout.port(is_input).kind == PortKind::Ambisonic;
    let told = this.tell_convention();
    let known = CONVENTIONS
        .iter()
        .find(|known| is_ambisonic && known.0 == told);
    info.answer(
        known.map(|&(_, ordering, normalization)| clap_ambisonic_config {
            ordering,
            normalization,
        }),
    )
}

extern "C" fn is_mask_supported(_: &ClapInstance, mask: u64) -> bool {
    Port::of_mask(mask).is_possible()
}

extern "C" fn get_channel_map(
    this: &ClapInstance,
    is_input: bool,
    index: u32,
    place: *mut u8,
    capacity: u32,
) -> u32 {
    let kind = lock(&this.ports).layout.port(is_input).kind;
    let (PortKind::Surround(map), 0, false) = (kind, index, place.is_null()) else {
        return 0;
    };
    let count = map.len().min(capacity as usize);
    // SAFETY: `place` is lent for writing `capacity` bytes.
    unsafe { ptr::copy_nonoverlapping(map.as_ptr(), place, count) };
    count as u32
}
