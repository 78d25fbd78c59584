//! What happens beside the decoder while audio runs: head tracking, and the tap that feeds the editor.

mod tap;
mod tracking;

use std::sync::Arc;

use auricle::HeadOrientation;

use crate::shared::Shared;
pub(crate) use tap::{Tap, TapReader};
use tracking::Follower;
pub(crate) use tracking::Tracking;

/// The half that the editor and the worker reach.
#[derive(Default)]
pub(crate) struct LiveShared {
    pub tracking: Tracking,
    pub tap: Arc<Tap>,
}

/// The half on the audio thread.
pub(crate) struct Live {
    shared: Arc<Shared>,
    follower: Follower,
}

impl Live {
    /// Runs on the main thread at activation.
    pub fn new(shared: &Arc<Shared>, sample_rate_hz: f64) -> Self {
        Self {
            shared: Arc::clone(shared),
            follower: Follower::new(&shared.params, sample_rate_hz),
        }
    }

    /// A MIDI message for the coming block: three bytes, or SysEx as the host gave it.
    pub fn midi_in(&mut self, message: &[u8]) {
        self.follower.midi_in(&self.shared.params, message);
    }

    /// SysEx to send, with its F0 and F7.
    pub fn next_sysex(&mut self) -> Option<&'static [u8]> {
        self.follower.next_sysex()
    }

    /// The head's orientation for the coming block, given the one that the parameters set.
    pub fn orientation(
        &mut self,
        manual: HeadOrientation,
        frames: usize,
        offline: bool,
    ) -> HeadOrientation {
        // A bounce must not hold the pose that someone happened to sit in.
        if offline {
            return manual;
        }
        let (params, tracking) = (&self.shared.params, &self.shared.live.tracking);
        self.follower.advance(params, tracking, frames);
        tracking.orientation(params, manual)
    }

    /// A block as the host gave it, and as it was decoded.
    pub fn observe(&mut self, input: &[&[f32]], ears: [&[f32]; 2]) {
        self.shared.live.tap.write(input, ears);
    }
}
