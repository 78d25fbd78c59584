//! Following a tracker over UDP.

use std::io;
use std::sync::Arc;

use super::port::{self, Listener, lock};
use super::{Sender, TrackedHead, Unrecognised};

/// Whom to listen to, and where.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct UdpConfig {
    /// Whose convention the packets follow.
    pub sender: Sender,
    /// 0 stands for the sender's usual port.
    pub port: u16,
    /// Whether to take packets from other machines, such as a phone. Anyone on the network can
    /// then turn the head.
    pub accept_from_network: bool,
}

impl UdpConfig {
    /// The sender's usual port, on this machine only.
    pub fn new(sender: Sender) -> Self {
        Self {
            sender,
            port: 0,
            accept_from_network: false,
        }
    }

    /// The port that is listened on.
    pub fn port_in_use(&self) -> u16 {
        match self.port {
            0 => self.sender.usual_port(),
            port => port,
        }
    }
}

/// Why a port is not open.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ListenError {
    /// Another program holds the port.
    #[error("port {0} is in use by another program; close that, or choose another port")]
    Busy(u16),
    /// The system would not open the port.
    #[error("port {0} cannot be opened ({1}); choose another port, above 1023")]
    Refused(u16, io::ErrorKind),
}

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
