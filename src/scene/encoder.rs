//! One of a scene's sources on its own, for audio graphs that do their own mixing.

use std::sync::Arc;

use super::emitter::Surroundings;
use super::panner::{Group, Panner};
use super::stream::{Feed, Stream};
use super::voice::{Supply, Voice};
use super::{Bed, Placement, STEP_FRAMES, SceneError, Source};
use crate::engine::{EngineError, SEND_CHANNELS};
use crate::filters::SAMPLE_RATES_HZ;
use crate::sh::Order;

/// Turns mono sound into a bus for [`Processor::process_bus`](super::Processor::process_bus). The
/// listener is at the origin. Once it is built, nothing here allocates, frees or locks.
#[doc(hidden)]
pub struct SourceEncoder {
    pub source: Source,
    /// Farther than this, the source is not in the room.
    pub room_span_m: f32,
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

    /// Has the next block take up the source's settings at once, for a source that has been silent
    /// and was not processed.
    pub fn skip_to_settings(&mut self) {
        (self.group[0].voices.iter_mut().flatten()).for_each(|voice| voice.is_new = true);
    }

    /// How much input is still on its way through the air.
    pub fn queued_frames(&self) -> usize {
        self.feed.queued_frames()
    }
}
