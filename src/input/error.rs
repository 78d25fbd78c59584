//! Why an input cannot be played.

use super::kind::Input;
use super::speaker::Speaker;

/// Why an input cannot be played as it is described.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum InputError {
    /// A channel is marked as a loudspeaker that the layout lacks.
    #[error(
        "channel {} is marked {speaker}, which {input} does not have; choose another input, or \
         give the order of the channels", .channel + 1
    )]
    ForeignSpeaker {
        /// The layout.
        input: Input,
        /// The channel, counted from 0.
        channel: usize,
        /// What it is marked as.
        speaker: Speaker,
    },
    /// Two channels are marked as one loudspeaker.
    #[error(
        "channel {} is marked {speaker}, whose place in {input} an earlier channel has; choose \
         another input, or give the order of the channels", .channel + 1
    )]
    RepeatedSpeaker {
        /// The layout.
        input: Input,
        /// The later channel, counted from 0.
        channel: usize,
        /// What it is marked as.
        speaker: Speaker,
    },
    /// The rate is out of range.
    #[error("a sample rate of {0} Hz is not supported; use 8000 to 384000 Hz")]
    SampleRate(f64),
    /// The library was built without the encoders.
    #[error("{0} needs the encoders; build auricle with its `encode` feature")]
    NoEncoders(Input),
    /// An [`InputEncoder`](crate::InputEncoder) was asked for what is ambisonics already.
    #[error("ambisonics needs no encoding; to change its normalisation, use its `source_of`")]
    AlreadyAmbisonics,
}
