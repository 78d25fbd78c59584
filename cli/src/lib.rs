//! The inside of the `auricle` command.
//!
//! It is a library only so that tests and fuzz targets can reach the parsers. It promises nothing:
//! programs should depend on the `auricle` crate.

#![doc(hidden)]

mod analyze;
pub mod audio;
mod command;
pub mod console;
mod convert;
mod decoding;
mod demo;
pub mod encode;
mod filters;
mod info;
pub mod input;
pub mod options;
pub mod output;
mod piped;
pub mod progress;
pub mod render;
mod sofa_info;
pub mod table;
#[cfg(windows)]
mod wildcards;

pub use command::main;
