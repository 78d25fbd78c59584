//! Dense matrices.

use std::ops::{Index, IndexMut, Range};

use super::gemm::{Real, add_product};
use super::simd::Kernel;
use crate::progress::{Cancelled, Progress};

/// A matrix stored row by row.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Matrix<T = f32> {
    rows: usize,
    columns: usize,
    values: Vec<T>,
}

impl<T: Real> Matrix<T> {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self {
            rows,
            columns,
            values: vec![T::default(); rows * columns],
        }
    }

    pub fn from_fn(rows: usize, columns: usize, value: impl Fn(usize, usize) -> T) -> Self {
        let mut matrix = Self::zeros(rows, columns);
        for (row, values) in matrix.iter_rows_mut().enumerate() {
            for (column, slot) in values.iter_mut().enumerate() {
                *slot = value(row, column);
            }
        }
        matrix
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    pub fn values(&self) -> &[T] {
        &self.values
    }

    pub fn values_mut(&mut self) -> &mut [T] {
        &mut self.values
    }

    pub fn into_values(self) -> Vec<T> {
        self.values
    }

    pub fn row(&self, row: usize) -> &[T] {
        &self.values[row * self.columns..][..self.columns]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [T] {
        &mut self.values[row * self.columns..][..self.columns]
    }

    pub fn iter_rows(&self) -> impl Iterator<Item = &[T]> {
        self.values.chunks_exact(self.columns.max(1))
    }

    pub fn iter_rows_mut(&mut self) -> impl Iterator<Item = &mut [T]> {
        self.values.chunks_exact_mut(self.columns.max(1))
    }

    /// Keeps the leading values, or adds zeros after them.
    pub fn set_shape(&mut self, rows: usize, columns: usize) {
        (self.rows, self.columns) = (rows, columns);
        self.values.resize(rows * columns, T::default());
    }

    /// Becomes zeros of this shape, reusing the storage.
    pub fn set_zeros(&mut self, rows: usize, columns: usize) {
        self.values.clear();
        self.set_shape(rows, columns);
    }

    /// The same values in the same order, in rows of another length.
    pub fn reshaped(mut self, columns: usize) -> Self {
        debug_assert!(self.values.len().is_multiple_of(columns));
        (self.rows, self.columns) = (self.values.len() / columns, columns);
        self
    }

    /// Copies `part` in, with its first cell at this row and column.
    pub fn place(&mut self, row: usize, column: usize, part: &Self) {
        for (row, values) in (row..).zip(part.iter_rows()) {
            self.row_mut(row)[column..][..values.len()].copy_from_slice(values);
        }
    }

    pub fn transposed(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |row, column| self[(column, row)])
    }

    pub fn product(left: &Self, right: &Self) -> Self {
        let mut product = Self::default();
        product.set_product(left, right);
        product
    }

    /// Takes the product's shape and values, reusing the storage.
    pub fn set_product(&mut self, left: &Self, right: &Self) {
        self.set_zeros(left.rows, right.columns);
        self.add_product(left, right);
    }

    pub fn add_product(&mut self, left: &Self, right: &Self) {
        self.add_partial_product(left, right, 0..left.rows, 0..left.columns);
    }

    /// A product that may be long, in parts of a few milliseconds.
    pub fn long_product(left: &Self, right: &Self, progress: &Progress) -> Result<Self, Cancelled> {
        let parts = |count: usize| {
            (0..count)
                .step_by(128)
                .map(move |at| at..count.min(at + 128))
        };
        let mut product = Self::zeros(left.rows, right.columns);
        for rows in parts(left.rows) {
            for terms in parts(left.columns) {
                progress.check()?;
                product.add_partial_product(left, right, rows.clone(), terms);
            }
        }
        Ok(product)
    }

    fn add_partial_product(
        &mut self,
        left: &Self,
        right: &Self,
        rows: Range<usize>,
        terms: Range<usize>,
    ) {
        let (depth, columns) = (right.rows, right.columns);
        assert_eq!(
            (left.rows, left.columns, self.columns),
            (self.rows, depth, columns)
        );
        add_product(
            Kernel::fastest(),
            [rows.len(), terms.len(), columns],
            (&mut self.values[rows.start * columns..], columns),
            (&left.values[rows.start * depth + terms.start..], depth),
            (&right.values[terms.start * columns..], columns),
        );
    }
}

impl Matrix {
    pub fn scale(&mut self, gain: f32) {
        self.values.iter_mut().for_each(|value| *value *= gain);
    }
}

impl<T> Index<(usize, usize)> for Matrix<T> {
    type Output = T;

    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &T {
        &self.values[row * self.columns + column]
    }
}

impl<T> IndexMut<(usize, usize)> for Matrix<T> {
    #[inline]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut T {
        &mut self.values[row * self.columns + column]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lopsided(rows: usize, columns: usize) -> Matrix {
        Matrix::from_fn(rows, columns, |row, column| {
            ((row * row + 3 * column * column + row * column) % 17) as f32 - 8.0
        })
    }

    #[test]
    fn products_equal_the_definition_across_tile_edges() {
        let (a, b) = (lopsided(300, 131), lopsided(300, 7));
        let expected = Matrix::from_fn(131, 7, |row, column| {
            (0..300).map(|k| a[(k, row)] * b[(k, column)]).sum()
        });
        assert_eq!(Matrix::product(&a.transposed(), &b), expected);
        let tiled = Matrix::long_product(&a.transposed(), &b, &Progress::new());
        assert_eq!(tiled, Ok(expected));
    }

    #[test]
    fn a_matrix_times_its_inverse_is_the_identity() {
        let root = lopsided(40, 6);
        let matrix = Matrix::product(&root.transposed(), &root);
        let identity = Matrix::product(&matrix, &matrix.inverse());
        for (index, value) in identity.values().iter().enumerate() {
            assert!((value - f32::from(index % 7 == 0)).abs() < 1e-5);
        }
    }
}
