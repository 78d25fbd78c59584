//! The toolbox: signal processing that knows no ambisonics, each tool once.

mod aligned;
mod bands;
mod biquad;
mod convolver;
mod fft;
mod gemm;
mod handover;
mod matrix;
pub(crate) mod portable;
mod ramp;
mod resample;
mod simd;
mod solve;
mod sync;
mod unordered_fft;
mod varispeed;
mod vector;
mod wide;

pub(crate) use aligned::Aligned;
pub(crate) use bands::{erb_hz, erb_number_to_hz, gammatone, hz_to_erb_number, smoothed};
pub(crate) use biquad::Biquad;
pub(crate) use convolver::MatrixConvolver;
pub(crate) use fft::{FrequencyGrid, RealFft, delay, minimum_phase, minimum_phase_f32};
pub(crate) use handover::{Crossfade, Sender, handover};
pub(crate) use matrix::Matrix;
pub(crate) use ramp::UpdateInterval;
pub use ramp::{Ramp, fade_frames, smoothstep};
pub(crate) use realfft::num_complex::{Complex32, Complex64};
pub(crate) use resample::{
    PASSBAND, Resampler, SINC_HALF_WIDTH, add_delayed, fourier_matrix, upsampled,
};
pub(crate) use simd::{Kernel, Lanes, as_fn_once, vectorised, with_lanes};
pub(crate) use solve::ComplexMatrix;
pub(crate) use sync::Latest;
pub use sync::lock;
pub(crate) use unordered_fft::{ComplexVector, Four, UnorderedFft};
pub(crate) use varispeed::{MAX_PITCH, Varispeed};
pub(crate) use vector::{add_scaled, dot, energy, fade_out, peak, taper};
pub(crate) use wide::{Wide, WideComplex};

/// The same white noise for the same seed, from -1 to 1.
pub(crate) fn noise(seed: u64, frames: usize) -> Vec<f32> {
    let mut state = seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1;
    let mut next = move || {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (state >> 40) as f32 / (1 << 23) as f32 - 1.0
    };
    (0..frames).map(|_| next()).collect()
}
