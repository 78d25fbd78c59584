//! How a source starts.

use auricle::scene::{Axes, Placement};

use crate::geometry::auricle_vector;
use crate::growable::{self, Growable};
use crate::status::{auricle_status, guard};

/// How a source starts.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct auricle_placement {
    pub size: usize,
    /// The origin by default.
    pub position_m: auricle_vector,
    /// 1 by default.
    pub gain: f32,
    /// Beyond this distance it fades, by (reference_m / distance) ^ rolloff. Above 0; 1 by default.
    pub reference_m: f32,
    /// 1, the default, loses 6 dB with each doubling of distance. 0 loses nothing.
    pub rolloff: f32,
    /// 0.002 by default, and up to 3600. 0 keeps an attack whole.
    pub fade_in_seconds: f32,
    /// From 0, the default, for a clear path, to 1, behind a wall: quieter and duller, and less so in
    /// the room.
    pub occlusion: f32,
    /// It radiates by |1 - dipole_weight + dipole_weight * cos(angle)| ^ sharpness. 0, the default,
    /// is the same all round, 0.5 a cardioid, and 1 a figure of eight.
    pub dipole_weight: f32,
    /// From 1, the default, to 32.
    pub sharpness: f32,
    /// The direction that it radiates towards, of any length. All zeros, the default, stands for
    /// ahead here, and is an error in auricle_source_set_facing.
    pub facing: auricle_vector,
    /// How wide it is as the listener sees it: from 0, the default, to 360.
    pub spread_deg: f32,
    /// How much treble the air takes: 0, the default, for none; 1 for real air; and up to 10.
    pub air_absorption: f32,
    /// How much motion shifts its pitch: 0, the default, for not at all; 1 as in real air; and up to
    /// 10. A jump in position shifts nothing.
    pub doppler: f32,
}

// SAFETY: It is `repr(C)`, and holds its size and then floats.
unsafe impl Growable for auricle_placement {
    const NAME: &str = "auricle_placement";

    fn defaults() -> Self {
        let usual = Placement::from([0.0; 3]);
        Self {
            size: size_of::<Self>(),
            position_m: auricle_vector::new(usual.position_m),
            gain: usual.gain,
            reference_m: usual.distance_law.reference_m,
            rolloff: usual.distance_law.rolloff,
            fade_in_seconds: usual.fade_in_seconds,
            occlusion: usual.occlusion,
            dipole_weight: usual.directivity.dipole_weight,
            sharpness: usual.directivity.sharpness,
            facing: auricle_vector::new([0.0; 3]),
            spread_deg: usual.spread_deg,
            air_absorption: usual.air_absorption,
            doppler: usual.doppler,
        }
    }
}

impl auricle_placement {
    pub(crate) fn to_scene(self, axes: Option<Axes>) -> Placement {
        let mut placement = Placement::from(self.position_m.to_scene(axes));
        placement.gain = self.gain;
        placement.distance_law.reference_m = self.reference_m;
        placement.distance_law.rolloff = self.rolloff;
        placement.fade_in_seconds = self.fade_in_seconds;
        placement.occlusion = self.occlusion;
        placement.directivity.dipole_weight = self.dipole_weight;
        placement.directivity.sharpness = self.sharpness;
        let facing = self.facing.to_scene(axes);
        if facing != [0.0; 3] {
            placement.facing = facing;
        }
        placement.spread_deg = self.spread_deg;
        placement.air_absorption = self.air_absorption;
        placement.doppler = self.doppler;
        placement
    }
}

/// [any] Fills in the defaults. `size` is sizeof(auricle_placement).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_placement_init(
    placement: *mut auricle_placement,
    size: usize,
) -> auricle_status {
    // SAFETY: The caller's struct has `size` bytes.
    guard(|| unsafe { growable::init("placement", placement, size) })
}
