//! Magnitude least squares (Schörkhuber, Zaunschirm and Höldrich 2018).
//!
//! What a low order cannot follow at high frequencies is mostly the delay to each ear, and there
//! ears do not hear interaural phase. So above a cut-off each bin is asked only for the measured
//! magnitudes, with whatever phases the bin below it came out with.

use super::least_squares::LeastSquares;
use super::spectra::Spectra;
use super::symmetry::tie_ears;
use super::target::Target;
use crate::dsp::{Complex32, Matrix};
use crate::filters::Ear;
use crate::progress::{Cancelled, Progress};
use crate::sh::Order;

/// Interaural phase is heard up to about here.
const LOWEST_CUTOFF_HZ: f64 = 1500.0;
/// Higher orders follow the phase further at no cost in level.
const CUTOFF_PER_ORDER_HZ: f64 = 400.0;
/// Fits of each bin, each from the phases of the last.
const PASSES: usize = 2;

/// The filters' spectra, at every [`Target::stride`]th bin.
pub(super) fn fit(
    target: &Target,
    least_squares: &LeastSquares,
    order: Order,
    progress: &Progress,
) -> Result<Spectra, Cancelled> {
    let (stride, rows) = (target.stride(), target.spectra.rows());
    let bins = target.grid.bins().div_ceil(stride);
    let cutoff_hz = LOWEST_CUTOFF_HZ.max(CUTOFF_PER_ORDER_HZ * order.get() as f64);
    let mut filters = Spectra::zeros(target.channels(), bins);
    // One bin at a time: `wanted` and `got` have a row for each direction, `fitted` for each channel.
    let mut wanted = Spectra::zeros(rows, 1);
    let (mut got, mut fitted) = (Spectra::default(), Spectra::default());
    let mut magnitudes = vec![[0.0; 2]; rows];
    let project = |wanted: &Spectra, fitted: &mut Spectra| {
        (fitted.0).set_product(&least_squares.projection, &wanted.0);
        if target.symmetric {
            tie_ears(&mut fitted.0);
        }
    };

    for bin in 0..bins {
        progress.check()?;
        // The mean step of phase from the bin below: the head's own group delay.
        let mut phase_step = Complex32::ZERO;
        for (row, magnitudes) in magnitudes.iter_mut().enumerate() {
            for ear in Ear::BOTH {
                let value = target.spectra.get(row, ear, stride * bin);
                let below = target.spectra.get(row, ear, stride * bin.saturating_sub(1));
                phase_step += value * below.conj() * target.weights[row];
                magnitudes[ear as usize] = value.norm_sqr().sqrt();
                wanted.set(row, ear, 0, value);
            }
        }
        if target.grid.hertz(stride * bin) <= cutoff_hz {
            project(&wanted, &mut fitted);
        } else {
            let mut phase_step = unit(phase_step);
            for _ in 0..PASSES {
                got.0.set_product(&target.harmonics, &fitted.0);
                take_phases(&mut wanted.0, &got.0, &magnitudes, phase_step);
                project(&wanted, &mut fitted);
                phase_step = Complex32::ONE;
            }
        }
        for acn in 0..target.channels() {
            for ear in Ear::BOTH {
                filters.set(acn, ear, bin, fitted.get(acn, ear, 0));
            }
        }
    }
    Ok(filters)
}

/// Sets `wanted` to the magnitudes, with the phases of `got` advanced by `phase_step`.
fn take_phases(wanted: &mut Matrix, got: &Matrix, magnitudes: &[[f32; 2]], phase_step: Complex32) {
    let wanted = wanted.values_mut().as_chunks_mut().0.iter_mut();
    let got = got.values().as_chunks().0;
    for ((wanted, &[re, im]), magnitude) in wanted.zip(got).zip(magnitudes.as_flattened()) {
        let value = unit(Complex32::new(re, im)) * phase_step * magnitude;
        *wanted = [value.re, value.im];
    }
}

/// The phase alone. That of nothing is 0, so that a silent bin does not silence all above it.
#[inline]
fn unit(value: Complex32) -> Complex32 {
    let value = value + 1e-15;
    value / value.norm_sqr().sqrt().max(1e-18)
}
