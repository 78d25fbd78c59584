//! Which stored channels are played, in which places, and which are nothing.

use anyhow::{Context, Result};
use auricle::{Ear, InputFormat, Normalisation, Order};

use super::block::{Block, is_silent};
use super::refusal::{Unplayable, span, wrong_count};
use super::request::Request;
use crate::audio::{Adaptor, Header, Mark, Reader, Role, Track};

const FUMA_CHANNELS: &str = "WXYZRSTUVKLMNOPQ";
/// The mixed orders of an `.amb` file, told apart by their number of channels, and their order.
const FUMA_MIXED_ORDERS: [(&str, usize); 7] = [
    ("WY", 1),
    ("WXY", 1),
    ("WXYUV", 2),
    ("WXYZUV", 2),
    ("WXYUVPQ", 3),
    ("WXYZUVPQ", 3),
    ("WXYZRSTUVPQ", 3),
];

/// How stored channels become a [`Block`].
#[derive(Debug, Clone)]
pub(super) struct Layout {
    pub format: InputFormat,
    /// The order that is read, and the highest that could be.
    pub order: Order,
    pub available: Order,
    /// The matrix that puts the stored channels in their places, unless they are there already.
    adaptor: Option<Adaptor>,
    /// The left channel of the pair.
    pub head_locked: Option<usize>,
    /// A channel that is ignored only as long as it is silent.
    pub padding: Option<usize>,
    pub notes: Vec<String>,
    /// What the adaptor is applied to.
    stored: Vec<Vec<f32>>,
}

impl Layout {
    /// The file as ambisonics.
    pub fn of(header: &Header, request: Request) -> Result<Self, Unplayable> {
        let declared = header.mark.as_ref().map(Mark::normalisation);
        let is_fuma = request.normalisation.or(declared) == Some(Normalisation::Fuma);
        let mixed_order = (FUMA_MIXED_ORDERS.into_iter())
            .find(|(names, _)| is_fuma && names.len() == header.channels);
        let mut layout = match (&header.mark, mixed_order) {
            (Some(Mark::Ambix(adaptor)), _) => Self::of_ambix(adaptor, header.channels),
            _ if header.declared.has_components() => Self::of_components(header, is_fuma),
            (Some(Mark::Amb | Mark::AmbName), Some((names, order))) => {
                Self::of_mixed_order(names, order)
            }
            // Without the .amb header, 6 and 11 channels have a head-locked pair, and 2 are stereo.
            (_, Some((names, order))) if ![2, 6, 11].contains(&names.len()) => {
                Self::of_mixed_order(names, order)
            }
            _ => Self::of_count(header.channels, request.order)?,
        };
        layout.order = request.order.unwrap_or(layout.available);
        if layout.order > layout.available {
            return Err(Unplayable(format!(
                "order {} takes {} channels, and it holds only order {2}; use --order {2} or lower",
                layout.order,
                layout.order.channels(),
                layout.available
            )));
        }
        let fuma_limit = Normalisation::Fuma.max_order();
        if is_fuma && layout.order > fuma_limit {
            return Err(Unplayable(format!(
                "FuMa ends at order {fuma_limit}, and this is order {}; \
                 give another normalisation, or --order {fuma_limit}",
                layout.order
            )));
        }
        Ok(layout)
    }

    /// Loudspeakers, capsules or TBE, from these stored channels in turn.
    pub fn of_feeds(
        format: InputFormat,
        stored: &[usize],
        header: &Header,
        most: Option<Order>,
    ) -> Self {
        let own = format.input().order().unwrap_or(Order::MAX);
        let mut layout = Self::of_order(own.get());
        layout.format = format;
        layout.order = most.map_or(own, |most| most.min(own));
        layout.head_locked =
            (format.input().head_locked_channel()).filter(|left| left + 2 == stored.len());
        layout.pick(&Vec::from_iter(stored.iter().copied().map(Some)), header);
        layout
    }

    /// The first channels are whole orders, up to `stored_order`.
    pub fn of_order(stored_order: usize) -> Self {
        let available = Order::new(stored_order).unwrap_or(Order::MAX);
        let mut notes = Vec::new();
        if stored_order > available.get() {
            notes.push(format!(
                "it holds order {stored_order}; orders above {available} are ignored"
            ));
        }
        Self {
            format: InputFormat::default(),
            order: available,
            available,
            adaptor: None,
            head_locked: None,
            padding: None,
            notes,
            stored: Vec::new(),
        }
    }

    fn of_count(channels: usize, requested: Option<Order>) -> Result<Self, Unplayable> {
        let stored_order = channels.isqrt() - 1;
        let set = (stored_order + 1).pow(2);
        let mut layout = Self::of_order(stored_order);
        let note = match (channels - set, requested) {
            (0, None) if channels == 1 => "one channel is order 0, which has no direction; \
                                           `auricle encode source` places a mono sound"
                .to_owned(),
            (0, _) => return Ok(layout),
            (2, _) if stored_order > 0 => {
                layout.head_locked = Some(set);
                format!(
                    "channels {} and {channels} are taken as head-locked stereo",
                    set + 1
                )
            }
            // Some hosts make every track an even number of channels wide.
            (1, None) if stored_order > 0 && channels.is_multiple_of(2) => {
                layout.padding = Some(set);
                format!("channel {channels} is taken as silent padding, and ignored")
            }
            (_, Some(order)) => format!(
                "{} ignored, as --order says",
                span(order.channels(), channels)
            ),
            (_, None) => return Err(wrong_count(channels, layout.available)),
        };
        layout.notes.push(note);
        Ok(layout)
    }

