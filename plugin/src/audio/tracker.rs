//! The audio thread's part of head tracking: MIDI, and `Recentre`.

use std::sync::atomic::Ordering;

use auricle::tracking::{MidiFormat, MidiParser};

use crate::params::{AuricleParams, TrackerChoice};
use crate::shared::Tracking;

/// A Supperware tracker may be plugged in at any time, and says nothing until it is asked.
const SUPPERWARE_RETRY_S: f64 = 2.0;

pub(super) struct Tracker {
    midi: MidiParser,
    /// `None` unless MIDI is the tracker.
    frames_until_asking: Option<usize>,
    retry_frames: usize,
    ask_supperware: bool,
    recentre_was_on: bool,
}

impl Tracker {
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
