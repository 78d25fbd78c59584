//! Delay lines that are written and read many frames at a time.

use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Simd;

use super::plan::{LINES, Tap};
use crate::dsp::Aligned;

/// The most frames in one step. A run of the widest vectors is as long.
pub(super) const STEP_FRAMES: usize = 128;

/// The vectors that are summed in registers at one time.
const RUN_VECTORS: usize = 8;

/// A ring, and after it a copy of its first step, so that no read has to wrap.
#[derive(Clone, Copy)]
struct Line {
    start: usize,
    frames: usize,
    /// Where the present step begins.
    position: usize,
}

pub(super) struct DelayLines {
    samples: Aligned,
    lines: [Line; LINES],
}

impl DelayLines {
    /// Each line is just long enough for its taps: together they should stay in the cache.
    pub fn new<'a>(taps: impl Iterator<Item = &'a Tap>) -> Self {
        let mut longest_frames = [STEP_FRAMES; LINES];
        for tap in taps {
            longest_frames[tap.line] = longest_frames[tap.line].max(tap.delay_frames);
        }
        let mut end = 0;
        let lines = longest_frames.map(|longest| {
            let (start, frames) = (end, (longest + STEP_FRAMES).next_multiple_of(16));
            end += frames + STEP_FRAMES;
            Line {
                start,
                frames,
                position: 0,
            }
        });
        Self {
            samples: Aligned::zeros(end),
            lines,
        }
    }

    pub fn clear(&mut self) {
        self.samples.fill(0.0);
    }

    /// Stores the present step of one line.
    #[inline(always)]
    pub fn write(&mut self, line: usize, samples: &[f32]) {
        let Line {
            start,
            frames,
            position,
        } = self.lines[line];
        let (ring, end) = (&mut self.samples[start..], position + samples.len());
        ring[position..end].copy_from_slice(samples);
        if end > frames {
            ring.copy_within(frames..end, 0);
        } else if position < STEP_FRAMES {
            ring.copy_within(position..end.min(STEP_FRAMES), frames + position);
        }
    }

    /// Writes `frames` of the taps' sum, and spills up to a step.
    #[inline(always)]
    pub fn sum<S: Simd>(&self, simd: S, taps: &[Tap], frames: usize, output: &mut [f32]) {
        let (samples, run_frames) = (&*self.samples, RUN_VECTORS * S::F32_LANES);
        let mut at = 0;
        while at < frames {
            let mut sum = [simd.splat_f32s(0.0); RUN_VECTORS];
            for tap in taps {
                let line = &self.lines[tap.line];
                let wrap = line.frames * usize::from(tap.delay_frames > line.position);
                let first = line.start + line.position + wrap - tap.delay_frames + at;
                let delayed: &[S::f32s] = cast_slice(&samples[first..][..run_frames]);
                let gain = simd.splat_f32s(tap.gain);
                for vector in 0..RUN_VECTORS {
                    sum[vector] = simd.mul_add_e_f32s(gain, delayed[vector], sum[vector]);
                }
            }
            cast_slice_mut(&mut output[at..][..run_frames]).copy_from_slice(&sum);
            at += run_frames;
        }
    }

    #[inline(always)]
    pub fn advance(&mut self, frames: usize) {
        for line in &mut self.lines {
            line.position += frames;
            line.position -= line.frames * usize::from(line.position >= line.frames);
        }
    }
}
