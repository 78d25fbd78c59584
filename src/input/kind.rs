//! The kinds of input, and what is known of each without designing anything.

use super::layouts::{self, Layout};
use crate::sh::Order;
use crate::words::words;

/// What the channels that a [`Decoder`](crate::Decoder) is given hold.
///
/// It prints as, and parses from, the words of the command's `--input`.
///
/// ```
/// let input: auricle::Input = "7.1.4".parse()?;
/// assert_eq!(input.channels(), Some(12));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Input {
    /// A sound field, in the decoder's normalisation.
    #[default]
    Ambisonics,
    /// Two loudspeakers, at 30 degrees.
    Stereo,
    /// Four loudspeakers, at 45 and 135 degrees.
    Quad,
    /// 5.1.
    Surround51,
    /// 7.1.
    Surround71,
    /// 5.1.2.
    Surround512,
    /// 5.1.4.
    Surround514,
    /// 7.1.2.
    Surround712,
    /// 7.1.4.
    Surround714,
    /// 9.1.6.
    Surround916,
    /// The 4 capsules of a Sennheiser Ambeo.
    Ambeo,
    /// The 4 capsules of a Zoom H3-VR.
    H3Vr,
    /// The 19 capsules of a Zylia ZM-1.
    Zm1,
    /// The 32 capsules of an Eigenmike em32.
    Em32,
    /// The 64 capsules of an Eigenmike em64.
    Em64,
    /// Facebook's Two Big Ears: second order in 8 channels.
    Tbe,
}

const TBE_CHANNELS: usize = 8;

/// An array's size and order, and the latency of its filters at 48 kHz.
struct Capsules {
    count: usize,
    order: usize,
    latency_frames: f64,
}

impl Input {
    /// Ambisonics, loudspeakers, capsules, then TBE.
    pub const ALL: &[Self] = &[
        Self::Ambisonics,
        Self::Stereo,
        Self::Quad,
        Self::Surround51,
        Self::Surround71,
        Self::Surround512,
        Self::Surround514,
        Self::Surround712,
        Self::Surround714,
        Self::Surround916,
        Self::Ambeo,
        Self::H3Vr,
        Self::Zm1,
        Self::Em32,
        Self::Em64,
        Self::Tbe,
    ];

    /// How many channels it has, without a head-locked pair. `None` for ambisonics.
    pub fn channels(self) -> Option<usize> {
        match self {
            Self::Ambisonics => None,
            Self::Tbe => Some(TBE_CHANNELS),
            _ => Some((self.capsules()).map_or(self.layout().len(), |array| array.count)),
        }
    }

    /// The order of filters to play it with. A lower one works too. `None` for ambisonics.
    pub fn order(self) -> Option<Order> {
        match (self, self.capsules()) {
            (Self::Ambisonics, _) => None,
            (Self::Tbe, _) => Order::new(2).ok(),
            (_, Some(array)) => Order::new(array.order).ok(),
            (_, None) => Some(Order::MAX),
        }
    }

    /// Whether it is a mix for loudspeakers.
    pub fn is_loudspeakers(self) -> bool {
        !self.layout().is_empty()
    }

    /// Whether it is a microphone's raw capsules.
    pub fn is_capsules(self) -> bool {
        self.capsules().is_some()
    }

    /// How far the output lags. Only capsules have any latency.
    pub fn latency_frames(self, sample_rate_hz: f64) -> usize {
        let at_48_khz = self.capsules().map_or(0.0, |array| array.latency_frames);
        (at_48_khz * sample_rate_hz / 48_000.0).round() as usize
    }

    /// Where the format keeps its head-locked pair, if the bus has one: for
    /// [`Decoder::set_head_locked`](crate::Decoder::set_head_locked).
    pub fn head_locked_channel(self) -> Option<usize> {
        (self == Self::Tbe).then_some(TBE_CHANNELS)
    }

    /// Empty but for loudspeakers.
    pub(super) fn layout(self) -> Layout {
        match self {
            Self::Stereo => layouts::STEREO,
            Self::Quad => layouts::QUAD,
            Self::Surround51 => layouts::SURROUND_5_1,
            Self::Surround71 => layouts::SURROUND_7_1,
            Self::Surround512 => layouts::SURROUND_5_1_2,
            Self::Surround514 => layouts::SURROUND_5_1_4,
            Self::Surround712 => layouts::SURROUND_7_1_2,
            Self::Surround714 => layouts::SURROUND_7_1_4,
            Self::Surround916 => layouts::SURROUND_9_1_6,
            _ => &[],
        }
    }

    fn capsules(self) -> Option<Capsules> {
        // Cardioids need no boost in the bass, which is what makes a sphere's filters long.
        let (count, order, latency_frames) = match self {
            Self::Ambeo | Self::H3Vr => (4, 1, 128.0),
            Self::Zm1 => (19, 3, 1024.0),
            Self::Em32 => (32, 4, 1024.0),
            Self::Em64 => (64, 6, 1024.0),
            _ => return None,
        };
        Some(Capsules {
            count,
            order,
            latency_frames,
        })
    }
}

words!(
    Input,
    "input",
    Ambisonics = "ambisonics",
    Stereo = "stereo",
    Quad = "quad",
    Surround51 = "5.1",
    Surround71 = "7.1",
    Surround512 = "5.1.2",
    Surround514 = "5.1.4",
    Surround712 = "7.1.2",
    Surround714 = "7.1.4",
    Surround916 = "9.1.6",
    Ambeo = "ambeo",
    H3Vr = "h3vr",
    Zm1 = "zm1",
    Em32 = "em32",
    Em64 = "em64",
    Tbe = "tbe"
);
