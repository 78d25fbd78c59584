//! The direction whose harmonics y make y'Ay least, which is the peak of Capon's spectrum.
//!
//! Over the sphere, y'Ay is itself a sum of harmonics of twice the order: 49 terms in place of 256
//! at order 3. It is sampled on a coarse grid, and the best point is refined by Newton's method.

use std::f64::consts::PI;

use pulp::Simd;

use super::bands::CHANNELS;
use crate::dsp::Wide;
use crate::sh::{BATCH, BatchHarmonics, Direction, MAX_CHANNELS, Order, even_grid, harmonics};

/// A symmetric matrix in each lane. Only the lower triangle is kept.
pub(super) type Symmetric = [[Wide; CHANNELS]; CHANNELS];
/// x, y and z.
pub(super) type Vector = [Wide; 3];

const POINTS_PER_CHANNEL: usize = 16;
const NEWTON_STEPS: usize = 2;
/// The grid's points whose sums stay in registers together.
const POINTS_AT_ONCE: usize = 4;

/// How much one element of the matrix adds to one term of the sum.
struct Product {
    row: u8,
    column: u8,
    term: u8,
    gain: f32,
}

pub(super) struct Search {
    products: Vec<Product>,
    terms: Vec<Wide>,
    /// The upper half of the grid. The opposite points differ only in the sign of the odd degrees.
    points: Vec<[f32; 3]>,
    /// By run of points, then term.
    point_harmonics: Vec<[f32; POINTS_AT_ONCE]>,
    /// The terms of even degree, then those of odd degree.
    by_parity: [Vec<usize>; 2],
    spacing_rad: f32,
    harmonics: BatchHarmonics,
    gains: Box<[[f32; BATCH]; MAX_CHANNELS]>,
}

impl Search {
    pub fn new(order: Order) -> Self {
        let doubled = Order::new(2 * order.get()).unwrap_or(Order::MAX);
        let mut grid = even_grid(POINTS_PER_CHANNEL * order.channels());
        let spacing_rad = (4.0 * PI / grid.len() as f64).sqrt() as f32;
        grid.retain(|point| point.to_vector()[2] > 0.0);
        let of_run = |run: &[Direction; POINTS_AT_ONCE]| {
            let gains = run.map(|point| harmonics(doubled, point));
            (0..doubled.channels()).map(move |term| gains.each_ref().map(|it| it[term] as f32))
        };
        let of_parity = |parity| {
            let terms = 0..doubled.channels();
            terms.filter(|term| term.isqrt() % 2 == parity).collect()
        };
        Self {
            products: products(order, doubled),
            terms: vec![Wide::ZERO; doubled.channels()],
            points: (grid.iter().map(|it| it.to_vector().map(|part| part as f32))).collect(),
            point_harmonics: grid.as_chunks().0.iter().flat_map(of_run).collect(),
            by_parity: [0, 1].map(of_parity),
            spacing_rad,
            harmonics: BatchHarmonics::new(doubled),
            gains: Box::new([[0.0; BATCH]; MAX_CHANNELS]),
        }
    }

    #[inline(always)]
    pub fn least<S: Simd>(&mut self, simd: S, matrix: &Symmetric) -> Vector {
        self.terms.fill(Wide::ZERO);
        for it in &self.products {
            self.terms[usize::from(it.term)] +=
                matrix[usize::from(it.row)][usize::from(it.column)] * it.gain;
        }
        let mut direction = self.least_on_grid();
        let mut reach_rad = self.spacing_rad;
        for _ in 0..NEWTON_STEPS {
            direction = self.refined(simd, direction, reach_rad);
            reach_rad *= 0.5;
        }
        direction
    }

    #[inline(always)]
    fn least_on_grid(&self) -> Vector {
        // A point's number from 1, or its negative for the opposite point.
        let (mut least, mut best, mut number) = (Wide::splat(f32::INFINITY), Wide::ONE, 0.0);
        for run in self.point_harmonics.chunks_exact(self.terms.len()) {
            let even = self.sums(&self.by_parity[0], run);
            let odd = self.sums(&self.by_parity[1], run);
            for (even, odd) in even.into_iter().zip(odd) {
                number += 1.0;
                let value = even - odd.abs();
                let side = odd.if_below(Wide::ZERO, Wide::splat(number), Wide::splat(-number));
                best = value.if_below(least, side, best);
                least = value.if_below(least, value, least);
            }
        }
        let mut direction = [Wide::ZERO; 3];
        for (lane, number) in best.0.into_iter().enumerate() {
            for (axis, part) in direction
                .iter_mut()
                .zip(self.points[number.abs() as usize - 1])
            {
                axis.0[lane] = part * number.signum();
            }
        }
        direction
    }

