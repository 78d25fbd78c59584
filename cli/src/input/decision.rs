//! What a file holds: by the options, then by what it declares, then by its signal.

use std::fmt;

use anyhow::Result;
use auricle::analysis::Suspicion;
use auricle::{Input, Normalisation, Order};

use super::feeds::Feeds;
use super::judgement::Judgement;
use super::layout::Layout;
use super::normalisation::Choice;
use super::refusal::Unplayable;
use super::request::Request;
use super::survey::Survey;
use crate::audio::{Header, Mark, Reader, TrackSource};

/// It prints as one line: what the file is taken for, and why.
#[derive(Debug, Clone)]
pub struct Decision {
    pub(super) layout: Layout,
    grounds: Grounds,
    /// The highest order in which the input check heard sound.
    pub order_heard: Option<Order>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone)]
enum Grounds {
    Scene(Choice),
    /// The reason for loudspeakers, capsules or TBE.
    Feeds(String),
}

impl Decision {
    pub(super) fn make(reader: &Reader, request: Request) -> Result<Self> {
        let mut header = reader.header().clone();
        if header.frames == Some(0) {
            return Err(Unplayable("it holds no samples; export it again".to_owned()).into());
        }
        if request.input == Some(Input::Ambisonics) && header.declared.source == TrackSource::Names
        {
            header.declared.tracks.clear();
            header
                .mark
                .take_if(|mark| matches!(mark, Mark::TrackNames(_)));
        }
        let is_scene = request.normalisation.is_some()
            || request.order.is_some()
            || header.mark.is_some()
            || header.declared.has_components();
        let mut decision = match request.input {
            None if !is_scene => Self::of_unmarked(reader, &header, request)?,
            None | Some(Input::Ambisonics) => {
                let layout = Layout::of(&header, request)?;
                Self::of_scene(&header, &Survey::of(reader, &layout)?, layout, request)
            }
            Some(input) => {
                let (feeds, warning) = Feeds::asked(input, &header)?;
                let mut decision =
                    Self::of_feeds(feeds, "as --input says".into(), &header, request);
                (decision.warnings).extend(warning.filter(|_| request.channel_order.is_none()));
                decision
            }
        };
        decision.warn_of_idle_options(request);
        Ok(decision)
    }

    fn of_unmarked(reader: &Reader, header: &Header, request: Request) -> Result<Self> {
        if let Some((feeds, reason)) = Feeds::declared(header) {
            return Ok(Self::of_feeds(feeds, reason, header, request));
        }
        let scene = Layout::of(header, request);
        let first_channels = Layout::of_order(usize::from(header.channels >= 4));
        let survey = Survey::of(reader, scene.as_ref().unwrap_or(&first_channels))?;
        let can_be_scene = scene.as_ref().is_ok_and(|scene| {
            // Only on 10 channels can a mix be mistaken for an order and its padding.
            scene.padding != Some(9) || survey.signs.is_silent(9)
        });
        let Judgement { feeds, rivals } = Judgement::of(header, &survey, can_be_scene);
        let mut decision = match feeds {
            Some((feeds, reason)) => Self::of_feeds(feeds, reason, header, request),
            None => Self::of_scene(header, &survey, scene?, request),
        };
        let taken = decision.input();
        decision.warnings.extend(rivals.into_iter().map(|rival| {
            format!(
                "it could as well be {rival}, which puts sounds in other places; say which with \
                 --input {rival} or --input {taken}"
            )
        }));
        if taken == Input::Ambisonics && survey.finding().suspicion == Some(Suspicion::Capsules) {
            let text =
                "it sounds like a microphone's raw capsules; if so, use `auricle encode array`";
            decision.warnings.push(text.to_owned());
        }
        Ok(decision)
    }

    fn of_scene(header: &Header, survey: &Survey, mut layout: Layout, request: Request) -> Self {
        let choice = Choice::make(header, &layout, survey, request);
        let limit = choice.normalisation.max_order();
        if layout.order > limit {
            layout.order = limit;
            (layout.notes).push(format!("FuMa ends at order {limit}; the rest is ignored"));
        }
        let lost_treble = header.declared.lfe_coded_channel.map(|channel| {
            format!(
                "its encoder took channel {} for an LFE, and kept only its bass; use the original",
                channel + 1
            )
        });
        Self {
            layout,
            order_heard: survey.finding().order_so_far,
            warnings: choice
                .doubt
                .clone()
                .into_iter()
                .chain(lost_treble)
                .collect(),
            grounds: Grounds::Scene(choice),
        }
    }

    fn of_feeds(feeds: Feeds, reason: String, header: &Header, request: Request) -> Self {
        let layout = feeds.layout(header, request);
        let position = (header.declared.mic_position.as_ref()).filter(|position| {
            layout.format.input().is_capsules() && !position.eq_ignore_ascii_case("upright")
        });
        let warning = |position| {
            format!(
                "the microphone's position was \"{position}\", and raw capsules are taken as \
                 upright; correct that with --pitch or --roll"
            )
        };
        Self {
            layout,
            grounds: Grounds::Feeds(reason),
            order_heard: None,
            warnings: position.map(warning).into_iter().collect(),
        }
    }

    fn warn_of_idle_options(&mut self, request: Request) {
        let input = self.input();
        let options = [
            (
                request.normalisation_flag,
                request.normalisation.is_some() && self.choice().is_none(),
            ),
            (
                "--channel-order",
                request.channel_order.is_some() && !input.is_loudspeakers(),
            ),
            ("--lfe-gain", request.lfe_gain != 1.0 && !self.has_lfe()),
        ];
        for (flag, _) in options.into_iter().filter(|&(_, is_idle)| is_idle) {
            (self.warnings).push(format!("{flag} does nothing to {input}; see --input"));
        }
    }

    pub fn input(&self) -> Input {
        self.layout.format.input()
    }

    pub fn format(&self) -> auricle::InputFormat {
        self.layout.format
    }

    /// The order that is read, or that other inputs are played at.
    pub fn order(&self) -> Order {
        self.layout.order
    }

    /// The left channel of the head-locked pair, if there is one.
    pub fn head_locked_channel(&self) -> Option<usize> {
        self.layout.head_locked
    }

    pub fn has_lfe(&self) -> bool {
        (self.format().loudspeakers()).any(|(_, direction)| direction.is_none())
    }

    /// `None` unless it is ambisonics.
    pub fn choice(&self) -> Option<&Choice> {
        match &self.grounds {
            Grounds::Scene(choice) => Some(choice),
            Grounds::Feeds(_) => None,
        }
    }

    /// Of the file, or of the scene that is made from it.
    pub fn normalisation(&self) -> Normalisation {
        (self.choice()).map_or(Normalisation::N3d, |choice| choice.normalisation)
    }

    /// What is done with channels that are not plainly whole orders.
    pub fn notes(&self) -> &[String] {
        &self.layout.notes
    }
}

impl fmt::Display for Decision {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.grounds, self.input()) {
            (Grounds::Scene(choice), _) => write!(formatter, "order {}, {choice}", self.order()),
            (Grounds::Feeds(reason), input) if input.is_capsules() => {
                write!(formatter, "raw capsules of {input}, {reason}")
            }
            (Grounds::Feeds(reason), input) => write!(formatter, "{input}, {reason}"),
        }
    }
}
