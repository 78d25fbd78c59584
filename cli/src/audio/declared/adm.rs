//! The Audio Definition Model's `chna` chunk (ITU-R BS.2088), with the common definitions of
//! BS.2094, and `axml` for a file's own.

use auricle::Normalisation::{self, Fuma, N3d, Sn3d};
use auricle::reading::chunks::field;

use super::xml;
use crate::audio::header::{Header, Mark};
use crate::audio::tracks::{Role, Track, TrackSource};

const ENTRY_BYTES: usize = 40;
/// The first common loudspeakers: those of 5.1.
const SPEAKERS: std::ops::RangeInclusive<u32> = 0x0001_0001..=0x0001_0006;

pub(in crate::audio) fn apply(header: &mut Header, chna: &[u8], axml: &[u8]) {
    let axml = String::from_utf8_lossy(axml);
    let own_formats = xml::elements(&axml, "audioChannelFormat");
    let mut tracks = vec![Track::of(Role::Other); header.channels];
    let mut normalisation = None;
    let entries = chna.get(4..).unwrap_or_default().chunks_exact(ENTRY_BYTES);
    for entry in entries.take(4 * header.channels) {
        let number = field(entry, 0).map_or(0, u16::from_le_bytes);
        let digits = str::from_utf8(&entry[17..25]).unwrap_or_default();
        let track = tracks.get_mut(usize::from(number).wrapping_sub(1));
        let (Some(track), Ok(id)) = (track, u32::from_str_radix(digits, 16)) else {
            continue;
        };
        *track = match common_component(id).or_else(|| own_component(id, &own_formats)) {
            // A second scene in another normalisation is no part of the first.
            Some((acn, of)) if *normalisation.get_or_insert(of) == of => {
                Track::of(Role::Component(acn))
            }
            None if SPEAKERS.contains(&id) => {
                Track::of(Role::Speaker(1 << (id - SPEAKERS.start())))
            }
            _ => Track {
                name: format!("AT_{digits}"),
                role: Role::Other,
            },
        };
    }
    // A bed with more loudspeakers than we can name is better left to its track names.
    if normalisation.is_some() || tracks.iter().all(|track| track.role != Role::Other) {
        header.declared.set_tracks(TrackSource::Adm, tracks);
        header.mark = normalisation.map(Mark::Adm);
    }
}

/// All three sets count in ACN order, FuMa's too.
fn common_component(id: u32) -> Option<(usize, Normalisation)> {
    let normalisation = match id >> 8 {
        0x400 => Sn3d,
        0x401 => N3d,
        0x402 => Fuma,
        _ => return None,
    };
    Some(((id as usize & 0xFF).checked_sub(1)?, normalisation))
}

/// A track format has the digits of its channel format.
fn own_component(id: u32, formats: &[(&str, &str)]) -> Option<(usize, Normalisation)> {
    let ids = [format!("AC_{id:08x}"), format!("AC_{id:08X}")];
    let (_, format) = (formats.iter()).find(|(tag, _)| ids.iter().any(|id| tag.contains(id)))?;
    let number = |name| {
        xml::content(format, name)?
            .parse::<i8>()
            .ok()
            .map(isize::from)
    };
    // ADM's "order" is n, and its "degree" m.
    let (n, m) = (number("order")?, number("degree")?);
    let normalisation = match xml::content(format, "normalization") {
        None | Some("SN3D") => Sn3d,
        Some("N3D") => N3d,
        Some("FuMa") => Fuma,
        Some(_) => return None,
    };
    (m.abs() <= n && n < 32).then_some(((n * (n + 1) + m) as usize, normalisation))
}
