//! One sound as the audio thread plays it.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::source::Controls;
use super::{DistanceLaw, Placement, Sound};
use crate::dsp::{Ramp, UpdateInterval, fade_frames};
use crate::sh::Normalisation;

/// A position that glides between the game's updates.
pub(super) struct Path {
    target_m: [f32; 3],
    ramps: [Ramp; 3],
    update_interval: UpdateInterval,
}

impl Path {
    pub fn at(position_m: [f32; 3], sample_rate_hz: f64) -> Self {
        let update_interval = UpdateInterval::new(sample_rate_hz);
        Self {
            target_m: position_m,
            ramps: position_m.map(Ramp::at),
            update_interval,
        }
    }

    /// Heads for `target_m`, at once if `jump`. Returns the position after `frames`.
    pub fn advance(&mut self, target_m: Option<[f32; 3]>, jump: bool, frames: usize) -> [f32; 3] {
        if let Some(target_m) = target_m.filter(|&target_m| target_m != self.target_m) {
            self.target_m = target_m;
            let frames = if jump {
                0
            } else {
                self.update_interval.change()
            };
            self.ramps
                .iter_mut()
                .zip(target_m)
                .for_each(|(ramp, part)| ramp.aim(part, frames));
        }
        self.update_interval.advance(frames);
        self.ramps.each_mut().map(|ramp| {
            ramp.advance(frames);
            ramp.after(0)
        })
    }
}

pub(super) enum Kind {
    Source {
        path: Path,
        distance_law: DistanceLaw,
    },
    Bed {
        channels: usize,
        normalisation: Normalisation,
    },
}

pub(super) struct Voice {
    pub kind: Kind,
    pub controls: Arc<Controls>,
    /// It has not played a frame yet.
    pub is_new: bool,
    sound: Box<dyn Sound>,
    gain: Ramp,
    /// Fades in at the start, and out on removal.
    presence: Ramp,
    fade_frames: usize,
    ran_out: bool,
}

impl Voice {
    pub fn new(sound: impl Sound, kind: Kind, placement: &Placement, sample_rate_hz: f64) -> Self {
        let mut presence = Ramp::at(0.0);
        presence.aim(
            1.0,
            (f64::from(placement.fade_in_seconds) * sample_rate_hz) as usize,
        );
        Self {
            kind,
            controls: Controls::new(placement),
            is_new: true,
            sound: Box::new(sound),
            gain: Ramp::at(placement.gain),
            presence,
            fade_frames: fade_frames(sample_rate_hz),
            ran_out: false,
        }
    }

    /// Overwrites `samples` with the sound, and `gains`, one per frame, with what to scale it by.
    #[inline(always)]
    pub fn pull(&mut self, samples: &mut [f32], gains: &mut [f32]) {
        let fade_frames = if self.is_new { 0 } else { self.fade_frames };
        if let Some([gain]) = self.controls.gain.get() {
            self.gain.aim(gain, fade_frames);
        }
        if self.controls.removed.load(Ordering::Relaxed) {
            self.presence.aim(0.0, fade_frames);
        }
        let filled = self.sound.fill(samples).min(samples.len());
        samples[filled..].fill(0.0);
        self.ran_out = filled < samples.len();
        gains.fill(1.0);
        for ramp in [&mut self.gain, &mut self.presence] {
            ramp.scale(gains);
            ramp.advance(gains.len());
        }
    }

    pub fn is_over(&self) -> bool {
        self.ran_out || self.presence.frames_left() == 0 && self.presence.after(0) == 0.0
    }
}
