//! What threads need to get on with each other and with the host.

use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::thread::{self, JoinHandle, Thread};
use std::time::Duration;

pub(crate) use auricle::internal::lock;

/// Counts changes and wakes the worker. Waking neither locks nor allocates.
#[derive(Debug, Default)]
pub(crate) struct Wake {
    changes: AtomicU64,
    /// A thread's own token would not do: whatever else parks the worker uses that up.
    is_due: AtomicBool,
    worker: OnceLock<Thread>,
}

impl Wake {
    /// Call after changing a setting, so that whoever sees the new count sees the change too.
    pub fn changed(&self) {
        self.changes.fetch_add(1, Ordering::SeqCst);
        self.nudge();
    }

    /// Wakes the worker for something that no render need wait for.
    pub fn nudge(&self) {
        self.is_due.store(true, Ordering::SeqCst);
        if let Some(worker) = self.worker.get() {
            worker.unpark();
        }
    }

    /// How many changes there have been.
    pub fn changes(&self) -> u64 {
        self.changes.load(Ordering::SeqCst)
    }

    /// The worker's sleep. It may end early, and does not begin if there was a call since the last.
    pub fn wait(&self, at_most: Option<Duration>) {
        self.worker.get_or_init(thread::current);
        if !self.is_due.swap(false, Ordering::SeqCst) {
            at_most.map_or_else(thread::park, thread::park_timeout);
            self.is_due.swap(false, Ordering::SeqCst);
        }
    }
}

/// Turns a panic into an error to show.
pub(crate) fn catching<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let literal = panic.downcast_ref::<&str>().copied();
        let formatted = panic.downcast_ref::<String>().map(String::as_str);
        let cause = literal.or(formatted).unwrap_or("no cause given");
        Err(format!(
            "Auricle met a fault of its own ({cause}). Please report it"
        ))
    })
}

/// For work that cannot be cancelled, and so may outlive the plugin. Its code is kept loaded.
pub(crate) fn spawn_detached<T: Send + 'static>(
    name: &str,
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<JoinHandle<T>> {
    thread::Builder::new().name(name.into()).spawn(|| {
        keep_library_loaded();
        work()
    })
}

#[cfg(not(windows))]
fn keep_library_loaded() {
    // The loader keeps a library for as long as a thread has one of its destructors still to run.
    thread_local!(static PIN: Box<u8> = Box::new(0));
    PIN.with(|pin| _ = std::hint::black_box(pin));
}

#[cfg(windows)]
fn keep_library_loaded() {
    use windows_sys::Win32::System::LibraryLoader::*;

    let flags = GET_MODULE_HANDLE_EX_FLAG_PIN | GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS;
    let mut module = std::ptr::null_mut();
    // SAFETY: the address is in this library, and `module` can be written.
    unsafe { GetModuleHandleExW(flags, keep_library_loaded as *const u16, &mut module) };
}
