//! A block given as slices, for callers that have no host's pointers.

use super::buffers::{HostAudio, MAX_CHANNELS};
use super::processor::Processor;

/// Decodes one block of planar audio, at the length of `ears`. Longer inputs are cut to that.
pub(crate) fn decode<'a>(
    processor: Option<&mut Processor>,
    inputs: impl Iterator<Item = &'a [f32]>,
    ears: [&mut [f32]; 2],
) {
    let frames = ears[0].len().min(ears[1].len());
    let mut pointers = [std::ptr::null_mut(); MAX_CHANNELS];
    for (pointer, input) in pointers.iter_mut().zip(inputs) {
        if input.len() >= frames {
            *pointer = input.as_ptr().cast_mut();
        }
    }
    let ears = ears.map(<[f32]>::as_mut_ptr);
    let (inputs, outputs) = ((pointers.as_ptr(), MAX_CHANNELS), (ears.as_ptr(), 2));
    // SAFETY: each pointer is null or to at least `frames` samples that are borrowed until we
    // return, and only the ears are written.
    let mut audio = unsafe { HostAudio::new(inputs, outputs, frames) };
    match processor {
        Some(processor) => processor.process(&mut audio, 0..frames),
        None => audio.silence(0, &(0..frames)),
    }
}
