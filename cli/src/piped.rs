//! Small inputs, which a shell may feed through a pipe.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// Reads up to `max_bytes` of a file, or of a pipe that [`is_inherited`].
pub(crate) fn read(path: &Path, max_bytes: u64) -> io::Result<Vec<u8>> {
    let file = match is_inherited(path) {
        true => File::open(path)?,
        false => auricle::reading::open_file(path)?,
    };
    let mut bytes = Vec::new();
    file.take(max_bytes).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Whether this is `/dev/stdin` or what `<(...)` gives. Such a pipe has its writer already, where
/// a named one may wait for ever.
pub(crate) fn is_inherited(path: &Path) -> bool {
    let folders = ["/dev/stdin", "/dev/fd", "/proc/self/fd"];
    is_pipe(path) && folders.iter().any(|folder| path.starts_with(folder))
}

#[cfg(unix)]
fn is_pipe(path: &Path) -> bool {
    use std::os::unix::fs::FileTypeExt;
    path.metadata().is_ok_and(|it| it.file_type().is_fifo())
}

#[cfg(not(unix))]
fn is_pipe(_: &Path) -> bool {
    false
}
