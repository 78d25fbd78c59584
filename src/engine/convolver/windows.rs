//! The open partition of each slot's input.

use crate::dsp::Aligned;
use crate::engine::layout::{MAX_PARTITION_FRAMES, SPILL_FRAMES, set_bits};

pub(in crate::engine) struct Windows {
    /// A row for each slot, after enough zeros to stand for a silent one.
    samples: Aligned,
    /// A partition and its spill.
    stride: usize,
    pub(super) filled_frames: usize,
    /// The slots that have had sound in this partition. The others hold anything.
    pub(super) sounding: u64,
    /// The slots that were written in this piece.
    written: u64,
}

impl Windows {
    pub(super) fn new(partition_frames: usize, slots: usize) -> Self {
        let stride = partition_frames + SPILL_FRAMES;
        Self {
            samples: Aligned::zeros(MAX_PARTITION_FRAMES + slots * stride),
            stride,
            filled_frames: 0,
            sounding: 0,
            written: 0,
        }
    }

    /// What lies in the future is never heard, but it changes the rounding.
    pub(super) fn reset(&mut self) {
        self.samples.fill(0.0);
        (self.filled_frames, self.sounding) = (0, 0);
    }

    /// Where a slot's next frames go, with room to spill. A slot that is not asked for is silent.
    #[inline(always)]
    pub fn write(&mut self, slot: usize) -> &mut [f32] {
        let filled_frames = self.filled_frames;
        self.written |= 1 << slot;
        &mut self.row(slot)[filled_frames..]
    }

    /// Writes many slots at less cost. `fill` gets the next frames of the first, with all the rest,
    /// and the distance between slots. It returns a bit for each that it gave sound.
    #[inline(always)]
    pub fn write_all(&mut self, fill: impl FnOnce(&mut [f32], usize) -> u64) {
        self.written |= fill(
            &mut self.samples[MAX_PARTITION_FRAMES + self.filled_frames..],
            self.stride,
        );
    }

    /// For a piece that is written in runs: where the run at `frame` goes, or `None` while the slot
    /// has been silent all along.
    #[inline(always)]
    pub fn write_from(&mut self, slot: usize, frame: usize, has_sound: bool) -> Option<&mut [f32]> {
        let silent_so_far = self.written >> slot & 1 == 0;
        if silent_so_far && !has_sound {
            return None;
        }
        let (earlier, run) = self.write(slot).split_at_mut(frame);
        if silent_so_far && frame > 0 {
            earlier.fill(0.0);
        }
        Some(run)
    }

    /// Ends a piece: each slot with sound gets zeros for the frames in which it had none.
    pub(super) fn complete(&mut self, frames: usize) {
        let (written, filled_frames) = (std::mem::take(&mut self.written), self.filled_frames);
        if filled_frames > 0 {
            for slot in set_bits(written & !self.sounding) {
                self.row(slot)[..filled_frames].fill(0.0);
            }
            for slot in set_bits(self.sounding & !written) {
                self.row(slot)[filled_frames..][..frames].fill(0.0);
            }
        }
        self.sounding |= written;
    }

    #[inline(always)]
    pub(super) fn sounding_pairs(&self) -> impl Iterator<Item = usize> {
        set_bits((self.sounding | self.sounding >> 1) & 0x5555_5555_5555_5555).map(|slot| slot / 2)
    }

    /// At least a partition of both its slots.
    #[inline(always)]
    pub(super) fn read_pair(&self, pair: usize) -> [&[f32]; 2] {
        [self.read(2 * pair), self.read(2 * pair + 1)]
    }

    #[inline(always)]
    fn read(&self, slot: usize) -> &[f32] {
        match self.sounding >> slot & 1 {
            1 => &self.samples[MAX_PARTITION_FRAMES + slot * self.stride..],
            _ => &self.samples,
        }
    }

    /// Gives so many frames of a slot from `first_frame` on, if it has sound.
    #[inline(always)]
    pub(super) fn rows_from<'a>(
        &'a self,
        first_frame: usize,
    ) -> impl Fn(usize, usize) -> Option<&'a [f32]> {
        let (rows, stride, sounding) = (
            &self.samples[MAX_PARTITION_FRAMES + first_frame..],
            self.stride,
            self.sounding,
        );
        #[inline(always)]
        move |slot, frames| {
            (sounding >> slot & 1 == 1).then(|| &rows[slot * stride..slot * stride + frames])
        }
    }

    #[inline(always)]
    fn row(&mut self, slot: usize) -> &mut [f32] {
        &mut self.samples[MAX_PARTITION_FRAMES + slot * self.stride..][..self.stride]
    }
}
