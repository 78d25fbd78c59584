//! Running ffmpeg and ffprobe.

use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Result, anyhow, bail};

/// A file as an argument. With its protocol named, no name is taken for an option or a URL.
pub(super) fn file_argument(path: &Path) -> OsString {
    let mut argument = OsString::from("file:");
    argument.push(path);
    argument
}

/// A program that reads `path` and says nothing but errors. The format is given, so that no file
/// is taken for a playlist of others.
pub(super) fn reading(program: &str, demuxer: &str, path: &Path) -> Command {
    let mut command = Command::new(program);
    command.args([
        "-v",
        "error",
        "-protocol_whitelist",
        "file",
        "-f",
        demuxer,
        "-i",
    ]);
    command.arg(file_argument(path)).stdin(Stdio::null());
    command
}

/// Runs it to its end, and gives what it printed.
pub(super) fn run(command: &mut Command) -> Result<Vec<u8>> {
    let output = command
        .output()
        .map_err(|error| cannot_start(command, error))?;
    if !output.status.success() {
        bail!(
            "{} says \"{}\"",
            command.get_program().display(),
            complaint(&output.stderr)
        );
    }
    Ok(output.stdout)
}

/// The first line, which has the cause.
pub(super) fn complaint(stderr: &[u8]) -> String {
    let text = String::from_utf8_lossy(stderr);
    let line = text.lines().next().unwrap_or("nothing, and fails");
    // A line opens with the name and the address of the part that speaks.
    let line = line.split_once("] ").map_or(line, |(_, rest)| rest);
    line.chars()
        .filter(|it| !it.is_control())
        .take(200)
        .collect()
}

/// ffmpeg, or the ffprobe that comes with it, could not be started.
#[derive(Debug, thiserror::Error)]
#[error(
    "MP4, MOV, MKV and WebM are read through ffmpeg, and {0} is not on the PATH; install it with \
     `sudo apt install ffmpeg`, `brew install ffmpeg` or `winget install ffmpeg`"
)]
pub(super) struct NotInstalled(String);

pub(super) fn cannot_start(command: &Command, error: io::Error) -> anyhow::Error {
    let program = command.get_program().display();
    match error.kind() {
        ErrorKind::NotFound => NotInstalled(program.to_string()).into(),
        _ => anyhow!("cannot run {program}: {error}; install ffmpeg again"),
    }
}
