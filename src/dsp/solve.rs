//! Symmetric and Hermitian systems of equations.

use realfft::num_complex::Complex64;

use super::gemm::add_product;
use super::matrix::Matrix;
use super::simd::{Kernel, with_lanes};

/// Rows are eliminated so many at a time, which leaves most of the work to matrix products.
const BLOCK_ROWS: usize = 16;

impl Matrix<f64> {
    /// self⁻¹ `right`, and whether this symmetric matrix is positive definite.
    ///
    /// Cholesky's method without square roots (UᵀDU). It reads only
    /// the upper triangle.
    pub fn solve(&self, right: &Self) -> (Self, bool) {
        let (size, sides, kernel) = (self.rows(), right.columns(), Kernel::fastest());
        let width = size + sides;
        let mut work = Self::zeros(size, width);
        work.place(0, 0, self);
        work.place(0, size, right);
        let blocks = (0..size).step_by(BLOCK_ROWS);
        let blocks = blocks.map(|first| (first, BLOCK_ROWS.min(size - first)));

        // Elimination leaves DU, and beside it U⁻ᵀ `right`.
        let mut scales = Vec::with_capacity(size);
        for (first, rows) in blocks.clone() {
            let factors = Self::from_fn(rows, first, |row, above| {
                -work[(above, first + row)] * scales[above]
            });
            let (above, block) = work.values_mut()[first..].split_at_mut(first * width);
            let (shape, left) = ([rows, first, width - first], (factors.values(), first));
            add_product(kernel, shape, (block, width), left, (above, width));
            with_lanes!(kernel, |_| for row in 0..rows {
                let (pivot, below) = block[row * width + row..].split_at_mut(width - first - row);
                scales.push(pivot[0].recip());
                for step in 1..rows - row {
                    let below = &mut below[(step - 1) * width + first + row + step..];
                    subtract(below, pivot[step] * scales[first + row], &pivot[step..]);
                }
            });
        }

        // Back substitution.
        let mut solution = Self::from_fn(size, sides, |row, side| work[(row, size + side)]);
        for (first, rows) in blocks.rev() {
            let end = first + rows;
            let factors = Self::from_fn(rows, size - end, |row, at| -work[(first + row, end + at)]);
            let (block, known) = solution.values_mut()[first * sides..].split_at_mut(rows * sides);
            let (shape, left) = ([rows, size - end, sides], (factors.values(), size - end));
            add_product(kernel, shape, (block, sides), left, (known, sides));
            with_lanes!(kernel, |_| for row in (first..end).rev() {
                let (values, known) = block[(row - first) * sides..].split_at_mut(sides);
                for (known, &factor) in known.chunks_exact(sides).zip(&work.row(row)[row + 1..]) {
                    subtract(values, factor, known);
                }
                values.iter_mut().for_each(|value| *value *= scales[row]);
            });
        }
        let is_definite = scales.iter().all(|&scale| scale > 0.0 && scale.is_finite());
        (solution, is_definite)
    }

    /// The first `columns` columns of the identity.
    pub fn identity(rows: usize, columns: usize) -> Self {
        Self::from_fn(rows, columns, |row, column| f64::from(row == column))
    }
}

impl Matrix {
    /// The inverse of a symmetric, positive definite matrix, worked out in double precision.
    pub fn inverse(&self) -> Self {
        let size = self.rows();
        let double = Matrix::from_fn(size, size, |row, column| f64::from(self[(row, column)]));
        let (inverse, _) = double.solve(&Matrix::identity(size, size));
        Self::from_fn(size, size, |row, column| inverse[(row, column)] as f32)
    }
}

#[inline(always)]
fn subtract(values: &mut [f64], factor: f64, others: &[f64]) {
    for (value, other) in values.iter_mut().zip(others) {
        *value -= factor * other;
    }
}

/// Held as two real matrices, so that a real problem costs no more than it must.
pub(crate) struct ComplexMatrix {
    real: Matrix<f64>,
    imaginary: Option<Matrix<f64>>,
}

impl From<Matrix<f64>> for ComplexMatrix {
    fn from(real: Matrix<f64>) -> Self {
        let imaginary = None;
        Self { real, imaginary }
    }
}

