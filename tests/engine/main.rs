//! The conventions, the decoder and the scene, through the public API, with allocation trapped.

mod changes;
mod conventions;
mod input;
mod motion;
mod oracle;
mod rig;
mod scene;

#[cfg(debug_assertions)]
#[global_allocator]
static ALLOCATOR: nice_assert_no_alloc::AllocDisabler = nice_assert_no_alloc::AllocDisabler;
