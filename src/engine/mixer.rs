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
}
