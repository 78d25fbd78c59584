//! Following a tracker over UDP.

use std::sync::Arc;

use super::port::{self, Listener};
use super::{ListenError, TrackedHead, UdpConfig, Unrecognised};
use crate::dsp::lock;

/// Moves a [`TrackedHead`] by the packets on a port, until it is dropped.
///
/// Trackers on one port share one socket and one thread, which end with the last of them. Making,
/// asking and dropping a tracker all take locks, so the audio thread should hold only the head.
#[derive(Debug)]
#[must_use = "the tracker stops when it is dropped"]
pub struct UdpTracker(Arc<Listener>);

impl UdpTracker {
    /// Starts to listen. A port that will not open is tried again twice a second, and
    /// [`error`](Self::error) says why meanwhile.
    pub fn listen(config: UdpConfig, head: &TrackedHead) -> Self {
        Self(port::join(config, head))
    }

    /// What it was started with.
    pub fn config(&self) -> UdpConfig {
        self.0.config
    }

    /// Why the port is not open, or `None` if it is.
    pub fn error(&self) -> Option<ListenError> {
        lock(&self.0.state).error
    }

    /// The last packet that was not understood.
    pub fn last_unrecognised(&self) -> Option<Unrecognised> {
        lock(&self.0.state).unrecognised.clone()
    }
}

impl Drop for UdpTracker {
    fn drop(&mut self) {
        port::leave(&self.0);
    }
}
