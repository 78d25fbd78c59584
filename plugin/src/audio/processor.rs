//! One block's work: the parameters into the decoder, the host's channels through it.

use std::mem::MaybeUninit;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use auricle::{Decoder, HeadOrientation, Order};

use super::buffers::{HostAudio, MAX_CHANNELS};
use super::bypass::Bypass;
use super::listener::{Listener, is_open};
use super::tracker::Tracker;
use crate::bus::Bus;
use crate::routing::RoutingRequest;
use crate::shared::Shared;

pub(crate) struct Processor {
    shared: Arc<Shared>,
    bus: Bus,
    /// `None` at a rate that the engine cannot run at. The ears are then silent.
    decoder: Option<Decoder>,
    tracker: Tracker,
    listener: Listener,
    bypass: Bypass,
    ears: [Vec<f32>; 2],
    /// Stands in for the channels that the host leaves out.
    silence: Vec<f32>,
    /// The last values seen and what was made of them, since trigonometry is dear in a short block.
    manual: ([f32; 3], HeadOrientation),
    gain: Decibels,
    lfe_gain: Decibels,
    routed: Routed,
    was_offline: bool,
    /// Nothing has sounded since the reset, so nothing needs a fade.
    is_fresh: bool,
}

/// A request and what follows from it, which is dear to work out in a short block.
struct Routed {
    request: RoutingRequest,
    head_locked: Option<usize>,
    least_order: Order,
    is_open: bool,
}

impl Routed {
    fn new(request: RoutingRequest) -> Self {
        let routing = request.routing();
        Self {
            request,
            head_locked: routing.head_locked,
            least_order: (request.heard_order().unwrap_or(Order::MIN)).min(routing.order),
            is_open: is_open(&request),
        }
    }
}

struct Decibels {
    last_db: f32,
    factor: f32,
}

impl Decibels {
    const UNITY: Self = Self {
        last_db: 0.0,
        factor: 1.0,
    };

    fn factor(&mut self, level_db: f32) -> f32 {
        if level_db != self.last_db {
            (self.last_db, self.factor) = (level_db, 10f32.powf(level_db / 20.0));
        }
        self.factor
    }
}

impl Processor {
    pub fn new(
        shared: &Arc<Shared>,
        bus: Bus,
        piece_frames: usize,
        decoder: Option<Decoder>,
    ) -> Self {
        Self {
            tracker: Tracker::new(&shared.params, bus.sample_rate_hz),
            listener: Listener::new(bus),
            shared: Arc::clone(shared),
            bus,
            decoder,
            bypass: Bypass::new(&bus),
            ears: [vec![0.0; piece_frames], vec![0.0; piece_frames]],
            silence: vec![0.0; piece_frames],
            manual: ([0.0; 3], HeadOrientation::FRONT),
            gain: Decibels::UNITY,
            lfe_gain: Decibels::UNITY,
            routed: Routed::new(shared.request(&bus)),
            was_offline: false,
            is_fresh: true,
        }
    }

    pub fn reset(&mut self) {
        if let Some(decoder) = &mut self.decoder {
            decoder.reset();
        }
        self.listener.reset();
        self.bypass.reset();
        self.is_fresh = true;
    }

    /// A MIDI message for the coming frames: three bytes, or SysEx as the host gave it.
    pub fn midi_in(&mut self, message: &[u8]) {
        self.tracker.midi_in(&self.shared.params, message);
    }

    /// SysEx to send, with its F0 and F7.
    pub fn next_sysex(&mut self) -> Option<&'static [u8]> {
        self.tracker.next_sysex()
    }

    /// Takes any number of a block's frames, over which the host changes no parameter.
    pub fn process(&mut self, audio: &mut HostAudio, frames: Range<usize>) {
        if frames.is_empty() {
            return;
        }
        let offline = self.shared.mailbox.is_offline();
        if offline && !self.was_offline {
            // A render must not depend on what was playing before it.
            self.reset();
        }
        self.was_offline = offline;
        if offline && self.is_fresh {
            (self.shared.following.changed_a_bounce).store(false, Ordering::SeqCst);
        }
        self.follow_parameters(frames.len(), offline);
        let mut start = frames.start;
        while start < frames.end {
            if offline {
                self.shared.mailbox.wait_until_final();
            }
            let request = self.shared.request(&self.bus);
            if request != self.routed.request {
                self.routed = Routed::new(request);
            }
            let mut room_frames = self.silence.len();
            if self.routed.is_open {
                room_frames = room_frames.min(self.listener.room_frames());
            }
            let end = frames.end.min(start + room_frames);
            self.process_piece(audio, start..end);
            start = end;
        }
    }

    fn follow_parameters(&mut self, frames: usize, offline: bool) {
        let params = &self.shared.params;
        let angles_deg = [&params.yaw_deg, &params.pitch_deg, &params.roll_deg].map(|p| p.value());
        if angles_deg != self.manual.0 {
            let [yaw, pitch, roll] = angles_deg.map(f64::from);
            self.manual = (angles_deg, HeadOrientation::from_degrees(yaw, pitch, roll));
        }
        let mut orientation = self.manual.1;
        // A bounce must not hold the pose that someone happened to sit in.
        if !offline {
            self.tracker.advance(params, &self.shared.tracking, frames);
            orientation = self.shared.tracking.orientation(params, orientation);
        }
        if let Some(decoder) = &mut self.decoder {
            decoder.set_orientation(orientation);
            decoder.set_gain(self.gain.factor(params.gain_db.value()));
            decoder.set_lfe_gain(self.lfe_gain.factor(params.lfe_gain_db.value()));
            decoder.set_room_level_db(params.room_level_db.value());
        }
        if self.is_fresh {
            self.is_fresh = false;
            self.bypass.jump_to(params.bypass.value());
        }
    }

    fn process_piece(&mut self, audio: &mut HostAudio, frames: Range<usize>) {
        let routed = &self.routed;
        let silence = &self.silence[..frames.len()];
        let mut room = [MaybeUninit::uninit(); MAX_CHANNELS];
        let room = &mut room[..self.bus.inputs.min(MAX_CHANNELS)];
        let input = audio.inputs(&frames, silence, room);
        let [left, right] = self.ears.each_mut().map(|ear| &mut ear[..frames.len()]);
        if let Some(decoder) = &mut self.decoder {
            decoder.set_normalisation(routed.request.normalisation);
            decoder.set_least_order(routed.least_order);
            decoder.set_head_locked(routed.head_locked);
            decoder.process_slices(input, left, right);
            self.shared.tap.write_found(decoder);
        }
        if routed.is_open {
            (self.listener).hear(&self.shared, &routed.request, input, frames.len());
        } else {
            self.listener.rest(frames.len());
        }
        self.shared.tap.write(input, [left, right]);
        if self.bus.outputs == 1 {
            for (left, right) in left.iter_mut().zip(&*right) {
                *left = 0.5 * (*left + right);
            }
        }
        let bypassed = self.shared.params.bypass.value();
        self.bypass.write(audio, frames, [left, right], bypassed);
    }
}
