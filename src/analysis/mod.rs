//! Measuring decoders and signals.

mod accuracy;
mod input_check;

pub use accuracy::{Comparison, Cues, HorizonPoint, Measures, compare, measure};
pub use input_check::{Finding, InputCheck, Suspicion};
