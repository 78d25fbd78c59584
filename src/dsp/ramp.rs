//! Changing a value without a click.

/// How long a change of gain, normalisation, filters or EQ takes.
const FADE_SECONDS: f64 = 0.02;

/// The frames in the usual fade.
pub fn fade_frames(sample_rate_hz: f64) -> usize {
    (FADE_SECONDS * sample_rate_hz).round() as usize
}

/// Bends a ramp from 0 to 1 into a cubic with flat ends, where a straight line's corners would tick.
#[inline]
pub fn smoothstep(fraction: f32) -> f32 {
    fraction * fraction * (3.0 - 2.0 * fraction)
}

/// A value that moves in a straight line to its target.
#[derive(Debug, Clone, Copy)]
pub struct Ramp {
    target: f32,
    step: f32,
    frames_left: usize,
}

impl Ramp {
    /// At rest.
    pub fn at(value: f32) -> Self {
        Self {
            target: value,
            step: 0.0,
            frames_left: 0,
        }
    }

    /// Sets off from the present value, unless it is already bound for `target`.
    pub fn aim(&mut self, target: f32, frames: usize) {
        if frames == 0 {
            *self = Self::at(target);
        } else if target != self.target {
            let step = (target - self.after(0)) / frames as f32;
            *self = Self {
                target,
                step,
                frames_left: frames,
            };
        }
    }

    /// The value so many frames from now.
    #[inline(always)]
    pub fn after(&self, frames: usize) -> f32 {
        // Through i32, which converts in vector registers.
        let left = (self.frames_left as i32).wrapping_sub(frames as i32).max(0);
        self.target - self.step * left as f32
    }

    /// Until it is at rest.
    pub fn frames_left(&self) -> usize {
        self.frames_left
    }

    /// Lets time pass.
    pub fn advance(&mut self, frames: usize) {
        self.frames_left = self.frames_left.saturating_sub(frames);
    }

    /// Jumps to the target.
    pub fn finish(&mut self) {
        self.frames_left = 0;
    }

    /// Multiplies the next frames by the ramp, without advancing it.
    #[inline(always)]
    pub fn scale(&self, samples: &mut [f32]) {
        if self.frames_left > 0 || self.target != 1.0 {
            for (frame, sample) in samples.iter_mut().enumerate() {
                *sample *= self.after(frame + 1);
            }
        }
    }
}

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
pub(crate) struct UpdateInterval {
    sample_rate_hz: f64,
    mean_gap_seconds: f64,
    /// Gaps are whole numbers of blocks, so they vary. A ramp must outlast the longer ones too.
    jitter_seconds: f64,
    frames_since_change: usize,
}

impl UpdateInterval {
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