impl ComplexMatrix {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Matrix::zeros(rows, columns).into()
    }

    pub fn rows(&self) -> usize {
        self.real.rows()
    }

    pub fn columns(&self) -> usize {
        self.real.columns()
    }

    #[inline]
    pub fn get(&self, row: usize, column: usize) -> Complex64 {
        let imaginary = self.imaginary.as_ref().map(|part| part[(row, column)]);
        Complex64::new(self.real[(row, column)], imaginary.unwrap_or(0.0))
    }

    #[inline]
    pub fn set(&mut self, row: usize, column: usize, value: Complex64) {
        self.real[(row, column)] = value.re;
        if value.im != 0.0 && self.imaginary.is_none() {
            self.imaginary = Some(Matrix::zeros(self.rows(), self.columns()));
        }
        if let Some(imaginary) = &mut self.imaginary {
            imaginary[(row, column)] = value.im;
        }
    }

    pub fn adjoint(&self) -> Self {
        Self {
            real: self.real.transposed(),
            imaginary: (self.imaginary.as_ref()).map(|part| negated(part.transposed())),
        }
    }

    pub fn times(&self, other: &Self) -> Self {
        let zeros = || Matrix::zeros(self.rows(), other.columns());
        let mut real = match (&self.imaginary, &other.imaginary) {
            (Some(left), Some(right)) => negated(Matrix::product(left, right)),
            _ => zeros(),
        };
        real.add_product(&self.real, &other.real);
        let mut imaginary =
            (self.imaginary.as_ref()).map(|left| Matrix::product(left, &other.real));
        if let Some(right) = &other.imaginary {
            (imaginary.get_or_insert_with(zeros)).add_product(&self.real, right);
        }
        Self { real, imaginary }
    }

    /// The real part of the inner product of one column with the same column of `other`.
    pub fn column_product(&self, other: &Self, column: usize) -> f64 {
        (0..self.rows())
            .map(|row| (self.get(row, column).conj() * other.get(row, column)).re)
            .sum()
    }

    /// (self + `loading` I)⁻¹ `right`, for a Hermitian matrix.
    /// `None` unless that sum is positive definite.
    pub fn solve_loaded(&self, loading: f64, right: &Self) -> Option<Self> {
        let (size, columns) = (self.rows(), right.columns());
        let is_complex = self.imaginary.is_some() || right.imaginary.is_some();
        let stacked = if is_complex { 2 * size } else { size };

        // A + iB acts on x + iy as [A B; -B A] does on [y; x].
        let mut system = Matrix::zeros(stacked, stacked);
        let mut sides = Matrix::zeros(stacked, columns);
        for corner in (0..stacked).step_by(size) {
            system.place(corner, corner, &self.real);
        }
        sides.place(stacked - size, 0, &right.real);
        if let Some(imaginary) = &self.imaginary {
            system.place(0, size, imaginary);
        }
        if let Some(imaginary) = &right.imaginary {
            sides.place(0, 0, imaginary);
        }
        for index in 0..stacked {
            system[(index, index)] += loading;
        }
        let (solution, is_definite) = system.solve(&sides);
        let half = |first| Matrix::from_fn(size, columns, |row, at| solution[(first + row, at)]);
        is_definite.then(|| Self {
            real: half(stacked - size),
            imaginary: is_complex.then(|| half(0)),
        })
    }
}

fn negated(mut matrix: Matrix<f64>) -> Matrix<f64> {
    (matrix.values_mut().iter_mut()).for_each(|value| *value = -*value);
    matrix
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solution_solves_its_system_and_an_indefinite_one_has_none() {
        for (size, imaginary) in [(1, 1.0), (16, 0.0), (37, 0.0), (37, 1.0)] {
            let mut root = ComplexMatrix::zeros(size, size + 3);
            for cell in 0..size * (size + 3) {
                let (sin, cos) = ((cell * cell) as f64).sin_cos();
                root.set(
                    cell % size,
                    cell / size,
                    Complex64::new(cos, imaginary * sin),
                );
            }
            let gram = root.times(&root.adjoint());
            let solution = gram.solve_loaded(0.5, &root).unwrap();
            for (row, column) in (0..size).flat_map(|row| [(row, 0), (row, size + 2)]) {
                let term = |k| gram.get(row, k) * solution.get(k, column);
                let got = (0..size).map(term).sum::<Complex64>() + 0.5 * solution.get(row, column);
                assert!((got - root.get(row, column)).norm() < 1e-10, "{size}");
            }
            assert!(gram.solve_loaded(-gram.get(0, 0).re - 0.1, &root).is_none());
        }
    }
}
