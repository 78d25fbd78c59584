//! What a WAV file declares about its channels, and the header of one that is written.

use std::io::{Read, Seek};

use anyhow::Result;
use auricle::Normalisation;
use auricle::reading::chunks::{Data, Dialect, field};
use auricle::reading::pcm::Format;
use auricle::reading::wav::{self, TAG_EXTENSIBLE, TAG_FLOAT, TAG_INTEGER};

use super::declared::{adm, bwf};
use super::header::{Container, Header, Mark};
use super::{SampleFormat, Spec};

/// What follows the format tag in the GUID of an ordinary extensible file, and of an `.amb` file.
const PLAIN_GUID_TAIL: [u8; 14] = *b"\0\0\0\0\x10\0\x80\0\0\xAA\0\x38\x9B\x71";
const AMB_GUID_TAIL: [u8; 14] = *b"\0\0\x21\x07\xD3\x11\x86\x44\xC8\xC1\xCA\0\0\0";

pub(super) fn parse(
    source: &mut (impl Read + Seek),
    container: Container,
) -> Result<(Header, Format, Data)> {
    let dialect = match container {
        Container::W64 => Dialect::W64,
        _ => Dialect::Riff,
    };
    let wanted = [b"LIST", b"bext", b"iXML", b"chna", b"axml"];
    let (format, chunks) = wav::parse(source, dialect, &wanted)?;
    let chunk = |id| chunks.first(id).unwrap_or_default();
    let mut header = Header::of_pcm(container, format, chunks.data);
    bwf::apply(&mut header, chunk(b"bext"), chunk(b"iXML"));
    adm::apply(&mut header, chunk(b"chna"), chunk(b"axml"));
    let software_tag = chunks.all(b"LIST").find_map(Mark::from_software_tag);
    header.mark = software_tag.or(header.mark);
    if chunk(b"fmt ").starts_with(&TAG_EXTENSIBLE.to_le_bytes()) {
        let mask = field(chunk(b"fmt "), 20).map_or(0, u32::from_le_bytes);
        header.declared.set_speaker_mask(mask, format.channels);
        if field(chunk(b"fmt "), 26) == Some(AMB_GUID_TAIL) {
            header.mark = Some(Mark::Amb);
        }
    }
    Ok((header, format, chunks.data))
}

/// Everything before the samples. Its length does not depend on `frames`: a JUNK chunk keeps room
/// for the 64-bit sizes of RF64, which the file becomes when it outgrows 32 bits.
pub(super) fn header(spec: Spec, frames: u64) -> Vec<u8> {
    const DS64_BYTES: usize = 28;
    let mut metadata = chunk(b"fmt ", &format_chunk(spec));
    if spec.format == SampleFormat::F32 {
        let frames = u32::try_from(frames).unwrap_or(u32::MAX);
        metadata.extend(chunk(b"fact", &frames.to_le_bytes()));
    }
    if let Some(normalisation) = spec.normalisation {
        let mut text = Mark::software_tag(normalisation).into_bytes();
        text.resize((text.len() + 1).next_multiple_of(2), 0);
        let info = [b"INFO".as_slice(), &chunk(b"ISFT", &text)].concat();
        metadata.extend(chunk(b"LIST", &info));
    }
    let data_bytes = frames * spec.frame_bytes() as u64;
    let riff_bytes =
        (4 + 8 + DS64_BYTES + metadata.len() + 8) as u64 + data_bytes.next_multiple_of(2);
    let (magic, riff_size, sizes, data_size) = match u32::try_from(riff_bytes) {
        Ok(size) => (
            b"RIFF",
            size,
            chunk(b"JUNK", &[0; DS64_BYTES]),
            data_bytes as u32,
        ),
        Err(_) => {
            let mut sizes = [riff_bytes, data_bytes, frames]
                .map(u64::to_le_bytes)
                .concat();
            sizes.resize(DS64_BYTES, 0);
            (b"RF64", u32::MAX, chunk(b"ds64", &sizes), u32::MAX)
        }
    };
    [
        magic.as_slice(),
        &riff_size.to_le_bytes(),
        b"WAVE",
        &sizes,
        &metadata,
        b"data",
        &data_size.to_le_bytes(),
    ]
    .concat()
}

fn format_chunk(spec: Spec) -> Vec<u8> {
    let is_float = spec.format == SampleFormat::F32;
    let tag = if is_float { TAG_FLOAT } else { TAG_INTEGER };
    // With a head-locked pair, the .amb GUID would make 6 or 11 channels read as mixed order.
    let is_amb = spec.normalisation == Some(Normalisation::Fuma) && spec.is_full_set();
    let is_extensible = spec.channels > 2 || is_amb;
    let rate_hz = spec.sample_rate_hz.round() as u32;
    let bits = 8 * spec.format.bytes() as u16;
    let mut bytes = Vec::new();
    bytes.extend(if is_extensible { TAG_EXTENSIBLE } else { tag }.to_le_bytes());
    bytes.extend((spec.channels as u16).to_le_bytes());
    bytes.extend(rate_hz.to_le_bytes());
    bytes.extend(
        rate_hz
            .saturating_mul(spec.frame_bytes() as u32)
            .to_le_bytes(),
    );
    bytes.extend((spec.frame_bytes() as u16).to_le_bytes());
    bytes.extend(bits.to_le_bytes());
    if is_extensible {
        let (extension_bytes, speaker_mask) = (22u16, 0u32);
        bytes.extend(extension_bytes.to_le_bytes());
        bytes.extend(bits.to_le_bytes());
        bytes.extend(speaker_mask.to_le_bytes());
        bytes.extend(tag.to_le_bytes());
        bytes.extend(if is_amb {
            AMB_GUID_TAIL
        } else {
            PLAIN_GUID_TAIL
        });
    } else if is_float {
        bytes.extend(0u16.to_le_bytes());
    }
    bytes
}

fn chunk(id: &[u8; 4], content: &[u8]) -> Vec<u8> {
    [
        id.as_slice(),
        &(content.len() as u32).to_le_bytes(),
        content,
    ]
    .concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Checked against the offsets in EBU Tech 3306, since writing 4 GiB would take too long.
    #[test]
    fn the_header_turns_to_rf64_just_when_the_size_outgrows_32_bits() {
        let spec = Spec {
            channels: 2,
            sample_rate_hz: 48_000.0,
            format: SampleFormat::S16,
            normalisation: None,
        };
        let header_bytes = header(spec, 0).len();
        let most_frames = (u64::from(u32::MAX) + 8 - header_bytes as u64) / 4;
        let small = header(spec, most_frames);
        assert!(small.starts_with(b"RIFF\xFC\xFF\xFF\xFFWAVEJUNK"));

        let frames = most_frames + 1;
        let large = header(spec, frames);
        assert!(large.starts_with(b"RF64\xFF\xFF\xFF\xFFWAVEds64\x1C\0\0\0"));
        assert!(large.ends_with(b"data\xFF\xFF\xFF\xFF") && large.len() == header_bytes);
        let sizes = [20, 28, 36].map(|offset| field(&large, offset).map(u64::from_le_bytes));
        assert_eq!(sizes, [1 << 32, 4 * frames, frames].map(Some));
    }
}
