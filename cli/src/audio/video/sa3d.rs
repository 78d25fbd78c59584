//! The `SA3D` box of Google's Spatial Audio RFC, in MP4 and MOV. ffmpeg ignores its channel map.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use auricle::reading::chunks::{field, read_at};

/// More than any sample description or list of tracks has.
const MAX_DESCRIPTION_BYTES: u64 = 1 << 16;
const MAX_BOXES_FOUND: usize = 256;

/// What the box of each sound track holds, if it has one.
pub fn of_tracks(source: &mut (impl Read + Seek)) -> io::Result<Vec<Option<Vec<u8>>>> {
    let file = 0..source.seek(SeekFrom::End(0))?;
    let mut boxes = Vec::new();
    for media in find(source, file, &[b"moov", b"trak", b"mdia"])? {
        let mut content = |path| match find(source, media.clone(), path)?.first() {
            Some(it) => read_at(
                source,
                it.start,
                MAX_DESCRIPTION_BYTES.min(it.end - it.start),
            ),
            None => Ok(Vec::new()),
        };
        if field(&content(&[b"hdlr"])?, 8) == Some(*b"soun") {
            // The fields before it differ with the codec and the version of the entry.
            let description = content(&[b"minf", b"stbl", b"stsd"])?;
            let place = description.windows(4).position(|id| id == b"SA3D");
            boxes.push(place.map(|place| description[place + 4..].to_vec()));
        }
    }
    Ok(boxes)
}

/// The stored channel of each ACN component, if the box says ACN and SN3D and fits the track.
pub fn scene_channels(sa3d: &[u8], channels: usize) -> Option<Vec<usize>> {
    let word = |offset| field(sa3d, offset).map(|it| u32::from_be_bytes(it) as usize);
    let [version, kind] = field(sa3d, 0)?;
    // The top bit of the kind tells of a head-locked pair, as the count of channels does.
    let is_defined = version == 0 && kind & 0x7F == 0 && field(sa3d, 6)? == [0, 0];
    let components = (word(2).filter(|&order| is_defined && order < 32)? + 1).pow(2);
    let mut map = Vec::new();
    for acn in 0..components {
        map.push(word(12 + 4 * acn).filter(|it| *it < channels && !map.contains(it))?);
    }
    (word(8)? >= components).then_some(map)
}

/// The contents of the boxes at a path below `within`.
fn find(
    source: &mut (impl Read + Seek),
    within: Range<u64>,
    path: &[&[u8; 4]],
) -> io::Result<Vec<Range<u64>>> {
    let Some((&wanted, below)) = path.split_first() else {
        return Ok(vec![within]);
    };
    let (mut found, mut start) = (Vec::new(), within.start);
    while within.end - start >= 8 && found.len() < MAX_BOXES_FOUND {
        let header = read_at(source, start, 16)?;
        let (header_bytes, bytes) = match field(&header, 0).map_or(0, u32::from_be_bytes) {
            0 => (8, within.end - start),
            1 => (16, field(&header, 8).map_or(0, u64::from_be_bytes)),
            bytes => (8, bytes.into()),
        };
        if !(header_bytes..=within.end - start).contains(&bytes) {
            break;
        }
        if field(&header, 4) == Some(*wanted) {
            found.extend(find(source, start + header_bytes..start + bytes, below)?);
        }
        start += bytes;
    }
    Ok(found)
}
