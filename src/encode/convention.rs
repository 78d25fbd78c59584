//! Complex coefficients under other definitions, converted to ours.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use super::EncodeError;
use crate::dsp::Complex64;
use crate::sh::degree_and_index;

/// The five sets of definitions in Table 1 of Ahrens 2022, "Binaural Audio Rendering in the
/// Spherical Harmonic Domain". All have orthonormal harmonics, and all but the last take the
/// forward Fourier transform with e^(-iωt).
///
/// ```
/// use auricle::encode::Convention;
/// // A unit plane wave has a first coefficient of 1 / sqrt(4π) in row 2, and W = 1 here.
/// let first = [0.5 / std::f64::consts::PI.sqrt(), 0.0];
/// let [real, imaginary] = Convention::Row2.to_n3d(&[first])?[0];
/// assert!((real - 1.0).abs() < 1e-12 && imaginary == 0.0);
/// # Ok::<(), auricle::encode::EncodeError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Convention {
    /// Gumerov and Duraiswami's complex harmonics (eq. 4) and directions of propagation. The
    /// field is the plain sum of S jₙ Y.
    Row1,
    /// As row 1, but the field is the sum of 4π i⁻ⁿ S jₙ Y.
    Row2,
    /// As row 2, with Williams's complex harmonics (eq. 27), which are also SciPy's.
    Row3,
    /// Real harmonics (eq. 29) and directions of incidence: the sum of 4π iⁿ S jₙ Y. This is
    /// ours, but for a factor of sqrt(4π).
    Row4,
    /// As row 4, under a forward transform with e^(+iωt): the sum of 4π i⁻ⁿ S jₙ Y.
    Row5,
}

impl Convention {
    /// Converts the coefficients of one positive frequency to the spectrum, under e^(-iωt), of
    /// ACN/N3D signals with W = 1. An inverse real FFT over frequency then gives those signals.
    ///
    /// Each value is `[real, imaginary]`, and that of order n and index m is at n² + n + m.
    /// Any order will do.
    pub fn to_n3d(self, coefficients: &[[f64; 2]]) -> Result<Vec<[f64; 2]>, EncodeError> {
        let count = coefficients.len();
        if count == 0 || count.isqrt().pow(2) != count {
            return Err(EncodeError::CoefficientCount(count));
        }
        let convert = |acn: usize| {
            let (n, m) = degree_and_index(acn);
            let given = |m: isize| {
                let [real, imaginary] = coefficients[(n * n + n).wrapping_add_signed(m)];
                Complex64::new(real, imaginary)
            };
            // Turning propagation into incidence costs (-1)^n: eq. 25.
            let reversal = (-1f64).powi(n as i32);
            let row_4 = match self {
                Self::Row1 => {
                    to_real(m, given) * Complex64::I.powi(n as i32) / (4.0 * PI) * reversal
                }
                Self::Row2 => to_real(m, given) * reversal,
                // Eq. 27 is eq. 4 times (-1)^m for positive m, and the same for the rest.
                Self::Row3 => to_real(m, |m| given(m) * (-1f64).powi(m.max(0) as i32)) * reversal,
                Self::Row4 => given(m),
                Self::Row5 => given(m).conj(),
            };
            let ours = row_4 * (4.0 * PI).sqrt();
            [ours.re, ours.im]
        };
        Ok((0..count).map(convert).collect())
    }
}

/// The coefficient of the real harmonic `m` (eq. 29), from those of the complex ones (eq. 4).
fn to_real(m: isize, complex: impl Fn(isize) -> Complex64) -> Complex64 {
    match m {
        0 => complex(0),
        1.. => (complex(m) + complex(-m)) * FRAC_1_SQRT_2,
        _ => (complex(-m) - complex(m)) * Complex64::I * FRAC_1_SQRT_2,
    }
}
