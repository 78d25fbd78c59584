//! Auricle's C API. `include/auricle.h` is made from this crate, and begins with the rules that
//! every function follows.
//!
//! Handles arrive as `Option<&T>`, `Option<&mut T>` or `Option<Box<T>>`, which are pointers that may
//! be null. The header's rules on threads and on freeing are what makes those types true. A function
//! that takes text, an array or a struct that can grow is `unsafe`: each such pointer must be null,
//! or reach as far as its terminator, its count or its `size` says.

#![allow(non_camel_case_types, reason = "these are the names in C")]
#![allow(clippy::missing_safety_doc, reason = "the one rule is stated above")]

mod arguments;
mod choices;
mod clip;
mod decoder;
mod ears;
mod feed;
mod files;
mod geometry;
mod growable;
mod placement;
mod processor;
mod scene;
mod source;
mod status;
mod tracker;

pub use {
    choices::*, clip::*, decoder::*, feed::*, files::*, geometry::*, placement::*, processor::*,
    scene::*, source::*, status::*, tracker::*,
};

/// [any] The library's version, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn auricle_version() -> *const std::ffi::c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
