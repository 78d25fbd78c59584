//! Sums, peaks and fades of plain runs of samples.

use std::f64::consts::PI;

/// The sum of products, in eight running sums so that it vectorises.
pub(crate) fn dot(a: &[f32], b: &[f32]) -> f32 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    let rest = a_rest.iter().zip(b_rest).map(|(a, b)| a * b);
    sums.into_iter().chain(rest).sum()
}

/// Adds `gain` times `values` to `sums`.
#[inline(always)]
pub(crate) fn add_scaled(sums: &mut [f32], gain: f32, values: &[f32]) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += gain * value;
    }
}

pub(crate) fn energy(samples: &[f32]) -> f64 {
    samples.iter().map(|&value| f64::from(value).powi(2)).sum()
}

/// The largest magnitude.
pub(crate) fn peak(samples: &[f32]) -> f32 {
    (samples.iter()).fold(0.0, |peak, sample| sample.abs().max(peak))
}

/// 1 up to `from`, and 0 from `to`, with half a Hann window between.
pub(crate) fn fade_out(position: f64, from: f64, to: f64) -> f32 {
    let fraction = ((position - from) / (to - from)).clamp(0.0, 1.0);
    (0.5 + 0.5 * (PI * fraction).cos()) as f32
}

/// Fades `length` samples out from `start`, and silences all after them.
pub(crate) fn taper(samples: &mut [f32], start: usize, length: usize) {
    for (step, sample) in samples.iter_mut().skip(start).enumerate() {
        *sample *= fade_out(step as f64, -1.0, length as f64);
    }
}
