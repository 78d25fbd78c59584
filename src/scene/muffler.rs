//! Air and obstacles: filters for sixteen sources at a time, one in each lane.
//!
//! ```text
//! source -> air: a shelf, four poles -+-> a shelf -> direct
//!                                     +-> a milder shelf -> the room
//! ```

use std::f32::consts::{LN_10, PI, TAU};

use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Simd;

use super::STEP_FRAMES;
use crate::dsp::Lanes;
use crate::engine::MIXER_STRIDE;
use crate::sh::BATCH;

/// Air at 20 °C and 50 % humidity, by the equations of ISO 9613-1. Nitrogen takes a fixed loss above
/// its relaxation frequency. Oxygen's lies above hearing, so its loss grows as frequency squared.
const NITROGEN_HZ: f32 = 332.0;
const NITROGEN_DB_PER_M: f32 = 3.33e-3;
const OXYGEN_DB_PER_M_HZ2: f32 = 1.6e-9;
/// Equal poles in a row come near to such a loss. They meet it where it reaches `MATCHED_DB`, or
/// else at `MATCHED_HZ`.
const AIR_POLES: usize = 4;
const MATCHED_DB: f32 = 9.0;
const MATCHED_HZ: f32 = 11_000.0;
/// More air than this takes nothing more.
const MOST_AIR_M: f32 = 5_000.0;

/// Full occlusion is a light wall: a loss in the bass, and above a corner the mass law's 6 dB for
/// each octave, down to a floor. The room hears half the decibels, as sound goes round obstacles.
const WALL_DB: f32 = 12.0;
const WALL_CORNER_HZ: f32 = 500.0;
const WALL_TREBLE_DB: f32 = 30.0;

/// Added to the input, so that no state becomes denormal. The intake takes it for silence.
const BIAS: f32 = 1e-24;
/// A filter whose states are all below this has rung out.
const QUIET: f32 = 1e-8;

const COEFFICIENTS: usize = 6;
const STATES: usize = AIR_POLES + 2;

/// The nitrogen shelf's treble gain and the air's pole. Then, for the direct sound and for the
/// room, the gain of the signal and half that of its bass.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Muffling([f32; COEFFICIENTS]);

impl Muffling {
    pub const NONE: Self = Self([1.0, 0.0, 1.0, 0.0, 1.0, 0.0]);

    pub fn new(air_m: f32, occlusion: f32, sample_rate_hz: f32) -> Self {
        let [mut nitrogen, mut pole, ..] = Self::NONE.0;
        if air_m > 0.0 {
            let air_m = air_m.min(MOST_AIR_M);
            let db_per_hz2 = OXYGEN_DB_PER_M_HZ2 * air_m;
            let highest_hz = MATCHED_HZ.min(0.25 * sample_rate_hz);
            let hertz = (MATCHED_DB / db_per_hz2).sqrt().min(highest_hz);
            // One pole p passes a power of 1 / (1 + 4 sin²(ω / 2) p / (1 - p)²).
            let excess = gain_of_loss(-2.0 * db_per_hz2 * hertz * hertz / AIR_POLES as f32) - 1.0;
            let sine = (PI * hertz / sample_rate_hz).sin();
            pole = 1.0 - 2.0 / (1.0 + (1.0 + excess / (sine * sine)).sqrt());
            nitrogen = gain_of_loss(NITROGEN_DB_PER_M * air_m);
        }
        let [bass, treble] = [WALL_DB, WALL_DB + WALL_TREBLE_DB]
            .map(|loss_db| gain_of_loss(0.5 * occlusion * loss_db));
        let shelf = |bass: f32, treble: f32| [treble, 0.5 * (bass - treble)];
        let (direct, room) = (shelf(bass * bass, treble * treble), shelf(bass, treble));
        Self([nitrogen, pole, direct[0], direct[1], room[0], room[1]])
    }
}

fn gain_of_loss(loss_db: f32) -> f32 {
    (-LN_10 / 20.0 * loss_db).exp()
}

/// One group's filters.
pub(super) struct Mufflers {
    /// At the start of the step, and at its end.
    start: [[f32; BATCH]; COEFFICIENTS],
    end: [[f32; BATCH]; COEFFICIENTS],
    states: [[f32; BATCH]; STATES],
    /// A bit for each lane that is filtered in this step, and for each that ends it so.
    pub active: u64,
    muffled: u64,
}

