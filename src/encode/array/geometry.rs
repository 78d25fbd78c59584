//! Where an array's capsules are, and the harmonics that they can tell apart.

use super::presets::{Baffle, PRESETS};
use crate::dsp::Matrix;
use crate::encode::EncodeError;
use crate::encode::error::{check_range, check_sensor_count};
use crate::sh::{Direction, Order, harmonics_into};

const MAX_RADIUS_M: f64 = 1.0;
const MAX_FITTED_ORDER: usize = 15;

// The noise power of a fit's worst channel, over that of evenly spread capsules.
const NOISE_TO_FIT: f64 = 2.0;
const NOISE_TO_OFFER: f64 = 10.0;
const NOISE_TO_ALLOW: f64 = 100.0;

/// Capsules on a sphere, in the order of their channels.
#[derive(Debug, Clone, PartialEq)]
pub struct MicrophoneArray {
    capsules: Vec<Direction>,
    radius_m: f64,
    baffle: Baffle,
}

/// The least-squares transform from capsules to harmonics.
pub(super) struct Fit {
    /// For each channel kept, the weight of each capsule.
    pub(super) weights: Vec<Vec<f64>>,
    /// Orders up to this one do not leak into each other.
    pub(super) fitted_order: usize,
}

impl MicrophoneArray {
    /// Takes the direction of each capsule from the centre, and a radius of 1 mm to 1 m.
    pub fn new(
        capsules: Vec<Direction>,
        radius_m: f64,
        baffle: Baffle,
    ) -> Result<Self, EncodeError> {
        check_sensor_count(capsules.len())?;
        if radius_m > MAX_RADIUS_M {
            return Err(EncodeError::NotMetres {
                radius_m,
                most_m: MAX_RADIUS_M,
            });
        }
        check_range("radius", radius_m, [0.001, MAX_RADIUS_M], "m")?;
        let is_broken =
            |capsule: &Direction| !capsule.to_vector().iter().all(|part| part.is_finite());
        if let Some(index) = capsules.iter().position(is_broken) {
            let problem = "an angle is not a finite number; correct it";
            return Err(EncodeError::Point { index, problem });
        }
        Ok(Self {
            capsules,
            radius_m,
            baffle,
        })
    }

    /// A commercial array by one of [`preset_names`](Self::preset_names), in any letter case.
    /// The geometry is nominal, without the maker's calibration.
    pub fn preset(name: &str) -> Option<Self> {
        let preset = PRESETS
            .iter()
            .find(|preset| preset.name.eq_ignore_ascii_case(name))?;
        let direction =
            |&[azimuth, elevation]: &[f64; 2]| Direction::from_degrees(azimuth, elevation);
        Some(Self {
            capsules: preset.capsules_deg.iter().map(direction).collect(),
            radius_m: preset.radius_m,
            baffle: preset.baffle,
        })
    }

    /// `em32`, `em64`, `zm1`, `ambeo` and `h3vr`.
    pub fn preset_names() -> impl Iterator<Item = &'static str> {
        PRESETS.iter().map(|preset| preset.name)
    }

    /// The direction of each capsule.
    pub fn capsules(&self) -> &[Direction] {
        &self.capsules
    }

    /// From the centre to a capsule.
    pub fn radius_m(&self) -> f64 {
        self.radius_m
    }

    /// What the capsules are mounted on.
    pub fn baffle(&self) -> Baffle {
        self.baffle
    }

    /// The highest order that the capsules sample well.
    pub fn natural_order(&self) -> Order {
        self.highest_order(NOISE_TO_OFFER)
    }

    /// Eq. 15, by least squares in place of a quadrature. Fitting more orders than are kept, where
    /// the capsules allow it, stops those from aliasing into the rest.
    pub(super) fn fit(&self, order: Order) -> Result<Fit, EncodeError> {
        let (sensors, highest) = (self.capsules.len(), self.highest_order(NOISE_TO_ALLOW));
        if order.channels() > sensors {
            return Err(EncodeError::TooFewSensors {
                sensors,
                order,
                highest,
            });
        }
        if order > highest {
            return Err(EncodeError::PoorCoverage { order, highest });
        }
        let fitted_order = self
            .highest_degree(MAX_FITTED_ORDER, NOISE_TO_FIT)
            .max(order.get());
        let harmonics = self.harmonics(fitted_order);
        let inverse = gram_inverse(&harmonics).ok_or(EncodeError::IllConditioned)?;
        let weights = Matrix::product(&harmonics, &inverse).transposed();
        Ok(Fit {
            weights: (0..order.channels())
                .map(|acn| weights.row(acn).to_vec())
                .collect(),
            fitted_order,
        })
    }

    fn highest_order(&self, most_noise: f64) -> Order {
        Order::new(self.highest_degree(Order::MAX.get(), most_noise)).unwrap_or(Order::MAX)
    }

    fn highest_degree(&self, limit: usize, most_noise: f64) -> usize {
        let capsules = self.capsules.len();
        let is_quiet = |&degree: &usize| {
            gram_inverse(&self.harmonics(degree)).is_some_and(|inverse| {
                (0..inverse.rows()).all(|acn| inverse[(acn, acn)] * capsules as f64 <= most_noise)
            })
        };
        (1..=limit.min(capsules.isqrt() - 1))
            .take_while(is_quiet)
            .count()
    }

    /// A row for each capsule.
    fn harmonics(&self, degree: usize) -> Matrix<f64> {
        let mut harmonics = Matrix::zeros(self.capsules.len(), (degree + 1).pow(2));
        for (gains, &capsule) in harmonics.iter_rows_mut().zip(&self.capsules) {
            harmonics_into(capsule, gains);
        }
        harmonics
    }
}

fn gram_inverse(harmonics: &Matrix<f64>) -> Option<Matrix<f64>> {
    let gram = Matrix::product(&harmonics.transposed(), harmonics);
    let (inverse, is_definite) = gram.solve(&Matrix::identity(gram.rows(), gram.rows()));
    is_definite.then_some(inverse)
}
