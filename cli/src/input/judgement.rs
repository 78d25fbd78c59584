//! Whether a file that declares no scene holds loudspeakers or capsules, by its mask and its signal.

use auricle::analysis::Suspicion;
use auricle::{ChannelOrder, Input, InputFormat};

use super::feeds::Feeds;
use super::refusal::inputs_with;
use super::survey::Survey;
use crate::audio::Header;

const JUDGEMENT: &str = "a judgement from the signal that --input overrides";

#[derive(Default)]
pub(super) struct Judgement {
    /// With the reason. `None` leaves it to be ambisonics.
    pub feeds: Option<(Feeds, String)>,
    /// The inputs that fit about as well.
    pub rivals: Vec<Input>,
}

impl Judgement {
    /// `can_be_scene` is false if no ambisonics has so many channels.
    pub fn of(header: &Header, survey: &Survey, can_be_scene: bool) -> Self {
        let by_mask = Feeds::of_mask(header);
        let mut judgement = match by_mask {
            Some(feeds) if !can_be_scene => {
                let mut found = Self::found(feeds, "as its speaker mask and its width agree");
                let is_field = survey.finding().normalisation.is_some();
                (found.rivals).extend(
                    inputs_with(header.channels).filter(|&it| is_field && it == Input::Tbe),
                );
                found
            }
            None if header.channels == 2 => {
                Self::found(Feeds::in_turn(Input::Stereo, 2), "as it has two channels")
            }
            _ if !survey.signs.have_sound() => Self::default(),
            Some(feeds) => Self::of_masked(feeds, header, survey),
            None => Self::of_bed(header.channels, survey, can_be_scene),
        };
        if judgement.feeds.is_none() && survey.signs.have_sound() {
            let capsules = Self::of_capsules(header.channels, survey);
            judgement.feeds = capsules.feeds;
            judgement.rivals.extend(capsules.rivals);
        }
        judgement
    }

    fn found(feeds: Feeds, reason: &str) -> Self {
        Self {
            feeds: Some((feeds, reason.to_owned())),
            rivals: Vec::new(),
        }
    }

    fn torn(rivals: impl IntoIterator<Item = Input>) -> Self {
        Self {
            feeds: None,
            rivals: rivals.into_iter().collect(),
        }
    }

    /// The mask stands if no sound field gives these signals.
    fn of_masked(feeds: Feeds, header: &Header, survey: &Survey) -> Self {
        let (signs, is_field) = (&survey.signs, survey.finding().normalisation.is_some());
        let lfe = feeds.lfe_channel();
        let has_bass_in_lfe = lfe.is_some_and(|lfe| signs.is_like_lfe(lfe));
        let has_beds_gaps = match lfe {
            Some(lfe) => has_bass_in_lfe || signs.is_silent(lfe),
            None => (0..4).filter(|&channel| signs.is_silent(channel)).count() >= 2,
        };
        let is_bed = has_bass_in_lfe && header.declared.lfe_coded_channel.is_none()
            || !is_field && !(0.1..8.0).contains(&signs.first_ratio())
            || !is_field && has_beds_gaps && signs.plane_wave_ratio().is_none();
        if is_bed {
            return Self::found(feeds, "as its speaker mask says, and the signal bears out");
        }
        let leans_to_field = is_field || lfe.is_some() && survey.finding().leaning.is_some();
        Self::torn(
            (has_beds_gaps && lfe.is_some() || !leans_to_field).then(|| feeds.format.input()),
        )
    }

    /// With no mask it takes an LFE: a channel of bass alone or, where little else fits, of silence.
    fn of_bed(channels: usize, survey: &Survey, can_be_scene: bool) -> Self {
        let (signs, finding) = (&survey.signs, survey.finding());
        let beds = inputs_with(channels).filter(|input| input.is_loudspeakers() && channels > 4);
        let beds = Vec::from_iter(beds.filter(|_| finding.normalisation.is_none()));
        let with_lfe = [ChannelOrder::Wav, ChannelOrder::ProTools]
            .into_iter()
            .find_map(|order| {
                let mut all = (beds.iter())
                    .map(|&bed| Feeds::in_turn(InputFormat::new(bed, order), channels));
                all.find(|feeds| {
                    feeds
                        .lfe_channel()
                        .is_some_and(|lfe| signs.is_like_lfe(lfe))
                })
            });
        let is_suspected = finding.suspicion == Some(Suspicion::Loudspeakers);
        // TBE on the horizon is silent in the same channel, and has SN3D's ratio.
        let could_be_tbe = inputs_with(channels).any(|input| input == Input::Tbe)
            && (0.75..1.3).contains(&signs.first_ratio());
        let may_do_without = is_suspected && !could_be_tbe && (channels == 6 || !can_be_scene);
        let without = beds.first().filter(|_| may_do_without);
        match with_lfe.or(without.map(|&bed| Feeds::in_turn(bed, channels))) {
            Some(feeds) => Self {
                rivals: Vec::from_iter(beds.into_iter().filter(|&bed| bed != feeds.format.input())),
                ..Self::found(feeds, JUDGEMENT)
            },
            None => Self::torn(
                beds.into_iter()
                    .filter(|_| is_suspected && signs.is_silent(3)),
            ),
        }
    }

    /// Only where the capsules would otherwise pass for a whole order.
    fn of_capsules(channels: usize, survey: &Survey) -> Self {
        let finding = survey.finding();
        let microphone = match (channels, finding.normalisation) {
            (4, None) => Input::Ambeo,
            (64, None) => Input::Em64,
            _ => return Self::default(),
        };
        let is_tetrahedron = channels == 4 && survey.signs.plane_wave_ratio().is_none();
        let misfit = (survey.signs.ratio_as_capsules() - 1.0).abs();
        if finding.suspicion == Some(Suspicion::Capsules) || is_tetrahedron && misfit < 0.08 {
            Self::found(Feeds::in_turn(microphone, channels), JUDGEMENT)
        } else {
            Self::torn((is_tetrahedron && misfit < 0.4).then_some(microphone))
        }
    }
}
