//! The room's real-time half. It listens to the sound field before the rotator, and adds its
//! reflections there, so they stay fixed in the world.

mod lines;
mod network;
mod plan;
mod send;
mod stage;
mod tone;

pub(super) use network::Network;
pub(crate) use network::impulse_response as room_response;
pub(crate) use plan::{
    BEAMS, DIFFUSER_LINES, FEEDBACK_LINES, PATHS, RETURN_CHANNELS, RoomPlan, SEND_CHANNELS, Tap,
};
pub(crate) use send::{SendReverb, SendReverbControl};
pub(super) use stage::RoomStage;
pub(crate) use tone::{ROOM_LEVELS_DB, TONE_BANDS, ToneTable, ToneWeights, tone_poles};
