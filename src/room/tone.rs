//! Fits the filter that gives room and decoder together the decoder's own level in every
//! auditory band, over all directions.
//!
//! N3D harmonics are orthonormal in the mean, so the mean over directions is the sum over channels.

use std::f64::consts::TAU;

use crate::dsp::{
    Complex32, Complex64, FrequencyGrid, Matrix, RealFft, erb_number_to_hz, gammatone,
    hz_to_erb_number,
};
use crate::engine::{
    RETURN_CHANNELS, RoomPlan, SEND_CHANNELS, TONE_BANDS, ToneTable, ToneWeights, room_response,
    tone_poles,
};
use crate::filters::{Ear, Filters};

const HIGHEST_HZ: f64 = 20_000.0;
/// Bins are pooled in cells of this width, and the cells judged in bands this far apart.
const CELL_ERB: f64 = 0.2;
const BAND_STEP_ERB: f64 = 0.5;
/// The filters' spectra are smooth, and are looked up on a grid of so many points per tap.
const POINTS_PER_TAP: usize = 16;

const STEPS_PER_LEVEL: usize = 3;
/// The cost of a resonator's gain squared, against that of a band's log power error squared.
const RIDGE: f64 = 0.02;

/// The input's gain, then each resonator's.
const UNKNOWNS: usize = 1 + TONE_BANDS;

/// With the room at a gain g, the power at the ears is dry + g cross + g² wet.
#[derive(Clone, Copy, Default)]
struct Cell {
    hertz: f64,
    dry: f64,
    cross: f64,
    wet: f64,
}

/// A table for each of `filter_sets`, which are all of one rate.
pub(super) fn fit(plan: &RoomPlan, filter_sets: &[Filters]) -> Vec<ToneTable> {
    let Some(sample_rate_hz) = filter_sets.first().map(Filters::sample_rate_hz) else {
        return Vec::new();
    };
    let grid = FrequencyGrid::holding(plan.body_frames, sample_rate_hz);
    let (mut fft, bins) = (RealFft::new(grid.size), grid.bin_near(HIGHEST_HZ));
    let room: Vec<Vec<Complex32>> = (0..SEND_CHANNELS)
        .flat_map(|send| room_response(plan, send))
        .map(|response| fft.forward(&response)[..bins].to_vec())
        .collect();
    let table = |filters: &Filters| ToneTable {
        order: filters.order(),
        by_level: weights_by_level(&cells(&room, grid, filters), sample_rate_hz),
    };
    filter_sets.iter().map(table).collect()
}

/// `room` holds a spectrum on `grid` for each send and each channel of the answer.
fn cells(room: &[Vec<Complex32>], grid: FrequencyGrid, filters: &Filters) -> Vec<Cell> {
    let points = (POINTS_PER_TAP * filters.taps()).min(grid.size.max(filters.taps()));
    let coarse = FrequencyGrid::holding(points.max(2), grid.rate_hz);
    let mut fft = RealFft::new(coarse.size);
    let (mut dry, mut heard) = (vec![0.0; coarse.bins()], [Vec::new(), Vec::new()]);
    for acn in 0..filters.order().channels() {
        for ear in Ear::BOTH {
            let spectrum = fft.forward(filters.response(acn, ear));
            (dry.iter_mut().zip(spectrum)).for_each(|(sum, bin)| *sum += bin.norm_sqr());
            if acn < RETURN_CHANNELS {
                heard[ear as usize].push(spectrum.to_vec());
            }
        }
    }

    let mut cells = Vec::new();
    let (mut cell, mut pooled, mut end_hz) = (Cell::default(), 0.0, 0.0);
    for bin in 0..room[0].len() {
        let (hertz, near) = (grid.hertz(bin), coarse.bin_near(grid.hertz(bin)));
        for direct in &heard {
            for (answers, own) in room.chunks(RETURN_CHANNELS).zip(direct) {
                let paths = answers.iter().zip(direct);
                let wet: Complex32 = paths
                    .map(|(answer, filter)| answer[bin] * filter[near])
                    .sum();
                cell.cross += f64::from(2.0 * (wet * own[near].conj()).re);
                cell.wet += f64::from(wet.norm_sqr());
            }
        }
        cell.dry += f64::from(dry[near]);
        pooled += 1.0;
        cell.hertz += (hertz - cell.hertz) / pooled;
        if grid.hertz(bin + 1) > end_hz {
            end_hz = erb_number_to_hz(hz_to_erb_number(hertz) + CELL_ERB);
            cells.push(std::mem::take(&mut cell));
            pooled = 0.0;
        }
    }
    cells
}

