//! The real-time path. It knows harmonics and [`Filters`](crate::Filters), and nothing of files or design.
//!
//! input -> `intake` -> `rotator` (or `head_locked`) -> `convolver` -> `equaliser` -> gain

mod bank;
mod control;
mod convolver;
mod decoder;
mod equaliser;
mod head_locked;
mod intake;
mod layout;
mod mixer;
mod rotator;
mod smoother;
#[cfg(test)]
mod tests;

pub use control::{DecoderConfig, DecoderControl, EngineError};
pub use decoder::Decoder;
pub(crate) use equaliser::EqFilters;
pub(crate) use intake::admit;
pub(crate) use mixer::{MIXER_STRIDE, Mix};
