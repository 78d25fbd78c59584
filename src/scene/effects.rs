//! What a game may ask of a source beyond its place: the ranges, and the way to the audio thread.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicBool, Ordering};

use super::SceneError;
use super::motion::Path;
use crate::dsp::{Latest, Ramp};
use crate::sh::Order;

/// Longer than a game's frame, since a ray that is blocked or not gives occlusion in whole steps.
const GLIDE_SECONDS: f64 = 0.05;

/// How a source radiates: by `|1 - dipole_weight + dipole_weight * cos(angle)| ^ sharpness`, at an
/// angle from where it faces. The room hears the mean power over all angles.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Directivity {
    /// 0, the default, is the same all round, 0.5 a cardioid, and 1 a figure of eight.
    pub dipole_weight: f32,
    /// From 1, the default, to 32. Higher is narrower.
    pub sharpness: f32,
}

impl Default for Directivity {
    fn default() -> Self {
        Self {
            dipole_weight: 0.0,
            sharpness: 1.0,
        }
    }
}

impl Directivity {
    pub(super) fn gain_at(self, cosine: f32) -> f32 {
        (1.0 + self.dipole_weight * (cosine - 1.0))
            .abs()
            .powf(self.sharpness)
    }

    /// The root mean square over the sphere, on which the cosine is uniform.
    pub(super) fn diffuse_gain(self) -> f32 {
        let (weight, power) = (
            f64::from(self.dipole_weight.max(1e-9)),
            f64::from(2.0 * self.sharpness + 1.0),
        );
        let rear = 1.0 - 2.0 * weight;
        ((1.0 - rear.abs().powf(power).copysign(rear)) / (2.0 * weight * power)).sqrt() as f32
    }
}

/// The effects' numbers, in the order of [`RANGES`].
#[derive(Clone, Copy)]
pub(super) enum Effect {
    Occlusion,
    DipoleWeight,
    Sharpness,
    SpreadDeg,
    AirAbsorption,
    Doppler,
}

const EFFECTS: usize = 6;

/// Each is off at the start of its range.
const RANGES: [(&str, RangeInclusive<f32>); EFFECTS] = [
    ("occlusion", 0.0..=1.0),
    ("dipole weight", 0.0..=1.0),
    ("sharpness", 1.0..=32.0),
    ("spread", 0.0..=360.0),
    ("air absorption", 0.0..=10.0),
    ("Doppler factor", 0.0..=10.0),
];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Settings(pub [f32; EFFECTS]);

impl Settings {
    pub fn off() -> Self {
        Self(RANGES.map(|(_, range)| *range.start()))
    }

    pub fn get(&self, effect: Effect) -> f32 {
        self.0[effect as usize]
    }

    pub fn directivity(&self) -> Directivity {
        Directivity {
            dipole_weight: self.get(Effect::DipoleWeight),
            sharpness: self.get(Effect::Sharpness),
        }
    }

    pub fn check(&self) -> Result<(), SceneError> {
        (RANGES.into_iter().zip(self.0))
            .try_for_each(|((name, range), value)| SceneError::check(name, value, range))
    }
}

/// `None` if it is zero or not finite.
pub(super) fn unit(vector: [f32; 3]) -> Option<[f32; 3]> {
    let [x, y, z] = vector.map(f64::from);
    let length = (x * x + y * y + z * z).sqrt();
    (length.is_normal()).then(|| [x, y, z].map(|part| (part / length) as f32))
}

/// What a source's handle shares with its voice.
#[derive(Debug)]
pub(super) struct EffectControls {
    values: [Latest<1>; EFFECTS],
    facing: Latest<3>,
    /// Until one is first set, the voice looks at nothing else here.
    in_use: AtomicBool,
}

impl EffectControls {
    pub fn new(settings: Settings, facing: [f32; 3]) -> Self {
        Self {
            values: settings.0.map(|value| Latest::new([value])),
            facing: Latest::new(unit(facing).unwrap_or([1.0, 0.0, 0.0])),
            in_use: AtomicBool::new(settings != Settings::off()),
        }
    }

    pub fn set(&self, effect: Effect, value: f32) {
        let range = &RANGES[effect as usize].1;
        if value.is_finite() {
            self.values[effect as usize].set([value.clamp(*range.start(), *range.end())]);
            (self.in_use).fetch_or(value > *range.start(), Ordering::Relaxed);
        }
    }

    /// What the game last asked for, unless it is asking just now.
    pub fn target(&self, effect: Effect) -> Option<f32> {
        self.values[effect as usize].get().map(|[value]| value)
    }

    pub fn set_facing(&self, facing: [f32; 3]) {
        unit(facing).into_iter().for_each(|it| self.facing.set(it));
    }
}

/// The settings as they glide to what the game last asked for.
pub(super) struct Effects {
    ramps: [Ramp; EFFECTS],
    facing: Path,
    glide_frames: usize,
    has_begun: bool,
}

impl Effects {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            ramps: Settings::off().0.map(Ramp::at),
            facing: Path::at([1.0, 0.0, 0.0], sample_rate_hz),
            glide_frames: (GLIDE_SECONDS * sample_rate_hz) as usize,
            has_begun: false,
        }
    }

    /// The settings and the facing after `frames`; `None` if none was ever on. With `jump`,
    /// nothing glides.
    pub fn advance(
        &mut self,
        controls: &EffectControls,
        jump: bool,
        frames: usize,
    ) -> Option<(Settings, [f32; 3])> {
        if !controls.in_use.load(Ordering::Relaxed) {
            return None;
        }
        for (ramp, value) in self.ramps.iter_mut().zip(&controls.values) {
            if let Some([value]) = value.get() {
                ramp.aim(value, if jump { 0 } else { self.glide_frames });
            }
            ramp.advance(frames);
        }
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        let facing = (self.facing).advance(controls.facing.get(), is_first, frames);
        Some((Settings(self.ramps.map(|ramp| ramp.after(0))), facing))
    }
}

/// The weight of each degree for sound that comes evenly from a cap of `spread_deg` across: the
/// mean of its Legendre polynomial over the cap, (1 + x) P'(x) / (n (n + 1)) with x at the rim.
pub(super) fn spread_weights(spread_deg: f32) -> [f32; Order::MAX.get() + 1] {
    let x = (spread_deg / 2.0).to_radians().cos();
    let (mut below, mut legendre, mut slope) = (1.0, x, 1.0);
    std::array::from_fn(|degree| {
        if degree == 0 {
            return 1.0;
        }
        let n = degree as f32;
        let weight = (1.0 + x) * slope / (n * (n + 1.0));
        slope = (n + 1.0) * legendre + x * slope;
        (below, legendre) = (
            legendre,
            ((2.0 * n + 1.0) * x * legendre - n * below) / (n + 1.0),
        );
        weight
    })
}
