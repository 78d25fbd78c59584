//! What the command says. Results go to standard output and all else to standard error.
//!
//! `println!` panics when a pipe closes, so nothing here uses it.

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::{Context, Result};
pub use auricle::reading::excerpt;

use crate::progress;

/// Prints a result and a newline. A reader that has gone away, as `head` does, is no error.
pub fn print(text: impl Display) -> Result<()> {
    match writeln!(io::stdout().lock(), "{text}") {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// Tells the user what is being done or assumed.
pub fn note(text: impl Display) {
    // There is nowhere left to report a failure to print.
    let _ = progress::with_bars_hidden(|| writeln!(io::stderr().lock(), "{text}"));
}

/// Tells the user that the result may not be what they want.
pub fn warn(text: impl Display) {
    note(format_args!("warning: {text}"));
}

/// Reports a failure with its causes.
pub fn error(error: &anyhow::Error) {
    note(format_args!("error: {error:#}"));
}
