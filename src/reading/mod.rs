//! What the library, the command and the plugin all read: paths, text, numbers and WAV.
//!
//! It is not promised, and only they may use it.

#![allow(missing_docs)]

pub mod chunks;
mod fault;
mod file;
mod number;
pub mod pcm;
mod text;
pub mod wav;

pub use fault::{Fault, MAX_CHANNELS, check_shape};
pub use file::open_file;
pub use number::{DECIMAL_MARKS, decimal, typed_number};
pub use text::{excerpt, is_comment, text};
