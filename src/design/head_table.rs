//! The head's own responses, conditioned, delayed and scaled as the filters are: for adaptive decoding.

use std::f64::consts::TAU;

use super::spectra::to_taps;
use super::symmetry::mirror;
use super::target::Target;
use crate::dsp::{Complex32, Matrix, delay, fade_out, portable, upsampled};
use crate::filters::{Framing, HeadTable};
use crate::progress::{Cancelled, Progress};
use crate::sh::Direction;

/// Between these the head's phase gives way to that of the filters. Above, ears go by level, and
/// a correction that also turned the phase would comb with the sound that it leaves alone. Over
/// a narrower span the phase would turn so fast as to dig a notch.
const PHASE_HZ: [f64; 2] = [1_300.0, 3_000.0];
/// The measurements that a node is made from.
const DONORS: usize = 3;

/// `gain` takes the target to the level of the finished filters, which play at `rate_hz`.
pub(super) fn tabulate(
    target: &Target,
    gain: f32,
    rate_hz: f64,
    progress: &Progress,
) -> Result<HeadTable, Cancelled> {
    let framing = Framing::new(rate_hz);
    let advance_frames = ((target.centre_s * rate_hz).round() as usize).min(framing.hop_frames);
    let fourier = fourier_matrix(target, gain, framing, advance_frames, progress)?;
    let taps = to_taps(&target.spectra, fourier.rows()).reshaped(fourier.rows());
    // A row for each direction and ear.
    let spectra = Matrix::long_product(&taps, &fourier, progress)?;
    let value = |row: usize, bin: usize| {
        Complex32::new(spectra[(row, 2 * bin)], spectra[(row, 2 * bin + 1)])
    };
    let magnitudes = Matrix::from_fn(spectra.rows(), framing.bins(), |row, bin| {
        value(row, bin).norm_sqr().sqrt()
    });

    let phase_weight = |hertz| fade_out(hertz, PHASE_HZ[0], PHASE_HZ[1]);
    let phase_weights = framing
        .grid()
        .frequencies()
        .take(framing.bins())
        .map(phase_weight);
    let mut table = HeadTable {
        advance_frames,
        magnitudes: Vec::new(),
        bass: Vec::new(),
        phase_weights: phase_weights.take_while(|&it| it > 0.0).collect(),
        diffuse_powers: diffuse_powers(target, &magnitudes),
    };
    let measurements = measurements(target);
    for node in HeadTable::nodes() {
        progress.check()?;
        let donors = donors(node, &measurements);
        table.magnitudes.extend((0..framing.bins()).map(|bin| {
            let terms = |ear: usize| donors.map(|(rows, it)| it * magnitudes[(rows[ear], bin)]);
            [0, 1].map(|ear| terms(ear).iter().sum::<f32>())
        }));
        table.bass.extend((0..table.phase_weights.len()).map(|bin| {
            let terms = |ear: usize| donors.map(|(rows, it)| it * value(rows[ear], bin));
            [0, 1].map(|ear| terms(ear).iter().sum::<Complex32>())
        }));
    }
    Ok(table)
}

/// From the early taps of the target to the real and imaginary part of each bin in turn.
fn fourier_matrix(
    target: &Target,
    gain: f32,
    framing: Framing,
    advance_frames: usize,
    progress: &Progress,
) -> Result<Matrix, Cancelled> {
    let (design_hz, rate_hz) = (target.grid.rate_hz, framing.rate_hz);
    // The filters get to their rate through a low-pass, which delays them a little.
    let impulse = Matrix::from_fn(1, 1, |_, _| gain);
    let oversampling = (rate_hz / design_hz).round() as usize;
    let low_pass = upsampled(&impulse, oversampling, framing.window_frames(), progress)?;
    let common = |hertz: f64| -> Complex32 {
        let taps = low_pass.values().iter().zip(-(advance_frames as i32)..);
        taps.map(|(tap, frame)| tap * delay(hertz, f64::from(frame) / rate_hz))
            .sum()
    };
    let common: Vec<_> = framing.grid().frequencies().map(common).collect();
    let weight = |tap: usize| framing.early_weight(tap as f64 / design_hz);
    let taps = (0..target.taps)
        .take_while(|&tap| weight(tap) > 0.0)
        .count();
    Ok(Matrix::from_fn(taps, 2 * framing.bins(), |tap, column| {
        let turns = (framing.grid().hertz(column / 2) * tap as f64 / design_hz).fract();
        let value = weight(tap) * common[column / 2] * portable::cis(-TAU * turns);
        [value.re, value.im][column % 2]
    }))
}

fn diffuse_powers(target: &Target, magnitudes: &Matrix) -> Vec<[f32; 2]> {
    let mut powers = vec![[0.0; 2]; magnitudes.columns()];
    for (row, magnitudes) in magnitudes.iter_rows().enumerate() {
        for (power, magnitude) in powers.iter_mut().zip(magnitudes) {
            power[row % 2] += target.areas[row / 2] * magnitude * magnitude;
        }
    }
    if target.symmetric {
        (powers.iter_mut()).for_each(|power| *power = [0.5 * (power[0] + power[1]); 2]);
    }
    powers
}

/// Each direction that has responses, with the rows of its left and right ear.
fn measurements(target: &Target) -> Vec<(Direction, [usize; 2])> {
    let mut measurements = Vec::new();
    for (index, &direction) in target.directions.iter().enumerate() {
        measurements.push((direction, [2 * index, 2 * index + 1]));
        if target.symmetric && direction.to_vector()[1].abs() > 1e-4 {
            measurements.push((mirror(direction), [2 * index + 1, 2 * index]));
        }
    }
    measurements
}

/// The rows of the nearest measurements, with weights that sum to 1 and fall to 0 as a donor is
/// displaced by the next nearest.
fn donors(
    node: Direction,
    measurements: &[(Direction, [usize; 2])],
) -> [([usize; 2], f32); DONORS] {
    let mut nearest = [(-2.0, [0, 1]); DONORS + 1];
    for &(direction, rows) in measurements {
        let cosine = direction.dot(node);
        if cosine > nearest[DONORS].0 {
            nearest[DONORS] = (cosine, rows);
            nearest.sort_by(|a, b| b.0.total_cmp(&a.0));
        }
    }
    let closeness = |rank: usize| (1.0 + 1e-9 - nearest[rank].0).sqrt().recip();
    let weight = |rank: usize| closeness(rank) - closeness(DONORS) + 1e-9;
    let total: f64 = (0..DONORS).map(weight).sum();
    std::array::from_fn(|rank| (nearest[rank].1, (weight(rank) / total) as f32))
}
