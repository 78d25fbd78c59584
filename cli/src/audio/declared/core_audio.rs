//! Apple's channel layout: the `chan` chunk of CAF, and `CHAN` of AIFF.

use auricle::Normalisation::{self, Fuma, N3d, Sn3d};
use auricle::reading::chunks::field;

use crate::audio::header::{Header, Mark};
use crate::audio::tracks::{Role, Track, TrackSource};

/// The upper half of a layout tag; the lower half is the number of channels.
pub(in crate::audio) const AMBISONIC_TAGS: [(u16, Normalisation); 3] =
    [(107, Fuma), (190, Sn3d), (191, N3d)];
const USES_LABELS: u16 = 0;
const USES_MASK: u16 = 1;
/// Tags of loudspeakers, with their mask, and their channels if they are not in its order.
const SPEAKER_TAGS: [(u16, u32, Option<&[usize]>); 8] = [
    (108, 0x33, None),
    (117, 0x37, None),
    (121, 0x3F, None),
    (122, 0x3F, Some(&[0, 1, 4, 5, 2, 3])),
    (123, 0x3F, Some(&[0, 2, 1, 5, 3, 4])),
    (124, 0x3F, Some(&[1, 2, 0, 5, 3, 4])),
    (125, 0x13F, None),
    (128, 0x63F, Some(&[0, 1, 2, 3, 6, 7, 4, 5])),
];
const DESCRIPTION_BYTES: usize = 20;
const REAR_SURROUND_LEFT: u32 = 33;

pub(in crate::audio) fn apply(header: &mut Header, layout: &[u8]) {
    let word = |offset| field(layout, offset).map(u32::from_be_bytes);
    let Some(tag) = field(layout, 0).map(u16::from_be_bytes) else {
        return;
    };
    let channels = header.channels;
    if let Some(&(_, normalisation)) = AMBISONIC_TAGS.iter().find(|it| it.0 == tag) {
        header.mark = Some(Mark::LayoutTag(normalisation));
    } else if let Some(&(_, mask, order)) = SPEAKER_TAGS.iter().find(|it| it.0 == tag) {
        header.declared.set_speaker_mask(mask, channels);
        header.declared.speaker_channels = header.declared.speaker_mask.and(order);
    } else if tag == USES_MASK {
        (header.declared).set_speaker_mask(word(4).unwrap_or(0), channels);
    } else if tag == USES_LABELS {
        let labels = (0..channels).map(|channel| word(12 + DESCRIPTION_BYTES * channel));
        apply_labels(
            header,
            &labels.collect::<Option<Vec<_>>>().unwrap_or_default(),
        );
    }
}

fn apply_labels(header: &mut Header, labels: &[u32]) {
    let mut normalisation = None;
    let has_rear_pair = labels.contains(&REAR_SURROUND_LEFT);
    let track = |&label: &u32| {
        let mut component = |acn, of| match *normalisation.get_or_insert(of) == of {
            true => Role::Component(acn),
            false => Role::Other,
        };
        Track::of(match label {
            5 | 6 if has_rear_pair => Role::Speaker(0x200 << (label - 5)),
            1..=18 => Role::Speaker(1 << (label - 1)),
            33 | 34 => Role::Speaker(0x10 << (label - REAR_SURROUND_LEFT)),
            // W, X, Y and Z.
            200..=203 => component([0, 3, 1, 2][label as usize - 200], Fuma),
            0x2_0000..0x2_0400 => component(label as usize & 0xFFFF, Sn3d),
            0x3_0000..0x3_0400 => component(label as usize & 0xFFFF, N3d),
            _ => Role::Other,
        })
    };
    let tracks = labels.iter().map(track).collect();
    header.declared.set_tracks(TrackSource::Labels, tracks);
    header.mark = normalisation.map(Mark::Labels).or(header.mark.take());
}
