//! Adaptive decoding: the fixed filters, plus a correction for the strongest directions in each band.
//!
//! ```text
//! field -> delay -> (room, rotator, convolver) ---------------> + -> ears
//!            \-> spectra -> finder -> corrector -> overlap-add -/
//! ```
//!
//! Directions are found in the world, and turned with the head only as the correction is made.
//! Sixteen bands are worked on at once, each in its own lane of a [`Wide`](crate::dsp::Wide).

mod bands;
mod corrector;
mod delay;
mod finder;
mod found;
mod model;
mod search;
mod stage;
mod transform;

pub(super) use found::MOST_FOUND_DIRECTIONS;
pub(super) use model::Model;
pub(super) use stage::AdaptiveStage;
