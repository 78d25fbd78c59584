//! A value that moves in a straight line to its target.

/// How long a change of gain, normalisation, filters or EQ takes.
const FADE_SECONDS: f64 = 0.02;

pub(crate) fn fade_frames(sample_rate_hz: f64) -> usize {
    (FADE_SECONDS * sample_rate_hz).round() as usize
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Ramp {
    target: f32,
    step: f32,
    frames_left: usize,
}

impl Ramp {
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

    pub fn frames_left(&self) -> usize {
        self.frames_left
    }

    pub fn advance(&mut self, frames: usize) {
        self.frames_left = self.frames_left.saturating_sub(frames);
    }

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
