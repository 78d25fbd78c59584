//! The C functions, called from Rust with allocation trapped, against the library that they wrap.

mod decoder;
mod errors;
mod header;
mod rig;
mod scene;

#[cfg(debug_assertions)]
#[global_allocator]
static ALLOCATOR: nice_assert_no_alloc::AllocDisabler = nice_assert_no_alloc::AllocDisabler;
