//! What the two audio ports carry.

use auricle::{Normalisation, Speaker};
use serde::{Deserialize, Serialize};

use crate::audio::MAX_CHANNELS;
use crate::bus::{Bus, Speakers};

/// The input channels and the names of the layouts on offer. The first is the default. Hosts save
/// the place in this list, so new ones go last.
const OFFERED: [(u32, &str); 10] = [
    (25, "Order 4 (25 channels)"),
    (4, "Order 1 (4 channels)"),
    (9, "Order 2 (9 channels)"),
    (16, "Order 3 (16 channels)"),
    (36, "Order 5 (36 channels)"),
    (49, "Order 6 (49 channels)"),
    (64, "Order 7 (64 channels)"),
    (10, "Order 2 (10 channels)"),
    (26, "Order 4 (26 channels)"),
    (50, "Order 6 (50 channels)"),
];

/// These follow: the loudspeakers by CLAP's numbers for them, and then the microphones.
const OFFERED_MASKS: [(u64, &str); 9] = [
    (0x3, "Stereo"),
    (0x33, "Quad"),
    (0x3F, "5.1"),
    (0x63F, "7.1"),
    (0xC003F, "5.1.2"),
    (0x2D03F, "5.1.4"),
    (0xC063F, "7.1.2"),
    (0x2D63F, "7.1.4"),
    (0xED6FF, "9.1.6"),
];
const OFFERED_WIDTHS: [(u32, &str); 3] = [
    (8, "TBE (8 channels)"),
    (19, "ZM-1 (19 channels)"),
    (32, "em32 (32 channels)"),
];

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Layout {
    pub input: Port,
    /// `None` is untyped, and as wide as the input.
    pub output: Option<Port>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Port {
    pub channels: u32,
    pub kind: PortKind,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PortKind {
    /// Mono, stereo, or no type, as the width says.
    Plain,
    Ambisonic,
    /// CLAP's number for each channel's loudspeaker.
    Surround(Vec<u8>),
}

impl Port {
    /// The loudspeakers of a mask, in rising order.
    pub fn of_mask(mask: u64) -> Self {
        let map = Vec::from_iter((0..64).filter(|bit| mask >> bit & 1 == 1));
        Self {
            channels: mask.count_ones(),
            kind: PortKind::Surround(map),
        }
    }

    /// Loudspeakers must be those of a layout.
    pub fn is_possible(&self) -> bool {
        let is_surround = matches!(self.kind, PortKind::Surround(_));
        (1..=MAX_CHANNELS as u32).contains(&self.channels)
            && (!is_surround || self.speakers().layout(self.channels as usize).is_some())
    }

    fn speakers(&self) -> Speakers {
        let map: &[u8] = match &self.kind {
            PortKind::Surround(map) => map,
            PortKind::Plain if self.channels == 2 => &[0, 1],
            _ => &[],
        };
        Speakers::new(map.iter().map(|&number| match number {
            18 => Some(Speaker::TopSideLeft),
            19 => Some(Speaker::TopSideRight),
            _ => Speaker::from_wav_bit(number.into()),
        }))
    }
}

impl Layout {
    pub fn all_offered() -> impl Iterator<Item = (Self, &'static str)> {
        let of_width = |(channels, name): (u32, _)| {
            // Hosts take an ambisonic port to be whole orders.
            let kind = match channels.isqrt().pow(2) == channels {
                true => PortKind::Ambisonic,
                false => PortKind::Plain,
            };
            (Port { channels, kind }, name)
        };
        let of_mask = move |(mask, name)| match mask {
            // Every host knows a stereo port.
            0x3 => of_width((2, name)),
            _ => (Port::of_mask(mask), name),
        };
        (OFFERED.into_iter().map(of_width))
            .chain(OFFERED_MASKS.into_iter().map(of_mask))
            .chain(OFFERED_WIDTHS.into_iter().map(of_width))
            .map(|(input, name)| {
                (
                    Self {
                        input,
                        output: None,
                    },
                    name,
                )
            })
    }

    pub fn offered(id: u32) -> Option<(Self, &'static str)> {
        Self::all_offered().nth(id as usize)
    }

    pub fn port(&self, is_input: bool) -> Port {
        let as_wide = Port {
            channels: self.input.channels,
            kind: PortKind::Plain,
        };
        match is_input {
            true => self.input.clone(),
            false => self.output.clone().unwrap_or(as_wide),
        }
    }

    pub fn is_possible(&self) -> bool {
        self.input.is_possible() && self.output.iter().all(Port::is_possible)
    }

    pub fn bus(&self, sample_rate_hz: f64, declared: Option<Normalisation>) -> Bus {
        let output = self.port(false);
        Bus {
            declared,
            speakers: self.input.speakers(),
            output_is_ambisonic: output.kind == PortKind::Ambisonic,
            ..Bus::plain(
                self.input.channels as usize,
                output.channels as usize,
                sample_rate_hz,
            )
        }
    }
}

impl Default for Layout {
    fn default() -> Self {
        let input = Port {
            channels: OFFERED[0].0,
            kind: PortKind::Ambisonic,
        };
        Self {
            input,
            output: None,
        }
    }
}
