//! Rotation matrices of ambisonic signals.
//!
//! A rotation R must turn the harmonics of any direction d into those of the turned direction:
//! R Y(d) = Y(turned d). Sixteen directions pin R down in every degree, so R is the harmonics of
//! the turned directions times the pseudo-inverse of those of the fixed ones. That is one small
//! matrix product with no special angles, and it agrees with the encoder by construction.

use std::sync::OnceLock;

use pulp::Simd;

use super::batch::{BATCH, BatchHarmonics};
use super::{Direction, HeadOrientation, MAX_CHANNELS, Order, harmonics};
use crate::dsp::Matrix;

const DEGREES: usize = Order::MAX.get() + 1;

/// Below this a coefficient is rounding noise, and is dropped: a pure yaw leaves two per row.
const NEGLIGIBLE: f32 = 2e-6;

/// A matrix that rotates ACN/N3D channels. Those of different degrees never mix, so a row holds
/// only the columns of its own degree.
#[repr(C, align(64))]
pub(crate) struct Rotation {
    rows: [[f32; BATCH]; MAX_CHANNELS],
    rotated_harmonics: [[f32; BATCH]; MAX_CHANNELS],
    /// Per row, a bit for each column that matters.
    used: [u16; MAX_CHANNELS],
    harmonics: BatchHarmonics,
    probes: &'static Probes,
}

impl Rotation {
    /// All zeros, until it is [`set`](Self::set).
    pub fn new(order: Order) -> Self {
        static PROBES: OnceLock<Probes> = OnceLock::new();
        Self {
            rows: [[0.0; BATCH]; MAX_CHANNELS],
            rotated_harmonics: [[0.0; BATCH]; MAX_CHANNELS],
            used: [0; MAX_CHANNELS],
            harmonics: BatchHarmonics::new(order),
            probes: PROBES.get_or_init(Probes::new),
        }
    }

    #[inline(always)]
    pub fn order(&self) -> Order {
        self.harmonics.order
    }

    /// The rows of higher degrees are stale until the next [`set`](Self::set).
    pub fn set_order(&mut self, order: Order) {
        self.harmonics.order = order;
    }

    #[inline(always)]
    pub fn row(&self, acn: usize) -> &[f32; BATCH] {
        &self.rows[acn]
    }

    #[inline(always)]
    pub fn used(&self, acn: usize) -> u64 {
        self.used[acn].into()
    }

    /// Becomes the matrix for `orientation`.
    #[inline(always)]
    pub fn set<S: Simd>(&mut self, simd: S, orientation: HeadOrientation) {
        let mut turned = [[0.0; BATCH]; 3];
        let [x, y, z] = &self.probes.directions;
        for (turned, axis) in turned.iter_mut().zip(orientation.axes()) {
            for at in 0..BATCH {
                turned[at] =
                    axis[0] as f32 * x[at] + axis[1] as f32 * y[at] + axis[2] as f32 * z[at];
            }
        }
        self.harmonics
            .evaluate(simd, &turned, &mut self.rotated_harmonics);
        self.set_product(simd);
        for (acn, used) in self.used[..self.harmonics.order.channels()]
            .iter_mut()
            .enumerate()
        {
            // Up to degree 3, half a row holds all the columns.
            let halves = self.rows[acn].as_chunks::<8>().0;
            *used = bits_that_matter(&halves[0]);
            if acn >= 16 {
                *used |= bits_that_matter(&halves[1]) << 8;
            }
        }
    }