impl Mufflers {
    pub fn new() -> Self {
        let none = Muffling::NONE.0.map(|value| [value; BATCH]);
        Self {
            start: none,
            end: none,
            states: [[0.0; BATCH]; STATES],
            active: 0,
            muffled: 0,
        }
    }

    /// Has a lane glide to `muffling` over the next step. A new voice starts there.
    #[inline(always)]
    pub fn aim(&mut self, lane: usize, muffling: Muffling, is_new: bool) {
        let bit = 1 << lane;
        let (was, is) = (self.muffled & bit != 0, muffling != Muffling::NONE);
        self.active = self.active & !bit | (bit * u64::from(was || is));
        self.muffled = self.muffled & !bit | (bit * u64::from(is));
        if !was && !is {
            return;
        }
        for ((start, end), value) in self.start.iter_mut().zip(&mut self.end).zip(muffling.0) {
            start[lane] = if is_new { value } else { end[lane] };
            end[lane] = value;
        }
        if is_new || !was {
            self.states.iter_mut().for_each(|state| state[lane] = 0.0);
        }
    }

    pub fn is_ringing(&self, lane: usize) -> bool {
        self.active >> lane & 1 == 1 && self.states.iter().any(|state| state[lane].abs() > QUIET)
    }

    /// Filters the active rows of `signals` in place, and writes what the room hears of them to
    /// `sends`. It spills up to three frames.
    #[inline(always)]
    pub fn process<S: Lanes>(
        &mut self,
        simd: S,
        poles: ShelfPoles,
        (signals, sends): (&mut [f32], &mut [f32]),
        frames: usize,
    ) {
        for vector in 0..BATCH / S::F32_LANES {
            let signals = Rows::of::<S>(signals, self.active, vector);
            if signals.active & ((1 << S::F32_LANES) - 1) != 0 {
                let sends = Rows::of::<S>(sends, self.active, vector);
                self.filter(simd, poles, (signals, sends), vector, frames);
            }
        }
    }

    #[inline(always)]
    fn filter<S: Lanes>(
        &mut self,
        simd: S,
        poles: ShelfPoles,
        (mut signals, mut sends): (Rows, Rows),
        vector: usize,
        frames: usize,
    ) {
        let zero = simd.splat_f32s(0.0);
        let (mut now, mut slopes, mut states) =
            ([zero; COEFFICIENTS], [zero; COEFFICIENTS], [zero; STATES]);
        for at in 0..COEFFICIENTS {
            now[at] = cast_slice(&self.start[at])[vector];
            let rise = simd.sub_f32s(cast_slice(&self.end[at])[vector], now[at]);
            slopes[at] = simd.mul_f32s(rise, simd.splat_f32s(1.0 / frames as f32));
        }
        for (state, stored) in states.iter_mut().zip(&self.states) {
            *state = cast_slice(stored)[vector];
        }
        let (nitrogen_pole, wall_pole) =
            (simd.splat_f32s(poles.nitrogen), simd.splat_f32s(poles.wall));
        for first in (0..frames.min(STEP_FRAMES)).step_by(4) {
            let (mut direct, mut room) = (signals.read(simd, first), [zero; 4]);
            for frame in 0..4 {
                if first + frame == frames {
                    break;
                }
                for at in 0..COEFFICIENTS {
                    now[at] = simd.add_f32s(now[at], slopes[at]);
                }
                let [nitrogen, air_pole, gain, bass_gain, room_gain, room_bass] = now;
                let [below_nitrogen, air @ .., bass] = &mut states;
                let mut sample = simd.add_f32s(direct[frame], simd.splat_f32s(BIAS));
                *below_nitrogen = blend(simd, sample, *below_nitrogen, nitrogen_pole);
                sample = blend(simd, *below_nitrogen, sample, nitrogen);
                for state in air {
                    *state = blend(simd, sample, *state, air_pole);
                    sample = *state;
                }
                // Two frames together have a zero at the top, where the pole alone would level off.
                let before = std::mem::replace(bass, blend(simd, sample, *bass, wall_pole));
                let bass = simd.add_f32s(before, *bass);
                direct[frame] = simd.mul_add_e_f32s(gain, sample, simd.mul_f32s(bass_gain, bass));
                room[frame] =
                    simd.mul_add_e_f32s(room_gain, sample, simd.mul_f32s(room_bass, bass));
            }
            signals.write(simd, first, direct);
            sends.write(simd, first, room);
        }
        for (state, stored) in states.into_iter().zip(&mut self.states) {
            cast_slice_mut(stored)[vector] = state;
        }
    }
}

