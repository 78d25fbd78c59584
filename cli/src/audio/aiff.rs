//! The header of AIFF and AIFF-C.

use std::io::{Read, Seek};

use anyhow::{Result, bail};
use auricle::reading::chunks::{self, Data, Dialect, field, read_at};
use auricle::reading::pcm::{Format, Sample};
use auricle::reading::{Fault, check_shape};

use super::declared::core_audio;
use super::header::{Container, Header};

pub(super) fn parse(source: &mut (impl Read + Seek)) -> Result<(Header, Format, Data)> {
    let may_be_compressed = read_at(source, 8, 4)? == b"AIFC";
    let chunks = chunks::walk(source, Dialect::Aiff, &[b"COMM", b"CHAN"])?;
    let common = (chunks.first(b"COMM").and_then(<[u8]>::split_first_chunk))
        .ok_or_else(|| Fault::damaged("it has no common chunk"))?;
    let codec = field(common.1, 0).filter(|_| may_be_compressed);
    let format = parse_common(common.0, codec.unwrap_or(*b"NONE"))?;
    let mut data = chunks.data;
    let offset = field(&read_at(source, data.start - 8, 4)?, 0).map_or(0, u32::from_be_bytes);
    data.start += u64::from(offset);
    data.bytes = data.bytes.saturating_sub(offset.into());
    let mut header = Header::of_pcm(Container::Aiff, format, data);
    core_audio::apply(&mut header, chunks.first(b"CHAN").unwrap_or_default());
    Ok((header, format, data))
}

fn parse_common(chunk: &[u8; 18], codec: [u8; 4]) -> Result<Format> {
    let word = |offset: usize| u16::from_be_bytes([chunk[offset], chunk[offset + 1]]);
    let (channels, bits) = (usize::from(word(0)), usize::from(word(6)));
    // An 80-bit float, whose 64-bit significand holds its leading one.
    let significand = field(chunk, 10).map_or(0, u64::from_be_bytes);
    let sample_rate_hz = significand as f64 * 2f64.powi(i32::from(word(8)) - 16_383 - 63);
    check_shape(channels, sample_rate_hz)?;
    let sample = match &codec {
        b"NONE" | b"twos" | b"sowt" => Sample::of_size(bits.div_ceil(8), false),
        // libsndfile spells it with a digit.
        b"in24" | b"42ni" | b"42n1" => Some(Sample::I24),
        b"in32" | b"23ni" => Some(Sample::I32),
        b"fl32" | b"FL32" => Some(Sample::F32),
        b"fl64" | b"FL64" => Some(Sample::F64),
        b"raw " => Some(Sample::U8),
        _ => bail!(Fault::Unsupported(format!(
            "compressed AIFF ({})",
            codec.escape_ascii()
        ))),
    };
    Ok(Format {
        channels,
        sample_rate_hz,
        sample: sample
            .ok_or_else(|| Fault::damaged(format_args!("its samples have {bits} bits")))?,
        is_big_endian: !matches!(&codec, b"sowt" | b"42ni" | b"42n1" | b"23ni"),
    })
}
