//! What Auricle's own plugin and command share with the library. None of it is promised to last.

pub use crate::dsp::{Ramp, fade_frames, lock, smoothstep};
