//! Ambisonics to headphone stereo, through any SOFA file, with head tracking and no added latency.

#![deny(missing_docs)]
#![forbid(unsafe_code)]

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

pub mod analysis;
mod design;
mod dsp;
pub mod encode;
mod engine;
mod eq;
mod filters;
mod hrtf;
#[doc(hidden)]
pub mod internal;
mod progress;
#[doc(hidden)]
pub mod reading;
mod record;
pub mod scene;
mod sh;
pub mod tracking;

pub use design::{DesignError, DesignOptions, Method, Weighting};
pub use engine::{Decoder, DecoderConfig, DecoderControl, EngineError};
pub use eq::{EqError, EqProblem, EqWarning, HeadphoneEq};
pub use filters::{Ear, Filters, InvalidFilters};
pub use hrtf::{Coverage, Hrtf, HrtfInfo, HrtfWarning, SofaError, SofaProblem};
pub use progress::{Cancelled, Progress};
pub use sh::{
    Direction, HeadOrientation, Normalisation, Order, OrderOutOfRange, harmonics, rotation_matrix,
};
