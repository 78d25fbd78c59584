//! The level of each order, and where most of the sound comes from.

use auricle::{Direction, Normalisation, Order};

use crate::input::Block;

/// Sums over a whole file.
pub(super) struct Levels {
    frames: u64,
    peak: f32,
    /// Of each stored channel.
    energy: Vec<f64>,
    /// W times channels 1, 2 and 3 as stored.
    w_products: [f64; 3],
}

impl Levels {
    pub fn new(order: Order) -> Self {
        Self {
            frames: 0,
            peak: 0.0,
            energy: vec![0.0; order.channels()],
            w_products: [0.0; 3],
        }
    }

    pub fn add(&mut self, block: &Block) {
        let planes = block.ambisonic();
        self.frames += block.frames() as u64;
        for (energy, plane) in self.energy.iter_mut().zip(planes) {
            *energy += dot(plane, plane);
        }
        for (product, plane) in self.w_products.iter_mut().zip(&planes[1..]) {
            *product += dot(&planes[0], plane);
        }
    }

    /// Of the channels that are played, as they are stored.
    pub fn add_peak(&mut self, block: &Block) {
        let planes = match block.ambisonic() {
            [] => block.channels(),
            planes => planes,
        };
        let pair = block.head_locked().into_iter().flatten();
        for plane in planes.iter().map(Vec::as_slice).chain(pair) {
            let magnitudes = plane.iter().map(|&sample| finite(sample).abs());
            self.peak = magnitudes.fold(self.peak, f32::max);
        }
    }

    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// `None` for silence.
    pub fn peak_dbfs(&self) -> Option<f64> {
        decibels(f64::from(self.peak).powi(2))
    }

    /// The mean power of each order's channels, as stored. `None` for silence.
    pub fn order_levels_dbfs(&self) -> Vec<Option<f64>> {
        (0..self.energy.len().isqrt())
            .map(|order| {
                let channels = &self.energy[order * order..(order + 1) * (order + 1)];
                let samples = channels.len() as f64 * self.frames as f64;
                decibels(channels.iter().sum::<f64>() / samples)
            })
            .collect()
    }

    /// Where the mean active intensity points from, and the fraction of the energy that it carries:
    /// 1 for a plane wave and 0 for a diffuse field. That is 1 - diffuseness in Pulkki's DirAC.
    pub fn main_direction(&self, normalisation: Normalisation) -> Option<(Direction, f64)> {
        let (_, w_gain) = normalisation.source_of(0)?;
        let mut intensity = [0.0; 3];
        let mut energy = w_gain.powi(2) * self.energy[0];
        for (axis, acn) in intensity.iter_mut().zip([3, 1, 2]) {
            let (channel, to_n3d) = normalisation.source_of(acn)?;
            let to_velocity = to_n3d / 3f64.sqrt();
            energy += to_velocity.powi(2) * self.energy.get(channel)?;
            *axis = w_gain * to_velocity * self.w_products[channel - 1];
        }
        let length = intensity.iter().map(|axis| axis * axis).sum::<f64>().sqrt();
        Some((Direction::from_vector(intensity)?, 2.0 * length / energy))
    }
}

fn finite(sample: f32) -> f32 {
    if sample.is_finite() { sample } else { 0.0 }
}

fn dot(a: &[f32], b: &[f32]) -> f64 {
    (a.iter().zip(b))
        .map(|(&a, &b)| f64::from(finite(a)) * f64::from(finite(b)))
        .sum()
}

fn decibels(power: f64) -> Option<f64> {
    (power > 0.0).then(|| 10.0 * power.log10())
}
