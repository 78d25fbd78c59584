//! Which stored channels are ambisonics, a head-locked pair, or nothing.

use anyhow::{Context, Result};
use auricle::{Normalisation, Order};

use super::{Block, Request};
use crate::audio::{Adaptor, Header, Mark, Reader};

/// -72 dBFS: above the peaks of 16-bit dither.
const SILENCE: f32 = 2.5e-4;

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

/// Why a readable audio file cannot be taken as ambisonics.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct NotAmbisonic(String);

/// How stored channels become a [`Block`].
#[derive(Debug, Clone)]
pub(super) struct Layout {
    /// The order that is read, and the highest that could be.
    pub order: Order,
    pub available: Order,
    /// The matrix that makes whole orders of the stored channels, unless they are so already.
    pub adaptor: Option<Adaptor>,
    /// The left channel of the pair.
    pub head_locked: Option<usize>,
    /// A channel that is ignored only as long as it is silent.
    padding: Option<usize>,
    pub notes: Vec<String>,
    /// What the adaptor is applied to.
    stored: Vec<Vec<f32>>,
}

impl Layout {
    pub fn of(header: &Header, request: Request) -> Result<Self, NotAmbisonic> {
        if header.frames == Some(0) {
            return Err(NotAmbisonic(
                "it holds no samples; export it again".to_owned(),
            ));
        }
        let declared = header.mark.as_ref().map(Mark::normalisation);
        let is_fuma = request.normalisation.or(declared) == Some(Normalisation::Fuma);
        let mixed_order = (FUMA_MIXED_ORDERS.into_iter())
            .find(|(names, _)| is_fuma && names.len() == header.channels);
        let mut layout = match (&header.mark, mixed_order) {
            (Some(Mark::Ambix(adaptor)), _) => Self::of_ambix(adaptor, header.channels),
            (Some(Mark::Amb), Some((names, order))) => Self::of_mixed_order(names, order),
            // Without the .amb header, 6 and 11 channels have a head-locked pair, and 2 are stereo.
            (_, Some((names, order))) if ![2, 6, 11].contains(&names.len()) => {
                Self::of_mixed_order(names, order)
            }
            _ => Self::of_count(header.channels, request.order)?,
        };
        layout.order = request.order.unwrap_or(layout.available);
        if layout.order > layout.available {
            return Err(NotAmbisonic(format!(
                "order {} takes {} channels, and it holds only order {2}; use --order {2} or lower",
                layout.order,
                layout.order.channels(),
                layout.available
            )));
        }
        let fuma_limit = Normalisation::Fuma.max_order();
        if is_fuma && layout.order > fuma_limit {
            return Err(NotAmbisonic(format!(
                "FuMa ends at order {fuma_limit}, and this is order {}; \
                 give another normalisation, or --order {fuma_limit}",
                layout.order
            )));
        }
        Ok(layout)
    }

    /// The first channels are whole orders, up to `stored_order`.
    fn of_order(stored_order: usize) -> Self {
        let available = Order::new(stored_order).unwrap_or(Order::MAX);
        let mut notes = Vec::new();
        if stored_order > available.get() {
            notes.push(format!(
                "it holds order {stored_order}; orders above {available} are ignored"
            ));
        }
        Self {
            order: available,
            available,
            adaptor: None,
            head_locked: None,
            padding: None,
            notes,
            stored: Vec::new(),
        }
    }

    fn of_count(channels: usize, requested: Option<Order>) -> Result<Self, NotAmbisonic> {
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
        block.ambisonic_channels = self.order.channels();
        block.head_locked = self.head_locked;
        let Some(adaptor) = &self.adaptor else {
            let frames = reader.read(&mut block.planes, max_frames)?;
            (self.check_padding(&block.planes))
                .with_context(|| reader.path().display().to_string())?;
            return Ok(frames);
        };
        let frames = reader.read(&mut self.stored, max_frames)?;
        block.planes.resize_with(self.order.channels(), Vec::new);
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

    fn check_padding(&self, planes: &[Vec<f32>]) -> Result<(), NotAmbisonic> {
        match self.padding {
            Some(channel) if !is_silent(&planes[channel]) => {
                let NotAmbisonic(counts) = wrong_count(planes.len(), self.available);
                Err(NotAmbisonic(format!(
                    "its last channel is not silent, so {counts}"
                )))
            }
            _ => Ok(()),
        }
    }
}

pub(super) fn is_silent(samples: &[f32]) -> bool {
    !samples.iter().any(|sample| sample.abs() > SILENCE)
}

/// "channel 5 is" or "channels 5 to 7 are", for those after the first `kept`.
fn span(kept: usize, channels: usize) -> String {
    if kept + 1 == channels {
        format!("channel {channels} is")
    } else {
        format!("channels {} to {channels} are", kept + 1)
    }
}

fn wrong_count(channels: usize, fitting: Order) -> NotAmbisonic {
    let remedy = match fitting.get() {
        0 => "`auricle encode source` makes ambisonics of a mono sound.".to_owned(),
        _ => format!(
            "To take the first {} channels, add --order {fitting}.",
            fitting.channels()
        ),
    };
    NotAmbisonic(format!(
        "{channels} channels are no ambisonic order. These counts work:\n  \
         4, 9, 16, 25, 36, 49, 64   orders 1 to 7\n  \
         6, 11, 18, 27, 38, 51, 66  the same, then head-locked stereo\n  \
         10, 26, 50                 orders 2, 4 and 6, then a silent channel\n\
         {remedy}"
    ))
}
