//! The conventions, the decoder and the scene, through the public API, with allocation trapped.

mod adaptive;
mod artefacts;
mod capsules;
mod changes;
mod conventions;
mod input;
mod loudspeakers;
mod motion;
mod oracle;
mod rig;
mod room;
mod scene;

#[cfg(debug_assertions)]
#[global_allocator]
static ALLOCATOR: nice_assert_no_alloc::AllocDisabler = nice_assert_no_alloc::AllocDisabler;