    #[inline(always)]
    fn set_product<S: Simd>(&mut self, simd: S) {
        for (degree, inverse) in self.probes.inverses[..=self.order().get()]
            .iter()
            .enumerate()
        {
            for acn in degree * degree..(degree + 1) * (degree + 1) {
                let (row, _) = S::as_mut_simd_f32s(&mut self.rows[acn]);
                let vectors = (2 * degree + 1).div_ceil(S::F32_LANES);
                for (vector, gains) in row[..vectors].iter_mut().enumerate() {
                    let mut sum = simd.splat_f32s(0.0);
                    for (&harmonic, of_probe) in self.rotated_harmonics[acn].iter().zip(inverse) {
                        let of_probe = S::as_simd_f32s(of_probe).0[vector];
                        sum = simd.mul_add_e_f32s(simd.splat_f32s(harmonic), of_probe, sum);
                    }
                    *gains = sum;
                }
            }
        }
    }

    /// Moves each coefficient `fraction` of the way to `other`'s.
    pub fn move_towards(&mut self, other: &Self, fraction: f32) {
        for acn in 0..self.order().channels() {
            self.used[acn] |= other.used[acn];
            for (gain, other) in self.rows[acn].iter_mut().zip(other.rows[acn]) {
                *gain += fraction * (other - *gain);
            }
        }
    }
}

#[inline(always)]
fn bits_that_matter(gains: &[f32; 8]) -> u16 {
    let mut bits = 0;
    for (column, gain) in gains.iter().enumerate() {
        bits |= u32::from(gain.abs() > NEGLIGIBLE) << column;
    }
    bits as u16
}

/// By degree, probe direction, and input channel within the degree.
type Inverses = [[[f32; BATCH]; BATCH]; DEGREES];

#[repr(C, align(64))]
struct Probes {
    /// x, y and z.
    directions: [[f32; BATCH]; 3],
    inverses: Inverses,
}

impl Probes {
    fn new() -> Self {
        // Of such spirals over the upper half, this step is the best conditioned: under 8 in every degree.
        let directions: [Direction; BATCH] = std::array::from_fn(|probe| {
            let z = 1.0 - (probe as f64 + 0.5) / BATCH as f64;
            Direction::from_degrees(158.0 * probe as f64, z.asin().to_degrees())
        });
        let gains = directions.map(|direction| harmonics(Order::MAX, direction));
        let mut inverses = [[[0.0; BATCH]; BATCH]; DEGREES];
        for (degree, inverse) in inverses.iter_mut().enumerate() {
            let channels = degree * degree..(degree + 1) * (degree + 1);
            let rows = Matrix::from_fn(channels.len(), BATCH, |row, probe| {
                gains[probe][channels.start + row]
            });
            let (pseudo_inverse, _) = Matrix::product(&rows, &rows.transposed()).solve(&rows);
            for (column, weights) in pseudo_inverse.iter_rows().enumerate() {
                for (of_probe, &weight) in inverse.iter_mut().zip(weights) {
                    of_probe[column] = weight as f32;
                }
            }
        }
        let directions = [0, 1, 2].map(|axis| directions.map(|each| each.to_vector()[axis] as f32));
        Self {
            directions,
            inverses,
        }
    }
}

/// The matrix that turns an ACN/N3D or ACN/SN3D scene into what a turned head hears.
///
/// Turned channel `i` is the sum over `j` of `matrix[i][j]` times channel `j`.
///
/// ```
/// use auricle::{HeadOrientation, Order, rotation_matrix};
/// // Face left, and what was in Y (left) is now in X (front).
/// let matrix = rotation_matrix(Order::new(1)?, HeadOrientation::from_degrees(90.0, 0.0, 0.0));
/// assert!((matrix[3][1] - 1.0).abs() < 1e-6);
/// # Ok::<(), auricle::OrderOutOfRange>(())
/// ```
pub fn rotation_matrix(order: Order, orientation: HeadOrientation) -> Vec<Vec<f32>> {
    let mut rotation = Rotation::new(order);
    rotation.set(pulp::Scalar::new(), orientation);
    let whole_row = |acn: usize| {
        let degree = acn.isqrt();
        let mut row = vec![0.0; order.channels()];
        row[degree * degree..][..=2 * degree].copy_from_slice(&rotation.rows[acn][..=2 * degree]);
        row
    };
    (0..order.channels()).map(whole_row).collect()
}
