//! The matrix product, in tiles that stay in registers.
//!
//! It stands in for a linear algebra crate: those that are as fast on our narrow matrices take
//! longer to compile than all the rest of the library.

use std::ops::AddAssign;

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut, pod_read_unaligned};
use pulp::Simd;

use super::simd::{Kernel, with_lanes};

/// The rows of a panel of the right factor, which then fits in the first cache.
const PANEL_DEPTH: usize = 256;

/// `f32` or `f64`.
pub(crate) trait Real: Pod + Default + AddAssign {
    const ONE: Self;
    type Vector<S: Simd>: Pod;

    /// `sum + self * vector`.
    fn scale_add<S: Simd>(
        self,
        simd: S,
        vector: Self::Vector<S>,
        sum: Self::Vector<S>,
    ) -> Self::Vector<S>;
}

impl Real for f32 {
    const ONE: Self = 1.0;
    type Vector<S: Simd> = S::f32s;

    #[inline(always)]
    fn scale_add<S: Simd>(self, simd: S, vector: S::f32s, sum: S::f32s) -> S::f32s {
        simd.mul_add_e_f32s(simd.splat_f32s(self), vector, sum)
    }
}

impl Real for f64 {
    const ONE: Self = 1.0;
    type Vector<S: Simd> = S::f64s;

    #[inline(always)]
    fn scale_add<S: Simd>(self, simd: S, vector: S::f64s, sum: S::f64s) -> S::f64s {
        simd.mul_add_e_f64s(simd.splat_f64s(self), vector, sum)
    }
}

/// Part of a row-major matrix: the values from its first cell on, and the distance between rows.
pub(super) type Block<Values> = (Values, usize);

/// Adds `left` (rows × depth) times `right` (depth × columns) to `sum`.
pub(super) fn add_product<T: Real>(
    kernel: Kernel,
    shape @ [_, _, columns]: [usize; 3],
    sum: Block<&mut [T]>,
    left: Block<&[T]>,
    right: Block<&[T]>,
) {
    if columns * size_of::<T>() <= kernel.width() * size_of::<f32>() {
        with_lanes!(kernel, |simd| in_tiles::<T, _, false>(
            simd, shape, sum, left, right
        ));
    } else {
        with_lanes!(kernel, |simd| in_tiles::<T, _, true>(
            simd, shape, sum, left, right
        ));
    }
}

/// One row of a tile. A narrow tile uses only the first vector.
type Row<T, S> = [<T as Real>::Vector<S>; 2];

/// Their sums take 10 of AVX2's 16 registers. With 12 the compiler spills one, at half the speed.
const TILE_ROWS: usize = 5;

