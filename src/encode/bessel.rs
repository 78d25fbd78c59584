//! Spherical Bessel and Hankel functions, for all orders at once.

use crate::dsp::Complex64;

/// j_n(x) for n below `count`, and x ≥ 0.
pub(super) fn bessel(x: f64, count: usize) -> Vec<f64> {
    // The upward recurrence is stable only while n < x. From there on, the ratios
    // j_n / j_(n-1) come down from far above as a continued fraction.
    let rising = count.min(x as usize + 1);
    let mut values = vec![0.0; count];
    if rising < count {
        let mut ratio = 0.0;
        for n in (rising..count + 16 + 3 * count.isqrt()).rev() {
            ratio = x / ((2 * n + 1) as f64 - x * ratio);
            if n < count {
                values[n] = ratio;
            }
        }
    }
    let mut below = x.cos() / x;
    let mut current = 1.0 + sinc_minus_one(x);
    for (n, value) in values.iter_mut().enumerate() {
        if n >= rising {
            current *= *value;
        } else if n > 0 {
            (current, below) = ((2 * n - 1) as f64 / x * current - below, current);
        }
        *value = current;
    }
    values
}

/// j_n'(x), from values that reach to n + 1.
pub(super) fn derivative(values: &[f64], n: usize) -> f64 {
    (n as f64 * values[n.saturating_sub(1)] - (n + 1) as f64 * values[n + 1]) / (2 * n + 1) as f64
}

/// j_n(x) / x for n > 0, from values that reach to n + 1. It is finite at x = 0.
pub(super) fn over_argument(values: &[f64], n: usize) -> f64 {
    (values[n - 1] + values[n + 1]) / (2 * n + 1) as f64
}

/// j_0(x) - 1, to full relative precision near 0.
pub(super) fn sinc_minus_one(x: f64) -> f64 {
    let square = x * x;
    if square < 0.01 {
        -square / 6.0 * (1.0 - square / 20.0 * (1.0 - square / 42.0 * (1.0 - square / 72.0)))
    } else {
        x.sin() / x - 1.0
    }
}

/// h_n(x) of the second kind and its derivative, for n from 0 up, and x > 0.
pub(super) fn hankel(x: f64) -> impl Iterator<Item = (Complex64, Complex64)> {
    let mut below = Complex64::cis(-x) / x;
    let mut current = below * Complex64::I;
    (0u32..).map(move |n| {
        let n = f64::from(n);
        let pair = (current, below - current * ((n + 1.0) / x));
        (current, below) = (current * ((2.0 * n + 1.0) / x) - below, current);
        pair
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_addition_theorem_holds_from_zero_to_large_arguments() {
        for x in [
            0.0,
            1e-7,
            0.09,
            0.99,
            1.0,
            std::f64::consts::PI,
            4.4934,
            37.7,
            410.3,
        ] {
            let values = bessel(x, x as usize + 60);
            let terms = values.iter().enumerate();
            let sum: f64 = terms.map(|(n, j)| (2 * n + 1) as f64 * j * j).sum();
            assert!((sum - 1.0).abs() < 1e-12, "{x}: {sum}");
        }
    }

    #[test]
    fn the_wronskian_ties_bessel_to_hankel() {
        for x in [0.003, 0.7, 3.2, 8.9, 11.5, 60.1] {
            let values = bessel(x, 13);
            for (n, (h, h_derivative)) in hankel(x).take(12).enumerate() {
                let wronskian = h_derivative * values[n] - h * derivative(&values, n);
                assert!(
                    (wronskian * x * x + Complex64::I).norm() < 1e-10,
                    "{x}, {n}"
                );
            }
        }
    }
}
