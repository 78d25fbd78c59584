//! Brings input to ACN/N3D and rotates it against the head, with one matrix.
//!
//! While anything moves, time is cut into short segments. The matrix is exact at their ends, and
//! each coefficient moves in a straight line between them.

use pulp::Simd;

use super::convolver::Windows;
use super::intake::{admit, is_clean_sound};
use super::layout::{SLOTS, set_bits};
use super::mixer::{MIXER_STRIDE, Mix};
use super::smoother::Smoother;
use crate::dsp::{Aligned, Kernel, Ramp, fade_frames, with_lanes};
use crate::sh::{HeadOrientation, NORMALISATIONS, Normalisation, Order, Rotation};

/// A chord of 2 degrees dips 0.06 dB below its arc in the channels of order 7.
const SEGMENT_DEG: f64 = 2.0;
const SHORTEST_SEGMENT_FRAMES: usize = 16;
const LONGEST_SEGMENT_FRAMES: usize = 128;

pub(super) struct Rotator {
    kernel: Kernel,
    sample_rate_hz: f64,
    smoother: Smoother,
    /// The weight of each of [`NORMALISATIONS`] in how the input is read.
    readings: [Ramp; NORMALISATIONS.len()],
    start: Box<Rotation>,
    /// The matrix at the segment's end; and the one in use when nothing moves.
    end: Box<Rotation>,
    segment_frames: usize,
    segment_frames_left: usize,
    /// `end` is not yet the matrix of a target that was jumped to.
    stale: bool,
    clean: Aligned,
}

