//! Loudspeakers, capsules and TBE: which stored channel feeds which, by the options and the header.

use auricle::{ChannelOrder, Input, InputFormat, Speaker};

use super::layout::Layout;
use super::refusal::Unplayable;
use super::request::Request;
use crate::audio::{Header, Role};

/// A format, and the stored channel of each of its own.
#[derive(Debug, Clone)]
pub(super) struct Feeds {
    pub format: InputFormat,
    stored: Vec<usize>,
}

impl Feeds {
    pub fn in_turn(format: impl Into<InputFormat>, channels: usize) -> Self {
        Self {
            format: format.into(),
            stored: (0..channels).collect(),
        }
    }

    /// What `--input` names. A declared order that does not fit it gives a warning.
    pub fn asked(input: Input, header: &Header) -> Result<(Self, Option<String>), Unplayable> {
        let declared = [
            Self::of_capsule_names(header, input),
            Self::of_speaker_names(header),
            Self::of_mask(header),
        ];
        let declared = declared.into_iter().flatten();
        if let Some(feeds) = declared.clone().find(|it| it.format.input() == input) {
            return Ok((feeds, None));
        }
        let (needed, channels) = (input.channels().unwrap_or(0), header.channels);
        if channels < needed {
            return Err(Unplayable(format!(
                "--input {input} takes {needed} channels, and it has {channels}; name another \
                 input, or add the other channels with --join"
            )));
        }
        let has_pair = input.head_locked_channel().is_some() && channels == needed + 2;
        let feeds = Self::in_turn(input, if has_pair { channels } else { needed });
        let other = declared.map(|it| it.format).next();
        let Some(other) =
            other.filter(|it| input.is_loudspeakers() && it.input().is_loudspeakers())
        else {
            return Ok((feeds, None));
        };
        let other = other.input();
        let warning =
            format!("it declares {other}; its channels are taken in the order of {input}");
        Ok((feeds, Some(warning)))
    }

    /// What a recorder's mode or the tracks' names say, and the source of that.
    pub fn declared(header: &Header) -> Option<(Self, String)> {
        let declared = &header.declared;
        let is_zoom = (declared.recorder.as_ref()).is_some_and(|name| name.contains("H3"));
        let tetrahedron = if is_zoom { Input::H3Vr } else { Input::Ambeo };
        let by_mode =
            (declared.is_a_format && header.channels == 4).then(|| Self::in_turn(tetrahedron, 4));
        let by_tracks = Self::of_capsule_names(header, tetrahedron);
        match (
            by_tracks.or_else(|| Self::of_speaker_names(header)),
            by_mode,
        ) {
            (Some(feeds), _) => Some((feeds, format!("by its {}", declared.source))),
            (None, by_mode) => Some((by_mode?, "as its recorder's mode declares".to_owned())),
        }
    }

    /// The mask alone proves nothing: many programs put one on any 4 or 6 channels.
    pub fn of_mask(header: &Header) -> Option<Self> {
        let mask = header.declared.speaker_mask?;
        let bits = (0..u32::BITS).filter(|bit| mask >> bit & 1 == 1);
        let speakers: Vec<_> = bits.map(Speaker::from_wav_bit).collect::<Option<_>>()?;
        let stored = header.declared.speaker_channels.map(Vec::from);
        Self::of_speakers(
            speakers,
            stored.unwrap_or_else(|| (0..header.channels).collect()),
        )
    }

    fn of_capsule_names(header: &Header, input: Input) -> Option<Self> {
        let tracks = &header.declared.tracks;
        let channel = |index| tracks.iter().position(|it| it.role == Role::Capsule(index));
        let stored = (0..4).map(channel).collect::<Option<_>>()?;
        let format = input.into();
        (input.is_capsules() && input.channels() == Some(4)).then_some(Self { format, stored })
    }

    fn of_speaker_names(header: &Header) -> Option<Self> {
        let tracks = header.declared.tracks.iter().enumerate();
        let (stored, speakers): (Vec<_>, Vec<_>) = (tracks)
            .filter_map(|(channel, track)| match track.role {
                Role::Speaker(bit) => Some((channel, Speaker::from_wav_bit(bit.trailing_zeros())?)),
                _ => None,
            })
            .unzip();
        // The heights' names vary, so a mask that most names confirm stands for the rest.
        let is_mostly_named = (header.channels / 2..header.channels).contains(&stored.len());
        let by_mask = Self::of_mask(header).filter(|_| is_mostly_named && stored.len() >= 6);
        by_mask.or_else(|| Self::of_speakers(speakers, stored))
    }

    fn of_speakers(mut speakers: Vec<Speaker>, stored: Vec<usize>) -> Option<Self> {
        let format = InputFormat::from_speakers(&speakers, stored.len()).or_else(|| {
            // 5.0 and 7.0 play as if their LFE came last, and were silent.
            speakers.push(Speaker::Lfe);
            InputFormat::from_speakers(&speakers, stored.len() + 1)
        })?;
        Some(Self { format, stored })
    }

    pub fn lfe_channel(&self) -> Option<usize> {
        let place = (self.format.loudspeakers()).position(|(speaker, _)| speaker == Speaker::Lfe);
        self.stored.get(place?).copied()
    }

    /// `--channel-order` overrides the order that was declared.
    pub fn layout(mut self, header: &Header, request: Request) -> Layout {
        let input = self.format.input();
        if let Some(order) = request.channel_order.filter(|_| input.is_loudspeakers()) {
            self.format = InputFormat::new(input, order);
            self.stored.sort();
        }
        let mut layout = Layout::of_feeds(self.format, &self.stored, header, request.order);
        let has_choice = InputFormat::new(input, ChannelOrder::ProTools) != input.into();
        if has_choice {
            let speakers = self.format.loudspeakers().zip(&self.stored);
            let mut places =
                Vec::from_iter(speakers.map(|((name, _), channel)| (channel, name.to_string())));
            places.sort();
            let names = Vec::from_iter(places.into_iter().map(|(_, name)| name)).join(" ");
            layout
                .notes
                .insert(0, format!("its channels are taken as {names}"));
        }
        layout
    }
}
