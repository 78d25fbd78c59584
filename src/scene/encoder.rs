//! One of a scene's sources on its own, for audio graphs that do their own mixing.

use std::sync::Arc;

use super::emitter::Surroundings;
use super::panner::{Group, Panner};
use super::stream::{Feed, LONGEST_FLIGHT_SECONDS, Stream};
use super::voice::{Supply, Voice};
use super::{Bed, Placement, STEP_FRAMES, SceneError, Source};
use crate::engine::{EngineError, SEND_CHANNELS};
use crate::filters::SAMPLE_RATES_HZ;
use crate::sh::Order;

/// How long after its input a source's filters may ring.
const RINGING_SECONDS: f64 = 0.02;

/// Turns mono sound into a bus for [`Processor::process_bus`](super::Processor::process_bus). The
/// listener is at the origin. Once it is built, nothing here allocates, frees or locks.
#[doc(hidden)]
pub struct SourceEncoder {
    pub source: Source,
    room_span_m: f32,
    feed: Feed,
    panner: Panner,
    group: Box<[Group; 1]>,
}

impl SourceEncoder {
    /// The room's send follows the sound field's channels.
    pub const SEND_CHANNELS: usize = SEND_CHANNELS;

    pub fn new(
        order: Order,
        sample_rate_hz: f64,
        placement: &Placement,
    ) -> Result<Self, SceneError> {
        if !SAMPLE_RATES_HZ.contains(&sample_rate_hz) {
            return Err(EngineError::SampleRate(sample_rate_hz).into());
        }
        placement.check()?;
        let (feed, stream) = Stream::new(sample_rate_hz, placement.fade_in_seconds);
        let supply = (Supply::Stream(stream), sample_rate_hz);
        let voice = Voice::new(supply, None, placement, sample_rate_hz);
        let source = Source(Bed(Arc::clone(&voice.controls)));
        let mut group = Box::new([Group::empty()]);
        group[0].voices[0] = Some(Box::new(voice));
        Ok(Self {
            source,
            room_span_m: f32::INFINITY,
            feed,
            panner: Panner::new(order, sample_rate_hz),
            group,
        })
    }

    /// Overwrites the start of each channel of `bus`.
    pub fn process(&mut self, input: &[f32], bus: &mut [&mut [f32]]) {
        let around = Surroundings {
            room_span_m: Some(self.room_span_m),
            ..Surroundings::default()
        };
        for (step, input) in input.chunks(STEP_FRAMES).enumerate() {
            self.feed.push(input);
            self.panner.mix(&mut *self.group, &around, input.len());
            for (channel, row) in bus.iter_mut().zip(self.panner.rows(input.len())) {
                let piece = channel.get_mut(step * STEP_FRAMES..).unwrap_or_default();
                (piece.iter_mut().zip(row)).for_each(|(sample, new)| *sample = *new);
            }
        }
    }

    /// Farther than this, the source is not in the room. NaN is ignored.
    pub fn set_room_span_m(&mut self, span_m: f32) {
        if !span_m.is_nan() {
            self.room_span_m = span_m;
        }
    }

    /// Forgets all past input and motion. The next block takes up the source's settings at once.
    pub fn restart(&mut self) {
        (self.group[0].voices.iter_mut().flatten()).for_each(|voice| voice.restart());
    }

    /// The longest that it may sound, if its input now falls silent.
    pub fn tail_seconds(&self) -> f64 {
        RINGING_SECONDS + LONGEST_FLIGHT_SECONDS * f64::from(self.feed.queued_frames() > 0)
    }
}
