//! The little linear algebra that the encoders need.
//!
//! Complex matrices are held as two real ones, so that only faer's `f64` code is compiled and a
//! real problem costs no more than it must.

use faer::linalg::matmul::matmul;
use faer::linalg::solvers::Solve;
use faer::{Accum, Mat, Par, Side};

use super::Complex;

pub(super) struct Matrix {
    real: Mat<f64>,
    imaginary: Option<Mat<f64>>,
}

impl Matrix {
    pub(super) fn zeros(rows: usize, columns: usize) -> Self {
        Self {
            real: Mat::zeros(rows, columns),
            imaginary: None,
        }
    }

    /// The first `columns` columns of the identity.
    pub(super) fn identity(rows: usize, columns: usize) -> Self {
        Self {
            real: Mat::identity(rows, columns),
            imaginary: None,
        }
    }

    pub(super) fn rows(&self) -> usize {
        self.real.nrows()
    }

    pub(super) fn columns(&self) -> usize {
        self.real.ncols()
    }

    pub(super) fn get(&self, row: usize, column: usize) -> Complex {
        let imaginary = self.imaginary.as_ref();
        Complex::new(
            self.real[(row, column)],
            imaginary.map_or(0.0, |part| part[(row, column)]),
        )
    }

    pub(super) fn set(&mut self, row: usize, column: usize, value: Complex) {
        self.real[(row, column)] = value.re;
        if value.im != 0.0 && self.imaginary.is_none() {
            self.imaginary = Some(Mat::zeros(self.rows(), self.columns()));
        }
        if let Some(imaginary) = &mut self.imaginary {
            imaginary[(row, column)] = value.im;
        }
    }

    pub(super) fn adjoint(&self) -> Self {
        let mut adjoint = Self::zeros(self.columns(), self.rows());
        for column in 0..self.columns() {
            for row in 0..self.rows() {
                adjoint.set(column, row, self.get(row, column).conj());
            }
        }
        adjoint
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        let add = |sum: &mut Mat<f64>, sign: f64, left: &Mat<f64>, right: &Mat<f64>| {
            matmul(
                sum.as_mut(),
                Accum::Add,
                left.as_ref(),
                right.as_ref(),
                sign,
                Par::Seq,
            );
        };
        let zeros = || Mat::zeros(self.rows(), other.columns());
        let (mut real, mut imaginary) = (zeros(), None);
        add(&mut real, 1.0, &self.real, &other.real);
        if let Some(left) = &self.imaginary {
            add(imaginary.get_or_insert_with(zeros), 1.0, left, &other.real);
        }
        if let Some(right) = &other.imaginary {
            add(imaginary.get_or_insert_with(zeros), 1.0, &self.real, right);
        }
        if let (Some(left), Some(right)) = (&self.imaginary, &other.imaginary) {
            add(&mut real, -1.0, left, right);
        }
        Self { real, imaginary }
    }

    /// The real part of the inner product of one column with the same column of `other`.
    pub(super) fn column_product(&self, other: &Self, column: usize) -> f64 {
        (0..self.rows())
            .map(|row| (self.get(row, column).conj() * other.get(row, column)).re)
            .sum()
    }

    /// (self + `loading` I)⁻¹ `right`, for a Hermitian matrix.
    /// `None` unless that sum is positive definite.
    pub(super) fn solve_loaded(&self, loading: f64, right: &Self) -> Option<Self> {
        let size = self.rows();
        let is_complex = self.imaginary.is_some() || right.imaginary.is_some();
        let stacked = if is_complex { 2 * size } else { size };

        // A + iB acts on x + iy as [A -B; B A] does on [x; y]. Only the lower triangle is read.
        let mut system = Mat::zeros(stacked, stacked);
        let mut solution = Mat::zeros(stacked, right.columns());
        place(&mut system, 0, 0, &self.real);
        place(&mut solution, 0, 0, &right.real);
        if is_complex {
            place(&mut system, size, size, &self.real);
        }
        if let Some(imaginary) = &self.imaginary {
            place(&mut system, size, 0, imaginary);
        }
        if let Some(imaginary) = &right.imaginary {
            place(&mut solution, size, 0, imaginary);
        }
        for index in 0..stacked {
            system[(index, index)] += loading;
        }
        system
            .llt(Side::Lower)
            .ok()?
            .solve_in_place(solution.as_mut());
        let half = |first_row| solution.subrows(first_row, size).to_owned();
        Some(Self {
            real: half(0),
            imaginary: is_complex.then(|| half(size)),
        })
    }
}

fn place(whole: &mut Mat<f64>, first_row: usize, first_column: usize, part: &Mat<f64>) {
    for column in 0..part.ncols() {
        whole.col_as_slice_mut(first_column + column)[first_row..][..part.nrows()]
            .copy_from_slice(part.col_as_slice(column));
    }
}
