//! Whether the velocity on a surface has the sign and the unit that its pressure implies.
//!
//! Mass is conserved: while the pressure inside rises, air flows in. For wavelengths longer than
//! the grid, the mean outward velocity is -(h / ρc²) dp/dt, where h is volume over area.

use super::grid::{Grid, Point, dot};
use crate::encode::EncodeOptions;

const LOWPASS_POLES: usize = 4;

pub(super) struct VelocityCheck {
    /// The mean velocity that a rise of the mean pressure by 1 in one frame implies.
    velocity_per_rise: f64,
    smoothing: f64,
    /// Pressure and velocity, after each pole.
    lowpassed: [[f64; 2]; LOWPASS_POLES],
    sums: Sums,
}

#[derive(Default)]
struct Sums {
    pressure_squared: f64,
    bass_squared: f64,
    implied_squared: f64,
    given_squared: f64,
    product: f64,
}

impl VelocityCheck {
    /// `None` unless the normals agree on which way is out.
    pub(super) fn new(grid: &Grid, normals: &[Point], options: &EncodeOptions) -> Option<Self> {
        let heights = grid
            .points
            .iter()
            .zip(normals)
            .map(|(&point, &normal)| dot(point, normal));
        let volume_over_area_m = heights.sum::<f64>() / (3 * normals.len()) as f64;
        let (speed, rate_hz) = (options.speed_of_sound_m_s, options.sample_rate_hz);
        (volume_over_area_m.abs() > 0.1 * grid.radius_m()).then(|| Self {
            velocity_per_rise: -volume_over_area_m * rate_hz
                / (options.density_kg_m3 * speed * speed),
            // The corner is at kr = 0.7, well under the first resonance of the volume.
            smoothing: 1.0 - (-0.7 * speed / (grid.radius_m() * rate_hz)).exp(),
            lowpassed: Default::default(),
            sums: Sums::default(),
        })
    }

    pub(super) fn feed(&mut self, pressures: &[&[f32]], velocities: &[&[f32]]) {
        let means = mean(pressures).into_iter().zip(mean(velocities));
        for ((pressure, velocity), &at_one_point) in means.zip(pressures[0]) {
            let [pressure_before, velocity_before] = self.lowpassed[LOWPASS_POLES - 1];
            let mut signals = [pressure, velocity];
            for state in &mut self.lowpassed {
                signals = [0, 1].map(|at| state[at] + self.smoothing * (signals[at] - state[at]));
                *state = signals;
            }
            let implied = self.velocity_per_rise * (signals[0] - pressure_before);
            let given = 0.5 * (signals[1] + velocity_before);
            self.sums.pressure_squared += f64::from(at_one_point).powi(2);
            self.sums.bass_squared += signals[0] * signals[0];
            self.sums.implied_squared += implied * implied;
            self.sums.given_squared += given * given;
            self.sums.product += implied * given;
        }
    }

    /// The velocity given over that implied, if there was enough bass to tell.
    pub(super) fn ratio(&self) -> Option<f64> {
        let sums = &self.sums;
        let has_bass = sums.bass_squared > 1e-4 * sums.pressure_squared;
        let is_coherent = sums.product.powi(2) > 0.5 * sums.implied_squared * sums.given_squared;
        (has_bass && is_coherent).then(|| sums.product / sums.implied_squared)
    }
}

fn mean(signals: &[&[f32]]) -> Vec<f64> {
    let weight = 1.0 / signals.len() as f64;
    let mut mean = vec![0.0; signals[0].len()];
    for signal in signals {
        for (mean, &sample) in mean.iter_mut().zip(*signal) {
            *mean += weight * f64::from(sample);
        }
    }
    mean
}
