//! The Auricle VST3 and CLAP plugin.
//!
//! Three kinds of thread meet in [`shared`]: the host's audio thread runs [`audio`], each instance's
//! [`worker`] loads files and designs filters for it, and the host's main thread and the editor
//! give commands and read the [`status`]. [`host`] holds the two formats' entry points.

mod audio;
mod bus;
mod editor;
mod following;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod heap;
mod host;
mod instance;
mod params;
mod plugin;
mod routing;
mod shared;
#[cfg(feature = "standalone")]
pub mod standalone;
mod state;
mod status;
mod threads;
mod worker;

pub use plugin::Auricle;

/// Loads `bytes` as saved state into a new instance, and saves that again. For fuzzing.
#[doc(hidden)]
pub fn reload_state(bytes: &[u8]) -> Option<Vec<u8>> {
    let instance = instance::Instance::new();
    state::load(instance.shared(), bytes).then(|| state::save(instance.shared()))
}
