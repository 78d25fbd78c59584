//! What a container says its channels are. Nothing is decided here.

pub(super) mod adm;
pub(super) mod bwf;
pub(super) mod core_audio;
pub(super) mod names;
pub(super) mod vorbis_order;
mod xml;
