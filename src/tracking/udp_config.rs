//! Where to listen for a tracker, and why that may fail.

use std::io;

use super::Sender;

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
