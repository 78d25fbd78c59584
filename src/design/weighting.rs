//! Gains that taper the higher orders.

use super::Weighting;
use crate::dsp::Matrix;
use crate::sh::{Order, degree_and_index};

/// Scales each channel, a row of `filters`, by the gain of its degree.
pub(super) fn apply(weighting: Weighting, order: Order, filters: &mut Matrix) {
    let gains = match weighting {
        Weighting::None => return,
        Weighting::MaxRe => max_re(order.get()),
        Weighting::InPhase => in_phase(order.get()),
    };
    for (acn, row) in filters.iter_rows_mut().enumerate() {
        let gain = gains[degree_and_index(acn).0] as f32;
        row.iter_mut().for_each(|value| *value *= gain);
    }
}

/// P_n(r), where r, the length of the energy vector, is the largest root of P_(N+1).
fn max_re(order: usize) -> Vec<f64> {
    // Newton's method, from the right of every root.
    let mut root = 0.99;
    for _ in 0..20 {
        let p = legendre(order + 1, root);
        let derivative =
            (order + 1) as f64 * (p[order] - root * p[order + 1]) / (1.0 - root * root);
        root -= p[order + 1] / derivative;
    }
    legendre(order, root)
}

/// N! (N + 1)! / ((N + n + 1)! (N - n)!), which makes a source (1 + cos)^N.
fn in_phase(order: usize) -> Vec<f64> {
    let step = |n: usize| (order + 1 - n) as f64 / (order + 1 + n) as f64;
    (0..=order).map(|n| (0..=n).map(step).product()).collect()
}

/// P_0(x) to P_degree(x).
fn legendre(degree: usize, x: f64) -> Vec<f64> {
    let mut p = vec![1.0, x];
    for n in 1..degree {
        p.push(((2 * n + 1) as f64 * x * p[n] - n as f64 * p[n - 1]) / (n + 1) as f64);
    }
    p.truncate(degree + 1);
    p
}
