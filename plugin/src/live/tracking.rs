//! From the tracker parameters to a tracked head: sockets on the worker, MIDI on the audio thread.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use auricle::HeadOrientation;
use auricle::tracking::{
    ListenError, MidiFormat, MidiParser, Sender, TrackedHead, UdpConfig, UdpTracker, Unrecognised,
};

use crate::params::{AuricleParams, TrackerChoice};
use crate::shared::lock;

/// A Supperware tracker may be plugged in at any time, and says nothing until it is asked.
const SUPPERWARE_RETRY_S: f64 = 2.0;

const SENDERS: [(TrackerChoice, Sender); 6] = [
    (TrackerChoice::Sparta, Sender::Sparta),
    (TrackerChoice::Iem, Sender::Iem),
    (TrackerChoice::Ambix, Sender::Ambix),
    (TrackerChoice::AdmOsc, Sender::AdmOsc),
    (TrackerChoice::Bridgehead, Sender::Bridgehead),
    (TrackerChoice::Opentrack, Sender::Opentrack),
];

impl TrackerChoice {
    /// The choice that listens to this sender.
    pub fn of(sender: Sender) -> Option<Self> {
        let known = SENDERS.iter().find(|known| known.1 == sender)?;
        Some(known.0)
    }

    /// `None` for the choices that open no socket.
    pub fn sender(self) -> Option<Sender> {
        let known = SENDERS.iter().find(|known| known.0 == self)?;
        Some(known.1)
    }
}

#[derive(Default)]
pub(crate) struct Tracking {
    /// Two heads, so that the worker, in leaving one, cannot wipe a pose of the other.
    udp_head: TrackedHead,
    midi_head: TrackedHead,
    /// Locked by the worker and the editor, never by the audio thread.
    udp: Mutex<Option<UdpTracker>>,
    midi_format_looks_wrong: AtomicBool,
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

    /// Whether a MrHeadTracker sends angles where a quaternion is expected, or the reverse.
    pub fn midi_format_looks_wrong(&self) -> bool {
        self.midi_format_looks_wrong.load(Ordering::Relaxed)
    }
}

/// The audio thread's part.
pub(super) struct Follower {
    midi: MidiParser,
    /// `None` unless MIDI is the tracker.
    frames_until_asking: Option<usize>,
    retry_frames: usize,
    ask_supperware: bool,
    recentre_was_on: bool,
}

impl Follower {
    pub fn new(params: &AuricleParams, sample_rate_hz: f64) -> Self {
        Self {
            midi: MidiParser::new(),
            frames_until_asking: None,
            retry_frames: (SUPPERWARE_RETRY_S * sample_rate_hz) as usize,
            ask_supperware: false,
            recentre_was_on: params.recentre.value(),
        }
    }

    pub fn midi_in(&mut self, params: &AuricleParams, message: &[u8]) {
        if params.tracker.value() != TrackerChoice::Midi {
            return;
        }
        self.midi.set_format(midi_format(params));
        self.midi.set_reversed(params.midi_reversed.value());
        match *message {
            [0xB0..=0xBF, controller, value] => self.midi.control_change(controller, value),
            _ => self.midi.sysex(message),
        }
    }

    pub fn next_sysex(&mut self) -> Option<&'static [u8]> {
        std::mem::take(&mut self.ask_supperware).then_some(&MidiParser::SUPPERWARE_ON)
    }

    /// Runs once per block, after its MIDI.
    pub fn advance(&mut self, params: &AuricleParams, tracking: &Tracking, frames: usize) {
        if params.tracker.value() == TrackerChoice::Midi {
            self.follow_midi(params, tracking, frames);
        } else if self.frames_until_asking.take().is_some() {
            self.midi = MidiParser::new();
            tracking.midi_head.reset();
        }
        let recentre_is_on = params.recentre.value();
        if !std::mem::replace(&mut self.recentre_was_on, recentre_is_on)
            && recentre_is_on
            && let Some(head) = tracking.head(params)
        {
            head.recentre();
        }
    }

    fn follow_midi(&mut self, params: &AuricleParams, tracking: &Tracking, frames: usize) {
        let frames_left = self.frames_until_asking.get_or_insert(0);
        if let Some(pose) = self.midi.take_pose() {
            tracking.midi_head.update(pose);
            *frames_left = self.retry_frames;
        } else if *frames_left == 0 {
            self.ask_supperware = true;
            *frames_left = self.retry_frames;
        }
        *frames_left = frames_left.saturating_sub(frames);

        let likely = self.midi.likely_format();
        let looks_wrong = likely.is_some_and(|likely| likely != midi_format(params));
        (tracking.midi_format_looks_wrong).store(looks_wrong, Ordering::Relaxed);
    }
}

fn midi_format(params: &AuricleParams) -> MidiFormat {
    if params.midi_quaternion.value() {
        MidiFormat::Quaternion
    } else {
        MidiFormat::Angles
    }
}
