//! Measuring decoders and signals.

mod input_check;

pub use input_check::{Finding, InputCheck};
