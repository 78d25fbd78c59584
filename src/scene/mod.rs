//! Positioned sounds and ambisonic beds around a listener, for games.
//!
//! The game thread holds a [`Scene`], and the audio thread its [`Processor`]. Positions are in
//! metres, with x front, y left and z up; [`Axes`] converts those of a y-up engine.

mod axes;
mod config;
mod handle;
#[cfg(feature = "sofa")]
mod head_swap;
mod panner;
mod processor;
mod sound;
mod source;
mod voice;

pub use axes::Axes;
pub use config::{SceneConfig, SceneError};
pub use handle::Scene;
#[cfg(feature = "sofa")]
pub use head_swap::HeadSwap;
pub use processor::Processor;
pub use sound::{Clip, Sound};
pub use source::{Bed, DistanceLaw, Placement, Source};

/// The most frames between two updates of the sources' gains.
const STEP_FRAMES: usize = 128;
