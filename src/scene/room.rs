//! The scene's room: the game thread's half, and the audio thread's.

use std::sync::Arc;

use crate::dsp::{Latest, Ramp};
use crate::engine::{SendReverb, SendReverbControl};
use crate::room::{Shoebox, plan_of};

/// How long the span takes to follow a change of room.
const SPAN_GLIDE_SECONDS: f64 = 0.25;

struct Shared {
    span_m: Latest<1>,
    level_db: Latest<1>,
}

pub(super) struct RoomControl {
    reverb: SendReverbControl,
    shared: Arc<Shared>,
    sample_rate_hz: f64,
    /// The size and the decay time that were last set.
    shape: Option<([f32; 3], f32)>,
}

impl RoomControl {
    /// The room that plays already is left to ring.
    pub fn set(&mut self, shape: Option<([f32; 3], f32)>) {
        if std::mem::replace(&mut self.shape, shape) == shape {
            return;
        }
        self.reverb.set_plan(shape.map(|(size_m, decay_seconds)| {
            self.shared.span_m.set([super::motion::length(size_m)]);
            let room = Shoebox::diffuse(size_m.map(f64::from), decay_seconds.into());
            plan_of(&room, self.sample_rate_hz)
        }));
    }

    pub fn set_level_db(&mut self, level_db: f32) {
        self.shared.level_db.set([level_db]);
    }

    pub fn collect_garbage(&mut self) {
        self.reverb.collect_garbage();
    }
}

pub(super) struct RoomPlayer {
    pub reverb: SendReverb,
    shared: Arc<Shared>,
    span_m: Ramp,
    glide_frames: usize,
}

impl RoomPlayer {
    pub fn new(sample_rate_hz: f64) -> (RoomControl, Self) {
        let (control, reverb) = SendReverb::new(sample_rate_hz);
        let shared = Arc::new(Shared {
            span_m: Latest::new([0.0]),
            level_db: Latest::new([0.0]),
        });
        let control = RoomControl {
            reverb: control,
            shared: Arc::clone(&shared),
            sample_rate_hz,
            shape: None,
        };
        let player = Self {
            reverb,
            shared,
            span_m: Ramp::at(0.0),
            glide_frames: (SPAN_GLIDE_SECONDS * sample_rate_hz) as usize,
        };
        (control, player)
    }

    /// The room's diagonal after `frames`, if there is a room. With `at_once`, nothing fades.
    pub fn advance(&mut self, at_once: bool, frames: usize) -> Option<f32> {
        if let Some([level_db]) = self.shared.level_db.get() {
            self.reverb.set_level_db(level_db);
        }
        if let Some([span_m]) = self.shared.span_m.get() {
            (self.span_m).aim(span_m, if at_once { 0 } else { self.glide_frames });
        }
        self.span_m.advance(frames);
        self.reverb.poll(at_once).then(|| self.span_m.after(0))
    }
}
