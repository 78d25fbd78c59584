//! One tone and one loudness for every head, order and method.
//!
//! The measurements are equalised before the fit, and the filters again after it, for what the
//! order lost. Each equaliser is minimum-phase and common to both ears and all directions, so it
//! adds no delay and changes no cue.

use std::f32::consts::PI;

use super::target::Target;
use crate::dsp::{
    Complex32, FrequencyGrid, Matrix, RealFft, delay, erb_hz, fade_out, minimum_phase_f32,
    portable, smoothed,
};
use crate::filters::Ear;
use crate::progress::{Cancelled, Progress};

/// From W to each ear in a diffuse field: -6 dB, since the near ear is up to that much louder.
pub(super) const DIFFUSE_GAIN: f32 = 0.5;
/// Bounds on the head's equaliser, about its mean level: +15 and -20 dB.
const MOST_BOOST: f32 = 5.6;
const MOST_CUT: f32 = 0.1;
/// The bound on making up for the order, either way: 24 dB.
const MOST_MAKE_UP: f32 = 16.0;
/// The band that sets a head's mean level.
const MIDRANGE_HZ: [f64; 2] = [300.0, 8000.0];
/// Above this the loudspeaker that measured the head gives out, and the boost grows no further.
const TREBLE_HZ: f64 = 16_000.0;
/// The bass is modelled below the first of these, or higher if there is nothing there to boost.
const BASS_HZ: [f64; 2] = [250.0, 600.0];
/// The loudspeaker's bass roll-off shifts the phase up to about here.
const PHASE_REPAIR_HZ: f64 = 1200.0;

/// Gives the target a flat diffuse field of gain 1, down to 0 Hz.
pub(super) fn condition(target: &mut Target, progress: &Progress) -> Result<(), Cancelled> {
    let grid = target.grid;
    let power = target.spectra.power(&target.areas, progress)?;
    let (gains, bass_bin) = flattening_gains(&smoothed(&power, grid), grid, target.top_hz);
    let mut equaliser = minimum_phase_f32(gains);
    repair_phase(&mut equaliser, target, bass_bin);
    for row in 0..target.spectra.rows() {
        progress.check()?;
        target.spectra.filter_row(row, &equaliser);
        extend_bass(target, row, bass_bin);
    }
    Ok(())
}

/// The bounded inverse of a spectrum, and the bin below which it is not to be trusted.
fn flattening_gains(power: &[f32], grid: FrequencyGrid, top_hz: f64) -> (Vec<f32>, usize) {
    let floor = 1e-10 * power.iter().copied().fold(0.0, f32::max);
    let inverse = |bin: usize| 1.0 / (power[bin] + floor).sqrt();
    let mean = portable::exp(mean_by_ear(grid, top_hz, |bin| portable::ln(inverse(bin))));
    let bounded = |bin: usize| inverse(bin).clamp(MOST_CUT * mean, MOST_BOOST * mean);

    let [lowest, highest] = BASS_HZ.map(|hertz| grid.bin_near(hertz));
    let reachable = |&bin: &usize| inverse(bin) <= MOST_BOOST * mean;
    let bass_bin = (lowest..highest).find(reachable).unwrap_or(highest);
    let treble_bin = grid.bin_near(TREBLE_HZ.min(top_hz));
    let gain =
        |bin: usize| bounded(bin.max(bass_bin)).min(bounded(bin.min(treble_bin).max(bass_bin)));
    ((0..grid.bins()).map(gain).collect(), bass_bin)
}

/// The mean over the midrange, with every auditory band counting alike.
fn mean_by_ear(grid: FrequencyGrid, top_hz: f64, value: impl Fn(usize) -> f32) -> f32 {
    let [low, high] = MIDRANGE_HZ.map(|hertz| grid.bin_near(hertz.min(top_hz)));
    let weight = |bin: usize| erb_hz(grid.hertz(bin)).recip() as f32;
    let sum: f32 = (low..=high).map(|bin| weight(bin) * value(bin)).sum();
    sum / (low..=high).map(weight).sum::<f32>()
}

