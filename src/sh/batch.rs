//! Harmonics of many directions at once, for the audio thread.

use pulp::Simd;

use super::harmonics::{legendre_step, sectoral_step};
use super::{MAX_CHANNELS, Order, degree_and_index};

/// The directions in one batch: a whole number of vectors in every instruction set.
pub(crate) const BATCH: usize = 16;

/// The recurrences of [`harmonics`](super::harmonics), with their factors worked out beforehand.
#[derive(Clone)]
pub(crate) struct BatchHarmonics {
    /// For the channels with m >= 0: the sectoral step where n = m, the Legendre steps elsewhere.
    factors: [[f32; 2]; MAX_CHANNELS],
    pub order: Order,
}

impl BatchHarmonics {
    pub fn new(order: Order) -> Self {
        let factors = std::array::from_fn(|acn| match degree_and_index(acn) {
            (0, _) | (_, ..0) => [0.0; 2],
            (n, m) if n == m as usize => [sectoral_step(n) as f32, 0.0],
            (n, m) => <[f64; 2]>::from(legendre_step(n, m as usize)).map(|factor| factor as f32),
        });
        Self { factors, order }
    }

    /// `gains[acn][i]` for the unit vectors `(x[i], y[i], z[i])`.
    #[inline(always)]
    pub fn evaluate<S: Simd>(
        &self,
        simd: S,
        [x, y, z]: &[[f32; BATCH]; 3],
        gains: &mut [[f32; BATCH]; MAX_CHANNELS],
    ) {
        let (x, y, z) = (
            S::as_simd_f32s(x).0,
            S::as_simd_f32s(y).0,
            S::as_simd_f32s(z).0,
        );
        let (zero, one) = (simd.splat_f32s(0.0), simd.splat_f32s(1.0));
        for vector in 0..x.len() {
            let (x, y, z) = (x[vector], y[vector], z[vector]);
            let (mut cos, mut sin) = (one, zero);
            for m in 0..=self.order.get() {
                if m > 0 {
                    let step = simd.splat_f32s(self.factors[m * m + 2 * m][0]);
                    let (x, y) = (simd.mul_f32s(step, x), simd.mul_f32s(step, y));
                    (cos, sin) = (
                        simd.negate_mul_add_e_f32s(sin, y, simd.mul_f32s(cos, x)),
                        simd.mul_add_e_f32s(cos, y, simd.mul_f32s(sin, x)),
                    );
                }
                let (mut legendre, mut below) = (one, zero);
                for n in m..self.order.get() + 1 {
                    if n > m {
                        let [of_last, of_below] = self.factors[n * n + n + m];
                        let rise =
                            simd.mul_f32s(simd.mul_f32s(simd.splat_f32s(of_last), z), legendre);
                        let next =
                            simd.negate_mul_add_e_f32s(simd.splat_f32s(of_below), below, rise);
                        (legendre, below) = (next, legendre);
                    }
                    S::as_mut_simd_f32s(&mut gains[n * n + n - m]).0[vector] =
                        simd.mul_f32s(legendre, sin);
                    S::as_mut_simd_f32s(&mut gains[n * n + n + m]).0[vector] =
                        simd.mul_f32s(legendre, cos);
                }
            }
        }
    }
}