/// How much of its state each shelf's low-pass keeps from frame to frame.
#[derive(Clone, Copy)]
pub(super) struct ShelfPoles {
    nitrogen: f32,
    wall: f32,
}

impl ShelfPoles {
    pub fn new(sample_rate_hz: f64) -> Self {
        let pole = |hertz: f32| (-TAU * hertz / sample_rate_hz as f32).exp();
        Self {
            nitrogen: pole(NITROGEN_HZ),
            wall: pole(WALL_CORNER_HZ),
        }
    }
}

/// The sources that one vector holds, as rows [`MIXER_STRIDE`] apart.
struct Rows<'a> {
    samples: &'a mut [f32],
    /// A bit for each that may be written.
    active: u64,
}

impl<'a> Rows<'a> {
    #[inline(always)]
    fn of<S: Lanes>(all: &'a mut [f32], active: u64, vector: usize) -> Self {
        let first = vector * S::F32_LANES;
        Self {
            samples: &mut all[first * MIXER_STRIDE..][..S::F32_LANES * MIXER_STRIDE],
            active: active >> first,
        }
    }

    /// Which row a quad of lanes holds in each of four vectors, before they are transposed.
    #[inline(always)]
    fn row<S: Lanes>(quad: usize) -> usize {
        let quads = (S::F32_LANES / 4).max(1);
        4 * (quad % quads) + quad / quads
    }

    /// Four frames, each with a source in each lane.
    #[inline(always)]
    fn read<S: Lanes>(&self, simd: S, frame: usize) -> [S::f32s; 4] {
        let mut vectors = [simd.splat_f32s(0.0); 4];
        let quads: &mut [[f32; 4]] = cast_slice_mut(&mut vectors);
        for (quad, lanes) in quads.iter_mut().enumerate() {
            lanes
                .copy_from_slice(&self.samples[Self::row::<S>(quad) * MIXER_STRIDE + frame..][..4]);
        }
        simd.transpose_within_quads(vectors)
    }

    #[inline(always)]
    fn write<S: Lanes>(&mut self, simd: S, frame: usize, vectors: [S::f32s; 4]) {
        let vectors = simd.transpose_within_quads(vectors);
        for (quad, lanes) in cast_slice::<_, [f32; 4]>(&vectors).iter().enumerate() {
            let row = Self::row::<S>(quad);
            if self.active >> row & 1 == 1 {
                self.samples[row * MIXER_STRIDE + frame..][..4].copy_from_slice(lanes);
            }
        }
    }
}

#[inline(always)]
fn blend<S: Simd>(simd: S, from: S::f32s, to: S::f32s, fraction: S::f32s) -> S::f32s {
    simd.mul_add_e_f32s(fraction, simd.sub_f32s(to, from), from)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::{Aligned, Kernel, noise, with_lanes};

    #[test]
    fn every_instruction_set_filters_the_same_rows_alike() {
        let input = noise(1, BATCH * MIXER_STRIDE);
        let run = |kernel: Kernel| {
            let mut mufflers = Mufflers::new();
            for lane in (0..BATCH).filter(|lane| lane % 5 != 2) {
                let muffling = Muffling::new(30.0 * lane as f32, 0.5, 48e3);
                mufflers.aim(lane, muffling, lane % 2 == 0);
            }
            let [mut signals, mut sends] = [(); 2].map(|_| Aligned::zeros(input.len()));
            signals.copy_from_slice(&input);
            for frames in [7, STEP_FRAMES] {
                let (poles, rows) = (ShelfPoles::new(48e3), (&mut *signals, &mut *sends));
                with_lanes!(kernel, |simd| mufflers.process(simd, poles, rows, frames));
            }
            [&*signals, &*sends].concat()
        };
        let expected = run(Kernel::Scalar);
        for lane in 0..BATCH {
            let row = lane * MIXER_STRIDE..(lane + 1) * MIXER_STRIDE;
            assert_eq!(expected[row.clone()] == input[row], lane % 5 == 2);
        }
        for kernel in Kernel::available() {
            let mut pairs = run(kernel).into_iter().zip(&expected);
            assert!(pairs.all(|(a, e)| (a - e).abs() < 1e-5), "{kernel:?}");
        }
    }
}
