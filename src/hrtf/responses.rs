//! Impulse responses, as they are given and as they are kept.

use super::error::{InvalidHrtf, checked_rate};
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

/// All that was given, a row per measurement and emitter, not yet judged.
pub(super) struct Measurements {
    pub responses: Responses,
    /// In samples, per ear. NaN where the file gives no number.
    pub delays: Vec<[f64; 2]>,
    pub positions: Vec<Option<Position>>,
}

impl Measurements {
    /// A caller's own samples, in which a bad number is a mistake and not a lost measurement.
    pub fn new(
        sample_rate_hz: f64,
        directions: &[Direction],
        samples: Vec<f32>,
    ) -> Result<Self, InvalidHrtf> {
        checked_rate(sample_rate_hz).map_err(|_| InvalidHrtf::SampleRate(sample_rate_hz))?;
        let responses = 2 * directions.len();
        if samples.is_empty() || !samples.len().is_multiple_of(responses) {
            let samples = samples.len();
            return Err(InvalidHrtf::Length { samples, responses });
        }
        let taps = samples.len() / responses;
        let mut rows = directions.iter().zip(samples.chunks_exact(2 * taps));
        if let Some(row) = rows.position(|(&at, pair)| !(at.dot(at) + energy(pair)).is_finite()) {
            return Err(InvalidHrtf::NotFinite(row));
        }
        let position = |&direction| {
            Some(Position {
                direction,
                distance_m: None,
            })
        };
        Ok(Self {
            responses: Responses {
                sample_rate_hz,
                taps,
                samples,
            },
            delays: vec![[0.0; 2]; directions.len()],
            positions: directions.iter().map(position).collect(),
        })
    }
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
