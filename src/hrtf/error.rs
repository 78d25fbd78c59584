//! Why a head does not load.

use std::fmt::Display;
use std::io;

use crate::filters::SAMPLE_RATES_HZ;

/// The size limit: two ears of 65,536 directions by 1024 taps, in any shape.
pub(super) const MAX_SAMPLES: usize = 1 << 27;
pub(super) const MAX_MEASUREMENTS: usize = 200_000;

/// A head did not load. The message names the file, the cause and the remedy.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{file}: {problem}")]
pub struct SofaError {
    file: String,
    problem: SofaProblem,
}

impl SofaError {
    pub(super) fn new(file: impl Display, problem: SofaProblem) -> Self {
        let file = file.to_string();
        Self { file, problem }
    }

    /// The cause, without the file's name.
    pub fn problem(&self) -> &SofaProblem {
        &self.problem
    }
}

/// The cause of a [`SofaError`].
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SofaProblem {
    /// The system could not read the file.
    #[error("cannot read it ({0}); check the path and its permissions")]
    Io(io::ErrorKind),
    /// The file is of another kind.
    #[error("this is {found}, not a SOFA file; {remedy}")]
    #[non_exhaustive]
    NotSofa {
        /// What it is instead, such as "a web page".
        found: &'static str,
        /// What to do about it.
        remedy: &'static str,
    },
    /// The end of the file is missing.
    #[error(
        "the file is truncated: it has {bytes} bytes{}; download or copy it again",
        expected_bytes.map(|expected| format!(" of {expected}")).unwrap_or_default()
    )]
    #[non_exhaustive]
    Truncated {
        /// Its length.
        bytes: u64,
        /// The length that its header gives, if that much is there.
        expected_bytes: Option<u64>,
    },
    /// The container cannot be decoded.
    #[error("the file is damaged ({0}); download or export it again")]
    Damaged(String),
    /// The file is stored in a way that we do not read.
    #[error("{0}")]
    Unsupported(String),
    /// A variable is missing, or does not fit the others.
    #[error("{0}; export the head again as SimpleFreeFieldHRIR")]
    Malformed(String),
    /// The file holds something other than two ears heard from several directions.
    #[error("this is not a head: {0}; choose a file of HRTFs, such as a SimpleFreeFieldHRIR one")]
    NotAHead(String),
    /// The file is past the size limit.
    #[error(
        "it is too large: {measurements} measurements of {taps} taps, where the limit is \
         {} measurements and {} samples in all; export fewer directions or shorter responses",
        MAX_MEASUREMENTS,
        MAX_SAMPLES
    )]
    #[non_exhaustive]
    TooLarge {
        /// How many the file declares.
        measurements: u64,
        /// The length of each.
        taps: u64,
    },
    /// The sample rate is out of range.
    #[error("its sample rate of {0} Hz is not supported; export it at 8000 to 384000 Hz")]
    SampleRate(f64),
    /// A stored head is damaged.
    #[error("it is damaged; load the SOFA file again")]
    StoredDamaged,
    /// A stored head was written by a later release.
    #[error("it was saved by a newer version of Auricle; update, or load the SOFA file again")]
    StoredByNewerVersion,
}

/// Why samples and directions do not make an [`Hrtf`](super::Hrtf). Indices count from 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum InvalidHrtf {
    /// The rate is out of range.
    #[error("a sample rate of {0} Hz is not supported; use 8000 to 384000 Hz")]
    SampleRate(f64),
    /// The samples do not divide into two equal responses per direction.
    #[error("{samples} samples do not divide into {responses} responses; give two per direction")]
    Length {
        /// How many were given.
        samples: usize,
        /// How many responses the directions need.
        responses: usize,
    },
    /// This direction, or one of its samples, is NaN or infinite.
    #[error(
        "the direction at index {0}, or a response from it, holds NaN or infinity; give finite numbers"
    )]
    NotFinite(usize),
    /// There are too many directions or samples.
    #[error("the limit is {MAX_MEASUREMENTS} directions and {MAX_SAMPLES} samples; give fewer")]
    TooLarge,
    /// Too little is left once silent and repeated directions are set aside.
    #[error("this is not a head: {0}; give both ears' responses from two or more directions")]
    Unusable(String),
}

/// Refuses two ears of so many measurements and taps if they are past the limit.
pub(super) fn check_size(measurements: usize, taps: usize) -> Result<(), SofaProblem> {
    if measurements > MAX_MEASUREMENTS || measurements.saturating_mul(taps) > MAX_SAMPLES / 2 {
        return Err(SofaProblem::TooLarge {
            measurements: measurements as u64,
            taps: taps as u64,
        });
    }
    Ok(())
}

pub(super) fn checked_rate(rate_hz: f64) -> Result<f64, SofaProblem> {
    match SAMPLE_RATES_HZ.contains(&rate_hz) {
        true => Ok(rate_hz),
        false => Err(SofaProblem::SampleRate(rate_hz)),
    }
}
