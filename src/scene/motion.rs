//! From the positions that a game sends now and then, to a smooth path and a velocity.

use crate::dsp::{Ramp, UpdateInterval};
use crate::room::SPEED_OF_SOUND_M_S;

/// After a longer wait, a move starts from rest.
const PAUSE_SECONDS: f32 = 0.12;
/// A block of audio may see one of the game's frames, or two, or three. A move that is longer than
/// so many of the last is no longer the same motion.
const MOST_GROWTH: f32 = 3.5;

pub(super) fn dot(a: [f32; 3], b: [f32; 3]) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(super) fn length(vector: [f32; 3]) -> f32 {
    dot(vector, vector).sqrt()
}

pub(super) fn difference(to: [f32; 3], from: [f32; 3]) -> [f32; 3] {
    [0, 1, 2].map(|axis| to[axis] - from[axis])
}

/// A position that glides between the game's updates.
pub(super) struct Path {
    target_m: [f32; 3],
    ramps: [Ramp; 3],
    update_interval: UpdateInterval,
    travel: Travel,
}

impl Path {
    pub fn at(position_m: [f32; 3], sample_rate_hz: f64) -> Self {
        Self {
            target_m: position_m,
            ramps: position_m.map(Ramp::at),
            update_interval: UpdateInterval::new(sample_rate_hz),
            travel: Travel {
                sample_rate_hz: sample_rate_hz as f32,
                ..Travel::default()
            },
        }
    }

    /// Heads for `target_m`, at once if `jump`. Returns the position after `frames`.
    pub fn advance(&mut self, target_m: Option<[f32; 3]>, jump: bool, frames: usize) -> [f32; 3] {
        if let Some(target_m) = target_m.filter(|&target_m| target_m != self.target_m) {
            let mut glide_frames = 0;
            if !jump {
                glide_frames = self.update_interval.change();
                (self.travel).add(difference(target_m, self.target_m), glide_frames);
            }
            self.target_m = target_m;
            (self.ramps.iter_mut().zip(target_m))
                .for_each(|(ramp, part)| ramp.aim(part, glide_frames));
        }
        self.update_interval.advance(frames);
        self.travel.advance(frames);
        self.ramps.each_mut().map(|ramp| {
            ramp.advance(frames);
            ramp.after(0)
        })
    }

    /// Over the last advance, with jumps left out. It is as uneven as the game's updates are.
    pub fn velocity_m_s(&self) -> [f32; 3] {
        self.travel.velocity_m_s
    }
}

/// The part of a path's moves that is motion, and not a jump.
#[derive(Default)]
struct Travel {
    sample_rate_hz: f32,
    frames_since_move: usize,
    /// The last move as it came, and as it was counted.
    last_m: [f32; 3],
    counted_m: [f32; 3],
    to_go_m: [f32; 3],
    frames_to_go: usize,
    velocity_m_s: [f32; 3],
}

impl Travel {
    /// A move is motion if it is in keeping with the motion so far, or much like the move before.
    /// So a lone move of any size is a jump, and the motion so far goes on through it.
    fn add(&mut self, move_m: [f32; 3], glide_frames: usize) {
        if self.frames_since_move as f32 > PAUSE_SECONDS * self.sample_rate_hz {
            (self.last_m, self.counted_m) = ([0.0; 3], [0.0; 3]);
        }
        let (moved_m, last_m) = (length(move_m), length(self.last_m));
        let goes_on = moved_m <= MOST_GROWTH * length(self.counted_m);
        let is_like_last = length(difference(move_m, self.last_m)) < 0.6 * moved_m.max(last_m);
        let sound_m = SPEED_OF_SOUND_M_S as f32 * glide_frames as f32 / self.sample_rate_hz;
        if (goes_on || is_like_last) && moved_m < sound_m {
            self.counted_m = move_m;
        }
        self.to_go_m = [0, 1, 2].map(|axis| self.to_go_m[axis] + self.counted_m[axis]);
        (self.last_m, self.frames_to_go, self.frames_since_move) = (move_m, glide_frames, 0);
    }

    fn advance(&mut self, frames: usize) {
        self.frames_since_move = self.frames_since_move.saturating_add(frames);
        let per_frame = 1.0 / self.frames_to_go.max(frames).max(1) as f32;
        self.frames_to_go = self.frames_to_go.saturating_sub(frames);
        let left = self.frames_to_go as f32 * per_frame;
        self.velocity_m_s = (self.to_go_m).map(|part_m| part_m * per_frame * self.sample_rate_hz);
        self.to_go_m = self.to_go_m.map(|part_m| part_m * left);
    }
}
