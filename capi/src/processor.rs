//! The audio thread's half of a scene.

use std::mem::MaybeUninit;

use auricle::scene::Processor;

use crate::arguments::{answer, given};
use crate::ears::Ears;
use crate::status::{auricle_status, free, guard};

/// The audio thread's half of a scene.
pub struct auricle_processor(pub(crate) Processor);

/// [audio] Overwrites `left` and `right` with the next frames, any number of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_processor_process(
    processor: Option<&mut auricle_processor>,
    left: *mut f32,
    right: *mut f32,
    frames: usize,
) -> auricle_status {
    guard(|| {
        let processor = &mut given("processor", processor)?.0;
        // SAFETY: The caller has room for `frames` in each.
        let ears = unsafe { Ears::planar(left, right, frames) }?;
        ears.fill(|_, left, right| processor.process(left, right))
    })
}

/// [audio] The same, to frames of two samples: left, then right.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_processor_process_interleaved(
    processor: Option<&mut auricle_processor>,
    stereo: *mut f32,
    frames: usize,
) -> auricle_status {
    guard(|| {
        let processor = &mut given("processor", processor)?.0;
        // SAFETY: The caller has room for `frames` pairs.
        let ears = unsafe { Ears::interleaved(stereo, frames) }?;
        ears.fill(|_, left, right| processor.process(left, right))
    })
}

/// [audio] How many samples were NaN, infinite or above +36 dBFS, and were played as silence.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_processor_get_rejected_samples(
    processor: Option<&auricle_processor>,
    count: Option<&mut MaybeUninit<u64>>,
) -> auricle_status {
    guard(|| {
        answer(
            "count",
            count,
            given("processor", processor)?.0.rejected_samples(),
        )
    })
}

/// [game] Frees it, once the audio thread has stopped calling it.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_processor_free(processor: Option<Box<auricle_processor>>) {
    free(processor);
}
