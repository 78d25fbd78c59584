//! The regularised pseudo-inverse at one frequency: Ahrens 2023, eq. 4.

use super::grid::Grid;
use super::model::Model;
use crate::dsp::{Complex32, Complex64, ComplexMatrix, Matrix};
use crate::encode::fidelity::Fidelity;
use crate::encode::options::{soft_inverse, tikhonov_floor};
use crate::encode::{EncodeError, EncodeOptions, Regularisation, channels_of};

/// With soft clipping, up to this order is fitted so that it does not alias into those kept.
const MAX_CLIPPED_ORDER: usize = 10;

pub(super) struct Inverter<'a> {
    model: Model<'a>,
    options: &'a EncodeOptions,
    max_gain: f64,
}

pub(super) struct Inverse {
    /// Channel by channel, the weight of each sensor.
    pub(super) weights: Vec<Complex32>,
    /// For each order.
    pub(super) fidelity: Vec<Fidelity>,
}

impl<'a> Inverter<'a> {
    pub(super) fn new(grid: &'a Grid, options: &'a EncodeOptions, max_gain: f64) -> Self {
        let kept = options.order.get() + 1;
        let degrees = match options.regularisation {
            Regularisation::Tikhonov => kept,
            Regularisation::SoftLimit => (2 * grid.different_points() / 3)
                .isqrt()
                .clamp(kept, MAX_CLIPPED_ORDER + 1),
        };
        Self {
            model: Model::new(grid, options, degrees),
            options,
            max_gain,
        }
    }

    pub(super) fn at(&self, frequency_hz: f64) -> Result<Inverse, EncodeError> {
        let responses = self.model.responses(frequency_hz);
        let covariance = self.model.covariance(frequency_hz);
        let sensors = responses.rows();
        let loading = sensors as f64 * tikhonov_floor(self.max_gain);

        // The adjoint of the inverse: a column for each channel.
        let adjoint = match self.options.regularisation {
            // Bᴴ (B Bᴴ + λ)⁻¹ is (Bᴴ B + λ)⁻¹ Bᴴ, and with the closed form of B Bᴴ it is a fit
            // of every order at once. No linear encoder has a lower mean error at this noise level.
            Regularisation::Tikhonov => covariance.solve_loaded(loading, &responses),
            Regularisation::SoftLimit => {
                let clipped = soft_clip(&responses, self.max_gain);
                let kept =
                    Matrix::identity(clipped.columns(), self.options.order.channels()).into();
                let gram = clipped.adjoint().times(&clipped);
                gram.solve_loaded(loading, &kept)
                    .map(|inverse| clipped.times(&inverse))
            }
        }
        .ok_or(EncodeError::IllConditioned)?;

        let heard = covariance.times(&adjoint);
        let mut weights = Vec::with_capacity(adjoint.columns() * sensors);
        let mut fidelity = Vec::new();
        for degree in 0..=self.options.order.get() {
            let mean_with = |other: &ComplexMatrix| {
                let products = channels_of(degree).map(|acn| adjoint.column_product(other, acn));
                products.sum::<f64>() / (2 * degree + 1) as f64
            };
            fidelity.push(Fidelity {
                frequency_hz,
                power: mean_with(&heard),
                correlation: mean_with(&responses),
                headroom: self.max_gain / (sensors as f64 * mean_with(&adjoint)).sqrt(),
            });
            let phase = Complex64::I.powi(degree as i32);
            for acn in channels_of(degree) {
                weights.extend((0..sensors).map(|sensor| {
                    let weight = (adjoint.get(sensor, acn) * phase).conj();
                    Complex32::new(weight.re as f32, weight.im as f32)
                }));
            }
        }
        Ok(Inverse { weights, fidelity })
    }
}

/// Ahrens 2023, section 1: raises each radial term smoothly to at least 1 / `max_gain`.
///
/// The radial term is a sensor's root-mean-square response to the channels of an order. That is
/// |jₙ| in a volume and |jₙ - i jₙ'| on a sphere, and it has a meaning on any other surface too.
fn soft_clip(responses: &ComplexMatrix, max_gain: f64) -> ComplexMatrix {
    let mut clipped = ComplexMatrix::zeros(responses.rows(), responses.columns());
    for degree in 0..responses.columns().isqrt() {
        for sensor in 0..responses.rows() {
            let power: f64 = channels_of(degree)
                .map(|acn| responses.get(sensor, acn).norm_sqr())
                .sum();
            let radial = (power / (2 * degree + 1) as f64).sqrt();
            // The origin has no direction, and takes no part in the higher orders.
            if radial.is_normal() {
                let boost = 1.0 / (radial * soft_inverse(radial, max_gain));
                for acn in channels_of(degree) {
                    clipped.set(sensor, acn, responses.get(sensor, acn) * boost);
                }
            }
        }
    }
    clipped
}
