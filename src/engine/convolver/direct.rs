//! The filters' first taps in the time domain, for pieces too short to be worth a transform.
//! It reaches back to the start of the piece's span: the partition, or its half.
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
const TRANSFORM_COST: usize = 27;

pub(super) struct Direct {
    /// A power of two.
    span_frames: usize,
    slots: usize,
    /// For each output, the slots whose filters are not zero.
    terms: [Vec<usize>; 2],
    /// For each output and term, the filter backwards, and then its padding.
    taps: [Aligned; 2],
    /// For each output: the first frame of a cell, and what the input before it adds to it.
    ahead: [Option<(usize, [f32; MOST_CELL_FRAMES])>; 2],
}

impl Direct {
    /// `responses` has those of each slot to each output; empty where nothing sits.
    pub fn new(responses: &[[Vec<f32>; 2]], span_frames: usize) -> Self {
        let terms = [0, 1].map(|output| {
            let taps = |slot: usize| responses[slot][output].iter().take(span_frames);
            Vec::from_iter((0..responses.len()).filter(|&slot| taps(slot).any(|&tap| tap != 0.0)))
        });
        let taps = [0, 1].map(|output| {
            let of_slot = |&slot: &usize| {
                let tap = move |tap| *responses[slot][output].get(tap).unwrap_or(&0.0);
                ((0..span_frames).rev().map(tap)).chain([0.0; MOST_CELL_FRAMES])
            };
            Aligned::from_slice(&Vec::from_iter(terms[output].iter().flat_map(of_slot)))
        });
        Self {
            span_frames,
            slots: responses.len(),
            terms,
            taps,
            ahead: [None; 2],
        }
    }

    #[inline(always)]
    pub fn is_quicker(&self, piece: &Range<usize>, partition_frames: usize) -> bool {
        let (span, transform) = (self.span_frames, TRANSFORM_COST * self.slots);
        // With what a filter costs to begin and to end.
        let taps_before =
            |end: usize| (end.min(span).pow(2) + end.saturating_sub(span).pow(2)) / 2 + 16 * end;
        let taps = taps_before(piece.end) - taps_before(piece.start);
        let of_first_half = usize::from(piece.contains(&span)) * transform * span;
        (self.terms[0].len() + self.terms[1].len()) * taps + of_first_half
            < transform * partition_frames
    }

    /// An output's slots, each with its taps.
    #[inline(always)]
    fn filters(&self, output: usize) -> impl Iterator<Item = (usize, &[f32])> {
        let taps = self.taps[output].chunks_exact(self.span_frames + MOST_CELL_FRAMES);
        self.terms[output].iter().copied().zip(taps)
    }

    /// The open partition's input is gone.
    pub fn forget(&mut self) {
        self.ahead = [None; 2];
    }

    /// Adds what the input in its span gives one output to `sums`, which are those of `piece`.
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
                for (sum, new) in sums
                    .iter_mut()
                    .zip(&whole[frames.start - cell..frames.end - cell])
                {
                    *sum += new;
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
        let (inputs, start) = (windows.rows_from(cell), self.span_frames - 1 + cell - frame);
        let (mut first, mut second) = (simd.splat_f32s(0.0), simd.splat_f32s(0.0));
        for (slot, taps) in self.filters(output) {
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
    #[inline(always)]
    fn cell<S: Simd, const WHOLE: bool>(
        &self,
        simd: S,
        source: (&Windows, usize),
        cell: usize,
    ) -> [f32; MOST_CELL_FRAMES] {
        let (lanes, mut sums) = (S::F32_LANES, [0.0; MOST_CELL_FRAMES]);
        let (run, origin) = (RUN_FRAMES.min(lanes), cell & !(self.span_frames - 1));
        for first in (0..lanes).step_by(run) {
            let mut dots = [[simd.splat_f32s(0.0); RUN_FRAMES]; 2];
            let tap_at = |input: usize| self.span_frames + input - (cell + lanes + first + run);
            if WHOLE || cell > origin {
                self.add_cell::<S, false, true>(simd, source, (origin, tap_at(origin)), &mut dots);
            }
            let mut input = origin + 2 * lanes;
            while input < cell + usize::from(WHOLE) {
                self.add_cell::<S, true, true>(simd, source, (input, tap_at(input)), &mut dots);
                input += 2 * lanes;
            }
            if !WHOLE && cell > origin {
                self.add_cell::<S, true, false>(simd, source, (cell, tap_at(cell)), &mut dots);
            }
            for frame in 0..run {
                sums[first + frame] = simd.reduce_sum_f32s(dots[0][frame]);
                sums[lanes + first + frame] = simd.reduce_sum_f32s(dots[1][frame]);
            }
        }
        sums
    }

    /// Adds one cell of every slot's input to a run of frames, and to the run a vector later. The
    /// two take the same vectors of taps, and so the early one needs the vector `BEFORE` the cell.
    #[inline(always)]
    fn add_cell<S: Simd, const BEFORE: bool, const OWN: bool>(
        &self,
        simd: S,
        (windows, output): (&Windows, usize),
        (first_frame, first_tap): (usize, usize),
        [early, late]: &mut [[S::f32s; RUN_FRAMES]; 2],
    ) {
        let (lanes, lead) = (S::F32_LANES, usize::from(BEFORE));
        let (run, inputs) = (
            RUN_FRAMES.min(lanes),
            windows.rows_from(first_frame - lead * lanes),
        );
        for (slot, taps) in self.filters(output) {
            let Some(input) = inputs(slot, (lead + 2) * lanes) else {
                continue;
            };
            let input: &[S::f32s] = cast_slice(input);
            let taps = &taps[first_tap..first_tap + 2 * lanes + run - 1];
            for frame in 0..run {
                let taps: &[S::f32s] = cast_slice(&taps[run - 1 - frame..][..2 * lanes]);
                if BEFORE {
                    early[frame] = simd.mul_add_e_f32s(input[0], taps[0], early[frame]);
                }
                if OWN {
                    late[frame] = simd.mul_add_e_f32s(input[lead], taps[0], late[frame]);
                    early[frame] = simd.mul_add_e_f32s(input[lead], taps[1], early[frame]);
                    late[frame] = simd.mul_add_e_f32s(input[lead + 1], taps[1], late[frame]);
                }
            }
        }
    }
}
