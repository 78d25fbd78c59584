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
use crate::dsp::Aligned;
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
}

/// What all groups' filters work in.
pub(super) struct MufflerBench {
    /// How much of its state each shelf's low-pass keeps from frame to frame.
    nitrogen_pole: f32,
    wall_pole: f32,
    /// Frames of [`BATCH`] lanes.
    direct: Aligned,
    room: Aligned,
}

impl MufflerBench {
    pub fn new(sample_rate_hz: f64) -> Self {
        let pole = |hertz: f32| (-TAU * hertz / sample_rate_hz as f32).exp();
        Self {
            nitrogen_pole: pole(NITROGEN_HZ),
            wall_pole: pole(WALL_CORNER_HZ),
            direct: Aligned::zeros(STEP_FRAMES * BATCH),
            room: Aligned::zeros(STEP_FRAMES * BATCH),
        }
    }

    /// Filters the active rows of `signals` in place, and writes what the room hears of them to
    /// `sends`. Rows are [`MIXER_STRIDE`] apart.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        mufflers: &mut Mufflers,
        (signals, sends): (&mut [f32], Option<&mut [f32]>),
        frames: usize,
    ) {
        let active = mufflers.active;
        let lanes = || (0..BATCH).filter(move |lane| active >> lane & 1 == 1);
        if lanes().count() < BATCH {
            self.direct.fill(0.0);
        }
        for lane in lanes() {
            let signal = &signals[lane * MIXER_STRIDE..][..frames];
            for (frame, sample) in self
                .direct
                .as_chunks_mut::<BATCH>()
                .0
                .iter_mut()
                .zip(signal)
            {
                frame[lane] = *sample;
            }
        }
        for vector in 0..BATCH / S::F32_LANES {
            if active >> (vector * S::F32_LANES) & ((1 << S::F32_LANES) - 1) != 0 {
                self.filter(simd, mufflers, vector, frames);
            }
        }
        for (filtered, rows) in [(&self.direct, Some(signals)), (&self.room, sends)] {
            let Some(rows) = rows else { continue };
            for lane in lanes() {
                let row = &mut rows[lane * MIXER_STRIDE..][..frames];
                for (sample, frame) in row.iter_mut().zip(filtered.as_chunks::<BATCH>().0) {
                    *sample = frame[lane];
                }
            }
        }
    }

    #[inline(always)]
    fn filter<S: Simd>(&mut self, simd: S, mufflers: &mut Mufflers, vector: usize, frames: usize) {
        let zero = simd.splat_f32s(0.0);
        let (mut now, mut slopes, mut states) =
            ([zero; COEFFICIENTS], [zero; COEFFICIENTS], [zero; STATES]);
        for at in 0..COEFFICIENTS {
            now[at] = cast_slice(&mufflers.start[at])[vector];
            let rise = simd.sub_f32s(cast_slice(&mufflers.end[at])[vector], now[at]);
            slopes[at] = simd.mul_f32s(rise, simd.splat_f32s(1.0 / frames as f32));
        }
        for (state, stored) in states.iter_mut().zip(&mufflers.states) {
            *state = cast_slice(stored)[vector];
        }
        let nitrogen_pole = simd.splat_f32s(self.nitrogen_pole);
        let (wall_pole, bias) = (simd.splat_f32s(self.wall_pole), simd.splat_f32s(BIAS));
        let direct: &mut [S::f32s] = cast_slice_mut(&mut self.direct);
        let room: &mut [S::f32s] = cast_slice_mut(&mut self.room);
        for frame in 0..frames {
            for at in 0..COEFFICIENTS {
                now[at] = simd.add_f32s(now[at], slopes[at]);
            }
            let [nitrogen, air_pole, gain, bass_gain, room_gain, room_bass] = now;
            let [below_nitrogen, air @ .., bass] = &mut states;
            let at = frame * (BATCH / S::F32_LANES) + vector;
            let mut sample = simd.add_f32s(direct[at], bias);
            *below_nitrogen = blend(simd, sample, *below_nitrogen, nitrogen_pole);
            sample = blend(simd, *below_nitrogen, sample, nitrogen);
            for state in air {
                *state = blend(simd, sample, *state, air_pole);
                sample = *state;
            }
            // Two frames together have a zero at the top, where the pole alone would level off.
            let before = std::mem::replace(bass, blend(simd, sample, *bass, wall_pole));
            let bass = simd.add_f32s(before, *bass);
            direct[at] = simd.mul_add_e_f32s(gain, sample, simd.mul_f32s(bass_gain, bass));
            room[at] = simd.mul_add_e_f32s(room_gain, sample, simd.mul_f32s(room_bass, bass));
        }
        for (state, stored) in states.into_iter().zip(&mut mufflers.states) {
            cast_slice_mut(stored)[vector] = state;
        }
    }
}

#[inline(always)]
fn blend<S: Simd>(simd: S, from: S::f32s, to: S::f32s, fraction: S::f32s) -> S::f32s {
    simd.mul_add_e_f32s(fraction, simd.sub_f32s(to, from), from)
}
