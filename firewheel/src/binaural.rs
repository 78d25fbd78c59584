//! From the bus to the ears.

use auricle::scene::Processor;
use auricle::{Method, Order};
use firewheel_core::StreamInfo;
use firewheel_core::channel_config::{ChannelConfig, ChannelCount};
use firewheel_core::diff::{Diff, Patch};
use firewheel_core::event::ProcEvents;
use firewheel_core::node::{
    AudioNode, AudioNodeInfo, AudioNodeProcessor, ConstructProcessorContext, NodeError,
    ProcBuffers, ProcExtra, ProcInfo, ProcStreamCtx, ProcessStatus,
};

use crate::bus::{self, AXES};
use crate::state::BinauralState;

/// Plays the bus in a room, and to the listener's ears, with no added latency.
///
/// Its [`BinauralState`] takes the room, the head, the EQ and a tracker. The head's filters are
/// designed on the main thread as the stream starts, so add it while the game loads.
#[derive(Debug, Clone, Copy, PartialEq, Diff, Patch)]
#[cfg_attr(feature = "bevy", derive(bevy_ecs::component::Component))]
pub struct BinauralNode {
    /// The listener's rotation, as a quaternion: x, y, z, w. Zero, NaN and infinity are ignored.
    pub orientation: [f32; 4],
}

impl Default for BinauralNode {
    fn default() -> Self {
        Self {
            orientation: [0.0, 0.0, 0.0, 1.0],
        }
    }
}

/// What a [`BinauralNode`] is built with.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "bevy", derive(bevy_ecs::component::Component))]
#[non_exhaustive]
pub struct BinauralConfig {
    /// The bus's, from 0 to 6; 3 by default.
    pub order: Order,
    /// How heads become filters. [`Method::MagLs`] starts sooner than the default.
    pub method: Method,
}

impl Default for BinauralConfig {
    fn default() -> Self {
        Self {
            order: bus::default_order(),
            method: Method::default(),
        }
    }
}

impl AudioNode for BinauralNode {
    type Configuration = BinauralConfig;

    fn info(&self, config: &BinauralConfig) -> Result<AudioNodeInfo, NodeError> {
        let channels = ChannelConfig::new(bus::channels(config.order)?, ChannelCount::STEREO);
        Ok(AudioNodeInfo::new()
            .debug_name("auricle_binaural")
            .channel_config(channels)
            .custom_state(BinauralState::new(config.order, config.method)))
    }

    fn construct_processor(
        &self,
        _: &BinauralConfig,
        context: ConstructProcessorContext,
    ) -> Result<impl AudioNodeProcessor, NodeError> {
        let state = context.custom_state::<BinauralState>().cloned();
        let state = state.ok_or_else(|| NodeError::from_boxed("the node has no state".into()))?;
        Ok(BinauralProcessor {
            node: *self,
            processor: Some(state.start(context.stream_info.sample_rate.get().into())?),
            state,
        })
    }
}

struct BinauralProcessor {
    node: BinauralNode,
    /// `None` on a stream whose rate is out of range.
    processor: Option<Processor>,
    /// For a new stream. The audio thread never touches it.
    state: BinauralState,
}

impl AudioNodeProcessor for BinauralProcessor {
    fn events(&mut self, _: &ProcInfo, events: &mut ProcEvents, _: &mut ProcExtra) {
        for patch in events.drain_patches::<BinauralNode>() {
            self.node.apply(patch);
        }
    }

    fn process(&mut self, _: &ProcInfo, buffers: ProcBuffers, _: &mut ProcExtra) -> ProcessStatus {
        let (Some(processor), [left, right]) = (&mut self.processor, buffers.outputs) else {
            return ProcessStatus::ClearAllOutputs;
        };
        if let Some(orientation) = AXES.orientation(self.node.orientation) {
            processor.set_orientation(orientation);
        }
        processor.process_bus(buffers.inputs, left, right);
        ProcessStatus::OutputsModified
    }

    fn new_stream(&mut self, stream: &StreamInfo, context: &mut ProcStreamCtx) {
        if stream.sample_rate != stream.prev_sample_rate || self.processor.is_none() {
            let started = self.state.start(stream.sample_rate.get().into());
            self.processor = bus::or_logged(started, context);
        }
    }
}