/// Makes the mean response at the top of the bass a pure delay, upright, for the model to join.
fn repair_phase(equaliser: &mut [Complex32], target: &Target, bass_bin: usize) {
    let grid = target.grid;
    let excess = |bin: usize| {
        let both = |row| Ear::BOTH.map(|ear| target.spectra.get(row, ear, bin) * target.areas[row]);
        let mean: Complex32 = (0..target.spectra.rows()).flat_map(both).sum();
        mean * equaliser[bin] * delay(grid.hertz(bin), -target.centre_s)
    };
    let excess: Vec<_> = (bass_bin..=grid.bin_near(PHASE_REPAIR_HZ))
        .map(excess)
        .collect();
    let upper: Complex32 = excess[excess.len() / 2..].iter().sum();
    let polarity = upper.re.signum();
    equaliser.iter_mut().for_each(|gain| *gain *= polarity);

    let mut phase = 0.0;
    for (offset, excess) in excess.iter().enumerate().rev() {
        // Unwrapped from the top, where it is small.
        phase += (portable::to_polar(excess * polarity).1 - phase + PI).rem_euclid(2.0 * PI) - PI;
        let bin = bass_bin + offset;
        let weight = fade_out(grid.hertz(bin), grid.hertz(bass_bin), PHASE_REPAIR_HZ);
        equaliser[bin] *= portable::cis(f64::from(-weight * phase));
    }
}

/// A head is small beside a bass wave: each ear keeps its delay, and its gain tends to 1.
fn extend_bass(target: &mut Target, row: usize, bass_bin: usize) {
    let (grid, centre_s) = (target.grid, target.centre_s);
    for ear in Ear::BOTH {
        let join = target.spectra.get(row, ear, bass_bin) * delay(grid.hertz(bass_bin), -centre_s);
        let (gain, phase) = portable::to_polar(join);
        for bin in 0..bass_bin {
            let part = bin as f32 / bass_bin as f32;
            let value =
                (1.0 + (gain - 1.0) * part.powi(4)) * portable::cis(f64::from(phase * part));
            let value = value * delay(grid.hertz(bin), centre_s);
            target.spectra.set(row, ear, bin, value);
        }
    }
}

/// Gives the filters the diffuse field of the target, which low orders lose in the treble.
pub(super) fn restore_tone(
    filters: &mut Matrix,
    target: &Target,
    progress: &Progress,
) -> Result<(), Cancelled> {
    let grid = target.grid;
    let wanted = smoothed(&target.spectra.power(&target.areas, progress)?, grid);
    let mut fft = RealFft::new(grid.size);
    let got = smoothed(&diffuse_power(filters, &mut fft), grid);
    progress.check()?;
    let gain = |(wanted, got): (&f32, f32)| {
        let ratio = (wanted + 1e-5) / (got + 1e-5);
        ratio.sqrt().clamp(MOST_MAKE_UP.recip(), MOST_MAKE_UP)
    };
    let equaliser = minimum_phase_f32(wanted.iter().zip(got).map(gain));
    for response in filters.values_mut().chunks_exact_mut(target.taps) {
        fft.filter(response, &equaliser);
    }
    Ok(())
}

/// The gain that takes the filters to [`DIFFUSE_GAIN`] over the midrange.
pub(super) fn loudness_gain(filters: &Matrix, target: &Target) -> f32 {
    let power = diffuse_power(filters, &mut RealFft::new(target.grid.size));
    let mean = mean_by_ear(target.grid, target.top_hz, |bin| power[bin]);
    DIFFUSE_GAIN / mean.sqrt()
}

/// At each ear, on average. N3D channels are equally loud and unrelated in a diffuse field.
fn diffuse_power(filters: &Matrix, fft: &mut RealFft) -> Vec<f32> {
    let mut power = vec![0.0; fft.spectrum.len()];
    for response in filters.values().chunks_exact(filters.columns() / 2) {
        fft.forward(response);
        for (power, value) in power.iter_mut().zip(&fft.spectrum) {
            *power += 0.5 * value.norm_sqr();
        }
    }
    power
}
