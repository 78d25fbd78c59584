//! Ambisonic orders and ACN channel numbers.

use std::fmt;
use std::str::FromStr;

use crate::words::ParseOptionError;

/// The channels of the highest order.
pub(crate) const MAX_CHANNELS: usize = Order::MAX.channels();

/// An order above 7 was asked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("order {0} is not supported; use 0 to 7")]
pub struct OrderOutOfRange(usize);

/// An ambisonic order, from 0 to 7.
///
/// ```
/// use auricle::Order;
/// assert_eq!(Order::new(3)?.channels(), 16);
/// assert_eq!(Order::fitting(10), Some(Order::new(2)?));
/// # Ok::<(), auricle::OrderOutOfRange>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Order(u8);

impl Order {
    /// Order 0: W alone.
    pub const MIN: Self = Self(0);
    /// Order 7: 64 channels.
    pub const MAX: Self = Self(7);

    /// Checks that `order` is at most 7.
    pub const fn new(order: usize) -> Result<Self, OrderOutOfRange> {
        if order <= Self::MAX.get() {
            Ok(Self(order as u8))
        } else {
            Err(OrderOutOfRange(order))
        }
    }

    /// The highest order that fits in so many channels, or `None` for no channels.
    pub fn fitting(channels: usize) -> Option<Self> {
        let order = channels.isqrt().checked_sub(1)?;
        Some(Self::new(order).unwrap_or(Self::MAX))
    }

    /// The order as a number.
    pub const fn get(self) -> usize {
        self.0 as usize
    }

    /// (N + 1)².
    pub const fn channels(self) -> usize {
        (self.get() + 1) * (self.get() + 1)
    }
}

impl fmt::Display for Order {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl FromStr for Order {
    type Err = ParseOptionError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let order = text.parse().ok().and_then(|order| Self::new(order).ok());
        order.ok_or_else(|| ParseOptionError {
            option: "order",
            given: text.into(),
            choices: format!("a whole number from {} to {}", Self::MIN, Self::MAX),
        })
    }
}

/// The n and m of channel `acn` = n² + n + m.
pub(crate) const fn degree_and_index(acn: usize) -> (usize, isize) {
    let n = acn.isqrt();
    (n, acn as isize - (n * n + n) as isize)
}