impl Rotator {
    pub fn new(kernel: Kernel, sample_rate_hz: f64, max_order: Order) -> Self {
        Self {
            kernel,
            sample_rate_hz,
            smoother: Smoother::at(HeadOrientation::FRONT, sample_rate_hz),
            readings: NORMALISATIONS.map(|each| Ramp::at(f32::from(each == Normalisation::N3d))),
            start: Box::new(Rotation::new(max_order)),
            end: Box::new(Rotation::new(max_order)),
            segment_frames: 0,
            segment_frames_left: 0,
            stale: true,
            clean: Aligned::zeros(max_order.channels() * MIXER_STRIDE),
        }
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

    pub fn set_normalisation(&mut self, normalisation: Normalisation) {
        for (reading, each) in self.readings.iter_mut().zip(NORMALISATIONS) {
            reading.aim(
                f32::from(each == normalisation),
                fade_frames(self.sample_rate_hz),
            );
        }
    }

    /// Ends the turn at its target, and forgets past input: what spills from `clean` is never
    /// heard, but it changes the rounding.
    pub fn reset(&mut self) {
        self.clean.fill(0.0);
        self.smoother = Smoother::at(self.smoother.target(), self.sample_rate_hz);
        self.stale = true;
    }

    pub fn end_fade(&mut self) {
        self.readings.iter_mut().for_each(Ramp::finish);
        self.stale = true;
    }

    /// Lets time pass without sound.
    pub fn skip(&mut self, frames: usize) {
        self.stale |= self.frames_in_motion() > 0;
        self.segment_frames_left = 0;
        self.advance(frames);
    }

    /// Writes the next `frames` of each channel that has sound. `input` holds a whole order.
    pub fn process(
        &mut self,
        input: &[&[f32]],
        first_frame: usize,
        frames: usize,
        output: &mut Windows,
        rejected_samples: &mut u64,
    ) {
        with_lanes!(self.kernel, |simd| {
            self.plan(simd);
            let at_rest = self.segment_frames_left == 0;
            if at_rest && (0..input.len()).all(|acn| self.end.used(acn).count_ones() <= 1) {
                self.scale(input, first_frame, frames, output, rejected_samples);
            } else {
                let mut sounding = 0;
                let rows = self.clean.chunks_exact_mut(MIXER_STRIDE);
                for (channel, (samples, clean)) in input.iter().zip(rows).enumerate() {
                    let samples = samples.get(first_frame..).unwrap_or_default();
                    let has_sound = admit(samples, &mut clean[..frames], rejected_samples);
                    sounding |= u64::from(has_sound) << channel;
                }
                self.rotate(simd, input.len(), sounding, frames, output);
            }
        });
    }

    /// For a head that faces front, where each output is one input: this saves the copy to `clean`.
    #[inline(always)]
    fn scale(
        &mut self,
        input: &[&[f32]],
        first_frame: usize,
        frames: usize,
        output: &mut Windows,
        rejected_samples: &mut u64,
    ) {
        for (acn, &slot) in SLOTS[..input.len()].iter().enumerate() {
            let Some(column) = set_bits(self.end.used(acn)).next() else {
                continue;
            };
            let samples = input[first_of_degree(acn) + column].get(first_frame..);
            let samples = samples.unwrap_or_default();
            let clean = &mut self.clean[..frames];
            let samples = match samples.get(..frames) {
                Some(samples) if is_clean_sound(samples) => samples,
                _ if admit(samples, clean, rejected_samples) => clean,
                _ => continue,
            };
            let gain = self.end.row(acn)[column];
            for (output, sample) in output.write(slot).iter_mut().zip(samples) {
                *output = gain * sample;
            }
        }
        self.advance(frames);
    }

    /// From the rows of `clean` that are `sounding`, a segment at a time.
    #[inline(always)]
    fn rotate<S: Simd>(
        &mut self,
        simd: S,
        channels: usize,
        sounding: u64,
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
                let mix = self.mix_for(acn, sounding, done);
                if let Some(output) = output.write_from(slot, done, mix.used != 0) {
                    if moving {
                        mix.run::<_, true, false>(simd, run, output);
                    } else {
                        mix.run::<_, false, false>(simd, run, output);
                    }
                }
            }
            self.segment_frames_left = self.segment_frames_left.saturating_sub(run);
            self.advance(run);
            done += run;
        }
    }

    /// One output channel, from those of its degree that are `sounding`.
    #[inline(always)]
    fn mix_for(&self, acn: usize, sounding: u64, first_frame: usize) -> Mix<'_> {
        let first_channel = first_of_degree(acn);
        let used_at_start = if self.segment_frames_left > 0 {
            self.start.used(acn)
        } else {
            0
        };
        Mix {
            inputs: &self.clean[first_channel * MIXER_STRIDE + first_frame..],
            used: (used_at_start | self.end.used(acn)) & (sounding >> first_channel),
            start_gains: self.start.row(acn),
            end_gains: self.end.row(acn),
            move_frames: self.segment_frames,
            move_frames_left: self.segment_frames_left,
        }
    }

    /// Starts the next segment, if the last is over and something still moves.
    #[inline(always)]
    fn plan<S: Simd>(&mut self, simd: S) {
        while self.stale || self.segment_frames_left == 0 && self.frames_in_motion() > 0 {
            let mut frames = 0;
            if !std::mem::take(&mut self.stale) {
                let for_turn = self.smoother.frames_for(SEGMENT_DEG);
                frames = for_turn.clamp(SHORTEST_SEGMENT_FRAMES, LONGEST_SEGMENT_FRAMES);
                frames = frames.min(self.frames_in_motion());
                std::mem::swap(&mut self.start, &mut self.end);
            }
            let weights = self.readings.map(|reading| reading.after(frames));
            self.end.set(simd, self.smoother.after(frames), weights);
            (self.segment_frames, self.segment_frames_left) = (frames, frames);
        }
    }

    /// The time until the first of the things that move comes to rest; 0 if nothing moves.
    fn frames_in_motion(&self) -> usize {
        let motions = self
            .readings
            .iter()
            .map(Ramp::frames_left)
            .chain([self.smoother.frames_left()]);
        motions.filter(|&frames| frames > 0).min().unwrap_or(0)
    }

    /// Ends the segment where it has got to, so that a new target is heard in the very next frame.
    fn cut_segment(&mut self) {
        if self.segment_frames_left > 0 {
            let to_go = self.segment_frames_left as f32 / self.segment_frames as f32;
            self.end.move_towards(&self.start, to_go);
            self.segment_frames_left = 0;
        }
    }

    fn advance(&mut self, frames: usize) {
        self.smoother.advance(frames);
        self.readings
            .iter_mut()
            .for_each(|reading| reading.advance(frames));
    }
}

/// The first channel of the degree that `acn` belongs to.
#[inline(always)]
fn first_of_degree(acn: usize) -> usize {
    usize::from((acn as u8).isqrt()).pow(2)
}
