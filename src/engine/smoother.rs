//! Turns orientations that arrive in steps into continuous motion.
//!
//! Each step is spread over the time between steps, so a steady turn becomes a steady speed.
//! A shorter ramp stops and starts, which puts sidebands around every tone.

use crate::dsp::UpdateInterval;
use crate::sh::HeadOrientation;

/// A turn at constant speed, the short way round.
pub(super) struct Smoother {
    pub update_interval: UpdateInterval,
    origin: HeadOrientation,
    target: HeadOrientation,
    span_deg: f64,
    length_frames: usize,
    elapsed_frames: usize,
}

impl Smoother {
    pub fn at(orientation: HeadOrientation, sample_rate_hz: f64) -> Self {
        Self {
            update_interval: UpdateInterval::new(sample_rate_hz),
            origin: orientation,
            target: orientation,
            span_deg: 0.0,
            length_frames: 0,
            elapsed_frames: 0,
        }
    }

    pub fn target(&self) -> HeadOrientation {
        self.target
    }

    pub fn glide_to(&mut self, target: HeadOrientation, frames: usize) {
        self.origin = self.after(0);
        self.target = target;
        self.span_deg = self.origin.angle_to_deg(target);
        (self.length_frames, self.elapsed_frames) = (frames, 0);
    }

    /// The orientation so many frames from now.
    pub fn after(&self, frames: usize) -> HeadOrientation {
        if frames >= self.frames_left() {
            return self.target;
        }
        let fraction = (self.elapsed_frames + frames) as f64 / self.length_frames as f64;
        self.origin.towards(self.target, fraction)
    }

    pub fn frames_left(&self) -> usize {
        self.length_frames - self.elapsed_frames
    }

    /// How long the turn under way takes for `angle_deg`.
    pub fn frames_for(&self, angle_deg: f64) -> usize {
        if self.frames_left() == 0 || self.span_deg == 0.0 {
            return usize::MAX;
        }
        (self.length_frames as f64 * angle_deg / self.span_deg) as usize
    }

    pub fn advance(&mut self, frames: usize) {
        self.elapsed_frames += frames.min(self.frames_left());
        self.update_interval.advance(frames);
    }
}
