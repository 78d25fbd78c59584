//! What the command says. Results go to standard output and all else to standard error.
//!
//! `println!` panics when a pipe closes, so nothing here uses it.

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::{Context, Result};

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

/// A short piece of a file, made safe to show on a terminal.
pub fn excerpt(text: &str) -> String {
    const MAX_CHARACTERS: usize = 60;
    let mut shown: String = (text.chars().take(MAX_CHARACTERS))
        .map(|letter| if letter.is_control() { ' ' } else { letter })
        .collect();
    if text.chars().nth(MAX_CHARACTERS).is_some() {
        shown.push_str("...");
    }
    shown
}
