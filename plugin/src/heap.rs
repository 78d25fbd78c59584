//! Takes large blocks straight from the system, so that freeing them gives them back.
//!
//! glibc keeps freed blocks of up to 32 MB in each thread's own arena, where `malloc_trim` cannot
//! reach them. After reading a head and designing for it, that is three times what an instance needs.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr;

const LARGE_BYTES: usize = 256 << 10;
const SMALLEST_PAGE_BYTES: usize = 4096;

// A debug build has the framework's allocator, which traps allocation on the audio thread.
#[cfg_attr(not(debug_assertions), global_allocator)]
#[cfg_attr(debug_assertions, allow(dead_code))]
static HEAP: Heap = Heap;

struct Heap;

fn is_mapped(layout: Layout) -> bool {
    layout.size() >= LARGE_BYTES && layout.align() <= SMALLEST_PAGE_BYTES
}

// SAFETY: a block is freed with the layout that it was made with, so it goes back to where it came
// from. A new mapping is aligned to a page.
unsafe impl GlobalAlloc for Heap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if !is_mapped(layout) {
            // SAFETY: `GlobalAlloc` forbids its callers a layout of no size.
            return unsafe { System.alloc(layout) };
        }
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: the system chooses the address, so nothing is mapped over.
        match unsafe { libc::mmap(ptr::null_mut(), layout.size(), access, kind, -1, 0) } {
            libc::MAP_FAILED => ptr::null_mut(),
            block => block.cast(),
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise that `alloc` made this block with this layout.
        unsafe {
            if is_mapped(layout) {
                libc::munmap(block.cast(), layout.size());
            } else {
                System.dealloc(block, layout);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_keeps_its_content_as_it_grows_past_the_threshold_and_back() {
        let layout = |size| Layout::from_size_align(size, 64).unwrap();
        // SAFETY: each call gets the block's present layout, and reads stay within 100 bytes.
        unsafe {
            let (mut block, mut size) = (Heap.alloc_zeroed(layout(100)), 100);
            block.add(99).write(7);
            for new_size in [LARGE_BYTES - 1, LARGE_BYTES, 5 * LARGE_BYTES + 1, 100] {
                (block, size) = (Heap.realloc(block, layout(size), new_size), new_size);
                assert_eq!((block.addr() % 64, *block, *block.add(99)), (0, 0, 7));
            }
            Heap.dealloc(block, layout(size));
        }
    }
}
