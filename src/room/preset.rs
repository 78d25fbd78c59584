//! The rooms on offer.

use std::ops::RangeInclusive;

use super::shoebox::Shoebox;
use crate::engine::ROOM_LEVELS_DB;
use crate::words::words;

/// A computed room to listen in. It prints as, and parses from, the words of the command's `--room`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Room {
    /// No room, at no cost.
    #[default]
    Off,
    /// A control room, with a decay time of 0.25 s.
    Studio,
    /// A living room, with 0.45 s.
    Living,
    /// A cinema, with 0.8 s.
    Cinema,
}

impl Room {
    /// From none to the largest.
    pub const ALL: &[Self] = &[Self::Off, Self::Studio, Self::Living, Self::Cinema];

    /// The range of [`Decoder::set_room_level_db`](crate::Decoder::set_room_level_db).
    pub const LEVELS_DB: RangeInclusive<f32> = ROOM_LEVELS_DB;

    pub(crate) fn shoebox(self) -> Option<Shoebox> {
        let (size_m, decay_s, direct_db) = match self {
            Self::Off => return None,
            // ITU-R BS.1116 asks for 0.25 s at 100 m³.
            Self::Studio => ([6.6, 5.4, 3.0], 0.25, 6.5),
            Self::Living => ([8.2, 6.3, 3.1], 0.45, 4.5),
            Self::Cinema => ([19.0, 13.0, 7.0], 0.8, 3.0),
        };
        Some(Shoebox {
            size_m,
            decay_s,
            direct_db,
            early_fraction: 0.45,
        })
    }
}

words!(
    Room,
    "room",
    Off = "off",
    Studio = "studio",
    Living = "living",
    Cinema = "cinema"
);
