//! All that runs on the host's audio thread. Nothing here allocates, frees, locks or logs.

mod buffers;
mod bypass;
mod denormals;
mod listener;
#[cfg(any(test, feature = "standalone"))]
mod planar;
mod processor;
mod tracker;

pub(crate) use buffers::{HostAudio, MAX_CHANNELS};
#[cfg(any(test, feature = "standalone"))]
pub(crate) use planar::decode;
pub(crate) use processor::Processor;

/// Runs `work` with denormals flushed to zero. In a debug build, an allocation in it aborts.
pub(crate) fn in_real_time<T>(work: impl FnOnce() -> T) -> T {
    let _flush = denormals::FlushToZero::new();
    nice_assert_no_alloc::assert_no_alloc(work)
}
