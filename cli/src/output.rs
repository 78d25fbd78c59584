//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result, bail, ensure};
use tempfile::TempPath;

/// The temporary files being written. Dropping one deletes it.
static UNFINISHED: Mutex<Vec<TempPath>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<TempPath>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file that is written under a temporary name, and takes its own on [`commit`](Self::commit).
///
/// Dropping it, or Ctrl-C, deletes the temporary file and leaves what was there before.
pub struct AtomicFile {
    // Declared first, so that it is closed before it is deleted.
    file: File,
    /// `None` for a device such as `/dev/null`, which must be written to and never replaced.
    pending: Option<Pending>,
    path: PathBuf,
}

struct Pending {
    temporary: PathBuf,
    destination: PathBuf,
}

impl AtomicFile {
    /// Starts a file that will replace `path`.
    pub fn create(path: &Path) -> Result<Self> {
        let (file, pending) = open(path).with_context(|| cannot_write(path))?;
        Ok(Self {
            file,
            pending,
            path: path.to_owned(),
        })
    }

    /// Gives the finished file its name.
    pub fn commit(self) -> Result<()> {
        drop(self.file);
        let Some(pending) = self.pending else {
            return Ok(());
        };
        let temporary = pending.take().context("interrupted")?;
        (temporary.persist(&pending.destination))
            .map_err(|failure| failure.error)
            .with_context(|| cannot_write(&self.path))
    }

    /// Where it is being written, unless it is a device.
    pub fn temporary_path(&self) -> Option<&Path> {
        self.pending.as_ref().map(|pending| &*pending.temporary)
    }

    /// The name that the file will have.
    pub fn path(&self) -> &Path {
        &self.path
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for AtomicFile {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}

impl Pending {
    fn take(&self) -> Option<TempPath> {
        let mut files = unfinished();
        let index = files.iter().position(|path| **path == *self.temporary)?;
        Some(files.swap_remove(index))
    }
}

impl Drop for Pending {
    fn drop(&mut self) {
        self.take();
    }
}

fn open(path: &Path) -> Result<(File, Option<Pending>)> {
    let existing = fs::metadata(path).ok();
    match &existing {
        Some(metadata) if metadata.is_dir() => bail!("it is a folder; give the name of a file"),
        Some(metadata) if !metadata.is_file() => {
            return Ok((open_device(path)?, None));
        }
        _ => {}
    }
    // Through a symbolic link, replace the file that it points to.
    let destination = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = destination.parent().unwrap_or(&destination);
    ensure!(
        folder.is_dir(),
        "there is no folder {}; create it first",
        folder.display()
    );
    // Held from before the file exists, so that Ctrl-C cannot miss it.
    let mut files = unfinished();
    let (file, temporary) = tempfile::Builder::new()
        .prefix(".auricle-")
        .suffix(".part")
        .make_in(folder, |name| File::create_new(name))?
        .into_parts();
    if let Some(metadata) = existing {
        // Some file systems have no permissions to set.
        let _ = file.set_permissions(metadata.permissions());
    }
    let pending = Pending {
        temporary: temporary.to_path_buf(),
        destination,
    };
    files.push(temporary);
    Ok((file, Some(pending)))
}

/// Opening a pipe waits until something reads it, so a first try does not wait.
fn open_device(path: &Path) -> Result<File> {
    #[cfg(unix)]
    let _kept_open = {
        use std::os::unix::fs::OpenOptionsExt;
        match (File::options().write(true).custom_flags(libc::O_NONBLOCK)).open(path) {
            Err(error) if error.raw_os_error() == Some(libc::ENXIO) => {
                bail!("it is a pipe or a device that nothing reads; give the name of a file")
            }
            outcome => outcome?,
        }
    };
    Ok(File::options().write(true).open(path)?)
}

/// The start of every message about an output that failed.
pub(crate) fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

/// Replaces `path` with `contents`, atomically.
pub fn write(path: &Path, contents: &[u8]) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    file.write_all(contents)
        .with_context(|| cannot_write(path))?;
    file.commit()
}

/// Refuses an output that is one of the inputs, under any name or link.
pub fn refuse_if_input(
    output: &Path,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<()> {
    for input in inputs {
        let input = input.as_ref();
        // Comparing opens both, which would wait for ever on a named pipe.
        let comparable = input.is_file() && output.is_file();
        ensure!(
            !(comparable && same_file::is_same_file(input, output).unwrap_or(false)),
            "the output {} is also the input {}, which would be lost; give the output another name",
            output.display(),
            input.display()
        );
    }
    Ok(())
}

/// Makes Ctrl-C and requests to terminate delete unfinished files.
pub(crate) fn clean_up_on_signals() -> Result<()> {
    const INTERRUPTED_STATUS: i32 = 130;
    #[cfg(unix)]
    let under_nohup = {
        // A file-size limit then fails the write, as a full disk does, where it would kill us.
        ignore_signal(libc::SIGXFSZ);
        ignore_signal(libc::SIGHUP)
    };
    ctrlc::set_handler(|| {
        // The lock is kept until the end, so that no other file is begun.
        let mut files = unfinished();
        files.clear();
        crate::console::note("interrupted");
        std::process::exit(INTERRUPTED_STATUS);
    })
    .context("cannot listen for Ctrl-C")?;
    #[cfg(unix)]
    if under_nohup {
        ignore_signal(libc::SIGHUP);
    }
    Ok(())
}

/// Returns whether the signal was ignored already.
#[cfg(unix)]
fn ignore_signal(signal: libc::c_int) -> bool {
    // SAFETY: SIG_IGN installs no handler, so none of our code runs in a signal's context.
    unsafe { libc::signal(signal, libc::SIG_IGN) == libc::SIG_IGN }
}
