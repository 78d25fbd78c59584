//! Telling the worker that something has changed, from any thread.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread::{self, Thread};

/// Counts changes and wakes the worker. It neither locks nor allocates.
#[derive(Debug, Default)]
pub(crate) struct Wake {
    changes: AtomicU64,
    worker: OnceLock<Thread>,
}

impl Wake {
    /// Makes the calling thread the one to wake.
    pub fn adopt_this_thread(&self) {
        self.worker.get_or_init(thread::current);
    }

    /// Call after making a change, so that whoever sees the new count sees the change too.
    pub fn changed(&self) {
        self.changes.fetch_add(1, Ordering::SeqCst);
        if let Some(worker) = self.worker.get() {
            worker.unpark();
        }
    }

    /// How many changes there have been.
    pub fn changes(&self) -> u64 {
        self.changes.load(Ordering::SeqCst)
    }
}
