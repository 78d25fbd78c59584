//! Real spherical harmonics.

use super::{Direction, Order};

/// The ACN/N3D gains that encode a plane wave from `direction`. W is 1.
///
/// ```
/// use auricle::{Direction, Order, harmonics};
/// let left = harmonics(Order::new(1)?, Direction::from_degrees(90.0, 0.0));
/// assert!((left[1] - 3f64.sqrt()).abs() < 1e-12);
/// # Ok::<(), auricle::OrderOutOfRange>(())
/// ```
pub fn harmonics(order: Order, direction: Direction) -> Vec<f64> {
    let mut gains = vec![0.0; order.channels()];
    harmonics_into(direction, &mut gains);
    gains
}

/// Fills `gains`, which holds (N + 1)² values for any N: encoders fit above order 7.
///
/// Ahrens 2022, eq. 29, times sqrt(4π); its (-1)^m cancels the one in the Legendre function.
/// The recurrences are polynomials in x, y and z, so the poles need no special case.
pub(crate) fn harmonics_into(direction: Direction, gains: &mut [f64]) {
    let [x, y, z] = direction.to_vector();
    let degrees = gains.len().isqrt();
    let (mut cos, mut sin) = (1.0, 0.0);
    for m in 0..degrees {
        if m > 0 {
            let step = sectoral_step(m);
            (cos, sin) = (step * (cos * x - sin * y), step * (sin * x + cos * y));
        }
        let (mut legendre, mut below) = (1.0, 0.0);
        for n in m..degrees {
            if n > m {
                let (of_last, of_below) = legendre_step(n, m);
                (legendre, below) = (of_last * z * legendre - of_below * below, legendre);
            }
            gains[n * n + n - m] = legendre * sin;
            gains[n * n + n + m] = legendre * cos;
        }
    }
}

/// The N3D factor from degree and index m - 1 to m, for m > 0.
pub(super) fn sectoral_step(m: usize) -> f64 {
    let two_m = 2.0 * m as f64;
    let for_sine_and_cosine = if m == 1 { 2.0 } else { 1.0 };
    (for_sine_and_cosine * (two_m + 1.0) / two_m).sqrt()
}

/// a and b of the normalised recurrence P(n) = a z P(n - 1) - b P(n - 2), for n > m.
pub(super) fn legendre_step(n: usize, m: usize) -> (f64, f64) {
    let factor = |n: usize| ((4 * n * n - 1) as f64 / (n * n - m * m) as f64).sqrt();
    let of_below = if n > m + 1 {
        factor(n) / factor(n - 1)
    } else {
        0.0
    };
    (factor(n), of_below)
}
