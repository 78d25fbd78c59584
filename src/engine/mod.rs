//! The real-time path. It knows harmonics and [`Filters`](crate::Filters), and nothing of files or design.
//!
//! input -> `intake` -> `rotator` (or `head_locked`) -> `convolver` -> `equaliser` -> gain

mod aligned;
mod bank;
mod control;
mod convolver;
mod decoder;
mod equaliser;
mod handover;
mod head_locked;
mod intake;
mod lanes;
mod layout;
mod matrix;
mod mixer;
mod ramp;
mod rotator;
mod smoother;
#[cfg(test)]
mod tests;
mod transform;

pub(crate) use aligned::Aligned;
pub use control::{DecoderConfig, DecoderControl, EngineError};
pub use decoder::Decoder;
pub(crate) use equaliser::EqFilters;
pub(crate) use intake::admit;
pub(crate) use lanes::{Kernel, as_fn_once, with_lanes};
pub(crate) use matrix::MatrixConvolver;
pub(crate) use mixer::{MIXER_STRIDE, Mix};
pub(crate) use ramp::{Ramp, fade_frames};
pub(crate) use smoother::Cadence;
