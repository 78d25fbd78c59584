//! The directions that each step of the descent sees.

use crate::design::target::{HOLE_WEIGHT, Target};

/// Directions in each step.
const DRAWS: usize = 128;

#[derive(Debug, Clone, Copy)]
pub(super) struct Sample {
    /// Of the target.
    pub row: usize,
    /// Over many draws, a row's weights average to its weight in the target.
    pub weight: f32,
}

/// Cuts the rows, which run ring by ring, into stretches of equal chance, and draws one from each.
/// There is no randomness: each stretch is walked in golden-ratio strides from a fixed start.
pub(super) struct Sampler {
    /// Each row's chance, summed with those before it.
    cumulative: Vec<f64>,
    /// What one draw of each row weighs.
    weights: Vec<f32>,
    places: Vec<f64>,
    samples: Vec<Sample>,
}

impl Sampler {
    pub fn new(target: &Target) -> Self {
        // Holes are drawn more often than their weight asks, and count for less each time.
        let boost = |row: usize| {
            if row < target.measured_rows {
                1.0
            } else {
                HOLE_WEIGHT.sqrt().recip()
            }
        };
        let rows = 0..target.weights.len();
        let mut total = 0.0;
        let add = |row: usize| {
            total += f64::from(target.weights[row] * boost(row));
            total
        };
        let cumulative = rows.clone().map(add).collect();
        Self {
            cumulative,
            weights: rows
                .map(|row| total as f32 / (boost(row) * DRAWS as f32))
                .collect(),
            places: (0..DRAWS)
                .map(|stretch| ((stretch * stretch) as f64 * 2f64.sqrt()).fract())
                .collect(),
            samples: Vec::new(),
        }
    }

    pub fn draw(&mut self) -> &[Sample] {
        let last_row = self.cumulative.len() - 1;
        let stretch_chance = self.cumulative[last_row] / self.places.len() as f64;
        self.samples.clear();
        for (stretch, place) in self.places.iter_mut().enumerate() {
            *place = (*place + std::f64::consts::GOLDEN_RATIO).fract();
            let chance = (stretch as f64 + *place) * stretch_chance;
            let row = self.cumulative[..last_row].partition_point(|&sum| sum <= chance);
            let weight = self.weights[row];
            match self.samples.last_mut() {
                Some(last) if last.row == row => last.weight += weight,
                _ => self.samples.push(Sample { row, weight }),
            }
        }
        &self.samples
    }
}
