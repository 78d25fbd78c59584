//! The pitch of a source that approaches or recedes.

use crate::dsp::MAX_PITCH;
use crate::room::SPEED_OF_SOUND_M_S;

const SOUND_M_S: f32 = SPEED_OF_SOUND_M_S as f32;

/// The time constant of each of two smoothers. A game's frames and the audio's blocks beat against
/// each other, and a speed taken straight from them would warble.
const SMOOTHING_SECONDS: f32 = 0.04;
/// A slower speed is rest.
const SLOWEST_M_S: f32 = 1e-6;

/// The speeds of the source and of the listener, each towards the other.
#[derive(Default)]
pub(super) struct Doppler {
    stages_m_s: [[f32; 2]; 2],
}

impl Doppler {
    pub fn advance(&mut self, mut speeds_m_s: [f32; 2], seconds: f32) {
        let weight = seconds / (seconds + SMOOTHING_SECONDS);
        for stage_m_s in &mut self.stages_m_s {
            for (smooth, speed) in stage_m_s.iter_mut().zip(speeds_m_s) {
                *smooth += weight * (speed - *smooth);
                if speed == 0.0 && smooth.abs() < SLOWEST_M_S {
                    *smooth = 0.0;
                }
            }
            speeds_m_s = *stage_m_s;
        }
    }

    /// In still air: (c + the listener's speed) / (c - the source's).
    pub fn pitch(&self) -> f32 {
        let [source_m_s, listener_m_s] = self.stages_m_s[1];
        within_an_octave((SOUND_M_S + listener_m_s) / (SOUND_M_S - source_m_s).max(1.0))
    }

    /// The pitch that keeps a sound late by its distance, so that a live one neither runs out nor
    /// piles up. It is that of a listener who does all the moving.
    pub fn live_pitch(&self) -> f32 {
        let [source_m_s, listener_m_s] = self.stages_m_s[1];
        within_an_octave(1.0 + (source_m_s + listener_m_s) / SOUND_M_S)
    }
}

fn within_an_octave(pitch: f32) -> f32 {
    pitch.clamp(1.0 / MAX_PITCH, MAX_PITCH)
}
