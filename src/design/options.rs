//! What can be asked of design, and why it may refuse.

use std::ops::RangeInclusive;

use crate::filters::{Filters, SAMPLE_RATES_HZ};
use crate::progress::Cancelled;
use crate::sh::Order;
use crate::words::words;

/// Shorter filters would cut off the far ear.
const SHORTEST_FILTER_MS: f64 = 1.0;
const MOST_TAPS: usize = 16_384;

/// How measurements become filters. All cost the same to play.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Method {
    /// Optimised for what ears judge: levels in auditory bands, and the differences of level and
    /// time between the ears. The most accurate, and the slowest to design.
    #[default]
    Perceptual,
    /// Least squares in the bass; above it, least squares on magnitudes alone.
    MagLs,
    /// Least squares at every frequency.
    Ls,
    /// The classic decode to virtual loudspeakers.
    Speakers,
}

words!(
    Method,
    "method",
    Perceptual = "perceptual",
    MagLs = "magls",
    Ls = "ls",
    Speakers = "speakers"
);

/// A taper of the higher orders, which trades sharpness for smaller side lobes. W keeps its gain.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Weighting {
    /// Every order at full gain.
    #[default]
    None,
    /// Concentrates the most energy towards the source.
    MaxRe,
    /// No side lobes at all.
    InPhase,
}

words!(
    Weighting,
    "weighting",
    None = "none",
    MaxRe = "max-re",
    InPhase = "in-phase"
);

/// What [`Filters::design`] is to make.
///
/// ```
/// use auricle::{DesignOptions, Method, Order, Weighting};
/// let mut options = DesignOptions::new(Order::new(3)?, 48_000.0);
/// options.weighting = Weighting::MaxRe;
/// assert!(options.check().is_err(), "the default method takes no weighting");
/// options.method = Method::Ls;
/// assert!(options.check().is_ok());
/// # Ok::<(), auricle::OrderOutOfRange>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct DesignOptions {
    /// The ambisonic order to decode.
    pub order: Order,
    /// The rate at which the filters will be played, from 8 to 384 kHz.
    pub sample_rate_hz: f64,
    /// How to fit them.
    pub method: Method,
    /// For [`Method::Ls`] and [`Method::Speakers`] only.
    pub weighting: Weighting,
    /// For [`Method::MagLs`] only: give a diffuse field the head's own levels and interaural
    /// coherence.
    pub covariance: bool,
    /// Keep the head as measured: no diffuse-field equalisation, bass extension or set loudness.
    pub raw: bool,
    /// The length of the filters, from 1 ms to 16,384 taps. `None` is [`Filters::default_taps`].
    pub taps: Option<usize>,
    /// Make filters for [adaptive decoding](crate::DecoderConfig::adaptive). The responses are the
    /// same; at orders 1 to 3 they carry a table of the head, of about 4 MB.
    pub adaptive: bool,
}

impl DesignOptions {
    /// The defaults: [`Method::Perceptual`], equalised, at the default length.
    pub fn new(order: Order, sample_rate_hz: f64) -> Self {
        Self {
            order,
            sample_rate_hz,
            method: Method::default(),
            weighting: Weighting::default(),
            covariance: false,
            raw: false,
            taps: None,
            adaptive: false,
        }
    }

    /// Refuses what design would refuse, at no cost.
    pub fn check(&self) -> Result<(), DesignError> {
        let (method, sample_rate_hz) = (self.method, self.sample_rate_hz);
        if !SAMPLE_RATES_HZ.contains(&sample_rate_hz) {
            return Err(DesignError::SampleRate(sample_rate_hz));
        }
        if self.weighting != Weighting::None && !matches!(method, Method::Ls | Method::Speakers) {
            return Err(DesignError::Weighting(method));
        }
        if self.covariance && method != Method::MagLs {
            return Err(DesignError::Covariance(method));
        }
        let taps = self.filter_taps();
        let allowed = (SHORTEST_FILTER_MS * sample_rate_hz / 1000.0).ceil() as usize..=MOST_TAPS;
        if !allowed.contains(&taps) {
            return Err(DesignError::Taps { taps, allowed });
        }
        Ok(())
    }

    pub(super) fn filter_taps(&self) -> usize {
        self.taps
            .unwrap_or_else(|| Filters::default_taps(self.sample_rate_hz))
    }
}

/// Why no filters were designed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DesignError {
    /// The rate is out of range.
    #[error("a sample rate of {0} Hz is not supported; use 8000 to 384000 Hz")]
    SampleRate(f64),
    /// The length is out of range.
    #[error(
        "filters of {taps} taps are not supported; at this sample rate use {} to {}",
        allowed.start(),
        allowed.end()
    )]
    Taps {
        /// What was asked for.
        taps: usize,
        /// What works at the rate that was asked for.
        allowed: RangeInclusive<usize>,
    },
    /// A weighting was given to a method that takes none.
    #[error("the method {0} takes no weighting; use ls or speakers, or leave the weighting out")]
    Weighting(Method),
    /// The covariance constraint was given to another method than MagLS.
    #[error(
        "the method {0} takes no covariance constraint; use magls, or leave the constraint out"
    )]
    Covariance(Method),
    /// The head has nothing that filters of this rate could hold.
    #[error("the responses of {0} have no usable sound at this sample rate; use another head")]
    Unusable(String),
    /// [`Progress::cancel`](crate::Progress::cancel) was called.
    #[error("the design was cancelled")]
    Cancelled,
}

impl From<Cancelled> for DesignError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}
