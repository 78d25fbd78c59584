//! A set of filters with all that the decoder derives from it. Built off the audio thread.

use std::f64::consts::TAU;

use super::adaptive::Model;
use super::convolver::Convolution;
use super::layout::Layout;
use crate::filters::{Ear, Filters};
use crate::sh::{Direction, Order, harmonics};

pub(super) struct Bank {
    pub order: Order,
    pub taps: usize,
    pub filters: Filters,
    /// For a decoder that corrects these filters.
    pub model: Option<Model>,
    /// Head-locked sound arrives with sound from the front, and is as loud as the average direction.
    pub head_locked_delay_frames: usize,
    pub head_locked_gain: f32,
    pub convolution: Convolution,
    /// The next higher order's filters, which the audio thread can turn to by itself.
    pub reserve: Option<Box<Bank>>,
}

impl Bank {
    pub fn new(filters: &Filters, layout: Layout, adaptive: bool) -> Self {
        Self {
            order: filters.order(),
            taps: filters.taps(),
            filters: filters.clone(),
            model: adaptive.then(|| Model::new(filters)).flatten(),
            head_locked_delay_frames: frontal_delay_frames(filters),
            head_locked_gain: diffuse_gain(filters),
            convolution: Convolution::new(filters, layout),
            reserve: None,
        }
    }

    /// If this is below `order`, the lowest reserve that is not, with those above it.
    pub fn take_reserve(&mut self, order: Order) -> Option<Box<Self>> {
        let reserve = self.reserve.as_mut().filter(|_| self.order < order)?;
        if reserve.order < order {
            reserve.take_reserve(order)
        } else {
            self.reserve.take()
        }
    }
}

/// Where the response to a source in front peaks.
fn frontal_delay_frames(filters: &Filters) -> usize {
    let front = harmonics(filters.order(), Direction::FRONT);
    let energy_at = |tap: usize| -> f64 {
        let sample = |ear| -> f64 {
            let channels = front.iter().enumerate();
            channels
                .map(|(acn, gain)| gain * f64::from(filters.response(acn, ear)[tap]))
                .sum()
        };
        sample(Ear::Left).powi(2) + sample(Ear::Right).powi(2)
    };
    let energies = (0..filters.taps()).map(energy_at).enumerate();
    energies
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map_or(0, |(tap, _)| tap)
}

/// The RMS gain over directions, ears, and third octaves from 200 Hz to 3.2 kHz, which every rate has.
///
/// N3D harmonics are orthonormal in the mean, so the mean over directions is the sum over channels.
fn diffuse_gain(filters: &Filters) -> f32 {
    const BANDS: usize = 13;
    let mut power = 0.0;
    for band in 0..BANDS {
        let step_rad = TAU * 200.0 * (band as f64 / 3.0).exp2() / filters.sample_rate_hz();
        let phasors: Vec<_> = (0..filters.taps())
            .map(|tap| (step_rad * tap as f64).sin_cos())
            .collect();
        for acn in 0..filters.order().channels() {
            for ear in Ear::BOTH {
                let taps = filters.response(acn, ear).iter().map(|&tap| f64::from(tap));
                let (im, re) = taps
                    .zip(&phasors)
                    .fold((0.0, 0.0), |sum, (tap, (sin, cos))| {
                        (sum.0 + tap * sin, sum.1 + tap * cos)
                    });
                power += re * re + im * im;
            }
        }
    }
    (power / (2 * BANDS) as f64).sqrt() as f32
}
