//! The filters' first partition in the time domain, for pieces too short to be worth a transform.
//!
//! Output is made a cell of two vectors at a time. For a piece much shorter than that, the input
//! before the cell is convolved once for all its frames, and each frame adds only the cell's own.

use std::ops::Range;

use bytemuck::cast_slice;
use pulp::Simd;

use super::windows::Windows;
use crate::dsp::Aligned;

/// In the widest kernel. Each filter has as many zeros, for the input that lies ahead of a frame.
const MOST_CELL_FRAMES: usize = 32;
/// The neighbouring frames that are summed in registers at one time.
const RUN_FRAMES: usize = 4;
/// What transforming and multiplying a slot costs, for each frame of the partition, in products
/// of the direct form. Measured with AVX2.
const TRANSFORM_COST: usize = 30;

/// Two vectors.
type Cell<S> = [<S as Simd>::f32s; 2];

pub(super) struct Direct {
    partition_frames: usize,
    slots: usize,
    /// For each output, the slots whose filters are not zero, and where their taps are.
    terms: [Vec<(usize, usize)>; 2],
    /// Each filter backwards, and then its padding.
    taps: Aligned,
    /// For each output: the first frame of a cell, and what the input before it adds to it.
    ahead: [Option<(usize, [f32; MOST_CELL_FRAMES])>; 2],
}

impl Direct {
    /// `responses` has those of each slot to each output; empty where nothing sits.
    pub fn new(responses: &[[Vec<f32>; 2]], partition_frames: usize) -> Self {
        let (mut terms, mut taps) = ([Vec::new(), Vec::new()], Vec::new());
        for (output, terms) in terms.iter_mut().enumerate() {
            for (slot, response) in responses.iter().map(|it| &it[output]).enumerate() {
                if response
                    .iter()
                    .take(partition_frames)
                    .any(|&tap| tap != 0.0)
                {
                    terms.push((slot, taps.len()));
                    let backwards = (0..partition_frames).rev();
                    taps.extend(backwards.map(|tap| response.get(tap).unwrap_or(&0.0)));
                    taps.extend([0.0; MOST_CELL_FRAMES]);
                }
            }
        }
        Self {
            partition_frames,
            slots: responses.len(),
            terms,
            taps: Aligned::from_slice(&taps),
            ahead: [None; 2],
        }
    }

    #[inline(always)]
    pub fn is_quicker(&self, piece: &Range<usize>) -> bool {
        // With what a filter costs to begin and to end.
        let mean_taps = (piece.start + piece.end) / 2 + 16;
        let products = (self.terms[0].len() + self.terms[1].len()) * piece.len() * mean_taps;
        products < TRANSFORM_COST * self.slots * self.partition_frames
    }

    /// The open partition's input is gone.
    pub fn forget(&mut self) {
        self.ahead = [None; 2];
    }

    /// Adds what the open partition gives one output to `sums`, which are those of `piece`.
    #[inline(always)]
    pub fn add<S: Simd>(
        &mut self,
        simd: S,
        source @ (_, output): (&Windows, usize),
        piece: &Range<usize>,
        sums: &mut [f32],
    ) {
        let cell_frames = 2 * S::F32_LANES;
        let mut cell = piece.start - piece.start % cell_frames;
        while cell < piece.end {
            let frames = cell.max(piece.start)..piece.end.min(cell + cell_frames);
            let sums = &mut sums[frames.start - piece.start..];
            if piece.len() >= S::F32_LANES {
                let whole = self.cell::<S, true>(simd, source, cell);
                for (sum, frame) in sums.iter_mut().zip(frames) {
                    *sum += whole[frame - cell];
                }
            } else {
                if !matches!(self.ahead[output], Some((first, _)) if first == cell) {
                    self.ahead[output] = Some((cell, self.cell::<S, false>(simd, source, cell)));
                }
                for (sum, frame) in sums.iter_mut().zip(frames) {
                    let before = self.ahead[output]
                        .as_ref()
                        .map_or(0.0, |it| it.1[frame - cell]);
                    *sum += before + self.within_cell(simd, source, cell, frame);
                }
            }
            cell += cell_frames;
        }
    }

    /// What the input of a cell adds to one of its frames.
    #[inline(always)]
    fn within_cell<S: Simd>(
        &self,
        simd: S,
        (windows, output): (&Windows, usize),
        cell: usize,
        frame: usize,
    ) -> f32 {
        let length = 2 * S::F32_LANES;
        let (inputs, taps) = (
            windows.rows_from(cell),
            &self.taps[self.partition_frames - 1 + cell - frame..],
        );
        let (mut first, mut second) = (simd.splat_f32s(0.0), simd.splat_f32s(0.0));
        for &(slot, start) in &self.terms[output] {
            if let Some(input) = inputs(slot, length) {
                let input: &[S::f32s] = cast_slice(input);
                let taps: &[S::f32s] = cast_slice(&taps[start..start + length]);
                first = simd.mul_add_e_f32s(input[0], taps[0], first);
                second = simd.mul_add_e_f32s(input[1], taps[1], second);
            }
        }
        simd.reduce_sum_f32s(simd.add_f32s(first, second))
    }

    /// A dot product for each frame of a cell, with the input before it, and if `WHOLE`, its own.
    /// Two frames that lie a vector apart take the same vectors of taps.
    #[inline(always)]
    fn cell<S: Simd, const WHOLE: bool>(
        &self,
        simd: S,
        (windows, output): (&Windows, usize),
        cell: usize,
    ) -> [f32; MOST_CELL_FRAMES] {
        let (lanes, zero) = (S::F32_LANES, simd.splat_f32s(0.0));
        let (run, length) = (RUN_FRAMES.min(lanes), cell + usize::from(WHOLE) * 2 * lanes);
        let (inputs, mut sums) = (windows.rows_from(0), [0.0; MOST_CELL_FRAMES]);
        for first in (0..lanes).step_by(run) {
            let (mut early, mut late) = ([zero; RUN_FRAMES], [zero; RUN_FRAMES]);
            let all_taps = &self.taps[self.partition_frames - (cell + lanes + first + run)..];
            for &(slot, start) in &self.terms[output] {
                let Some(input) = inputs(slot, length) else {
                    continue;
                };
                let input: &[Cell<S>] = cast_slice(input);
                let all_taps = &all_taps[start..start + length + lanes + run - 1];
                let mut taps = [input; RUN_FRAMES];
                for (frame, taps) in taps[..run].iter_mut().enumerate() {
                    *taps = &cast_slice(&all_taps[run - 1 - frame..][..length])[..input.len()];
                }
                let mut before = zero;
                for (at, &[a, b]) in input.iter().enumerate() {
                    for frame in 0..run {
                        let [g, h] = taps[frame][at];
                        late[frame] =
                            simd.mul_add_e_f32s(b, h, simd.mul_add_e_f32s(a, g, late[frame]));
                        early[frame] =
                            simd.mul_add_e_f32s(a, h, simd.mul_add_e_f32s(before, g, early[frame]));
                    }
                    before = b;
                }
                if !WHOLE {
                    for (frame, sum) in early[..run].iter_mut().enumerate() {
                        let last = cast_slice(&all_taps[run - 1 - frame + length..][..lanes])[0];
                        *sum = simd.mul_add_e_f32s(before, last, *sum);
                    }
                }
            }
            for frame in 0..run {
                sums[first + frame] = simd.reduce_sum_f32s(early[frame]);
                sums[lanes + first + frame] = simd.reduce_sum_f32s(late[frame]);
            }
        }
        sums
    }
}
