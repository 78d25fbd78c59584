//! Functions of `f32` that give the same bits on every system.
//!
//! Each C library rounds its own differently, and the perceptual design magnifies that until two
//! systems' filters no longer null. Those of `f64` differ only in digits that the cast drops.

use realfft::num_complex::{Complex32, Complex64};

pub(crate) fn ln(value: f32) -> f32 {
    f64::from(value).ln() as f32
}

pub(crate) fn exp(value: f32) -> f32 {
    f64::from(value).exp() as f32
}

pub(crate) fn cis(radians: f64) -> Complex32 {
    narrowed(Complex64::cis(radians))
}

pub(super) fn narrowed(value: Complex64) -> Complex32 {
    Complex32::new(value.re as f32, value.im as f32)
}

/// The magnitude and the phase.
pub(crate) fn to_polar(value: Complex32) -> (f32, f32) {
    let (magnitude, radians) = Complex64::new(value.re.into(), value.im.into()).to_polar();
    (magnitude as f32, radians as f32)
}