/// A tile's rows are written out, so that they stay in registers at any level of optimisation.
#[inline(always)]
fn in_tiles<T: Real, S: Simd, const WIDE: bool>(
    simd: S,
    [rows, depth, columns]: [usize; 3],
    (sum, sum_stride): Block<&mut [T]>,
    (left, left_stride): Block<&[T]>,
    (right, right_stride): Block<&[T]>,
) {
    let tile_columns = size_of::<T::Vector<S>>() / size_of::<T>() * if WIDE { 2 } else { 1 };
    let mut storage = vec![Row::<T, S>::zeroed(); depth.min(PANEL_DEPTH)];
    for first in (0..depth).step_by(PANEL_DEPTH) {
        let panel = &mut storage[..PANEL_DEPTH.min(depth - first)];
        for column in (0..columns).step_by(tile_columns) {
            let width = tile_columns.min(columns - column);
            let is_whole = WIDE && width == tile_columns;
            for (at, to) in (first..).zip(&mut *panel) {
                let from = &right[at * right_stride + column..];
                if is_whole {
                    *to = load::<T, S>(from);
                } else {
                    cast_slice_mut(to)[..width].copy_from_slice(&from[..width]);
                }
            }
            // Auditory filters are zero far from their centres.
            let is_used =
                |row: &Row<T, S>| cast_slice::<_, u32>(row).iter().fold(0, |a, b| a | b) != 0;
            let end = panel.iter().rposition(is_used).map_or(0, |last| last + 1);
            let start = panel[..end].iter().position(is_used).unwrap_or(0);
            let (panel, first) = (&panel[start..end], first + start);
            for row in (0..rows).step_by(TILE_ROWS) {
                // Past the last row or column, sums are made and not kept.
                let factors = |offset: usize| {
                    &left[(row + offset).min(rows - 1) * left_stride + first..][..panel.len()]
                };
                let (a, b, c, d, e) = (factors(0), factors(1), factors(2), factors(3), factors(4));
                let mut tile = [Row::<T, S>::zeroed(); TILE_ROWS];
                let terms = panel.iter().zip(a).zip(b).zip(c).zip(d).zip(e);
                for (((((&vectors, &a), &b), &c), &d), &e) in terms {
                    tile = [
                        scale_add::<T, S, WIDE>(simd, a, vectors, tile[0]),
                        scale_add::<T, S, WIDE>(simd, b, vectors, tile[1]),
                        scale_add::<T, S, WIDE>(simd, c, vectors, tile[2]),
                        scale_add::<T, S, WIDE>(simd, d, vectors, tile[3]),
                        scale_add::<T, S, WIDE>(simd, e, vectors, tile[4]),
                    ];
                }
                // A copy, since a tile that is indexed at run time would live in memory.
                let tile = [tile[0], tile[1], tile[2], tile[3], tile[4]];
                for (row, &sums) in (row..rows).zip(&tile) {
                    let to = &mut sum[row * sum_stride + column..];
                    if is_whole {
                        let sums = scale_add::<T, S, WIDE>(simd, T::ONE, sums, load::<T, S>(to));
                        to[..tile_columns].copy_from_slice(cast_slice(&sums));
                    } else {
                        let sums = to[..width].iter_mut().zip(cast_slice(&sums));
                        sums.for_each(|(to, &sum)| *to += sum);
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn load<T: Real, S: Simd>(values: &[T]) -> Row<T, S> {
    pod_read_unaligned(&cast_slice(values)[..size_of::<Row<T, S>>()])
}

#[inline(always)]
fn scale_add<T: Real, S: Simd, const WIDE: bool>(
    simd: S,
    factor: T,
    vectors: Row<T, S>,
    mut sums: Row<T, S>,
) -> Row<T, S> {
    sums[0] = factor.scale_add(simd, vectors[0], sums[0]);
    if WIDE {
        sums[1] = factor.scale_add(simd, vectors[1], sums[1]);
    }
    sums
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use super::*;

    /// Values outside `used` are zero.
    fn check<T: Real + From<i16> + PartialEq + std::fmt::Debug>(
        kernel: Kernel,
        shape: [usize; 3],
        used: Range<usize>,
    ) {
        let [rows, depth, columns] = shape;
        let value = |at: usize| ((at * at % 17) as i16 - 8) * i16::from(used.contains(&at));
        let values: Vec<T> = (0..50_000).map(|at| value(at).into()).collect();
        let mut sum = vec![T::from(1); rows * columns];
        let (left, right) = ((&values[..], depth + 1), (&values[3..], columns + 2));
        add_product(kernel, shape, (&mut sum, columns), left, right);
        for (cell, &got) in sum.iter().enumerate() {
            let (row, column) = (cell / columns, cell % columns);
            let term = |k| value(row * left.1 + k) * value(3 + k * right.1 + column);
            let wanted = 1 + (0..depth).map(term).sum::<i16>();
            assert_eq!(got, wanted.into(), "{kernel:?} {shape:?}");
        }
    }

    #[test]
    fn every_kernel_follows_the_definition_across_tile_edges() {
        for kernel in Kernel::available() {
            for shape in [
                [1, 1, 1],
                [3, 0, 5],
                [9, 300, 4],
                [8, 256, 48],
                [7, 259, 101],
            ] {
                // Dense, and with whole rows of zeros before and after the others.
                for used in [0..usize::MAX, 300..9000] {
                    check::<f32>(kernel, shape, used.clone());
                    check::<f64>(kernel, shape, used);
                }
            }
        }
    }
}
