//! The settings that the encoders share.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::EncodeError;
use super::error::check_range;
use crate::dsp::Complex64;
use crate::sh::Order;
use crate::words::words;

/// How the gain is bounded where the sensors barely pick an order up.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Regularisation {
    /// The gain peaks at the limit and falls beyond it. The more accurate, and the quieter.
    #[default]
    Tikhonov,
    /// The gain levels off at the limit, by the arctangent law of Ahrens 2023, section 1.
    SoftLimit,
}

words!(
    Regularisation,
    "regularisation",
    Tikhonov = "tikhonov",
    SoftLimit = "soft"
);

impl Regularisation {
    /// About 1 / `response`, but no larger than `max_gain`.
    pub(super) fn invert(self, response: Complex64, max_gain: f64) -> Complex64 {
        let magnitude = response.norm();
        match self {
            Self::Tikhonov => response.conj() / (magnitude * magnitude + tikhonov_floor(max_gain)),
            Self::SoftLimit if magnitude.is_normal() => {
                response.conj() / magnitude * soft_inverse(magnitude, max_gain)
            }
            Self::SoftLimit => Complex64::ZERO,
        }
    }
}

/// The λ for which b / (b² + λ) peaks at `max_gain`.
pub(super) fn tikhonov_floor(max_gain: f64) -> f64 {
    0.25 / (max_gain * max_gain)
}

/// 1 / `magnitude`, levelling off at `max_gain`: Ahrens 2023, section 1.
///
/// The paper calls its g the least magnitude, but in its formula g is the reciprocal of that.
pub(super) fn soft_inverse(magnitude: f64, max_gain: f64) -> f64 {
    max_gain / FRAC_PI_2 * (FRAC_PI_2 / (max_gain * magnitude)).atan()
}

/// How to encode. Start from [`EncodeOptions::new`] and change what you need.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct EncodeOptions {
    /// The order of the output.
    pub order: Order,
    /// The rate of input and output, from 1 to 768 kHz.
    pub sample_rate_hz: f64,
    /// The most that any order is boosted, from 0 to 80 dB. `None` takes the encoder's own
    /// default: 20 dB for a near source, 30 dB for an array and 45 dB for a field.
    pub max_gain_db: Option<f64>,
    /// How arrays and fields keep to that limit.
    pub regularisation: Regularisation,
    /// 343 m/s unless set.
    pub speed_of_sound_m_s: f64,
    /// 1.2 kg/m³ unless set. Only fields with velocity use it.
    pub density_kg_m3: f64,
}

impl EncodeOptions {
    /// The defaults, in air at room temperature.
    pub fn new(order: Order, sample_rate_hz: f64) -> Self {
        Self {
            order,
            sample_rate_hz,
            max_gain_db: None,
            regularisation: Regularisation::default(),
            speed_of_sound_m_s: 343.0,
            density_kg_m3: 1.2,
        }
    }

    pub(super) fn check(&self) -> Result<(), EncodeError> {
        check_range("sample rate", self.sample_rate_hz, [1e3, 768e3], "Hz")?;
        check_range(
            "maximum gain",
            self.max_gain_db.unwrap_or(0.0),
            [0.0, 80.0],
            "dB",
        )?;
        check_range(
            "speed of sound",
            self.speed_of_sound_m_s,
            [100.0, 1e4],
            "m/s",
        )?;
        check_range("density", self.density_kg_m3, [0.01, 2e4], "kg/m³")
    }

    pub(super) fn max_gain_or_db(&self, default_db: f64) -> f64 {
        10f64.powf(self.max_gain_db.unwrap_or(default_db) / 20.0)
    }

    /// In radians per metre. 0 Hz is taken as a limit, so that nothing divides by zero.
    pub(super) fn wavenumber(&self, frequency_hz: f64) -> f64 {
        TAU * frequency_hz.max(0.01) / self.speed_of_sound_m_s
    }
}