    #[inline(always)]
    fn sums(&self, terms: &[usize], run: &[[f32; POINTS_AT_ONCE]]) -> [Wide; POINTS_AT_ONCE] {
        let mut sums = [Wide::ZERO; POINTS_AT_ONCE];
        for &term in terms {
            for (sum, gain) in sums.iter_mut().zip(run[term]) {
                *sum += self.terms[term] * gain;
            }
        }
        sums
    }

    /// One step of at most `reach_rad`, with derivatives from differences.
    #[inline(always)]
    fn refined<S: Simd>(&mut self, simd: S, centre: Vector, reach_rad: f32) -> Vector {
        const PROBES: [[f32; 2]; 6] = [
            [0.0, 0.0],
            [1.0, 0.0],
            [-1.0, 0.0],
            [0.0, 1.0],
            [0.0, -1.0],
            [1.0, 1.0],
        ];
        const PROBES_PER_REACH: f32 = 8.0;
        let (probe_rad, axes) = (reach_rad / PROBES_PER_REACH, tangents(centre));
        let mut values = [Wide::ZERO; PROBES.len()];
        for (value, [u, v]) in values.iter_mut().zip(PROBES) {
            let offsets = [Wide::splat(u * probe_rad), Wide::splat(v * probe_rad)];
            let [x, y, z] = moved(centre, &axes, offsets);
            (self.harmonics).evaluate(simd, &[x.0, y.0, z.0], &mut self.gains);
            // The first term is the same everywhere, and would only cost precision.
            for (&term, &gains) in self.terms.iter().zip(&*self.gains).skip(1) {
                *value += term * Wide(gains);
            }
        }
        let [here, east, west, north, south, corner] = values;
        let (du, dv) = ((east - west) * 0.5, (north - south) * 0.5);
        let (uu, vv) = (east + west - here * 2.0, north + south - here * 2.0);
        let uv = corner - east - north + here;
        // Levenberg's damping: with no curvature below slope / reach, the step stays within reach.
        let half_gap = ((uu - vv) * (uu - vv) * 0.25 + uv * uv).sqrt();
        let least_curvature =
            (du * du + dv * dv).sqrt() / PROBES_PER_REACH + half_gap * 1e-3 + 1e-6;
        let damping = (least_curvature - (uu + vv) * 0.5 + half_gap).at_least(0.0);
        let (uu, vv) = (uu + damping, vv + damping);
        let scale = Wide::splat(probe_rad) / (uu * vv - uv * uv).at_least(1e-12);
        let offsets = [(uv * dv - vv * du) * scale, (uv * du - uu * dv) * scale];
        moved(centre, &axes, offsets)
    }
}

/// Two unit vectors at right angles to a third and to each other (Duff and others 2017).
#[inline(always)]
fn tangents([x, y, z]: Vector) -> [Vector; 2] {
    let sign = z.if_below(Wide::ZERO, -Wide::ONE, Wide::ONE);
    let scale = -Wide::ONE / (sign + z);
    let shear = x * y * scale;
    [
        [sign * x * x * scale + 1.0, sign * shear, -sign * x],
        [shear, sign + y * y * scale, -y],
    ]
}

#[inline(always)]
fn moved(mut point: Vector, [east, north]: &[Vector; 2], [u, v]: [Wide; 2]) -> Vector {
    for axis in 0..3 {
        point[axis] += east[axis] * u + north[axis] * v;
    }
    let [x, y, z] = point;
    let scale = Wide::ONE / (x * x + y * y + z * z).sqrt();
    [x * scale, y * scale, z * scale]
}

/// Gaunt's coefficients, as means over the sphere by Fejér's first rule, which is exact for them.
fn products(order: Order, doubled: Order) -> Vec<Product> {
    let count = 2 * doubled.get() + 1;
    let mut nodes = Vec::new();
    for ring in 0..count {
        let polar_rad = PI * (ring as f64 + 0.5) / count as f64;
        let ripple = |k: usize| (2.0 * k as f64 * polar_rad).cos() / (4 * k * k - 1) as f64;
        let weight = (1.0 - 2.0 * (1..=count / 2).map(ripple).sum::<f64>()) / count.pow(2) as f64;
        nodes.extend((0..count).map(|step| {
            let azimuth_deg = 360.0 * step as f64 / count as f64;
            let direction = Direction::from_degrees(azimuth_deg, 90.0 - polar_rad.to_degrees());
            (weight, harmonics(doubled, direction))
        }));
    }
    let mut products = Vec::new();
    for row in 0..order.channels() {
        for column in 0..=row {
            for term in 0..doubled.channels() {
                let values = nodes
                    .iter()
                    .map(|(it, y)| it * y[row] * y[column] * y[term]);
                let gain = values.sum::<f64>() as f32 * if row == column { 1.0 } else { 2.0 };
                let [row, column, term] = [row, column, term].map(|index| index as u8);
                products.extend((gain.abs() > 1e-6).then_some(Product {
                    row,
                    column,
                    term,
                    gain,
                }));
            }
        }
    }
    products
}
