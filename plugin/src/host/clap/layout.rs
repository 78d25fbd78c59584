//! What the two audio ports carry.

use auricle::Normalisation;
use serde::{Deserialize, Serialize};

use crate::audio::MAX_CHANNELS;
use crate::status::Bus;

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
}

impl Port {
    pub fn is_possible(&self) -> bool {
        (1..=MAX_CHANNELS as u32).contains(&self.channels)
    }
}

impl Layout {
    pub fn all_offered() -> impl Iterator<Item = (Self, &'static str)> {
        OFFERED.into_iter().map(|(channels, name)| {
            // Hosts take an ambisonic port to be whole orders.
            let kind = match channels.isqrt().pow(2) == channels {
                true => PortKind::Ambisonic,
                false => PortKind::Plain,
            };
            (
                Self {
                    input: Port { channels, kind },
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
