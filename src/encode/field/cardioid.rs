//! Two signals at a point on a surface, combined into one virtual cardioid: Ahrens 2023, eq. 5.

use std::f64::consts::TAU;

use super::grid::{Point, distance};
use crate::dsp::Complex64;
use crate::encode::EncodeOptions;

/// Below this the integrator lets go, so that an offset between the layers cannot run away.
const LEAK_HZ: f64 = 5.0;

/// Eq. 6: pressure minus ρc times the normal velocity.
pub(super) fn from_velocity(
    pressure: &[f32],
    velocity: &[f32],
    impedance: f64,
    cardioid: &mut [f32],
) {
    for ((cardioid, pressure), velocity) in cardioid.iter_mut().zip(pressure).zip(velocity) {
        *cardioid = pressure - impedance as f32 * velocity;
    }
}

/// Eq. 5 and 8: the mean of two pressures, plus c times the integral of their gradient.
///
/// The design takes [`weights`](Self::weights) as the truth, so neither the finite difference nor
/// the trapezoid rule leaves an error.
#[derive(Debug, Clone)]
pub(super) struct PressurePair {
    gain: f64,
    decay: f64,
    sample_rate_hz: f64,
    carried: f64,
}

impl PressurePair {
    pub(super) fn all(inner: &[Point], outer: &[Point], options: &EncodeOptions) -> Vec<Self> {
        let sample_rate_hz = options.sample_rate_hz;
        let pair = |(&inner, &outer)| Self {
            gain: 0.5 * options.speed_of_sound_m_s / (distance(inner, outer) * sample_rate_hz),
            decay: (-TAU * LEAK_HZ / sample_rate_hz).exp(),
            sample_rate_hz,
            carried: 0.0,
        };
        inner.iter().zip(outer).map(pair).collect()
    }

    /// The response to the inner and to the outer pressure. They sum to 1.
    pub(super) fn weights(&self, frequency_hz: f64) -> [Complex64; 2] {
        let delay = Complex64::cis(-TAU * frequency_hz / self.sample_rate_hz);
        let integral = self.gain * (1.0 + delay) / (1.0 - self.decay * delay);
        [0.5 - integral, 0.5 + integral]
    }

    pub(super) fn process(&mut self, inner: &[f32], outer: &[f32], cardioid: &mut [f32]) {
        for ((cardioid, &inner), &outer) in cardioid.iter_mut().zip(inner).zip(outer) {
            let (inner, outer) = (f64::from(inner), f64::from(outer));
            let step = self.gain * (outer - inner);
            let integral = self.carried + step;
            self.carried = step + self.decay * integral;
            *cardioid = (0.5 * (inner + outer) + integral) as f32;
        }
        if !self.carried.is_finite() || self.carried.abs() < 1e-30 {
            self.carried = 0.0;
        }
    }
}
