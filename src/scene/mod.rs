//! Positioned sounds and ambisonic beds around a listener, for games.
//!
//! The game thread holds a [`Scene`], and the audio thread its [`Processor`]. Positions are in
//! metres, with x front, y left and z up; [`Axes`] converts those of a game engine.

mod axes;
mod config;
mod doppler;
mod effects;
mod emitter;
mod encoder;
mod handle;
mod head_swap;
mod motion;
mod muffler;
mod panner;
mod placement;
mod processor;
mod room;
mod sound;
mod source;
mod stream;
mod voice;

pub use axes::Axes;
pub use config::{SceneConfig, SceneError};
pub use effects::Directivity;
#[doc(hidden)]
pub use encoder::SourceEncoder;
pub use handle::Scene;
pub use head_swap::HeadSwap;
pub use placement::{DistanceLaw, Placement};
pub use processor::Processor;
pub use sound::{Clip, Sound};
pub use source::{Bed, Source};
pub use stream::Feed;

/// The most frames between two updates of the sources' gains.
const STEP_FRAMES: usize = 128;
