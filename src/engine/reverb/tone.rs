//! Takes out of the ears what the room adds to each band, so that a mix keeps its level and tone.
//!
//! The filter is the input plus a bank of fixed resonators, each with its own weight. The weights
//! are outside every loop, so they can follow the room's level from frame to frame.

use std::f64::consts::{PI, TAU};
use std::ops::RangeInclusive;

use pulp::Simd;

use crate::dsp::{Complex64, Ramp, erb_hz, erb_number_to_hz, hz_to_erb_number};
use crate::sh::Order;

pub(crate) const TONE_BANDS: usize = 16;
pub(crate) const ROOM_LEVELS_DB: RangeInclusive<f32> = -24.0..=12.0;

/// The complex pole p of each resonator, 1 / (1 - p z⁻¹), of which the real part is heard.
///
/// They lie closest in the bass, where an auditory band holds only a few of the room's resonances.
pub(crate) fn tone_poles(sample_rate_hz: f64) -> [Complex64; TONE_BANDS] {
    const LOWEST_ERB: f64 = 4.0;
    const FIRST_STEP_ERB: f64 = 1.0;
    /// A resonator's width, in steps to the next.
    const OVERLAP: f64 = 1.5;
    let last = (TONE_BANDS - 1) as f64;
    let highest_erb = hz_to_erb_number(16_000f64.min(0.4 * sample_rate_hz));
    let cubic = (highest_erb - LOWEST_ERB - FIRST_STEP_ERB * last) / last.powi(3);
    std::array::from_fn(|band| {
        let band = band as f64;
        let hertz = erb_number_to_hz(LOWEST_ERB + FIRST_STEP_ERB * band + cubic * band.powi(3));
        let width_hz = OVERLAP * (FIRST_STEP_ERB + 3.0 * cubic * band * band) * erb_hz(hertz);
        let radius = (-PI * width_hz / sample_rate_hz).exp();
        Complex64::from_polar(radius, TAU * hertz / sample_rate_hz)
    })
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ToneWeights {
    pub input: f32,
    pub bands: [f32; TONE_BANDS],
}

impl ToneWeights {
    pub(super) const FLAT: Self = Self {
        input: 1.0,
        bands: [0.0; TONE_BANDS],
    };

    fn towards(&self, other: &Self, fraction: f32) -> Self {
        let blend = |from: f32, to: f32| from + fraction * (to - from);
        Self {
            input: blend(self.input, other.input),
            bands: std::array::from_fn(|band| blend(self.bands[band], other.bands[band])),
        }
    }
}

/// The weights for one room and one set of filters, at each of [`levels_db`](Self::levels_db).
pub(crate) struct ToneTable {
    pub order: Order,
    pub by_level: Vec<ToneWeights>,
}

impl ToneTable {
    const STEP_DB: f32 = 3.0;

    pub fn levels_db() -> impl Iterator<Item = f32> {
        let levels = (0u8..).map(|step| ROOM_LEVELS_DB.start() + Self::STEP_DB * f32::from(step));
        levels.take_while(|level| ROOM_LEVELS_DB.contains(level))
    }

    pub(super) fn at(&self, level_db: f32) -> ToneWeights {
        let steps = (level_db - ROOM_LEVELS_DB.start()) / Self::STEP_DB;
        let below = (steps as usize).min(self.by_level.len() - 2);
        self.by_level[below].towards(&self.by_level[below + 1], steps - below as f32)
    }
}

/// Real parts, then imaginary parts.
type Bands = [[f32; TONE_BANDS]; 2];

pub(super) struct ToneFilter {
    poles: Bands,
    states: [Bands; 2],
    origin: ToneWeights,
    target: ToneWeights,
    /// From 1 at `origin` to 0 at `target`.
    to_go: Ramp,
}

impl ToneFilter {
    pub fn new(sample_rate_hz: f64) -> Self {
        let poles = tone_poles(sample_rate_hz);
        Self {
            poles: [poles.map(|it| it.re as f32), poles.map(|it| it.im as f32)],
            states: Default::default(),
            origin: ToneWeights::FLAT,
            target: ToneWeights::FLAT,
            to_go: Ramp::at(0.0),
        }
    }

    pub fn aim(&mut self, target: ToneWeights, frames: usize) {
        if frames == 0 || target != self.target {
            self.origin = self.target.towards(&self.origin, self.to_go.after(0));
            self.target = target;
            self.to_go = Ramp::at(1.0);
            self.to_go.aim(0.0, frames);
        }
    }

    pub fn is_flat(&self) -> bool {
        self.to_go.frames_left() == 0 && self.target == ToneWeights::FLAT
    }

    pub fn reset(&mut self) {
        self.states = Default::default();
    }

    pub fn advance(&mut self, frames: usize) {
        self.to_go.advance(frames);
    }

    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, [left, right]: [&mut [f32]; 2]) {
        let (mut states, mut weights) = (self.states, self.target);
        for (frame, (left, right)) in left.iter_mut().zip(right).enumerate() {
            if frame < self.to_go.frames_left() {
                weights = (self.target).towards(&self.origin, self.to_go.after(frame + 1));
            }
            *left = tick(simd, &self.poles, &mut states[0], &weights, *left);
            *right = tick(simd, &self.poles, &mut states[1], &weights, *right);
        }
        // In silence they would become denormal, and stay so.
        for state in states.as_flattened_mut().as_flattened_mut() {
            *state = if state.abs() < 1e-30 { 0.0 } else { *state };
        }
        self.states = states;
    }
}

#[inline(always)]
fn tick<S: Simd>(
    simd: S,
    poles: &Bands,
    state: &mut Bands,
    weights: &ToneWeights,
    sample: f32,
) -> f32 {
    let (cos, sin) = (S::as_simd_f32s(&poles[0]).0, S::as_simd_f32s(&poles[1]).0);
    let [re, im] = state;
    let (re, im) = (S::as_mut_simd_f32s(re).0, S::as_mut_simd_f32s(im).0);
    let bands = S::as_simd_f32s(&weights.bands).0;
    let (input, mut sum) = (simd.splat_f32s(sample), simd.splat_f32s(0.0));
    for at in 0..TONE_BANDS / S::F32_LANES {
        let turned = simd.mul_add_e_f32s(re[at], cos[at], input);
        (re[at], im[at]) = (
            simd.negate_mul_add_e_f32s(im[at], sin[at], turned),
            simd.mul_add_e_f32s(re[at], sin[at], simd.mul_f32s(im[at], cos[at])),
        );
        sum = simd.mul_add_e_f32s(re[at], bands[at], sum);
    }
    weights.input * sample + simd.reduce_sum_f32s(sum)
}
