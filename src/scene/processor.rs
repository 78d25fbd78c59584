//! The audio thread's half of a scene.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::STEP_FRAMES;
use super::emitter::Surroundings;
use super::motion::Path;
use super::panner::{Group, Panner};
use super::room::RoomPlayer;
use super::voice::Voice;
use crate::dsp::Latest;
use crate::engine::Decoder;
use crate::sh::HeadOrientation;
use crate::tracking::TrackedHead;

/// Where the game last put the listener.
#[derive(Debug)]
pub(super) struct Listener {
    pub position_m: Latest<3>,
    pub quaternion: Latest<4>,
}

impl Listener {
    pub fn set_orientation(&self, orientation: HeadOrientation) {
        (self.quaternion).set(orientation.to_quaternion().map(|part| part as f32));
    }
}

/// Plays a [`Scene`](super::Scene), in blocks of any length. It never allocates, frees or locks.
pub struct Processor {
    pub(super) decoder: Decoder,
    pub(super) panner: Panner,
    pub(super) room: RoomPlayer,
    pub(super) groups: Vec<Group>,
    /// Both rings have room for every voice that the scene allows.
    pub(super) arriving: rtrb::Consumer<Box<Voice>>,
    pub(super) leaving: rtrb::Producer<Box<Voice>>,
    pub(super) listener: Arc<Listener>,
    pub(super) listener_path: Path,
    pub(super) tracked_head: Option<TrackedHead>,
    pub(super) has_played: bool,
}

impl Processor {
    /// Overwrites `left` and `right`, for as many frames as the shorter has.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.process_bus(&[], left, right);
    }

    /// The same, and mixes in the sum of some [`SourceEncoder`](super::SourceEncoder)s of its order.
    #[doc(hidden)]
    pub fn process_bus(&mut self, bus: &[&[f32]], left: &mut [f32], right: &mut [f32]) {
        let steps = (left.chunks_mut(STEP_FRAMES)).zip(right.chunks_mut(STEP_FRAMES));
        for (step, (left, right)) in steps.enumerate() {
            self.step((bus, step * STEP_FRAMES), left, right);
        }
    }

    /// Turns the listener from the audio thread, where the scene never sets the listener.
    #[doc(hidden)]
    pub fn set_orientation(&mut self, orientation: HeadOrientation) {
        self.listener.set_orientation(orientation);
    }

    /// Overwrites frames of two samples: left, then right.
    pub fn process_interleaved(&mut self, stereo: &mut [f32]) {
        let (mut left, mut right) = ([0.0; STEP_FRAMES], [0.0; STEP_FRAMES]);
        for frames in stereo.as_chunks_mut::<2>().0.chunks_mut(STEP_FRAMES) {
            self.step((&[], 0), &mut left[..frames.len()], &mut right);
            for (frame, ears) in frames.iter_mut().zip(left.into_iter().zip(right)) {
                *frame = ears.into();
            }
        }
    }

    /// How many samples were NaN, infinite or above +36 dBFS, and were played as silence.
    pub fn rejected_samples(&self) -> u64 {
        self.panner.rejected_samples + self.decoder.rejected_samples()
    }

    fn step(
        &mut self,
        (bus, first_frame): (&[&[f32]], usize),
        left: &mut [f32],
        right: &mut [f32],
    ) {
        let frames = left.len().min(right.len());
        let slots = self.groups.iter_mut().flat_map(|group| &mut group.voices);
        for slot in slots.filter(|slot| slot.is_none()) {
            let Ok(voice) = self.arriving.pop() else {
                break;
            };
            *slot = Some(voice);
        }

        let quaternion = self
            .listener
            .quaternion
            .get()
            .map(|parts| parts.map(f64::from));
        if let Some(body) = quaternion.and_then(HeadOrientation::from_quaternion) {
            let head = (self.tracked_head.as_ref()).map(|head| body.then(head.orientation()));
            self.decoder.set_orientation(head.unwrap_or(body));
        }
        let target_m = self.listener.position_m.get();
        let listener_m = self
            .listener_path
            .advance(target_m, !self.has_played, frames);
        let around = Surroundings {
            listener_m,
            listener_m_s: self.listener_path.velocity_m_s(),
            room_span_m: self.room.advance(!self.has_played, frames),
        };
        self.has_played = true;
        self.panner.mix(&mut self.groups, &around, frames);
        for (row, channel) in bus.iter().enumerate() {
            let rest = channel.get(first_frame..).unwrap_or_default();
            self.panner.add(row, &rest[..frames.min(rest.len())]);
        }
        self.panner.reverberate(&mut self.room.reverb, frames);
        (self.decoder).process(&self.panner.field(frames), left, right);

        for slot in self.groups.iter_mut().flat_map(|group| &mut group.voices) {
            if let Some(voice) = slot.take_if(|voice| voice.is_over()) {
                voice.controls.ended.store(true, Ordering::Relaxed);
                // The ring cannot be full; if it were, a leak would be better than freeing here.
                std::mem::forget(self.leaving.push(voice));
            }
        }
    }
}

impl std::fmt::Debug for Processor {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Processor").finish_non_exhaustive()
    }
}
