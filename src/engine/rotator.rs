//! Rotates the sound field against the head.
//!
//! While anything moves, time is cut into short segments. The matrix is exact at their ends, and
//! each coefficient moves in a straight line between them.

use pulp::Simd;

use super::bus::Bus;
use super::convolver::Windows;
use super::layout::SLOTS;
use super::mixer::Mix;
use super::smoother::Smoother;
use crate::dsp::{Kernel, with_lanes};
use crate::sh::{HeadOrientation, Order, Rotation};

/// A chord of 2 degrees dips 0.06 dB below its arc in the channels of order 7.
const SEGMENT_DEG: f64 = 2.0;
const SHORTEST_SEGMENT_FRAMES: usize = 16;
const LONGEST_SEGMENT_FRAMES: usize = 128;

pub(super) struct Rotator {
    kernel: Kernel,
    sample_rate_hz: f64,
    smoother: Smoother,
    start: Box<Rotation>,
    /// The matrix at the segment's end; and the one in use when nothing moves.
    end: Box<Rotation>,
    segment_frames: usize,
    segment_frames_left: usize,
    /// `end` is not yet the matrix of a target that was jumped to.
    stale: bool,
}

impl Rotator {
    pub fn new(kernel: Kernel, sample_rate_hz: f64) -> Self {
        Self {
            kernel,
            sample_rate_hz,
            smoother: Smoother::at(HeadOrientation::FRONT, sample_rate_hz),
            start: Box::new(Rotation::new(Order::MIN)),
            end: Box::new(Rotation::new(Order::MIN)),
            segment_frames: 0,
            segment_frames_left: 0,
            stale: true,
        }
    }

    /// Has the matrices cover `order` and no more, since their cost grows with its cube.
    pub fn use_order(&mut self, order: Order) {
        if order > self.end.order() {
            self.cut_segment();
            self.stale = true;
        }
        self.start.set_order(order);
        self.end.set_order(order);
    }

    pub fn set_orientation(&mut self, orientation: HeadOrientation) {
        if orientation != self.smoother.target() {
            let frames = self.smoother.update_interval.change();
            self.glide_to(orientation, frames);
        }
    }

    pub fn glide_to(&mut self, orientation: HeadOrientation, frames: usize) {
        if orientation != self.smoother.target() || self.smoother.frames_left() > 0 {
            self.cut_segment();
            self.smoother.glide_to(orientation, frames);
            self.stale |= frames == 0;
        }
    }

    /// Ends the turn at its target.
    pub fn reset(&mut self) {
        self.smoother = Smoother::at(self.smoother.target(), self.sample_rate_hz);
        self.segment_frames_left = 0;
        self.stale = true;
    }

    /// Whether the rotation is none, and stays so.
    pub fn faces_front(&self) -> bool {
        self.smoother.frames_left() == 0 && self.smoother.target() == HeadOrientation::FRONT
    }

    /// The matrix, unless it is changing.
    pub fn at_rest(&self) -> Option<&Rotation> {
        (!self.stale && self.smoother.frames_left() == 0).then_some(&self.end)
    }

    /// Where the head will be so many frames from now, if no new pose comes.
    pub fn orientation_after(&self, frames: usize) -> HeadOrientation {
        self.smoother.after(frames)
    }

    /// Lets time pass without sound.
    pub fn skip(&mut self, frames: usize) {
        self.stale |= self.smoother.frames_left() > 0;
        self.segment_frames_left = 0;
        self.smoother.advance(frames);
    }

    /// Writes the next `frames` of each channel that has sound. `channels` make a whole order.
    pub fn process(&mut self, bus: &Bus, channels: usize, frames: usize, output: &mut Windows) {
        if bus.sounding == 0 && self.at_rest().is_some() {
            return self.skip(frames);
        }
        with_lanes!(self.kernel, |simd| self
            .rotate(simd, bus, channels, frames, output));
    }

    /// A segment at a time.
    #[inline(always)]
    fn rotate<S: Simd>(
        &mut self,
        simd: S,
        bus: &Bus,
        channels: usize,
        frames: usize,
        output: &mut Windows,
    ) {
        let mut done = 0;
        while done < frames {
            self.plan(simd);
            let moving = self.segment_frames_left > 0;
            let run = (frames - done).min(if moving {
                self.segment_frames_left
            } else {
                frames
            });
            for (acn, &slot) in SLOTS[..channels].iter().enumerate() {
                let mix = self.mix_for(acn, bus, done);
                if let Some(output) = output.write_from(slot, done, mix.used != 0) {
                    if moving {
                        mix.run::<_, true, false>(simd, run, output);
                    } else {
                        mix.run::<_, false, false>(simd, run, output);
                    }
                }
            }
            self.segment_frames_left = self.segment_frames_left.saturating_sub(run);
            self.smoother.advance(run);
            done += run;
        }
    }

    /// One output channel, from those of its degree that have sound.
    #[inline(always)]
    fn mix_for<'a>(&'a self, acn: usize, bus: &'a Bus, first_frame: usize) -> Mix<'a> {
        let first_channel = first_of_degree(acn);
        let used_at_start = if self.segment_frames_left > 0 {
            self.start.used(acn)
        } else {
            0
        };
        Mix {
            inputs: &bus.rows_from(first_channel)[first_frame..],
            used: (used_at_start | self.end.used(acn)) & (bus.sounding >> first_channel),
            start_gains: self.start.row(acn),
            end_gains: self.end.row(acn),
            move_frames: self.segment_frames,
            move_frames_left: self.segment_frames_left,
        }
    }

    /// Starts the next segment, if the last is over and the head still moves.
    #[inline(always)]
    fn plan<S: Simd>(&mut self, simd: S) {
        while self.stale || self.segment_frames_left == 0 && self.smoother.frames_left() > 0 {
            let mut frames = 0;
            if !std::mem::take(&mut self.stale) {
                let for_turn = self.smoother.frames_for(SEGMENT_DEG);
                frames = for_turn.clamp(SHORTEST_SEGMENT_FRAMES, LONGEST_SEGMENT_FRAMES);
                frames = frames.min(self.smoother.frames_left());
                std::mem::swap(&mut self.start, &mut self.end);
            }
            self.end.set(simd, self.smoother.after(frames));
            (self.segment_frames, self.segment_frames_left) = (frames, frames);
        }
    }

    /// Ends the segment where it has got to, so that a new target is heard in the very next frame.
    fn cut_segment(&mut self) {
        if self.segment_frames_left > 0 {
            let to_go = self.segment_frames_left as f32 / self.segment_frames as f32;
            self.end.move_towards(&self.start, to_go);
            self.segment_frames_left = 0;
        }
    }
}

/// The first channel of the degree that `acn` belongs to.
#[inline(always)]
fn first_of_degree(acn: usize) -> usize {
    usize::from((acn as u8).isqrt()).pow(2)
}
