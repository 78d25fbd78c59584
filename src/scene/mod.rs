//! Positioned sounds and ambisonic beds around a listener, for games.
//!
//! The game thread holds a [`Scene`], and the audio thread its [`Processor`]. Positions are in
//! metres, with x front, y left and z up; [`Axes`] converts those of a y-up engine.
//!
//! ```
//! use auricle::scene::{Clip, Scene, SceneConfig};
//!
//! let (mut scene, mut processor) = Scene::new(&SceneConfig::new(48_000.0))?;
//! let buzz: Vec<f32> = (0..240).map(|frame| frame as f32 / 480.0 - 0.25).collect();
//! let mut bee = scene.add_source(Clip::looped(buzz), [0.0, 2.0, 0.0])?;
//! bee.set_position([1.0, 2.0, 0.5]);
//!
//! // In the audio callback:
//! let mut stereo = [0.0; 2 * 512];
//! processor.process_interleaved(&mut stereo);
//! assert!(stereo.iter().any(|&sample| sample != 0.0));
//! # Ok::<(), auricle::scene::SceneError>(())
//! ```

mod axes;
mod config;
mod handle;
mod head_swap;
mod panner;
mod processor;
mod sound;
mod source;
mod voice;

pub use axes::Axes;
pub use config::{SceneConfig, SceneError};
pub use handle::Scene;
pub use head_swap::HeadSwap;
pub use processor::Processor;
pub use sound::{Clip, Sound};
pub use source::{Bed, DistanceLaw, Placement, Source};

/// The most frames between two updates of the sources' gains.
const STEP_FRAMES: usize = 128;
