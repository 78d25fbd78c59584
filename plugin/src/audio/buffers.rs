//! The host's channel pointers, made safe to use without copying them.

use std::mem::MaybeUninit;
use std::ops::Range;
use std::slice;

/// The most that a VST3 bus can hold, and just enough for order 7.
pub(crate) const MAX_CHANNELS: usize = 64;

/// One block of the host's audio.
///
/// Any output may be the same memory as any input or other output. So inputs borrow all of it, and
/// an output borrows all of it mutably.
pub(crate) struct HostAudio<'a> {
    inputs: &'a [*mut f32],
    outputs: &'a [*mut f32],
    frames: usize,
}

impl<'a> HostAudio<'a> {
    /// Each side is a table of channel pointers and its length.
    ///
    /// # Safety
    /// For `'a`, each table is null or has that length, and each pointer in it is null or leads to
    /// `frames` samples that no other thread uses. Those of the outputs are writable.
    pub unsafe fn new(
        inputs: (*const *mut f32, usize),
        outputs: (*const *mut f32, usize),
        frames: usize,
    ) -> Self {
        let table = |(pointers, count): (*const *mut f32, usize)| match pointers.is_null() {
            true => &[][..],
            // SAFETY: a table that is not null has `count` pointers.
            false => unsafe { slice::from_raw_parts(pointers, count.min(MAX_CHANNELS)) },
        };
        Self {
            inputs: table(inputs),
            outputs: table(outputs),
            frames,
        }
    }

    /// A block of no frames.
    pub fn empty() -> Self {
        Self {
            inputs: &[],
            outputs: &[],
            frames: 0,
        }
    }

    pub fn frames(&self) -> usize {
        self.frames
    }

    pub fn output_count(&self) -> usize {
        self.outputs.len()
    }

    /// `None` for a channel that the host left out.
    pub fn input(&self, channel: usize, frames: &Range<usize>) -> Option<&[f32]> {
        let start = self.locate(self.inputs, channel, frames)?;
        // SAFETY: the frames are in bounds, and no output is borrowed while `self` is.
        Some(unsafe { slice::from_raw_parts(start, frames.len()) })
    }

    /// The first inputs, as many as `room` holds, with `silence` for those that the host left out.
    /// Filling a table twice would be a good part of a very short block's cost.
    pub fn inputs<'b>(
        &'b self,
        frames: &Range<usize>,
        silence: &'b [f32],
        room: &'b mut [MaybeUninit<&'b [f32]>],
    ) -> &'b [&'b [f32]] {
        let table = if self.holds(frames) { self.inputs } else { &[] };
        let (given, missing) = room.split_at_mut(table.len().min(room.len()));
        for (slot, &first) in given.iter_mut().zip(table) {
            slot.write(match first.is_null() {
                true => silence,
                // SAFETY: the frames are in bounds, and no output is borrowed while `self` is.
                false => unsafe { slice::from_raw_parts(first.add(frames.start), frames.len()) },
            });
        }
        missing.fill(MaybeUninit::new(silence));
        // SAFETY: every element of `room` was just written.
        unsafe { room.assume_init_ref() }
    }

    /// `None` for a channel that the host left out.
    pub fn output(&mut self, channel: usize, frames: &Range<usize>) -> Option<&mut [f32]> {
        let start = self.locate(self.outputs, channel, frames)?;
        // SAFETY: the frames are in bounds, and nothing else is borrowed while `self` is.
        Some(unsafe { slice::from_raw_parts_mut(start, frames.len()) })
    }

    /// Clears the outputs from `first_channel` on.
    pub fn silence(&mut self, first_channel: usize, frames: &Range<usize>) {
        for channel in first_channel..self.outputs.len() {
            if let Some(output) = self.output(channel, frames) {
                // A few stores cost less than a call to the system's fill.
                match output.as_chunks_mut::<8>() {
                    ([only], []) => *only = [0.0; 8],
                    ([first, second], []) => (*first, *second) = ([0.0; 8], [0.0; 8]),
                    ([], [only]) => *only = 0.0,
                    _ => output.fill(0.0),
                }
            }
        }
    }

    fn locate(
        &self,
        table: &[*mut f32],
        channel: usize,
        frames: &Range<usize>,
    ) -> Option<*mut f32> {
        let first = *table.get(channel)?;
        (!first.is_null() && self.holds(frames)).then(|| first.wrapping_add(frames.start))
    }

    fn holds(&self, frames: &Range<usize>) -> bool {
        frames.start <= frames.end && frames.end <= self.frames
    }
}
