//! What the sensors of a grid pick up at one frequency.
//!
//! A sensor is a pressure point in a volume, or a virtual cardioid on a surface.

use super::cardioid::PressurePair;
use super::grid::{Grid, Point, Sampling, add_scaled, distance, dot};
use crate::dsp::{Complex64, ComplexMatrix};
use crate::encode::{EncodeOptions, bessel, channels_of};
use crate::sh::{Direction, harmonics_into};

pub(super) struct Model<'a> {
    grid: &'a Grid,
    options: &'a EncodeOptions,
    degrees: usize,
    /// The grid's points, and then those of a second layer.
    sites: Vec<Site>,
    pairs: Vec<PressurePair>,
}

/// The part of a point's response that does not change with frequency.
struct Site {
    radius_m: f64,
    harmonics: Vec<f64>,
    /// The cosine between the normal and the radius.
    radial_cosine: f64,
    /// How fast each harmonic changes along the rest of the normal, per radian.
    tangential_derivatives: Vec<f64>,
}

impl Site {
    /// Ahrens 2023, eq. 9 and 10. A central difference on the sphere stands in for its Table 1,
    /// which is undefined on the z axis.
    fn new(point: Point, normal: Point, degrees: usize) -> Self {
        const STEP_RAD: f64 = 1e-5;
        let direction = |vector| Direction::from_vector(vector).unwrap_or(Direction::FRONT);
        let harmonics_at = |vector| {
            let mut gains = vec![0.0; degrees * degrees];
            harmonics_into(direction(vector), &mut gains);
            gains
        };
        let radial = direction(point).to_vector();
        let radial_cosine = dot(normal, radial);
        let tangent = add_scaled(normal, -radial_cosine, radial);
        let [ahead, behind] =
            [STEP_RAD, -STEP_RAD].map(|step| harmonics_at(add_scaled(radial, step, tangent)));
        let derivative = |(ahead, behind)| (ahead - behind) / (2.0 * STEP_RAD);
        Self {
            radius_m: distance(point, [0.0; 3]),
            harmonics: harmonics_at(radial),
            radial_cosine,
            tangential_derivatives: ahead.into_iter().zip(behind).map(derivative).collect(),
        }
    }

    /// Adds `weight` times the response to each harmonic: Ahrens 2023, eq. 1 and 7, without iⁿ.
    fn add_response(&self, wavenumber: f64, weight: Complex64, row: &mut [Complex64]) {
        let degrees = row.len().isqrt();
        let values = bessel::bessel(wavenumber * self.radius_m, degrees + 1);
        for n in 0..degrees {
            let radial = bessel::derivative(&values, n) * self.radial_cosine;
            let tangential = if n == 0 {
                0.0
            } else {
                bessel::over_argument(&values, n)
            };
            for acn in channels_of(n) {
                let gradient =
                    radial * self.harmonics[acn] + tangential * self.tangential_derivatives[acn];
                row[acn] += weight * Complex64::new(values[n] * self.harmonics[acn], -gradient);
            }
        }
    }
}

impl<'a> Model<'a> {
    /// A model of the orders below `degrees`.
    pub(super) fn new(grid: &'a Grid, options: &'a EncodeOptions, degrees: usize) -> Self {
        let with_normal = |(&point, &normal)| Site::new(point, normal, degrees);
        let pressure = |&point| Site::new(point, [0.0; 3], degrees);
        let points = grid.points.iter();
        let (sites, pairs) = match &grid.sampling {
            Sampling::Pressure => (points.map(pressure).collect(), Vec::new()),
            Sampling::Velocity { normals } => {
                (points.zip(normals).map(with_normal).collect(), Vec::new())
            }
            Sampling::SecondLayer { outer } => (
                points.chain(outer).map(pressure).collect(),
                PressurePair::all(&grid.points, outer, options),
            ),
        };
        Self {
            grid,
            options,
            degrees,
            sites,
            pairs,
        }
    }

    /// The paper's matrix B, a row for each sensor, without the factor iⁿ of each column.
    pub(super) fn responses(&self, frequency_hz: f64) -> ComplexMatrix {
        let wavenumber = self.options.wavenumber(frequency_hz);
        let sensors = self.grid.points.len();
        let mut row = vec![Complex64::ZERO; self.degrees * self.degrees];
        let mut responses = ComplexMatrix::zeros(sensors, row.len());
        for sensor in 0..sensors {
            row.fill(Complex64::ZERO);
            if let Some(pair) = self.pairs.get(sensor) {
                let [inner, outer] = pair.weights(frequency_hz);
                self.sites[sensor].add_response(wavenumber, inner, &mut row);
                self.sites[sensors + sensor].add_response(wavenumber, outer, &mut row);
            } else {
                self.sites[sensor].add_response(wavenumber, Complex64::ONE, &mut row);
            }
            for (acn, &response) in row.iter().enumerate() {
                responses.set(sensor, acn, response);
            }
        }
        responses
    }

    /// The covariance of the sensors in a diffuse field. This is B Bᴴ summed over all orders,
    /// which has a closed form.
    pub(super) fn covariance(&self, frequency_hz: f64) -> ComplexMatrix {
        let wavenumber = self.options.wavenumber(frequency_hz);
        let points = &self.grid.points;
        let weights: Vec<_> = self
            .pairs
            .iter()
            .map(|pair| pair.weights(frequency_hz))
            .collect();
        // The weights of a pair are large and opposed in the bass. Leaving out the 1 that all
        // pressures share keeps the precision.
        let shortfall = |a, b| bessel::sinc_minus_one(wavenumber * distance(a, b));
        let between = |a: usize, b: usize| match &self.grid.sampling {
            Sampling::Pressure => Complex64::from(1.0 + shortfall(points[a], points[b])),
            Sampling::Velocity { normals } => {
                let offset = add_scaled(points[a], -1.0, points[b]).map(|part| part * wavenumber);
                cardioid_covariance(offset, normals[a], normals[b])
            }
            Sampling::SecondLayer { outer } => {
                let with_b = |point| {
                    weights[b][0] * shortfall(point, points[b])
                        + weights[b][1] * shortfall(point, outer[b])
                };
                1.0 + weights[a][0] * with_b(points[a]).conj()
                    + weights[a][1] * with_b(outer[a]).conj()
            }
        };
        let mut covariance = ComplexMatrix::zeros(points.len(), points.len());
        for b in 0..points.len() {
            for a in b..points.len() {
                let value = between(a, b);
                covariance.set(b, a, value.conj());
                covariance.set(a, b, value);
            }
        }
        covariance
    }
}

/// The mean, over directions u, of (1 + a·u)(1 + b·u) e^(i u·offset), with the offset in radians.
fn cardioid_covariance(offset: Point, a: Point, b: Point) -> Complex64 {
    let square = dot(offset, offset);
    let x = square.sqrt();
    let j0 = 1.0 + bessel::sinc_minus_one(x);
    let (j1_over_x, j2_over_square) = if square < 0.01 {
        (
            (1.0 - square / 10.0 * (1.0 - square / 28.0 * (1.0 - square / 54.0))) / 3.0,
            (1.0 - square / 14.0 * (1.0 - square / 36.0 * (1.0 - square / 66.0))) / 15.0,
        )
    } else {
        let j1_over_x = (j0 - x.cos()) / square;
        (j1_over_x, (3.0 * j1_over_x - j0) / square)
    };
    let (a_along, b_along) = (dot(a, offset), dot(b, offset));
    Complex64::new(
        j0 + j1_over_x * dot(a, b) - j2_over_square * a_along * b_along,
        j1_over_x * (a_along + b_along),
    )
}
