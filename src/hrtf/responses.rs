//! Impulse responses, as they are given and as they are kept.

use crate::dsp::energy;
use crate::sh::Direction;

/// Pairs of impulse responses of one length, end to end, left before right.
#[derive(PartialEq)]
pub(super) struct Responses {
    pub sample_rate_hz: f64,
    pub taps: usize,
    pub samples: Vec<f32>,
}

impl Responses {
    pub fn rows(&self) -> usize {
        self.samples.len() / (2 * self.taps)
    }

    pub fn pair(&self, row: usize) -> [&[f32]; 2] {
        [0, 1].map(|ear| &self.samples[(2 * row + ear) * self.taps..][..self.taps])
    }

    pub fn taps_in(&self, milliseconds: f64) -> usize {
        (milliseconds * self.sample_rate_hz / 1000.0).round() as usize
    }
}

/// Everything that a file holds, a row per measurement and emitter, not yet judged.
pub(super) struct Measurements {
    pub responses: Responses,
    /// In samples, per ear. NaN where the file gives no number.
    pub delays: Vec<[f64; 2]>,
    pub positions: Vec<Option<Position>>,
}

#[derive(Clone, Copy)]
pub(super) struct Position {
    pub direction: Direction,
    /// Some files give angles alone, with 0 or NaN for the distance.
    pub distance_m: Option<f64>,
}

/// The energy at each tap, summed over all responses.
pub(super) fn envelope(responses: &Responses) -> Vec<f64> {
    let mut envelope = vec![0.0; responses.taps];
    for response in responses.samples.chunks_exact(responses.taps) {
        if energy(response).is_finite() {
            for (sum, &tap) in envelope.iter_mut().zip(response) {
                *sum += f64::from(tap).powi(2);
            }
        }
    }
    envelope
}
