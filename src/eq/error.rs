//! Why an EQ does not load, and what was skipped in one that did.

use std::{fmt, io};

/// No headphone needs as much. More is a slip, or a recording taken for a filter.
pub(super) const MAX_BOOST_DB: f64 = 48.0;

/// A headphone EQ did not load. The message names the file, the cause and the remedy.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{file}: {problem}")]
pub struct EqError {
    file: String,
    problem: EqProblem,
}

impl EqError {
    pub(super) fn new(file: impl fmt::Display, problem: EqProblem) -> Self {
        let file = file.to_string();
        Self { file, problem }
    }

    /// The cause, without the file's name.
    pub fn problem(&self) -> &EqProblem {
        &self.problem
    }
}

/// The cause of an [`EqError`].
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum EqProblem {
    /// The system could not read the file.
    #[error("cannot read it ({0}); check the path and its permissions")]
    Io(io::ErrorKind),
    /// A line cannot be honoured, and the EQ would be wrong without it.
    #[error("line {line}, \"{text}\": {cause}; correct the line, or put # before it")]
    #[non_exhaustive]
    Line {
        /// Counted from 1.
        line: usize,
        /// The start of the line.
        text: String,
        /// What is wrong with it.
        cause: String,
    },
    /// The file is not an EQ's text or a usable FIR.
    #[error(
        "this is not a headphone EQ that Auricle reads: {0}; use AutoEq's ParametricEQ.txt, \
         GraphicEQ.txt or CSV, or a filter as a WAV file of one or two channels"
    )]
    NotAnEq(String),
    /// The EQ boosts by more than any correction does.
    #[error("it boosts by {0:.0} dB, which could harm your hearing; lower its gains or its preamp")]
    TooLoud(f64),
    /// The EQ boosts by more than any correction does, at the rate in use.
    #[error(
        "at a sample rate of {sample_rate_hz} Hz it boosts {frequency_hz:.0} Hz by {gain_db:.0} dB, \
         which could harm your hearing; lower its gains or its preamp until no boost is over {} dB",
        MAX_BOOST_DB
    )]
    #[non_exhaustive]
    TooLoudAtRate {
        /// The highest gain of its response.
        gain_db: f64,
        /// Where that is.
        frequency_hz: f64,
        /// The rate in use.
        sample_rate_hz: f64,
    },
    /// A stored EQ is damaged.
    #[error("it is damaged; load the file again")]
    StoredDamaged,
    /// A stored EQ was written by a later release.
    #[error("it was saved by a newer version of Auricle; update, or load the file again")]
    StoredByNewerVersion,
}

/// A line that was skipped. `Display` gives a sentence for the user.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct EqWarning {
    /// Counted from 1.
    pub line: usize,
    /// The start of the line.
    pub text: String,
    /// Why it was skipped.
    pub cause: String,
}

impl fmt::Display for EqWarning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { line, text, cause } = self;
        write!(formatter, "Skipped line {line}, \"{text}\": {cause}.")
    }
}
