//! Turns orientations that arrive in steps into continuous motion.
//!
//! Each step is spread over the time between steps, so a steady turn becomes a steady speed.
//! A shorter ramp stops and starts, which puts sidebands around every tone.

use crate::HeadOrientation;

/// Faster senders get this ramp, so that a jump between two blocks does not click.
const SHORTEST_SECONDS: f64 = 0.01;
/// The ramp for a first step: the period of the usual 50 Hz tracker.
const FIRST_SECONDS: f64 = 0.02;
/// A longer gap is a pause, and says nothing about the sender's rate.
const PAUSE_SECONDS: f64 = 0.11;
/// The weight of the newest gap in the running means.
const NEWEST_GAP_WEIGHT: f64 = 0.15;

/// The time between the changes of a value, and so how long each change should take.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cadence {
    sample_rate_hz: f64,
    mean_gap_seconds: f64,
    /// Gaps are whole numbers of blocks, so they vary. A ramp must outlast the longer ones too.
    jitter_seconds: f64,
    frames_since_change: usize,
}

impl Cadence {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            sample_rate_hz,
            mean_gap_seconds: FIRST_SECONDS,
            jitter_seconds: 0.0,
            frames_since_change: usize::MAX,
        }
    }

    /// Notes a change, and returns the frames to spread it over.
    pub fn change(&mut self) -> usize {
        let gap_seconds = self.frames_since_change as f64 / self.sample_rate_hz;
        if gap_seconds > PAUSE_SECONDS {
            *self = Self::new(self.sample_rate_hz);
        } else if self.frames_since_change > 0 {
            let surprise_seconds = gap_seconds - self.mean_gap_seconds;
            self.mean_gap_seconds += NEWEST_GAP_WEIGHT * surprise_seconds;
            self.jitter_seconds +=
                NEWEST_GAP_WEIGHT * (surprise_seconds.abs() - self.jitter_seconds);
        }
        self.frames_since_change = 0;
        let seconds =
            (self.mean_gap_seconds + self.jitter_seconds).clamp(SHORTEST_SECONDS, PAUSE_SECONDS);
        (seconds * self.sample_rate_hz).round() as usize
    }

    pub fn advance(&mut self, frames: usize) {
        self.frames_since_change = self.frames_since_change.saturating_add(frames);
    }
}

/// A turn at constant speed, the short way round.
pub(super) struct Smoother {
    pub cadence: Cadence,
    origin: HeadOrientation,
    target: HeadOrientation,
    turn_deg: f64,
    length_frames: usize,
    elapsed_frames: usize,
}

impl Smoother {
    pub fn at(orientation: HeadOrientation, sample_rate_hz: f64) -> Self {
        Self {
            cadence: Cadence::new(sample_rate_hz),
            origin: orientation,
            target: orientation,
            turn_deg: 0.0,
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
        self.turn_deg = self.origin.angle_to_deg(target);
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
        if self.frames_left() == 0 || self.turn_deg == 0.0 {
            return usize::MAX;
        }
        (self.length_frames as f64 * angle_deg / self.turn_deg) as usize
    }

    pub fn advance(&mut self, frames: usize) {
        self.elapsed_frames += frames.min(self.frames_left());
        self.cadence.advance(frames);
    }
}
