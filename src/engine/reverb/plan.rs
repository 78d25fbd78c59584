//! What a room's design hands to the engine.
//!
//! ```text
//! W Y Z X -> filters -> beams -+-> mix -> diffuser lines -> mix -> feedback lines -+
//!                              |                             ^----------------------+
//!                              +------ early taps ---> outputs <---- late taps -----+
//! ```
//!
//! Each mix is a Hadamard matrix, which loses no energy. Each output is a plane wave.

use crate::engine::bus::Weights;

/// The room listens to first order.
pub(crate) const SEND_CHANNELS: usize = 4;
/// It answers in third order. Above that, reverberation is not heard to improve (JASA 149(2) 895).
pub(crate) const RETURN_CHANNELS: usize = 16;

/// The first delay lines hold the beams.
pub(crate) const BEAMS: usize = 6;
/// How many lines each later stage has, and how many outputs there are.
pub(crate) const PATHS: usize = 16;
/// The first of the diffuser's lines.
pub(crate) const DIFFUSER_LINES: usize = BEAMS;
/// The first of the lines that feed back.
pub(crate) const FEEDBACK_LINES: usize = DIFFUSER_LINES + PATHS;
pub(super) const LINES: usize = FEEDBACK_LINES + PATHS;

/// A delayed copy of what was written to a line.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Tap {
    pub line: usize,
    pub delay_frames: usize,
    pub gain: f32,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct RoomPlan {
    /// Two biquads for all that the room hears: b0, b1, b2, a1, a2.
    pub send_filters: [[f64; 5]; 2],
    /// Each beam, from the sends.
    pub beams: [Weights; BEAMS],
    /// The taps that are summed for each input of the first mix, of the second, and each output.
    pub diffuser: [Vec<Tap>; PATHS],
    pub feedback: [Vec<Tap>; PATHS],
    pub outputs: [Vec<Tap>; PATHS],
    /// Each ACN/N3D channel, from the outputs.
    pub returns: [Weights; RETURN_CHANNELS],
    /// Until the sound has fallen by 30 dB or more, and until it is cut off.
    pub body_frames: usize,
    pub tail_frames: usize,
}
