//! The game's handles on what is playing.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::SceneError;
use crate::dsp::Latest;

/// How a source fades with distance: by `(reference_m / distance) ^ rolloff`, and never above 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct DistanceLaw {
    /// Within this distance a source plays at its full gain; 1 m by default.
    pub reference_m: f32,
    /// 1, the default, loses 6 dB with each doubling, as open air does. 0 loses nothing.
    pub rolloff: f32,
}

impl Default for DistanceLaw {
    fn default() -> Self {
        Self {
            reference_m: 1.0,
            rolloff: 1.0,
        }
    }
}

impl DistanceLaw {
    pub(super) fn gain_at(self, distance_m: f32) -> f32 {
        let ratio = self.reference_m / distance_m.max(self.reference_m);
        if self.rolloff == 1.0 {
            ratio
        } else {
            ratio.powf(self.rolloff)
        }
    }
}

/// How a source starts. A bare position converts to one, with the defaults for the rest.
///
/// ```
/// let mut gunshot = auricle::scene::Placement::from([40.0, -5.0, 0.0]);
/// gunshot.distance_law.reference_m = 20.0;
/// gunshot.fade_in_seconds = 0.0;
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// Where it is in the world.
    pub position_m: [f32; 3],
    /// As a factor; 1 by default.
    pub gain: f32,
    /// How it fades with distance.
    pub distance_law: DistanceLaw,
    /// 2 ms by default, so that a sound that starts in mid-wave does not click. 0 keeps an attack whole.
    pub fade_in_seconds: f32,
}

impl From<[f32; 3]> for Placement {
    fn from(position_m: [f32; 3]) -> Self {
        Self {
            position_m,
            gain: 1.0,
            distance_law: DistanceLaw::default(),
            fade_in_seconds: 0.002,
        }
    }
}

impl Placement {
    pub(super) fn check(&self) -> Result<(), SceneError> {
        let DistanceLaw {
            reference_m,
            rolloff,
        } = self.distance_law;
        let unsigned = |value: f32| (0.0..f32::INFINITY).contains(&value);
        let checks = [
            (
                "position",
                self.position_m.iter().all(|part| part.is_finite()),
            ),
            ("gain", self.gain.is_finite()),
            (
                "distance law",
                unsigned(reference_m) && reference_m > 0.0 && unsigned(rolloff),
            ),
            ("fade-in", (0.0..=3600.0).contains(&self.fade_in_seconds)),
        ];
        checks
            .iter()
            .find(|check| !check.1)
            .map_or(Ok(()), |check| Err(SceneError::Value(check.0)))
    }
}

/// What a handle shares with its voice on the audio thread.
#[derive(Debug)]
pub(super) struct Controls {
    pub position_m: Latest<3>,
    pub gain: Latest<1>,
    pub removed: AtomicBool,
    pub ended: AtomicBool,
}

impl Controls {
    pub fn new(placement: &Placement) -> Arc<Self> {
        Arc::new(Self {
            position_m: Latest::new(placement.position_m),
            gain: Latest::new([placement.gain]),
            removed: AtomicBool::new(false),
            ended: AtomicBool::new(false),
        })
    }
}

/// A mono sound somewhere in the scene. It plays on if this handle is dropped.
#[derive(Debug)]
pub struct Source(pub(super) Bed);

impl Source {
    /// Moves it smoothly, over the time between recent moves. NaN and infinity are ignored.
    pub fn set_position(&mut self, position_m: [f32; 3]) {
        self.0.0.position_m.set(position_m);
    }

    /// Fades to a gain, as a factor. NaN and infinity are ignored.
    pub fn set_gain(&mut self, gain: f32) {
        self.0.set_gain(gain);
    }

    /// False once the sound has run out.
    pub fn is_playing(&self) -> bool {
        self.0.is_playing()
    }

    /// Fades it out in 20 ms, after which its room is free.
    pub fn remove(self) {
        self.0.remove();
    }
}

/// An ambisonic sound that surrounds the listener everywhere, and turns with the world.
/// It plays on if this handle is dropped.
#[derive(Debug)]
pub struct Bed(pub(super) Arc<Controls>);

impl Bed {
    /// Fades to a gain, as a factor. NaN and infinity are ignored.
    pub fn set_gain(&mut self, gain: f32) {
        self.0.gain.set([gain]);
    }

    /// False once the sound has run out.
    pub fn is_playing(&self) -> bool {
        !self.0.ended.load(Ordering::Relaxed)
    }

    /// Fades it out in 20 ms, after which its room is free.
    pub fn remove(self) {
        self.0.removed.store(true, Ordering::Relaxed);
    }
}
