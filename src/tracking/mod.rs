//! Head tracking: from what trackers send to a [`HeadOrientation`](crate::HeadOrientation).
//!
//! A [`UdpTracker`] listens on its own thread and moves a [`TrackedHead`], which the audio thread
//! reads without waiting. Hand the newest orientation to the decoder in every block; the decoder
//! does the smoothing.
//!
//! ```no_run
//! use auricle::tracking::{Sender, TrackedHead, UdpConfig, UdpTracker};
//!
//! let head = TrackedHead::new();
//! let _tracker = UdpTracker::listen(UdpConfig::new(Sender::Opentrack), &head);
//! // On the audio thread, with a clone of `head`:
//! let orientation = head.orientation();
//! ```
//!
//! [`PacketParser`] and [`MidiParser`] serve programs that receive the bytes themselves.

mod gather;
mod head;
mod midi;
mod osc;
mod packet;
#[cfg(feature = "udp")]
mod port;
mod sender;
#[cfg(feature = "udp")]
mod udp;
#[cfg(feature = "udp")]
mod udp_config;

pub use head::TrackedHead;
pub use midi::{MidiFormat, MidiParser};
pub use packet::{PacketParser, Unrecognised};
pub use sender::Sender;
#[cfg(feature = "udp")]
pub use udp::UdpTracker;
#[cfg(feature = "udp")]
pub use udp_config::{ListenError, UdpConfig};
