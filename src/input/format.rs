//! Which channel feeds which loudspeaker.

use super::error::InputError;
use super::kind::Input;
use super::layouts::{DOLBY_ORDER, MOST_LOUDSPEAKERS, PRO_TOOLS_ORDER};
use super::speaker::Speaker;
use crate::sh::Direction;
use crate::words::words;

/// A custom for the order of a loudspeaker mix's channels. The examples are 7.1; heights follow.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum ChannelOrder {
    /// L, R, C, LFE, rears, sides.
    #[default]
    Wav,
    /// L, C, R, sides, rears, LFE. Also called film order.
    ProTools,
    /// L, R, C, LFE, sides, rears. Also SMPTE's and ITU-R BS.2051's.
    Dolby,
}

impl ChannelOrder {
    /// Every order.
    pub const ALL: &[Self] = &[Self::Wav, Self::ProTools, Self::Dolby];
}

words!(
    ChannelOrder,
    "channel order",
    Wav = "wav",
    ProTools = "protools",
    Dolby = "dolby"
);

/// An [`Input`], and for loudspeakers the order of its channels. From an `Input` it is WAV's.
///
/// ```
/// use auricle::{ChannelOrder, Input, InputFormat, Speaker};
/// let format = InputFormat::new(Input::Surround51, ChannelOrder::ProTools);
/// assert_eq!(format.loudspeakers().last(), Some((Speaker::Lfe, None)));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct InputFormat {
    input: Input,
    /// For each channel, its loudspeaker's index in the layout.
    indices: [u8; MOST_LOUDSPEAKERS],
}

impl InputFormat {
    /// Only loudspeakers take notice of `order`.
    pub fn new(input: Input, order: ChannelOrder) -> Self {
        let sequence: &[Speaker] = match order {
            ChannelOrder::Wav => &[],
            ChannelOrder::ProTools => &PRO_TOOLS_ORDER,
            ChannelOrder::Dolby => &DOLBY_ORDER,
        };
        let indices = sequence.iter().filter_map(|&it| index_of(input, it));
        Self::beginning_with(input, indices)
    }

    /// Takes each channel's place from a WAV mask, a VST3 arrangement or a CLAP channel map.
    ///
    /// In a layout that lacks them, sides count as rears, top fronts as top sides, and Lc and Rc as
    /// wides. Channels beyond `speakers` take the loudspeakers that are left, in WAV's order.
    pub fn with_speakers(input: Input, speakers: &[Speaker]) -> Result<Self, InputError> {
        let find = |speaker: Speaker| {
            index_of(input, speaker).or_else(|| index_of(input, speaker.stands_in_for()?))
        };
        for (channel, &speaker) in speakers.iter().enumerate() {
            let index = find(speaker).ok_or(InputError::ForeignSpeaker {
                input,
                channel,
                speaker,
            })?;
            if (speakers[..channel].iter()).any(|&earlier| find(earlier) == Some(index)) {
                return Err(InputError::RepeatedSpeaker {
                    input,
                    channel,
                    speaker,
                });
            }
        }
        let indices = speakers.iter().filter_map(|&speaker| find(speaker));
        Ok(Self::beginning_with(input, indices))
    }

    /// The layout of so many `channels` that `speakers` describe, if there is one.
    ///
    /// Only top sides may lie beyond `speakers`, since a WAV mask has no bits for them.
    pub fn from_speakers(speakers: &[Speaker], channels: usize) -> Option<Self> {
        let is_top_side =
            |(speaker, _)| matches!(speaker, Speaker::TopSideLeft | Speaker::TopSideRight);
        (Input::ALL.iter())
            .filter(|input| input.is_loudspeakers() && input.channels() == Some(channels))
            .filter_map(|&input| Self::with_speakers(input, speakers).ok())
            .find(|format| format.loudspeakers().skip(speakers.len()).all(is_top_side))
    }

    /// What the channels hold.
    pub fn input(self) -> Input {
        self.input
    }

    /// Each channel's loudspeaker, and its direction, which the LFE lacks. Empty for other inputs.
    pub fn loudspeakers(self) -> impl Iterator<Item = (Speaker, Option<Direction>)> {
        let layout = self.input.layout();
        let indices = self.indices.into_iter().take(layout.len());
        indices.map(move |index| {
            let (speaker, azimuth_deg, elevation_deg) = layout[usize::from(index)];
            let direction = Direction::from_degrees(azimuth_deg.into(), elevation_deg.into());
            (speaker, (speaker != Speaker::Lfe).then_some(direction))
        })
    }

    /// `first`, which holds no index twice, and then all others in rising order.
    fn beginning_with(input: Input, first: impl Iterator<Item = u8> + Clone) -> Self {
        let rest =
            (0..MOST_LOUDSPEAKERS as u8).filter(|index| !first.clone().any(|it| it == *index));
        let mut indices = [0; MOST_LOUDSPEAKERS];
        for (slot, index) in indices.iter_mut().zip(first.clone().chain(rest)) {
            *slot = index;
        }
        Self { input, indices }
    }
}

fn index_of(input: Input, speaker: Speaker) -> Option<u8> {
    let mut speakers = input.layout().iter();
    speakers
        .position(|it| it.0 == speaker)
        .map(|index| index as u8)
}

impl From<Input> for InputFormat {
    fn from(input: Input) -> Self {
        Self::new(input, ChannelOrder::Wav)
    }
}

impl Default for InputFormat {
    fn default() -> Self {
        Input::default().into()
    }
}
