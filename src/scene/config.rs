//! A scene's settings, and what it may refuse.

use std::ops::RangeInclusive;

use crate::design::{DesignError, Method};
use crate::engine::EngineError;
use crate::hrtf::{Hrtf, SofaError};
use crate::sh::{Normalisation, Order};
use crate::tracking::TrackedHead;

/// What a [`Scene`](super::Scene) is built with.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SceneConfig {
    /// The rate of the output, from 8 to 384 kHz. Sounds are at this rate unless they say otherwise.
    pub sample_rate_hz: f64,
    /// The order at which the scene is mixed; 3 by default. Higher is sharper, and costs more.
    pub order: Order,
    /// How many sources and beds may play at once; 256 by default.
    pub max_sounds: usize,
    /// The head to start with; the built-in one by default. As in the plugin and the command, it
    /// plays in its [`compact`](Hrtf::compact) form.
    pub head: Hrtf,
    /// How heads become filters. [`Method::MagLs`] starts sooner than the default.
    pub method: Method,
    /// A head tracker's pose, which turns the head on the listener's body; none by default. It is
    /// read on the audio thread, so it does not wait for the game's next frame.
    pub tracked_head: Option<TrackedHead>,
}

impl SceneConfig {
    /// The defaults, at a sample rate.
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            sample_rate_hz,
            order: Order::new(3).unwrap_or(Order::MAX),
            max_sounds: 256,
            head: Hrtf::built_in(),
            method: Method::default(),
            tracked_head: None,
        }
    }
}

/// Why a scene could not be built or changed. It plays on as it was.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SceneError {
    /// The bytes are not a usable head.
    #[error(transparent)]
    Sofa(#[from] SofaError),
    /// Filters could not be designed, or a newer head took the place of this one.
    #[error(transparent)]
    Design(#[from] DesignError),
    /// The engine refused its settings.
    #[error(transparent)]
    Engine(#[from] EngineError),
    /// The system would not start a thread to load the head.
    #[error("no thread could be started to load the head ({0}); try again later")]
    Thread(#[source] std::io::Error),
    /// As many sounds play as there is room for.
    #[error("{0} sounds are playing; remove one, or raise max_sounds")]
    Full(usize),
    /// A position, gain or distance law is NaN, infinite or out of range.
    #[error("the {0} is not usable; give finite numbers, and a distance above 0")]
    Value(&'static str),
    /// A bed's channels are not a whole order.
    #[error(
        "{channels} channels are not a whole order of {normalisation}; give 1, 4, 9... up to {}",
        normalisation.max_order().channels()
    )]
    BedChannels {
        /// How many it was said to have.
        channels: usize,
        /// What it was said to be.
        normalisation: Normalisation,
    },
    /// A setting is NaN or outside its range.
    #[error("the {name} is {value}; give {} to {}", range.start(), range.end())]
    Range {
        /// Which setting.
        name: &'static str,
        /// What it was given.
        value: f32,
        /// What it takes.
        range: RangeInclusive<f32>,
    },
}

impl SceneError {
    pub(super) fn check(
        name: &'static str,
        value: f32,
        range: RangeInclusive<f32>,
    ) -> Result<(), Self> {
        match range.contains(&value) {
            true => Ok(()),
            false => Err(Self::Range { name, value, range }),
        }
    }
}
