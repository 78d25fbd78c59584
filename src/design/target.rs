//! What every method tries to reproduce: a response for each ear, all over the sphere.

use super::DesignError;
use super::coverage::Coverage;
use super::filling::fill;
use super::rate::measured_spectra;
use super::spectra::Spectra;
use super::timing::Timing;
use crate::dsp::{FrequencyGrid, Matrix, PASSBAND};
use crate::filters::{Ear, Filters};
use crate::hrtf::Hrtf;
use crate::progress::Progress;
use crate::sh::{Direction, Order, harmonics_into};

/// How much a hole counts beside a measured area of its size: enough to stop a fit from running
/// wild there, and too little to harm it elsewhere.
pub(super) const HOLE_WEIGHT: f32 = 0.05;

/// The rows are the measured directions, then those that fill the holes.
pub(super) struct Target {
    pub order: Order,
    pub grid: FrequencyGrid,
    /// The length of the filters to design, which is at most half of the grid's size.
    pub taps: usize,
    pub spectra: Spectra,
    pub directions: Vec<Direction>,
    /// A row for each direction, a column for each channel.
    pub harmonics: Matrix,
    /// Fractions of the sphere. They sum to 1.
    pub areas: Vec<f32>,
    /// Of each row in the fit. They sum to 1.
    pub weights: Vec<f32>,
    pub measured_rows: usize,
    /// If so, the rows cover the left half of the sphere only.
    pub symmetric: bool,
    /// When sound reaches the centre of the head, from the first tap.
    pub centre_s: f64,
    /// Above this, the measurements or the filters run out of band.
    pub top_hz: f64,
    /// What the spectra must be multiplied by to have the gain of the file.
    pub file_gain: f32,
}

impl Target {
    pub fn new(
        hrtf: &Hrtf,
        order: Order,
        rate_hz: f64,
        taps: usize,
        progress: &Progress,
    ) -> Result<Self, DesignError> {
        // About 47 Hz apart, to resolve the lowest auditory bands.
        let grid =
            FrequencyGrid::holding((4 * Filters::default_taps(rate_hz)).max(2 * taps), rate_hz);
        let coverage = Coverage::of(hrtf, progress)?;
        let timing = Timing::of(hrtf, &coverage, rate_hz, progress)?;
        let mut spectra = measured_spectra(hrtf, &coverage.indices, &timing, grid, progress)?;
        let power: f32 = spectra.power(&coverage.areas, progress)?.iter().sum();
        if !power.is_normal() {
            return Err(DesignError::Unusable(hrtf.name().to_owned()));
        }

        let measured_rows = spectra.rows();
        let (holes, hole_area) = coverage.holes(order);
        spectra
            .0
            .set_shape(measured_rows + holes.len(), 4 * grid.bins());
        for (row, &hole) in (measured_rows..).zip(&holes) {
            progress.check()?;
            fill(&mut spectra, row, hole, &coverage, timing.side_itd_s, grid);
        }

        let normalised = |of_hole: f32| {
            let mut areas = coverage.areas.clone();
            areas.resize(spectra.rows(), of_hole);
            let total: f32 = areas.iter().sum();
            areas.into_iter().map(|area| area / total).collect()
        };
        let directions = [&coverage.directions[..], &holes].concat();
        Ok(Self {
            order,
            grid,
            taps,
            harmonics: harmonics(&directions, order.channels()),
            directions,
            areas: normalised(hole_area),
            weights: normalised(HOLE_WEIGHT * hole_area),
            spectra,
            measured_rows,
            symmetric: coverage.symmetric,
            centre_s: timing.centre_s,
            top_hz: PASSBAND * rate_hz.min(hrtf.sample_rate_hz()) / 2.0,
            file_gain: timing.peak,
        })
    }

    pub fn channels(&self) -> usize {
        self.harmonics.columns()
    }

    /// The ears whose filters are free to change.
    pub fn free_ears(&self) -> &'static [Ear] {
        &Ear::BOTH[..if self.symmetric { 1 } else { 2 }]
    }

    /// The step between bins that samples the filters' power twice per degree of freedom.
    pub fn stride(&self) -> usize {
        if self.grid.size >= 4 * self.taps {
            2
        } else {
            1
        }
    }
}

/// A row for each direction, a column for each channel.
pub(super) fn harmonics(directions: &[Direction], channels: usize) -> Matrix {
    let mut matrix = Matrix::zeros(directions.len(), channels);
    let mut gains = vec![0.0; channels];
    for (row, &direction) in matrix.iter_rows_mut().zip(directions) {
        harmonics_into(direction, &mut gains);
        for (slot, &gain) in row.iter_mut().zip(&gains) {
            *slot = gain as f32;
        }
    }
    matrix
}
