//! Why an audio file cannot be read.

use std::{fmt, io};

/// The most channels that a file may have.
pub const MAX_CHANNELS: usize = 1024;

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The file breaks the rules of its own container.
    #[error("the file is damaged or cut short ({0}); copy or export it again")]
    Damaged(String),
    /// The name of a format that ffmpeg can convert.
    #[error("this is {0}, which Auricle does not read")]
    Unsupported(String),
    #[error(
        "its header gives {0} channels, and 1 to {MAX_CHANNELS} can be read; \
         export it again with a count in that range"
    )]
    Channels(usize),
}

impl Fault {
    pub fn damaged(cause: impl fmt::Display) -> Self {
        Self::Damaged(cause.to_string())
    }
}

/// Checks the two numbers that size everything else.
pub fn check_shape(channels: usize, sample_rate_hz: f64) -> Result<(), Fault> {
    if !(1..=MAX_CHANNELS).contains(&channels) {
        Err(Fault::Channels(channels))
    } else if !(1.0..=1e8).contains(&sample_rate_hz) {
        Err(Fault::Damaged(format!(
            "the sample rate is {sample_rate_hz:?} Hz"
        )))
    } else {
        Ok(())
    }
}
