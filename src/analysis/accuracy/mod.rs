//! How well filters reproduce the head that they were made from.
//!
//! A plane wave from each measured direction goes through the filters, and what reaches the ears is
//! compared with the measurement. `measures` boils that down to a few numbers, and `comparison`
//! lays it out over frequency and azimuth.

mod comparison;
mod cues;
mod measures;
mod trial;

pub use comparison::{Comparison, compare};
pub use cues::{Cues, HorizonPoint};
pub use measures::{Measures, measure};
