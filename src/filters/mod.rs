//! What design hands to the engine.

mod framing;
mod head_table;

use std::ops::RangeInclusive;
use std::sync::Arc;

pub(crate) use framing::Framing;
pub(crate) use head_table::HeadTable;

use crate::sh::Order;

/// The rates at which filters are designed and played.
pub(crate) const SAMPLE_RATES_HZ: RangeInclusive<f64> = 8_000.0..=384_000.0;

/// The orders that adaptive decoding corrects. Higher ones have little left to gain.
pub(crate) const ADAPTIVE_ORDERS: RangeInclusive<Order> = match (Order::new(1), Order::new(3)) {
    (Ok(lowest), Ok(highest)) => lowest..=highest,
    _ => unreachable!(),
};

/// One of the listener's ears. As a number, left is 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Ear {
    /// The first output.
    Left,
    /// The second output.
    Right,
}

impl Ear {
    /// Left, then right.
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];
}

/// Why responses do not make a set of [`Filters`].
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum InvalidFilters {
    /// The rate is out of range.
    #[error("a sample rate of {0} Hz is not supported; use 8000 to 384000 Hz")]
    SampleRate(f64),
    /// The samples do not divide into two equal responses per channel.
    #[error("{samples} samples do not divide into {responses} responses; give two per channel")]
    Length {
        /// How many were given.
        samples: usize,
        /// How many responses the order needs.
        responses: usize,
    },
    /// A sample is NaN or infinite.
    #[error("a filter holds NaN or infinity; give finite samples")]
    NotFinite,
}

/// An impulse response from each ACN/N3D channel to each ear. Cloning is cheap.
///
/// An ear's signal is the plain sum, over channels, of the channel convolved with its response.
#[derive(Debug, Clone, PartialEq)]
pub struct Filters(pub(crate) Arc<Responses>);

#[derive(Debug, PartialEq)]
pub(crate) struct Responses {
    order: Order,
    sample_rate_hz: f64,
    samples: Vec<f32>,
    is_adaptive: bool,
    /// What adaptive filters of [`ADAPTIVE_ORDERS`] are corrected towards.
    head_table: Option<HeadTable>,
}

impl Filters {
    /// Takes responses of one length, end to end: ACN 0 left, ACN 0 right, ACN 1 left, and so on.
    pub fn from_responses(
        order: Order,
        sample_rate_hz: f64,
        samples: Vec<f32>,
    ) -> Result<Self, InvalidFilters> {
        let responses = 2 * order.channels();
        if !SAMPLE_RATES_HZ.contains(&sample_rate_hz) {
            return Err(InvalidFilters::SampleRate(sample_rate_hz));
        }
        if samples.is_empty() || !samples.len().is_multiple_of(responses) {
            return Err(InvalidFilters::Length {
                samples: samples.len(),
                responses,
            });
        }
        if !samples.iter().all(|sample| sample.is_finite()) {
            return Err(InvalidFilters::NotFinite);
        }
        Ok(Self(Arc::new(Responses {
            order,
            sample_rate_hz,
            samples,
            is_adaptive: false,
            head_table: None,
        })))
    }

    /// The same responses, for an adaptive decoder.
    pub(crate) fn made_adaptive(&self, head_table: Option<HeadTable>) -> Self {
        Self(Arc::new(Responses {
            samples: self.0.samples.clone(),
            is_adaptive: true,
            head_table,
            ..*self.0
        }))
    }

    pub(crate) fn is_adaptive(&self) -> bool {
        self.0.is_adaptive
    }

    pub(crate) fn head_table(&self) -> Option<&HeadTable> {
        self.0.head_table.as_ref()
    }

    /// The length that design gives by default: 256 taps at 48 kHz, and in proportion elsewhere.
    pub fn default_taps(sample_rate_hz: f64) -> usize {
        (256.0 * sample_rate_hz / 48_000.0).round() as usize
    }

    /// The ambisonic order that the filters decode.
    pub fn order(&self) -> Order {
        self.0.order
    }

    /// The rate at which they must be played.
    pub fn sample_rate_hz(&self) -> f64 {
        self.0.sample_rate_hz
    }

    /// The length of each response.
    pub fn taps(&self) -> usize {
        self.0.samples.len() / (2 * self.0.order.channels())
    }

    /// The response from channel `acn` to one ear.
    ///
    /// # Panics
    /// If `acn` is not below `self.order().channels()`.
    pub fn response(&self, acn: usize, ear: Ear) -> &[f32] {
        let taps = self.taps();
        &self.0.samples[(2 * acn + ear as usize) * taps..][..taps]
    }
}
