//! Sums up to sixteen signals, each with a gain that may move in a straight line.

use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Simd;

use super::layout::{MAX_PARTITION_FRAMES, SPILL_FRAMES, set_bits};
use crate::sh::BATCH;

/// The distance between input signals: room to spill, and off a power of two for the cache.
pub(crate) const MIXER_STRIDE: usize = MAX_PARTITION_FRAMES + SPILL_FRAMES + 16;

/// The vectors that are summed in registers at one time. They fit in the spill.
const RUN_VECTORS: usize = 4;

const FRAME_NUMBERS: [f32; SPILL_FRAMES] = {
    let mut numbers = [0.0; SPILL_FRAMES];
    let mut frame = 0;
    while frame < SPILL_FRAMES {
        numbers[frame] = (frame + 1) as f32;
        frame += 1;
    }
    numbers
};

#[derive(Clone, Copy)]
pub(crate) struct Mix<'a> {
    /// Signals [`MIXER_STRIDE`] apart.
    pub inputs: &'a [f32],
    /// A bit for each input to take.
    pub used: u64,
    pub start_gains: &'a [f32; BATCH],
    pub end_gains: &'a [f32; BATCH],
    /// The length of the move from start to end, and how much of it is still to come.
    pub move_frames: usize,
    pub move_frames_left: usize,
}

impl Mix<'_> {
    /// Writes, or with `ADD` adds, `frames` of the sum, and spills past them. Unless `MOVING`,
    /// only the end gains count.
    #[inline(always)]
    pub fn run<S: Simd, const MOVING: bool, const ADD: bool>(
        self,
        simd: S,
        frames: usize,
        output: &mut [f32],
    ) {
        if !ADD && matches!(self.used.count_ones(), 1 | 2) {
            return self.run_pair::<S, MOVING>(simd, frames, output);
        }
        let run_frames = RUN_VECTORS * S::F32_LANES;
        let numbers: &[S::f32s] = cast_slice(&FRAME_NUMBERS);
        let mut at = 0;
        while at < frames {
            let output: &mut [S::f32s] = cast_slice_mut(&mut output[at..][..run_frames]);
            let mut change = [simd.splat_f32s(0.0); RUN_VECTORS];
            let mut sum = change;
            if ADD {
                sum.copy_from_slice(output);
            }
            for index in set_bits(self.used) {
                let input = &self.inputs[index * MIXER_STRIDE + at..][..run_frames];
                let input: &[S::f32s] = cast_slice(input);
                let (start, end) = (
                    self.start_gains[index % BATCH],
                    self.end_gains[index % BATCH],
                );
                let (gain, rise) = (simd.splat_f32s(end), simd.splat_f32s(end - start));
                for vector in 0..RUN_VECTORS {
                    sum[vector] = simd.mul_add_e_f32s(gain, input[vector], sum[vector]);
                    if MOVING {
                        change[vector] = simd.mul_add_e_f32s(rise, input[vector], change[vector]);
                    }
                }
            }
            if MOVING {
                let per_frame = simd.splat_f32s(1.0 / self.move_frames as f32);
                let left = simd.splat_f32s((self.move_frames_left - at) as f32);
                for vector in 0..RUN_VECTORS {
                    let to_go = simd.mul_f32s(simd.sub_f32s(left, numbers[vector]), per_frame);
                    sum[vector] = simd.negate_mul_add_e_f32s(to_go, change[vector], sum[vector]);
                }
            }
            output.copy_from_slice(&sum);
            at += run_frames;
        }
    }

    /// The same for one input or two, as in a turn about the vertical. The gains stay in registers.
    #[inline(always)]
    fn run_pair<S: Simd, const MOVING: bool>(self, simd: S, frames: usize, output: &mut [f32]) {
        let length = frames.next_multiple_of(S::F32_LANES);
        let (first, last) = (
            self.used.trailing_zeros() as usize,
            self.used.ilog2() as usize,
        );
        let a: &[S::f32s] = cast_slice(&self.inputs[first * MIXER_STRIDE..][..length]);
        let b: &[S::f32s] = cast_slice(&self.inputs[last * MIXER_STRIDE..][..length]);
        let (mut ends, mut steps) = ([simd.splat_f32s(0.0); 2], [simd.splat_f32s(0.0); 2]);
        for (at, index, weight) in [(0, first, 1.0), (1, last, f32::from(first != last))] {
            let (start, end) = (
                self.start_gains[index % BATCH],
                self.end_gains[index % BATCH],
            );
            ends[at] = simd.splat_f32s(weight * end);
            steps[at] = simd.splat_f32s(weight * (end - start) / self.move_frames as f32);
        }
        let numbers = cast_slice(&FRAME_NUMBERS)[0];
        let mut left = simd.sub_f32s(simd.splat_f32s(self.move_frames_left as f32), numbers);
        let output: &mut [S::f32s] = cast_slice_mut(&mut output[..length]);
        for (sum, (&a, &b)) in output.iter_mut().zip(a.iter().zip(b)) {
            let mut gains = ends;
            if MOVING {
                gains[0] = simd.negate_mul_add_e_f32s(left, steps[0], ends[0]);
                gains[1] = simd.negate_mul_add_e_f32s(left, steps[1], ends[1]);
                left = simd.sub_f32s(left, simd.splat_f32s(S::F32_LANES as f32));
            }
            *sum = simd.mul_add_e_f32s(gains[0], a, simd.mul_f32s(gains[1], b));
        }
    }
}