    fn of_ambix(adaptor: &Adaptor, channels: usize) -> Self {
        let columns = adaptor.columns;
        let mut layout = Self::of_order((adaptor.gains.len() / columns).isqrt() - 1);
        layout.adaptor = Some(adaptor.clone());
        layout.notes.push(format!(
            "its ambiX matrix is applied to {columns} stored channels"
        ));
        if channels > columns {
            let extras = span(columns, channels);
            layout
                .notes
                .push(format!("{extras} outside the matrix, and ignored"));
        }
        layout
    }

    /// The tracks say which component each is, so FuMa can mean only its weights.
    fn of_components(header: &Header, is_fuma: bool) -> Self {
        let tracks = &header.declared.tracks;
        let channel_of = |role| tracks.iter().position(|track| track.role == role);
        let acns = tracks.iter().filter_map(|track| match track.role {
            Role::Component(acn) => Some(acn),
            _ => None,
        });
        let mut layout = Self::of_order(acns.max().unwrap_or(0).isqrt());
        let mut picks = vec![None; layout.available.channels()];
        for acn in 0..picks.len() {
            let in_fuma = Normalisation::Fuma.source_of(acn).filter(|_| is_fuma);
            picks[in_fuma.map_or(acn, |(channel, _)| channel)] = channel_of(Role::Component(acn));
        }
        let missing = picks.iter().filter(|pick| pick.is_none()).count();
        if missing > 0 {
            let order = layout.available;
            (layout.notes).push(format!(
                "it lacks {missing} of the components of order {order}, which are taken as silent"
            ));
        }
        if let pair @ [Some(_), Some(_)] = Ear::BOTH.map(|ear| channel_of(Role::HeadLocked(ear))) {
            layout.head_locked = Some(picks.len());
            picks.extend(pair);
            (layout.notes).push("its other two channels are head-locked stereo".to_owned());
        }
        layout.pick(&picks, header);
        layout
    }

    /// Takes each place from a stored channel, and notes those that no place takes.
    fn pick(&mut self, picks: &[Option<usize>], header: &Header) {
        let columns = header.channels;
        if !picks.iter().copied().eq((0..columns).map(Some)) {
            let row =
                |&pick: &Option<usize>| (0..columns).map(move |it| f32::from(pick == Some(it)));
            let gains = picks.iter().flat_map(row).collect();
            self.adaptor = Some(Adaptor { columns, gains });
        }
        let name = |channel: usize| match header.declared.tracks.get(channel) {
            Some(Track { name, .. }) => format!("{} ({name})", channel + 1),
            None => (channel + 1).to_string(),
        };
        let left_out = (0..columns).filter(|&channel| !picks.contains(&Some(channel)));
        let names = Vec::from_iter(left_out.clone().take(8).map(name)).join(", ");
        self.notes.extend(match left_out.count() {
            0 => None,
            1 => Some(format!("channel {names} is no part of it, and is left out")),
            2..=8 => Some(format!(
                "channels {names} are no part of it, and are left out"
            )),
            count => Some(format!(
                "channels {names} and {} more are left out",
                count - 8
            )),
        });
    }

    fn of_mixed_order(names: &str, order: usize) -> Self {
        let mut layout = Self::of_order(order);
        let gains = (FUMA_CHANNELS.chars().take(layout.available.channels()))
            .flat_map(|row| names.chars().map(move |column| f32::from(row == column)));
        layout.adaptor = Some(Adaptor {
            columns: names.len(),
            gains: gains.collect(),
        });
        layout.notes.push(format!(
            "FuMa of mixed order ({names}); the other components are silent"
        ));
        layout
    }

    /// Fills `block` with the next frames, and returns how many there are.
    pub fn read(
        &mut self,
        reader: &mut Reader,
        block: &mut Block,
        max_frames: usize,
    ) -> Result<usize> {
        let is_ambisonic = self.format == InputFormat::default();
        block.ambisonic_channels = usize::from(is_ambisonic) * self.order.channels();
        block.head_locked = self.head_locked;
        let Some(adaptor) = &self.adaptor else {
            let frames = reader.read(&mut block.planes, max_frames)?;
            (self.check_padding(&block.planes))
                .with_context(|| reader.path().display().to_string())?;
            return Ok(frames);
        };
        let frames = reader.read(&mut self.stored, max_frames)?;
        let rows = adaptor.gains.len() / adaptor.columns;
        (block.planes).resize_with(rows.min(Order::MAX.channels() + 2), Vec::new);
        for (plane, row) in (block.planes.iter_mut()).zip(adaptor.gains.chunks(adaptor.columns)) {
            plane.clear();
            plane.resize(frames, 0.0);
            for (gain, stored) in row
                .iter()
                .zip(&self.stored)
                .filter(|(gain, _)| **gain != 0.0)
            {
                for (sum, sample) in plane.iter_mut().zip(stored) {
                    *sum += gain * sample;
                }
            }
        }
        Ok(frames)
    }

    fn check_padding(&self, planes: &[Vec<f32>]) -> Result<(), Unplayable> {
        match self.padding {
            Some(channel) if !is_silent(&planes[channel]) => {
                let Unplayable(counts) = wrong_count(planes.len(), self.available);
                Err(Unplayable(format!(
                    "its last channel is not silent, so {counts}"
                )))
            }
            _ => Ok(()),
        }
    }
}
