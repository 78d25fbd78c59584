//! Writing to the caller's output, which may be uninitialised, and may be its input too.

use std::ops::Range;

use crate::arguments::extent;
use crate::status::{Failure, Outcome};

/// Where the left and the right samples go.
pub(crate) struct Ears {
    starts: [*mut f32; 2],
    stride: usize,
    frames: usize,
}

impl Ears {
    /// A whole number of the engine's steps, so that pieces sound as one block would.
    pub(crate) const PIECE_FRAMES: usize = 256;

    /// # Safety
    /// Each is null, or has room for `frames` samples for as long as this lives.
    pub unsafe fn planar(left: *mut f32, right: *mut f32, frames: usize) -> Outcome<Self> {
        extent("left", left, frames, 1)?;
        extent("right", right, frames, 1)?;
        if left.addr().abs_diff(right.addr()) < frames * size_of::<f32>() {
            return Err(Failure::argument(
                "`left` and `right` overlap; give two buffers",
            ));
        }
        Ok(Self {
            starts: [left, right],
            stride: 1,
            frames,
        })
    }

    /// # Safety
    /// It is null, or has room for `frames` pairs of samples for as long as this lives.
    pub unsafe fn interleaved(stereo: *mut f32, frames: usize) -> Outcome<Self> {
        extent("stereo", stereo, frames, 2)?;
        Ok(Self {
            starts: [stereo, stereo.wrapping_add(1)],
            stride: 2,
            frames,
        })
    }

    /// Has `render` make each piece. Its frames are written only after it has returned.
    pub fn fill(self, mut render: impl FnMut(Range<usize>, &mut [f32], &mut [f32])) -> Outcome {
        let mut piece = [[0.0; Self::PIECE_FRAMES]; 2];
        for first in (0..self.frames).step_by(Self::PIECE_FRAMES) {
            let frames = first..self.frames.min(first + Self::PIECE_FRAMES);
            let [left, right] = piece.each_mut().map(|ear| &mut ear[..frames.len()]);
            render(frames.clone(), left, right);
            for (start, ear) in self.starts.into_iter().zip(&piece) {
                for (frame, &sample) in frames.clone().zip(ear) {
                    // SAFETY: `frame` is below the count that the constructor was promised.
                    unsafe { start.add(frame * self.stride).write(sample) };
                }
            }
        }
        Ok(())
    }
}
