//! Passing values between threads.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, fence};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A few numbers that one thread sets and another reads whole, with neither waiting. Unlike a
/// queue, it cannot fill up while the audio device is paused.
///
/// It is a sequence lock: the version is odd during a write.
#[derive(Debug)]
pub(crate) struct Latest<const N: usize> {
    version: AtomicU32,
    bits: [AtomicU32; N],
}

impl<const N: usize> Latest<N> {
    pub fn new(values: [f32; N]) -> Self {
        Self {
            version: AtomicU32::new(0),
            bits: values.map(|value| value.to_bits().into()),
        }
    }

    /// From one thread at a time. Values with NaN or infinity among them are ignored.
    pub fn set(&self, values: [f32; N]) {
        if values.iter().all(|value| value.is_finite()) {
            self.version.fetch_add(1, Relaxed);
            fence(Release);
            for (bits, value) in self.bits.iter().zip(values) {
                bits.store(value.to_bits(), Relaxed);
            }
            self.version.fetch_add(1, Release);
        }
    }

    /// `None` during a write: keep the old values, and look again next time.
    pub fn get(&self) -> Option<[f32; N]> {
        let version = self.version.load(Acquire);
        let values = self
            .bits
            .each_ref()
            .map(|bits| f32::from_bits(bits.load(Relaxed)));
        fence(Acquire);
        (version.is_multiple_of(2) && version == self.version.load(Relaxed)).then_some(values)
    }
}

/// Locks what cannot be left half-changed, so that a panic elsewhere need not spread.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
