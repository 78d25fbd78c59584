//! What happens beside the decoder while audio runs: head tracking, meters and the input check.

use std::sync::Arc;
use std::time::Duration;

use auricle::{HeadOrientation, Normalisation};

use crate::params::AuricleParams;
use crate::routing::Routing;
use crate::shared::Shared;

/// The half that the editor and the worker reach.
#[derive(Default)]
pub(crate) struct LiveShared {}

impl LiveShared {
    /// Runs on the worker at every change, and again after the time returned.
    pub fn tend(&self, _params: &AuricleParams) -> Option<Duration> {
        None
    }

    /// Runs on the worker as the instance goes.
    pub fn close(&self) {}
}

/// The half on the audio thread.
pub(crate) struct Live {}

impl Live {
    /// Runs on the main thread at activation.
    pub fn new(_shared: &Arc<Shared>, _sample_rate_hz: f64) -> Self {
        Self {}
    }

    pub fn reset(&mut self) {}

    /// A MIDI message for the coming block: three bytes, or SysEx as the host gave it.
    pub fn midi_in(&mut self, _message: &[u8]) {}

    /// SysEx to send, with its F0 and F7.
    pub fn next_sysex(&mut self) -> Option<&'static [u8]> {
        None
    }

    /// The head's orientation for the coming block, given the one that the parameters set.
    pub fn orientation(
        &mut self,
        manual: HeadOrientation,
        _frames: usize,
        _offline: bool,
    ) -> HeadOrientation {
        manual
    }

    /// A block as the host gave it, and as it was decoded.
    pub fn observe(
        &mut self,
        _input: &[&[f32]],
        _routing: Routing,
        _normalisation: Normalisation,
        _ears: [&[f32]; 2],
    ) {
    }
}
