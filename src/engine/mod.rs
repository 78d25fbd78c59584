//! The real-time path. It knows harmonics and [`Filters`](crate::Filters), and nothing of files or design.
//!
//! ```text
//! input_stage -> adaptive -> reverb -> rotator -> convolver -> + -> room's tone -> + -> EQ -> gain
//!      |            \-> its correction ------------------------/                   |
//!      \-> head_locked ------------------------------------------------------------/
//! ```

mod adaptive;
mod bank;
mod bus;
mod chain;
mod control;
mod convolver;
mod decoder;
mod equaliser;
mod head_locked;
mod input_matrix;
mod input_stage;
mod intake;
mod layout;
mod mixer;
mod normaliser;
mod reverb;
mod rotator;
mod shortcut;
mod smoother;
#[cfg(test)]
mod tests;

pub(crate) use bus::Weights;
pub use control::{DecoderConfig, DecoderControl, EngineError};
pub use decoder::Decoder;
pub(crate) use equaliser::EqFilters;
pub(crate) use input_matrix::{InputPlan, StandaloneMatrix};
pub(crate) use intake::admit;
pub(crate) use mixer::{MIXER_STRIDE, Mix};
pub(crate) use reverb::{
    BEAMS, DIFFUSER_LINES, FEEDBACK_LINES, PATHS, RETURN_CHANNELS, ROOM_LEVELS_DB, RoomPlan,
    SEND_CHANNELS, SendReverb, SendReverbControl, TONE_BANDS, Tap, ToneTable, ToneWeights,
    room_response, tone_poles,
};
