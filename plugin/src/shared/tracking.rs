//! The tracked head, and the socket that moves it.

use std::sync::Mutex;
use std::sync::atomic::AtomicBool;

use auricle::HeadOrientation;
use auricle::tracking::{ListenError, TrackedHead, UdpConfig, UdpTracker, Unrecognised};

use crate::params::{AuricleParams, TrackerChoice};
use crate::threads::lock;

#[derive(Default)]
pub(crate) struct Tracking {
    /// Two heads, so that the worker, in leaving one, cannot wipe a pose of the other.
    udp_head: TrackedHead,
    pub midi_head: TrackedHead,
    /// Locked by the worker and the editor, never by the audio thread.
    udp: Mutex<Option<UdpTracker>>,
    /// A MrHeadTracker sends angles where a quaternion is expected, or the reverse.
    pub midi_format_looks_wrong: AtomicBool,
}

impl Tracking {
    /// Opens, moves or releases the socket, as the parameters say. Runs on the worker.
    pub fn tend(&self, params: &AuricleParams) {
        let wanted = params.tracker.value().sender().map(|sender| {
            let mut config = UdpConfig::new(sender);
            config.port = u16::try_from(params.tracker_port.value()).unwrap_or_default();
            config.accept_from_network = params.accept_network.value();
            config
        });
        let mut udp = lock(&self.udp);
        let present = udp.as_ref().map(UdpTracker::config);
        if present == wanted {
            return;
        }
        *udp = None;
        if present.map(|config| config.sender) != wanted.map(|config| config.sender) {
            self.udp_head.reset();
        }
        *udp = wanted.map(|config| UdpTracker::listen(config, &self.udp_head));
    }

    /// Releases the socket. Runs on the worker as the instance goes.
    pub fn close(&self) {
        *lock(&self.udp) = None;
    }

    /// The head that the chosen tracker moves.
    pub fn head(&self, params: &AuricleParams) -> Option<&TrackedHead> {
        match params.tracker.value() {
            TrackerChoice::Off => None,
            TrackerChoice::Midi => Some(&self.midi_head),
            _ => Some(&self.udp_head),
        }
    }

    /// `manual` turns the listener's body and the tracker the head on it, so that the scene stands
    /// still in the room however both are set.
    pub fn orientation(&self, params: &AuricleParams, manual: HeadOrientation) -> HeadOrientation {
        let Some(head) = self.head(params) else {
            return manual;
        };
        let inverts = [
            &params.invert_yaw,
            &params.invert_pitch,
            &params.invert_roll,
        ];
        head.set_inverted(inverts.map(|invert| invert.value()));
        manual.then(head.orientation())
    }

    /// The port being listened on, or tried.
    pub fn port(&self) -> Option<u16> {
        Some(lock(&self.udp).as_ref()?.config().port_in_use())
    }

    pub fn port_error(&self) -> Option<ListenError> {
        lock(&self.udp).as_ref()?.error()
    }

    pub fn last_unrecognised(&self) -> Option<Unrecognised> {
        lock(&self.udp).as_ref()?.last_unrecognised()
    }
}
