//! Telling what a file is from its first bytes.

use std::io::{Read, Seek, SeekFrom};

use anyhow::{Result, bail};
use auricle::reading::Fault;
use auricle::reading::chunks::{field, read_at};

use super::header::Container;

const SNIFF_BYTES: u64 = 64;

/// Finds the container, and leaves `source` at its start.
pub(super) fn container(source: &mut (impl Read + Seek)) -> Result<Container> {
    let mut start = 0;
    let mut head = read_at(source, start, SNIFF_BYTES)?;
    if let Some(tag_bytes) = id3_tag_bytes(&head) {
        start = tag_bytes;
        head = read_at(source, start, SNIFF_BYTES)?;
        if !head.starts_with(b"fLaC") {
            bail!(Fault::Unsupported("MP3 or AAC".to_owned()));
        }
    }
    source.seek(SeekFrom::Start(start))?;
    let at =
        |offset: usize, magic: &[u8]| head.get(offset..).is_some_and(|it| it.starts_with(magic));
    Ok(match field(&head, 0).as_ref() {
        Some(b"RIFF") if at(8, b"WAVE") => Container::Wav,
        Some(b"RF64") => Container::Rf64,
        Some(b"BW64") => Container::Bw64,
        Some(b"riff") => Container::W64,
        Some(b"caff") => Container::Caf,
        Some(b"FORM") if at(8, b"AIFF") || at(8, b"AIFC") => Container::Aiff,
        Some(b"fLaC") => Container::Flac,
        Some(b"OggS") => Container::Ogg,
        Some(b"wvpk") => Container::WavPack,
        Some(b"\x1A\x45\xDF\xA3") => Container::Matroska,
        // Old QuickTime files have no ftyp box.
        _ if [b"ftyp", b"moov", b"mdat", b"wide"]
            .iter()
            .any(|id| at(4, *id)) =>
        {
            Container::Mp4
        }
        _ => return Err(refusal(&head)),
    })
}

/// For an Ogg file, which is left at its start.
pub(super) fn is_opus(source: &mut (impl Read + Seek)) -> Result<bool> {
    // The first packet follows the page's header and its table of up to 255 segments.
    let page = read_at(source, 0, 27 + 255 + 8)?;
    source.rewind()?;
    let segments = page.get(26).map_or(0, |&count| usize::from(count));
    Ok(field(&page, 27 + segments) == Some(*b"OpusHead"))
}

/// The length of an ID3v2 tag, which some taggers put in front of FLAC.
fn id3_tag_bytes(head: &[u8]) -> Option<u64> {
    let size: [u8; 4] = field(head, 6).filter(|_| head.starts_with(b"ID3"))?;
    Some(10 + (size.iter()).fold(0, |sum, &part| sum << 7 | u64::from(part & 0x7F)))
}

fn refusal(head: &[u8]) -> anyhow::Error {
    let convertible = |name: &str| Fault::Unsupported(name.to_owned()).into();
    match head {
        [] => anyhow::anyhow!("the file is empty; copy or export it again"),
        [0xFF, 0xE0..=0xFD, ..] => convertible("MP3 or AAC"),
        _ if head.starts_with(b"RIFX") => convertible("big-endian WAV"),
        _ if head.starts_with(b"\x89HDF") => {
            anyhow::anyhow!("this is a SOFA or other HDF5 file, not audio; give a head with --sofa")
        }
        _ if head.starts_with(b"version https://git-lfs") => {
            anyhow::anyhow!(
                "this is a Git LFS pointer, not audio; fetch the file with `git lfs pull`"
            )
        }
        _ => anyhow::anyhow!(
            "this is not an audio file of a known kind; \
             give WAV, RF64, W64, CAF, AIFF, FLAC, WavPack, Vorbis, Opus or a video"
        ),
    }
}
