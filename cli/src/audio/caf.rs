//! The header of Apple's Core Audio Format, with the adaptor matrix of extended ambiX.

use std::io::{Read, Seek};

use anyhow::{Result, bail};
use auricle::Normalisation;
use auricle::reading::chunks::{self, Data, Dialect, field};
use auricle::reading::pcm::{Format, Sample};
use auricle::reading::{Fault, MAX_CHANNELS, check_shape};

use super::declared::core_audio::{self, AMBISONIC_TAGS};
use super::header::{Adaptor, Container, Header, Mark};
use super::tracks::Role;
use super::{SampleFormat, Spec};

const FLAG_FLOAT: u32 = 1;
const FLAG_LITTLE_ENDIAN: u32 = 2;
/// The UUID of the ambiX chunk, and the one that early files have.
const AMBIX_IDS: [[u8; 16]; 2] = [
    0x1ad318c3_00e5_5576_be2d_0dca2460bc89_u128.to_be_bytes(),
    *b"IEM.AT/AMBIX/XML",
];

pub(super) fn parse(source: &mut (impl Read + Seek)) -> Result<(Header, Format, Data)> {
    let chunks = chunks::walk(source, Dialect::Caf, &[b"desc", b"uuid", b"chan", b"info"])?;
    let description = chunks.first(b"desc");
    let format = parse_description(
        description.ok_or_else(|| Fault::damaged("it has no description chunk"))?,
    )?;
    let mut matrices = (chunks.all(b"uuid"))
        .filter(|chunk| field(chunk, 0).is_some_and(|id| AMBIX_IDS.contains(&id)));
    let adaptor = matrices
        .next()
        .map(|chunk| parse_adaptor(&chunk[16..]))
        .transpose()?;
    if let Some(Adaptor { columns, .. }) = adaptor
        && columns > format.channels
    {
        bail!(Fault::damaged(format_args!(
            "its ambiX matrix takes {columns} channels, and there are {}",
            format.channels
        )));
    }
    let mut header = Header::of_pcm(Container::Caf, format, chunks.data);
    header.mark = chunks.all(b"info").find_map(Mark::from_software_tag);
    match adaptor {
        Some(adaptor) => header.mark = Some(Mark::Ambix(adaptor)),
        None => core_audio::apply(&mut header, chunks.first(b"chan").unwrap_or_default()),
    }
    let has_roles = (header.declared.tracks.iter()).any(|track| track.role != Role::Other);
    let is_whole_orders = format.channels > 1 && format.channels.isqrt().pow(2) == format.channels;
    header.declared.is_basic_ambix = is_whole_orders && header.mark.is_none() && !has_roles;
    Ok((header, format, chunks.data))
}

fn parse_description(chunk: &[u8]) -> Result<Format> {
    let too_short = || Fault::damaged("its description chunk is too short");
    let word = |offset| (field(chunk, offset).map(u32::from_be_bytes)).ok_or_else(too_short);
    let sample_rate_hz = f64::from_be_bytes(field(chunk, 0).ok_or_else(too_short)?);
    let (codec, flags) = (word(8)?.to_be_bytes(), word(12)?);
    let (frame_bytes, channels) = (word(16)? as usize, word(24)? as usize);
    if &codec != b"lpcm" {
        bail!(Fault::Unsupported(format!(
            "compressed CAF ({})",
            codec.escape_ascii()
        )));
    }
    check_shape(channels, sample_rate_hz)?;
    let sample = Sample::of_size(frame_bytes / channels, flags & FLAG_FLOAT != 0)
        .filter(|_| frame_bytes.is_multiple_of(channels))
        .ok_or_else(|| {
            Fault::damaged(format_args!(
                "{channels} channels do not make frames of {frame_bytes} bytes"
            ))
        })?;
    Ok(Format {
        channels,
        sample_rate_hz,
        sample,
        is_big_endian: flags & FLAG_LITTLE_ENDIAN == 0,
    })
}

/// Rows, columns, then the gains. libambix writes them in the byte order of the audio, and others
/// in that of the container; the number of rows is small in only one of the two.
fn parse_adaptor(bytes: &[u8]) -> Result<Adaptor> {
    let decode = if bytes.starts_with(&[0, 0]) {
        u32::from_be_bytes
    } else {
        u32::from_le_bytes
    };
    let mut words = bytes.as_chunks().0.iter().copied().map(decode);
    let [rows, columns] = [(); 2].map(|()| words.next().unwrap_or(0) as usize);
    let sizes = 1..=MAX_CHANNELS;
    if !sizes.contains(&rows) || !sizes.contains(&columns) || rows.isqrt().pow(2) != rows {
        bail!(Fault::damaged(format_args!(
            "its ambiX matrix has {rows} rows and {columns} columns"
        )));
    }
    let gains: Vec<f32> = words.take(rows * columns).map(f32::from_bits).collect();
    if gains.len() < rows * columns || !gains.iter().all(|gain| gain.is_finite()) {
        bail!(Fault::damaged(
            "its ambiX matrix is incomplete or not finite"
        ));
    }
    Ok(Adaptor { columns, gains })
}

/// Everything before the samples, which are little-endian. Its length does not depend on `frames`.
pub(super) fn header(spec: Spec, frames: u64) -> Vec<u8> {
    let float_flag = if spec.format == SampleFormat::F32 {
        FLAG_FLOAT
    } else {
        0
    };
    let frames_per_packet = 1;
    let description = [
        u32::from_be_bytes(*b"lpcm"),
        float_flag | FLAG_LITTLE_ENDIAN,
        spec.frame_bytes() as u32,
        frames_per_packet,
        spec.channels as u32,
        8 * spec.format.bytes() as u32,
    ];
    let description = [&spec.sample_rate_hz.to_be_bytes()[..], &words(&description)].concat();
    let mut bytes = b"caff\0\x01\0\0".to_vec();
    bytes.extend(chunk(b"desc", &description));
    if let Some(normalisation) = spec.normalisation {
        bytes.extend(mark_chunk(spec, normalisation));
    }
    let edit_count = [0; 4];
    bytes.extend(b"data");
    bytes.extend((edit_count.len() as u64 + frames * spec.frame_bytes() as u64).to_be_bytes());
    bytes.extend(edit_count);
    bytes
}

/// A layout tag where Apple defines one, and our software tag where not.
fn mark_chunk(spec: Spec, normalisation: Normalisation) -> Vec<u8> {
    let has_layout = match normalisation {
        Normalisation::Fuma => spec.channels == 4,
        _ => spec.is_full_set(),
    };
    match AMBISONIC_TAGS
        .into_iter()
        .find(|(_, known)| *known == normalisation)
    {
        Some((layout, _)) if has_layout => {
            let tag = u32::from(layout) << 16 | spec.channels as u32;
            chunk(b"chan", &words(&[tag, 0, 0]))
        }
        _ => {
            let entry = format!(
                "encoding application\0{}\0",
                Mark::software_tag(normalisation)
            );
            chunk(b"info", &[&words(&[1]), entry.as_bytes()].concat())
        }
    }
}

fn words(values: &[u32]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|value| value.to_be_bytes())
        .collect()
}

fn chunk(id: &[u8; 4], content: &[u8]) -> Vec<u8> {
    [
        id.as_slice(),
        &(content.len() as u64).to_be_bytes(),
        content,
    ]
    .concat()
}
