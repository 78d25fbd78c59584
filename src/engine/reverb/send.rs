//! The room on a send of its own, for a mixer that gives each source its own share of it.

use super::network::Network;
use super::plan::{RETURN_CHANNELS, RoomPlan, SEND_CHANNELS};
use super::stage::RoomStage;
use crate::dsp::{Kernel, Sender, add_scaled, handover};
use crate::engine::bus::Bus;
use crate::engine::layout::set_bits;
use crate::engine::mixer::MIXER_STRIDE;

/// A listener walks from room to room, and the old tail should not stop dead.
const CHANGE_SECONDS: f64 = 0.25;

/// Gives a [`SendReverb`] its rooms, from any thread but the audio thread.
pub(crate) struct SendReverbControl(Sender<Option<Network>>);

impl SendReverbControl {
    pub fn set_plan(&mut self, plan: Option<RoomPlan>) {
        self.0.send(plan.as_ref().map(Network::new));
    }

    pub fn collect_garbage(&mut self) {
        self.0.collect_garbage();
    }
}

pub(crate) struct SendReverb {
    stage: RoomStage,
    send: Bus,
    answer: Bus,
}

impl SendReverb {
    pub fn new(sample_rate_hz: f64) -> (SendReverbControl, Self) {
        let (sender, networks) = handover(Some(None));
        let no_tone = handover(None).1;
        let mut stage = RoomStage::new(Kernel::fastest(), sample_rate_hz, networks, no_tone);
        stage.change_frames = (CHANGE_SECONDS * sample_rate_hz) as usize;
        let reverb = Self {
            stage,
            send: Bus::new(SEND_CHANNELS),
            answer: Bus::new(RETURN_CHANNELS),
        };
        (SendReverbControl(sender), reverb)
    }

    pub fn set_level_db(&mut self, level_db: f32) {
        self.stage.set_level_db(level_db);
    }

    /// Takes what the control has sent, and returns whether there is a room. With `at_once`,
    /// nothing fades.
    pub fn poll(&mut self, at_once: bool) -> bool {
        self.stage.poll_room(at_once);
        !self.stage.is_off()
    }

    /// Adds to `field` the room's answer to `send`. Both are ACN/N3D, in rows [`MIXER_STRIDE`] apart.
    pub fn process(&mut self, send: &[f32], field: &mut [f32], frames: usize, rejected: &mut u64) {
        if !self.stage.is_off() {
            (self.send.sounding, self.answer.sounding) = (0, 0);
            for (acn, row) in send.chunks_exact(MIXER_STRIDE).enumerate() {
                self.send.admit(acn, &row[..frames], frames, rejected);
            }
            self.stage.listen(&self.send, frames);
            (self.stage).answer(frames, &mut self.answer, field.len() / MIXER_STRIDE);
            for acn in set_bits(self.answer.sounding) {
                let row = &mut field[acn * MIXER_STRIDE..][..frames];
                add_scaled(row, 1.0, self.answer.rows_from(acn));
            }
        }
        self.stage.advance(frames);
    }
}
