//! Uniformly partitioned overlap-add from many channels to two, with no latency.
//!
//! Each partition of input is transformed once it is full, and its products with the filters are
//! added to the spectra of this partition of output and of those to come. A piece that ends inside
//! a partition is convolved directly if it is short. If it is long, the partition is transformed
//! as it stands: whatever lies in the unfilled part is in the future, and cannot reach the piece.
//!
//! The outputs are not the ears but half their sum and half their difference: with a symmetric
//! head, half of those filters are zero and are left out.

mod convolution;
mod direct;
mod halfway;
mod spectra;
mod windows;

pub(super) use convolution::Convolution;
pub(super) use windows::Windows;

use super::layout::Layout;
use crate::dsp::{Aligned, UnorderedFft, with_lanes};

/// For each piece of input: write to `windows`, [`process`](Self::process), and
/// [`advance`](Self::advance).
pub(super) struct Convolver {
    pub windows: Windows,
    layout: Layout,
    fft: UnorderedFft,
    /// Of one pair.
    spectrum: Aligned,
    /// For how many partitions, with the open one, earlier input goes on sounding.
    ringing_partitions: usize,
}

impl Convolver {
    pub fn new(layout: Layout, pairs: usize) -> Self {
        Self {
            windows: Windows::new(layout.partition_frames, 2 * pairs),
            layout,
            fft: UnorderedFft::new(layout.kernel, layout.points()),
            spectrum: Aligned::zeros(layout.spectrum_len()),
            ringing_partitions: 0,
        }
    }

    /// The longest that the next piece may be.
    pub fn open_frames(&self) -> usize {
        self.layout.partition_frames - self.windows.filled_frames
    }

    /// Whether all sound has died away.
    pub fn is_idle(&self) -> bool {
        self.windows.sounding == 0 && self.ringing_partitions == 0
    }

    /// The convolutions that it has fed must be reset too.
    pub fn reset(&mut self) {
        self.windows.reset();
        self.ringing_partitions = 0;
    }

    /// Plays the `frames` that were just written through one set of filters, or two. A set knows
    /// only the input from the partition in which it was first given.
    pub fn process(&mut self, frames: usize, mut sets: [Option<&mut Convolution>; 2]) {
        self.windows.complete(frames);
        let piece = self.windows.filled_frames..self.windows.filled_frames + frames;
        if self.is_idle() {
            return (sets.into_iter().flatten()).for_each(|set| set.give_silence(frames));
        }
        let closes = frames == self.open_frames();
        let (windows, fft) = (&self.windows, &self.fft);
        with_lanes!(self.layout.kernel, |simd| {
            let is_short = |set: &&mut Convolution| set.is_quicker_directly(&piece);
            if !closes && sets.iter().flatten().all(is_short) {
                for set in sets.iter_mut().flatten() {
                    set.give_directly(simd, fft, windows, piece.clone());
                }
                return;
            }
            for set in sets.iter_mut().flatten() {
                set.begin(closes);
            }
            for pair in windows.sounding_pairs() {
                let [real, imaginary] = windows.read_pair(pair);
                fft.begin_forward(real, imaginary, &mut self.spectrum);
                for set in sets.iter_mut().flatten() {
                    set.add(simd, pair, (fft, &self.spectrum), closes);
                }
            }
            for set in sets.iter_mut().flatten() {
                set.give(simd, fft, piece.clone());
            }
        });
    }

    pub fn advance(&mut self, frames: usize) {
        self.windows.filled_frames += frames;
        if self.open_frames() == 0 {
            self.ringing_partitions = match self.windows.sounding {
                0 => self.ringing_partitions.saturating_sub(1),
                _ => self.layout.partitions,
            };
            (self.windows.filled_frames, self.windows.sounding) = (0, 0);
        }
    }
}
