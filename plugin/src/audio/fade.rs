//! A gain that moves between 0 and 1 without a click.

const FADE_S: f64 = 0.02;

/// It can turn back at any point, and its course does not depend on the lengths of blocks.
pub(super) struct Fade {
    position_frames: u32,
    length_frames: u32,
}

impl Fade {
    /// Starts at 0.
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            position_frames: 0,
            length_frames: ((FADE_S * sample_rate_hz) as u32).max(1),
        }
    }

    /// Whether the gain is exactly 1 (`on`) or 0.
    pub fn is_at(&self, on: bool) -> bool {
        self.position_frames == self.end(on)
    }

    pub fn jump_to(&mut self, on: bool) {
        self.position_frames = self.end(on);
    }

    /// Moves one frame towards 1 (`on`) or 0, and gives the gain there.
    pub fn step(&mut self, on: bool) -> f32 {
        self.position_frames = match on {
            true => self
                .length_frames
                .min(self.position_frames.saturating_add(1)),
            false => self.position_frames.saturating_sub(1),
        };
        // A cubic with flat ends: the corners of a straight line would tick.
        let along = self.position_frames as f32 / self.length_frames as f32;
        along * along * (3.0 - 2.0 * along)
    }

    fn end(&self, on: bool) -> u32 {
        if on { self.length_frames } else { 0 }
    }
}
