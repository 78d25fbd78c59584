//! Ambisonics to headphone stereo, through any SOFA file, with head tracking and no added latency.
//!
#![doc = include_str!("guide.md")]
#![deny(missing_docs)]
#![forbid(unsafe_code)]
// The toolbox is whole in every build. With all features on, none of it may be idle.
#![cfg_attr(not(feature = "default"), allow(dead_code, unused_imports))]

#[cfg(feature = "analysis")]
pub mod analysis;
mod design;
mod dsp;
#[cfg(feature = "encode")]
pub mod encode;
mod engine;
mod eq;
mod filters;
mod hrtf;
mod input;
#[doc(hidden)]
pub mod internal;
mod monitor;
mod progress;
#[doc(hidden)]
pub mod reading;
mod record;
mod room;
pub mod scene;
mod sh;
pub mod tracking;
mod words;

pub use design::{DesignError, DesignOptions, Method, Weighting};
pub use engine::{Decoder, DecoderConfig, DecoderControl, EngineError};
pub use eq::{EqError, EqProblem, EqWarning, HeadphoneEq};
pub use filters::{Ear, Filters, InvalidFilters};
pub use hrtf::{Coverage, Hrtf, HrtfInfo, HrtfWarning, InvalidHrtf, SofaError, SofaProblem};
pub use input::{ChannelOrder, Input, InputError, InputFormat, Speaker};
pub use monitor::InputEncoder;
pub use progress::{Cancelled, Progress};
pub use room::Room;
pub use sh::{
    Direction, HeadOrientation, Normalisation, Order, OrderOutOfRange, harmonics, rotation_matrix,
};
pub use words::ParseOptionError;
