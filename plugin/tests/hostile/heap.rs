//! Counts a thread's calls to glibc's allocator, the loaded plugin's among them.
//!
//! A program's own `malloc` comes before glibc's for every library that it loads. So this sees into
//! a release bundle, which has no trap of its own.

use std::cell::Cell;
use std::ffi::{c_int, c_void};

thread_local! {
    static CALLS: Cell<u64> = const { Cell::new(0) };
}

/// How often `work` allocates or frees on this thread.
pub fn calls_in(work: impl FnOnce()) -> u64 {
    let before = CALLS.get();
    work();
    CALLS.get() - before
}

unsafe extern "C" {
    fn __libc_malloc(size: usize) -> *mut c_void;
    fn __libc_calloc(count: usize, size: usize) -> *mut c_void;
    fn __libc_realloc(block: *mut c_void, size: usize) -> *mut c_void;
    fn __libc_memalign(alignment: usize, size: usize) -> *mut c_void;
    fn __libc_free(block: *mut c_void);
}

macro_rules! counted {
    ($name:ident($($argument:ident: $type:ty),*) -> $result:ty = $glibc:expr) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($argument: $type),*) -> $result {
            CALLS.set(CALLS.get() + 1);
            // SAFETY: the caller keeps C's rules for this function, which are glibc's for its own.
            unsafe { $glibc }
        }
    };
}

const OUT_OF_MEMORY: c_int = 12;

counted!(malloc(size: usize) -> *mut c_void = __libc_malloc(size));
counted!(calloc(count: usize, size: usize) -> *mut c_void = __libc_calloc(count, size));
counted!(realloc(block: *mut c_void, size: usize) -> *mut c_void = __libc_realloc(block, size));
counted!(free(block: *mut c_void) -> () = __libc_free(block));
counted!(posix_memalign(block: *mut *mut c_void, alignment: usize, size: usize) -> c_int = {
    *block = __libc_memalign(alignment, size);
    if (*block).is_null() { OUT_OF_MEMORY } else { 0 }
});
