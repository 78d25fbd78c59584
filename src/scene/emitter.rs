//! How a source reaches the listener: its direction, level, tone, pitch and share of the room.

use super::doppler::Doppler;
use super::effects::{Effect, Effects, spread_weights};
use super::motion::{Path, difference, dot, length};
use super::muffler::Muffling;
use super::source::Controls;
use super::{DistanceLaw, Placement};
use crate::room::SPEED_OF_SOUND_M_S;
use crate::sh::Order;

/// Closer than this a source loses its direction by degrees, so that it can pass through the head.
const HEAD_RADIUS_M: f32 = 0.1;

/// The listener at the end of a step, and what is around.
#[derive(Default)]
pub(super) struct Surroundings {
    pub listener_m: [f32; 3],
    pub listener_m_s: [f32; 3],
    /// How far apart two things in the room can be. `None` if there is no room.
    pub room_span_m: Option<f32>,
}

/// A source at the end of a step.
pub(super) struct Arrival {
    pub direction: [f32; 3],
    /// The direct sound's gain in each degree of the harmonics.
    pub levels: [f32; Order::MAX.get() + 1],
    /// The room's gain, and how much direction that has, from 0 to 1.
    pub send: f32,
    pub focus: f32,
    pub muffling: Muffling,
    /// With Doppler shift on, the sound's time in the air.
    pub flight_seconds: Option<f32>,
}

pub(super) struct Emitter {
    path: Path,
    distance_law: DistanceLaw,
    effects: Effects,
    pub doppler: Doppler,
    sample_rate_hz: f32,
}

impl Emitter {
    pub fn new(placement: &Placement, sample_rate_hz: f64) -> Self {
        Self {
            path: Path::at(placement.position_m, sample_rate_hz),
            distance_law: placement.distance_law,
            effects: Effects::new(sample_rate_hz),
            doppler: Doppler::default(),
            sample_rate_hz: sample_rate_hz as f32,
        }
    }

    /// Forgets its motion. The next advance must be a new voice's.
    pub fn restart(&mut self) {
        let mut placement = Placement::from([0.0; 3]);
        placement.distance_law = self.distance_law;
        *self = Self::new(&placement, self.sample_rate_hz.into());
    }

    #[inline(always)]
    pub fn advance(
        &mut self,
        controls: &Controls,
        around: &Surroundings,
        is_new: bool,
        frames: usize,
    ) -> Arrival {
        let at_m = self.path.advance(controls.position_m.get(), is_new, frames);
        let offset_m = difference(at_m, around.listener_m);
        let (mut distance_m, mut direction, mut level) = (length(offset_m), [0.0; 3], 0.0);
        if distance_m.is_finite() {
            direction = offset_m.map(|part_m| part_m / distance_m.max(1e-6));
            level = self.distance_law.gain_at(distance_m);
        } else {
            distance_m = 0.0;
        }
        let focus = (distance_m / HEAD_RADIUS_M).min(1.0);
        let send = |span_m| self.send(level, distance_m, span_m);
        let mut arrival = Arrival {
            direction,
            levels: std::array::from_fn(|degree| if degree == 0 { level } else { level * focus }),
            send: around.room_span_m.map_or(0.0, send),
            focus,
            muffling: Muffling::NONE,
            flight_seconds: None,
        };
        let Some((settings, facing)) = self.effects.advance(&controls.effects, is_new, frames)
        else {
            return arrival;
        };

        let directivity = settings.directivity();
        if directivity.dipole_weight > 0.0 {
            let gain = 1.0 + focus * (directivity.gain_at(-dot(facing, direction)) - 1.0);
            arrival.levels = arrival.levels.map(|level| level * gain);
            arrival.send *= directivity.diffuse_gain();
        }
        if settings.get(Effect::SpreadDeg) > 0.0 {
            let weights = spread_weights(settings.get(Effect::SpreadDeg));
            (arrival.levels.iter_mut().zip(weights)).for_each(|(level, weight)| *level *= weight);
        }
        let air_m = settings.get(Effect::AirAbsorption) * distance_m;
        arrival.muffling =
            Muffling::new(air_m, settings.get(Effect::Occlusion), self.sample_rate_hz);

        let factor = settings.get(Effect::Doppler);
        let speeds_m_s = [
            -factor * dot(self.path.velocity_m_s(), direction),
            factor * dot(around.listener_m_s, direction),
        ];
        (self.doppler).advance(speeds_m_s, frames as f32 / self.sample_rate_hz);
        let target = controls.effects.target(Effect::Doppler).unwrap_or(factor);
        arrival.flight_seconds =
            (factor > 0.0).then(|| target * distance_m / SPEED_OF_SOUND_M_S as f32);
        arrival
    }

    /// The room is designed for a source that has a gain of 1 at 1 m, and is equally loud all over.
    /// So its share grows as the distance, whatever law the direct sound follows. But no law makes
    /// it louder than that, and a source that is too far to be in the room fades as a whole.
    fn send(&self, level: f32, distance_m: f32, room_span_m: f32) -> f32 {
        let within_m = distance_m
            .min(room_span_m)
            .max(self.distance_law.reference_m);
        (level * within_m).min(1.0)
    }
}
