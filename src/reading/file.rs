//! Opening a path that a user gave.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

/// Opens a file to read. Anything else is refused unopened, since opening a pipe waits for a writer
/// and a device may never end: a folder as `IsADirectory`, and the rest as `NotSeekable`.
pub fn open_file(path: &Path) -> io::Result<File> {
    let (kind, cause) = match path.metadata()? {
        metadata if metadata.is_file() => return File::open(path),
        metadata if metadata.is_dir() => (ErrorKind::IsADirectory, "it is a folder; name a file"),
        _ => (
            ErrorKind::NotSeekable,
            "it is a pipe or a device; save what it gives to a file first",
        ),
    };
    Err(io::Error::new(kind, cause))
}
