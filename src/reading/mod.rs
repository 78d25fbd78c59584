//! What the library, the command and the plugin all read. It is not promised: only they may use it.

mod file;

pub use file::open_file;
