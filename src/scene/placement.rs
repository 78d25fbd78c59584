//! How a source starts.

use super::effects::{Settings, unit};
use super::{Directivity, SceneError};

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
    /// From 0, the default, for a clear path, to 1, behind a wall: 12 dB quieter in the bass, and
    /// 6 dB more for each octave above 500 Hz. Its sound in the room loses half the decibels.
    pub occlusion: f32,
    /// How it radiates; the same all round by default.
    pub directivity: Directivity,
    /// The direction in the world that it radiates towards, of any length; along x by default.
    pub facing: [f32; 3],
    /// How wide it is as the listener sees it: from 0, the default, to 360, all round.
    pub spread_deg: f32,
    /// How much treble the air takes: 0, the default, for none; 1 for real air; and up to 10.
    pub air_absorption: f32,
    /// How much motion shifts its pitch: 0, the default, for not at all; 1 as in real air; and up to
    /// 10. A jump in position shifts nothing.
    pub doppler: f32,
}

impl From<[f32; 3]> for Placement {
    fn from(position_m: [f32; 3]) -> Self {
        Self {
            position_m,
            gain: 1.0,
            distance_law: DistanceLaw::default(),
            fade_in_seconds: 0.002,
            occlusion: 0.0,
            directivity: Directivity::default(),
            facing: [1.0, 0.0, 0.0],
            spread_deg: 0.0,
            air_absorption: 0.0,
            doppler: 0.0,
        }
    }
}

impl Placement {
    pub(super) fn settings(&self) -> Settings {
        Settings([
            self.occlusion,
            self.directivity.dipole_weight,
            self.directivity.sharpness,
            self.spread_deg,
            self.air_absorption,
            self.doppler,
        ])
    }

    /// Whether a scene would take it.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), SceneError> {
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
            ("facing", unit(self.facing).is_some()),
        ];
        self.settings().check()?;
        checks
            .iter()
            .find(|check| !check.1)
            .map_or(Ok(()), |check| Err(SceneError::Value(check.0)))
    }
}
