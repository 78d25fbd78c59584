//! Dense `f32` matrices. faer's generics, which are slow to compile, stay in this file.

use std::ops::{Index, IndexMut};

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};

use crate::{Cancelled, Progress};

/// A matrix stored row by row.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Matrix {
    rows: usize,
    columns: usize,
    values: Vec<f32>,
}

/// A factor of a product: a matrix or its transpose.
#[derive(Clone, Copy)]
pub(crate) struct Factor<'a>(MatRef<'a, f32>);

impl Matrix {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self {
            rows,
            columns,
            values: vec![0.0; rows * columns],
        }
    }

    pub fn from_fn(rows: usize, columns: usize, value: impl Fn(usize, usize) -> f32) -> Self {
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

    pub fn values(&self) -> &[f32] {
        &self.values
    }

    pub fn values_mut(&mut self) -> &mut [f32] {
        &mut self.values
    }

    pub fn into_values(self) -> Vec<f32> {
        self.values
    }

    pub fn row(&self, row: usize) -> &[f32] {
        &self.values[row * self.columns..][..self.columns]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [f32] {
        &mut self.values[row * self.columns..][..self.columns]
    }

    pub fn iter_rows(&self) -> impl Iterator<Item = &[f32]> {
        self.values.chunks_exact(self.columns)
    }

    pub fn iter_rows_mut(&mut self) -> impl Iterator<Item = &mut [f32]> {
        self.values.chunks_exact_mut(self.columns)
    }

    /// Keeps the leading rows, or adds rows of zeros.
    pub fn set_rows(&mut self, rows: usize) {
        self.rows = rows;
        self.values.resize(rows * self.columns, 0.0);
    }

    /// The same values in the same order, in rows of another length.
    pub fn reshaped(mut self, columns: usize) -> Self {
        debug_assert!(self.values.len().is_multiple_of(columns));
        (self.rows, self.columns) = (self.values.len() / columns, columns);
        self
    }

    pub fn scale(&mut self, gain: f32) {
        self.values.iter_mut().for_each(|value| *value *= gain);
    }

    pub fn plain(&self) -> Factor<'_> {
        self.in_rows_of(self.columns)
    }

    pub fn transposed(&self) -> Factor<'_> {
        Factor(self.plain().0.transpose())
    }

    /// As [`reshaped`](Self::reshaped), for one product.
    pub fn in_rows_of(&self, columns: usize) -> Factor<'_> {
        let rows = self.values.len() / columns;
        Factor(MatRef::from_row_major_slice(&self.values, rows, columns))
    }

    pub fn product(left: Factor<'_>, right: Factor<'_>) -> Self {
        let mut product = Self::default();
        product.set_product(left, right);
        product
    }

    /// Takes the product's shape and values, reusing the storage.
    pub fn set_product(&mut self, left: Factor<'_>, right: Factor<'_>) {
        self.columns = right.0.ncols();
        self.set_rows(left.0.nrows());
        multiply(&mut self.values, Accum::Replace, left.0, right.0);
    }

    /// A product that may be long, in tiles of a few milliseconds.
    pub fn long_product(
        Factor(left): Factor<'_>,
        Factor(right): Factor<'_>,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        const TILE: usize = 128;
        let mut product = Self::zeros(left.nrows(), right.ncols());
        let tiles = product.values.chunks_mut(TILE * right.ncols());
        for (row, tile) in (0..).step_by(TILE).zip(tiles) {
            let rows = tile.len() / right.ncols();
            for inner in (0..left.ncols()).step_by(TILE) {
                progress.check()?;
                let depth = TILE.min(left.ncols() - inner);
                let left = left.submatrix(row, inner, rows, depth);
                multiply(tile, Accum::Add, left, right.subrows(inner, depth));
            }
        }
        Ok(product)
    }

    /// The inverse of a small, symmetric, positive definite matrix, which needs no pivoting.
    pub fn inverse(&self) -> Self {
        let size = self.rows;
        let mut cells: Vec<f64> = self.values.iter().map(|&value| value.into()).collect();
        for pivot in 0..size {
            let mut pivot_row = cells[pivot * size..][..size].to_vec();
            let scale = 1.0 / std::mem::replace(&mut pivot_row[pivot], 1.0);
            pivot_row.iter_mut().for_each(|cell| *cell *= scale);
            for row in cells.chunks_exact_mut(size) {
                let multiple = std::mem::take(&mut row[pivot]);
                for (cell, of_pivot) in row.iter_mut().zip(&pivot_row) {
                    *cell -= multiple * of_pivot;
                }
            }
            cells[pivot * size..][..size].copy_from_slice(&pivot_row);
        }
        Self::from_fn(size, size, |row, column| cells[row * size + column] as f32)
    }
}

fn multiply(product: &mut [f32], mode: Accum, left: MatRef<'_, f32>, right: MatRef<'_, f32>) {
    let product = MatMut::from_row_major_slice_mut(product, left.nrows(), right.ncols());
    matmul(product, mode, left, right, 1.0, Par::Seq);
}

impl Index<(usize, usize)> for Matrix {
    type Output = f32;

    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &f32 {
        &self.values[row * self.columns + column]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    #[inline]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut f32 {
        &mut self.values[row * self.columns + column]
    }
}

/// The sum of products, in eight running sums so that it vectorises.
pub(crate) fn dot(a: &[f32], b: &[f32]) -> f32 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    let rest = a_rest.iter().zip(b_rest).map(|(a, b)| a * b);
    sums.into_iter().chain(rest).sum()
}

/// Adds `gain` times `values` to `sums`.
pub(crate) fn add_scaled(sums: &mut [f32], gain: f32, values: &[f32]) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += gain * value;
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
        assert_eq!(Matrix::product(a.transposed(), b.plain()), expected);
        let tiled = Matrix::long_product(a.transposed(), b.plain(), &Progress::new());
        assert_eq!(tiled, Ok(expected));
    }

    #[test]
    fn a_matrix_times_its_inverse_is_the_identity() {
        let root = lopsided(40, 6);
        let matrix = Matrix::product(root.transposed(), root.plain());
        let identity = Matrix::product(matrix.plain(), matrix.inverse().plain());
        for (index, value) in identity.values().iter().enumerate() {
            assert!((value - f32::from(index % 7 == 0)).abs() < 1e-5);
        }
    }
}