/// Gauss-Newton on the log power of each band, each level starting from the one below.
fn weights_by_level(cells: &[Cell], sample_rate_hz: f64) -> Vec<ToneWeights> {
    // Scaled and less its first sample, a resonator is a band-pass with a peak of about 1.
    let poles = tone_poles(sample_rate_hz);
    let widths = poles.map(|pole| 1.0 - pole.norm());
    let basis_at = |cell: &Cell| -> [Complex64; UNKNOWNS] {
        let delay = Complex64::cis(-TAU * cell.hertz / sample_rate_hz);
        let resonance = |pole: Complex64| (1.0 - pole * delay).inv();
        std::array::from_fn(|unknown| match unknown.checked_sub(1) {
            None => Complex64::ONE,
            Some(band) => {
                widths[band] * (resonance(poles[band]) + resonance(poles[band].conj()) - 1.0)
            }
        })
    };
    let basis: Vec<_> = cells.iter().map(basis_at).collect();
    let highest_erb = cells.last().map_or(0.0, |it| hz_to_erb_number(it.hertz));
    let bands = Matrix::from_fn(
        (highest_erb / BAND_STEP_ERB) as usize,
        cells.len(),
        |band, cell| {
            let centre_hz = erb_number_to_hz((band + 1) as f64 * BAND_STEP_ERB);
            f64::from(gammatone(centre_hz, cells[cell].hertz))
        },
    );

    let mut gains: [f64; UNKNOWNS] = std::array::from_fn(|unknown| f64::from(unknown == 0));
    let weights_at = |level_db: f32| {
        let level = 10f64.powf(f64::from(level_db) / 20.0);
        for _ in 0..STEPS_PER_LEVEL {
            improve(&mut gains, level, cells, &basis, &bands);
        }
        let first_samples: f64 = gains[1..]
            .iter()
            .zip(widths)
            .map(|(g, width)| g * width)
            .sum();
        ToneWeights {
            input: (gains[0] - first_samples) as f32,
            bands: std::array::from_fn(|band| (2.0 * widths[band] * gains[1 + band]) as f32),
        }
    };
    ToneTable::levels_db().map(weights_at).collect()
}

fn improve(
    gains: &mut [f64; UNKNOWNS],
    level: f64,
    cells: &[Cell],
    basis: &[[Complex64; UNKNOWNS]],
    bands: &Matrix<f64>,
) {
    // For each cell: the gradient of its power, that power, and the power that is wanted.
    let mut by_cell = Matrix::zeros(cells.len(), UNKNOWNS + 2);
    for ((row, cell), basis) in by_cell.iter_rows_mut().zip(cells).zip(basis) {
        let power = cell.dry + level * cell.cross + level * level * cell.wet;
        let response: Complex64 = basis.iter().zip(*gains).map(|(it, gain)| it * gain).sum();
        for (gradient, basis) in row.iter_mut().zip(basis) {
            *gradient = 2.0 * power * (response.conj() * basis).re;
        }
        row[UNKNOWNS..].copy_from_slice(&[power * response.norm_sqr(), cell.dry]);
    }
    let by_band = Matrix::product(bands, &by_cell);

    // The input's own gain is free, so that a level change costs nothing.
    let ridge = |unknown: usize| if unknown == 0 { 1e-9 } else { RIDGE };
    let mut normal = Matrix::from_fn(UNKNOWNS, UNKNOWNS, |a, b| ridge(a) * f64::from(a == b));
    let mut gradient = Matrix::from_fn(UNKNOWNS, 1, |a, _| RIDGE * f64::from(a > 0) * gains[a]);
    for row in by_band.iter_rows() {
        let (power, error) = (row[UNKNOWNS], (row[UNKNOWNS] / row[UNKNOWNS + 1]).ln());
        // Silent filters have no tone to keep.
        for a in (0..UNKNOWNS).filter(|_| error.is_finite()) {
            gradient[(a, 0)] += row[a] / power * error;
            for b in a..UNKNOWNS {
                normal[(a, b)] += row[a] / power * row[b] / power;
            }
        }
    }
    let (step, _) = normal.solve(&gradient);
    (gains.iter_mut().zip(step.values())).for_each(|(gain, step)| *gain -= step);
}
