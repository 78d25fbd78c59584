//! Making ambisonics from mono sources, microphone arrays and simulated sound fields.
//!
//! Every encoder writes ACN/N3D, and a unit plane wave comes out with W = 1. Each streams in
//! blocks of any length, and its output lags by its `latency_frames`. They are made for files:
//! their filters are long, and `process` may allocate.
//!
//! - [`SourceEncoder`]: a mono signal from a direction, along a [`Trajectory`], or from nearby.
//! - [`ArrayEncoder`]: the capsules of a spherical [`MicrophoneArray`].
//! - [`FieldEncoder`]: pressure and velocity on the [`Grid`] of a simulation.
//! - [`Convention`]: complex coefficients from other texts and toolboxes.

mod array;
mod bessel;
mod convention;
mod error;
mod fidelity;
mod field;
mod fir;
mod options;
mod source;
mod trajectory;

pub use array::{ArrayEncoder, Baffle, MicrophoneArray};
pub use convention::Convention;
pub use error::EncodeError;
pub use fidelity::UsableBand;
pub use field::{FieldEncoder, Grid};
pub use options::{EncodeOptions, Regularisation};
pub use source::SourceEncoder;
pub use trajectory::{Trajectory, Waypoint};

/// The most capsules or points that an encoder takes.
const MAX_SENSORS: usize = 4096;

/// The ACN channels of one order.
fn channels_of(degree: usize) -> std::ops::Range<usize> {
    degree * degree..(degree + 1) * (degree + 1)
}

/// The length of a block, which must have the channels that the encoder was made for.
fn block_frames(input: &[impl AsRef<[f32]>], inputs: usize) -> usize {
    assert_eq!(input.len(), inputs, "wrong number of input channels");
    let frames = input.first().map_or(0, |channel| channel.as_ref().len());
    let same_length = input.iter().all(|channel| channel.as_ref().len() == frames);
    assert!(same_length, "input channels differ in length");
    frames
}

fn check_output(output: &mut [impl AsMut<[f32]>], channels: usize, frames: usize) {
    assert_eq!(output.len(), channels, "wrong number of output channels");
    for channel in output {
        assert_eq!(
            channel.as_mut().len(),
            frames,
            "output and input differ in length"
        );
    }
}
