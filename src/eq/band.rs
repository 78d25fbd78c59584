//! Parametric bands as biquads, by Robert Bristow-Johnson's Audio EQ Cookbook.

use std::f64::consts::{LN_2, TAU};

use crate::dsp::Complex64;

pub(super) const MAX_BANDS: usize = 256;
/// The rate at which a curve is drawn.
pub(super) const NOMINAL_RATE_HZ: f64 = 48_000.0;
/// A band further up than this fraction of the rate cannot be made.
const HIGHEST_FRACTION: f64 = 0.499;
const LEAST_Q: f64 = 0.001;

/// Saved projects hold these numbers: only add.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Peak = 0,
    LowShelf = 1,
    HighShelf = 2,
    LowPass = 3,
    HighPass = 4,
    BandPass = 5,
    Notch = 6,
    AllPass = 7,
}

impl Shape {
    pub(super) const ALL: [Self; 8] = [
        Self::Peak,
        Self::LowShelf,
        Self::HighShelf,
        Self::LowPass,
        Self::HighPass,
        Self::BandPass,
        Self::Notch,
        Self::AllPass,
    ];

    pub(super) fn has_gain(self) -> bool {
        matches!(self, Self::Peak | Self::LowShelf | Self::HighShelf)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Width {
    Q(f64),
    /// Between the band's edges at the rate in use, so its Q depends on that rate.
    Octaves(f64),
}

impl Width {
    /// `warp` is ω₀ / sin ω₀, by which the bilinear transform narrows a band.
    fn q(self, warp: f64) -> f64 {
        match self {
            Self::Q(q) => q,
            Self::Octaves(octaves) => 0.5 / (LN_2 / 2.0 * octaves * warp).sinh(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Band {
    pub shape: Shape,
    pub frequency_hz: f64,
    pub gain_db: f64,
    pub width: Width,
}

impl Band {
    /// What is out of range, if anything. Within these bounds every biquad is stable.
    pub(super) fn fault(&self) -> Option<&'static str> {
        if !(1.0..=192_000.0).contains(&self.frequency_hz) {
            Some("Fc must be from 1 to 192000 Hz")
        } else if !(-120.0..=60.0).contains(&self.gain_db) {
            Some("Gain must be from -120 to 60 dB")
        } else if !(LEAST_Q..=1000.0).contains(&self.width.q(1.0)) {
            Some("the width must come to a Q from 0.001 to 1000")
        } else {
            None
        }
    }

    /// b0, b1, b2, a1, a2.
    fn biquad(&self, sample_rate_hz: f64) -> [f64; 5] {
        let a = 10f64.powf(self.gain_db / 40.0);
        let fraction = self.frequency_hz / sample_rate_hz;
        if fraction > HIGHEST_FRACTION {
            // All that this rate can carry lies below the band.
            let gain = match self.shape {
                Shape::LowShelf => a * a,
                Shape::HighPass | Shape::BandPass => 0.0,
                _ => 1.0,
            };
            return [gain, 0.0, 0.0, 0.0, 0.0];
        }
        let (sin, cos) = (TAU * fraction).sin_cos();
        let alpha = sin / (2.0 * self.width.q(TAU * fraction / sin).max(LEAST_Q));
        let poles = [1.0 + alpha, -2.0 * cos, 1.0 - alpha];
        // A shelf's zeros are its poles for the opposite gain; a high shelf is a low one mirrored.
        let shelf = |side: f64| {
            let half = |a: f64| {
                let (level, damping) = (a + 1.0 + (a - 1.0) * side * cos, 2.0 * a.sqrt() * alpha);
                let middle = -2.0 * (side * (a - 1.0) + (a + 1.0) * cos);
                [level + damping, middle, level - damping]
            };
            (half(1.0 / a).map(|b| b * a * a), half(a))
        };
        let ([b0, b1, b2], [a0, a1, a2]) = match self.shape {
            Shape::Peak => (
                [1.0 + alpha * a, -2.0 * cos, 1.0 - alpha * a],
                [1.0 + alpha / a, -2.0 * cos, 1.0 - alpha / a],
            ),
            Shape::LowShelf => shelf(1.0),
            Shape::HighShelf => shelf(-1.0),
            Shape::LowPass => ([0.5, 1.0, 0.5].map(|b| b * (1.0 - cos)), poles),
            Shape::HighPass => ([0.5, -1.0, 0.5].map(|b| b * (1.0 + cos)), poles),
            Shape::BandPass => ([alpha, 0.0, -alpha], poles),
            Shape::Notch => ([1.0, -2.0 * cos, 1.0], poles),
            Shape::AllPass => ([poles[2], poles[1], poles[0]], poles),
        };
        [b0, b1, b2, a1, a2].map(|coefficient| coefficient / a0)
    }
}

/// One ear's preamp and bands.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Cascade {
    pub preamp_db: f64,
    pub bands: Vec<Band>,
}

impl Cascade {
    pub(super) fn gain(&self) -> f64 {
        10f64.powf(self.preamp_db / 20.0)
    }

    pub(super) fn sections(&self, sample_rate_hz: f64) -> Vec<[f64; 5]> {
        let bands = self.bands.iter();
        bands.map(|band| band.biquad(sample_rate_hz)).collect()
    }

    pub(super) fn response_db(&self, frequency_hz: f64) -> f64 {
        let delay = Complex64::cis(-TAU * (frequency_hz / NOMINAL_RATE_HZ).min(0.5));
        let bands_db = self.bands.iter().map(|band| {
            let [b0, b1, b2, a1, a2] = band.biquad(NOMINAL_RATE_HZ);
            let gain = (b0 + delay * (b1 + delay * b2)) / (1.0 + delay * (a1 + delay * a2));
            10.0 * gain.norm_sqr().max(1e-20).log10()
        });
        self.preamp_db + bands_db.sum::<f64>()
    }
}
