//! From a mono sound to the bus.

use auricle::Order;
use auricle::scene::{Directivity, DistanceLaw, Placement, SceneError, SourceEncoder};
use firewheel_core::StreamInfo;
use firewheel_core::channel_config::{ChannelConfig, ChannelCount};
use firewheel_core::diff::{Diff, Patch};
use firewheel_core::event::ProcEvents;
use firewheel_core::node::{
    AudioNode, AudioNodeInfo, AudioNodeProcessor, ConstructProcessorContext, NodeError,
    ProcBuffers, ProcExtra, ProcInfo, ProcStreamCtx, ProcessStatus,
};
use firewheel_core::vector::Vec3;

use crate::bus::{self, AXES};

/// Places its mono input on the bus.
///
/// Each change glides. Values are clamped to the ranges that [`Placement`] gives, and NaN and
/// infinity are ignored. While its input is silent it costs nothing, and the next sound starts from
/// the settings as they then are, so a pool can use one node for one sound after another.
#[derive(Debug, Clone, Copy, PartialEq, Diff, Patch)]
#[cfg_attr(feature = "bevy", derive(bevy_ecs::component::Component))]
pub struct SourceNode {
    /// Its position less the listener's, in the world's axes. The listener's turn is not in it.
    pub offset_m: Vec3,
    /// As a factor; 1 by default.
    pub gain: f32,
    /// See [`Placement::occlusion`].
    pub occlusion: f32,
    /// See [`Directivity::dipole_weight`].
    pub dipole_weight: f32,
    /// See [`Directivity::sharpness`].
    pub sharpness: f32,
    /// The direction in the world that it radiates towards; -z by default.
    pub facing: Vec3,
    /// See [`Placement::spread_deg`].
    pub spread_deg: f32,
    /// See [`Placement::air_absorption`].
    pub air_absorption: f32,
    /// See [`Placement::doppler`]. Above 0, sound also comes late by its time in the air.
    pub doppler: f32,
    /// Up to this distance its reverberation is equally loud, and beyond it that fades too. Give the
    /// room's diagonal; 25 by default.
    pub room_span_m: f32,
}

impl SourceNode {
    /// The defaults, at an [`offset_m`](Self::offset_m).
    pub fn at(offset_m: [f32; 3]) -> Self {
        let usual = Placement::from([0.0; 3]);
        Self {
            offset_m: offset_m.into(),
            gain: usual.gain,
            occlusion: usual.occlusion,
            dipole_weight: usual.directivity.dipole_weight,
            sharpness: usual.directivity.sharpness,
            facing: Vec3::new(0.0, 0.0, -1.0),
            spread_deg: usual.spread_deg,
            air_absorption: usual.air_absorption,
            doppler: usual.doppler,
            room_span_m: 25.0,
        }
    }

    fn set_on(&self, encoder: &mut SourceEncoder) {
        let source = &mut encoder.source;
        source.set_position(AXES.position(self.offset_m.into()));
        source.set_gain(self.gain);
        source.set_occlusion(self.occlusion);
        source.set_directivity(Directivity {
            dipole_weight: self.dipole_weight,
            sharpness: self.sharpness,
        });
        source.set_facing(AXES.position(self.facing.into()));
        source.set_spread_deg(self.spread_deg);
        source.set_air_absorption(self.air_absorption);
        source.set_doppler(self.doppler);
        encoder.set_room_span_m(self.room_span_m);
    }
}

impl Default for SourceNode {
    fn default() -> Self {
        Self::at([0.0; 3])
    }
}

/// What a [`SourceNode`] is built with.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "bevy", derive(bevy_ecs::component::Component))]
#[non_exhaustive]
pub struct SourceConfig {
    /// The bus's, from 0 to 6; 3 by default. It must be that of the node that it feeds.
    pub order: Order,
    /// How it fades with distance.
    pub distance_law: DistanceLaw,
}

impl Default for SourceConfig {
    fn default() -> Self {
        Self {
            order: bus::default_order(),
            distance_law: DistanceLaw::default(),
        }
    }
}

impl SourceConfig {
    fn placement(&self) -> Placement {
        let mut placement = Placement::from([0.0; 3]);
        (placement.distance_law, placement.fade_in_seconds) = (self.distance_law, 0.0);
        placement
    }

    fn encoder(&self, stream: &StreamInfo) -> Result<SourceEncoder, SceneError> {
        SourceEncoder::new(
            self.order,
            stream.sample_rate.get().into(),
            &self.placement(),
        )
    }
}

impl AudioNode for SourceNode {
    type Configuration = SourceConfig;

    fn info(&self, config: &SourceConfig) -> Result<AudioNodeInfo, NodeError> {
        config.placement().check()?;
        let channels = ChannelConfig::new(ChannelCount::MONO, bus::channels(config.order)?);
        Ok(AudioNodeInfo::new()
            .debug_name("auricle_source")
            .channel_config(channels))
    }

    fn construct_processor(
        &self,
        config: &SourceConfig,
        context: ConstructProcessorContext,
    ) -> Result<impl AudioNodeProcessor, NodeError> {
        Ok(SourceProcessor {
            node: *self,
            config: *config,
            encoder: Some(config.encoder(context.stream_info)?),
            sounding_frames: 0,
        })
    }
}

struct SourceProcessor {
    node: SourceNode,
    config: SourceConfig,
    /// `None` on a stream whose rate is out of range.
    encoder: Option<SourceEncoder>,
    /// How much longer it sounds if its input stays silent.
    sounding_frames: usize,
}

impl AudioNodeProcessor for SourceProcessor {
    fn events(&mut self, _: &ProcInfo, events: &mut ProcEvents, _: &mut ProcExtra) {
        for patch in events.drain_patches::<SourceNode>() {
            self.node.apply(patch);
        }
    }

    fn process(
        &mut self,
        info: &ProcInfo,
        buffers: ProcBuffers,
        _: &mut ProcExtra,
    ) -> ProcessStatus {
        let has_input = !info.in_silence_mask.is_channel_silent(0);
        let has_sound = has_input || self.sounding_frames > 0;
        let (Some(encoder), [input], true) = (&mut self.encoder, buffers.inputs, has_sound) else {
            return ProcessStatus::ClearAllOutputs;
        };
        if self.sounding_frames == 0 {
            encoder.restart();
        }
        self.node.set_on(encoder);
        encoder.process(input, buffers.outputs);
        self.sounding_frames = match has_input {
            true => (encoder.tail_seconds() / info.sample_rate_recip) as usize,
            false => self.sounding_frames.saturating_sub(info.frames),
        };
        ProcessStatus::OutputsModified
    }

    fn new_stream(&mut self, stream: &StreamInfo, context: &mut ProcStreamCtx) {
        self.encoder = bus::or_logged(self.config.encoder(stream), context);
        self.sounding_frames = 0;
    }
}
