//! The header of WAV and its relatives: RF64 and BW64 (EBU Tech 3306), and W64.

use std::io::{Read, Seek};

use super::chunks::{self, Chunks, Dialect, field};
use super::fault::{Fault, check_shape};
use super::pcm::{Format, Sample};

pub const TAG_INTEGER: u16 = 1;
pub const TAG_FLOAT: u16 = 3;
pub const TAG_EXTENSIBLE: u16 = 0xFFFE;

/// Finds the samples and their format. The chunks that are kept are `fmt ` and those `wanted`.
pub fn parse(
    source: &mut (impl Read + Seek),
    dialect: Dialect,
    wanted: &[&[u8; 4]],
) -> Result<(Format, Chunks), Fault> {
    let chunks = chunks::walk(source, dialect, &[wanted, &[b"fmt "]].concat())?;
    let format = (chunks.first(b"fmt ")).ok_or_else(|| Fault::damaged("it has no format chunk"))?;
    Ok((parse_format(format)?, chunks))
}

fn parse_format(chunk: &[u8]) -> Result<Format, Fault> {
    let too_short = || Fault::damaged("its format chunk is too short");
    let word = |offset| (field(chunk, offset).map(u16::from_le_bytes)).ok_or_else(too_short);
    let tag = match word(0)? {
        TAG_EXTENSIBLE => word(24)?,
        tag => tag,
    };
    let channels = usize::from(word(2)?);
    let sample_rate_hz = u32::from_le_bytes(field(chunk, 4).ok_or_else(too_short)?).into();
    let (frame_bytes, bits) = (usize::from(word(12)?), usize::from(word(14)?));
    check_shape(channels, sample_rate_hz)?;
    if tag != TAG_INTEGER && tag != TAG_FLOAT {
        return Err(Fault::Unsupported(format!(
            "compressed WAV (format {tag:#06x})"
        )));
    }
    // Samples may be narrower than their slots, as 20 bits in 3 bytes are.
    let sample_bytes = frame_bytes / channels;
    if !frame_bytes.is_multiple_of(channels) || !(1..=8 * sample_bytes).contains(&bits) {
        return Err(Fault::damaged(format_args!(
            "{channels} channels of {bits} bits do not make frames of {frame_bytes} bytes"
        )));
    }
    let sample = match Sample::of_size(sample_bytes, tag == TAG_FLOAT) {
        Some(Sample::I8) => Sample::U8,
        Some(sample) => sample,
        None => return Err(Fault::Unsupported(format!("WAV with {bits}-bit samples"))),
    };
    Ok(Format {
        channels,
        sample_rate_hz,
        sample,
        is_big_endian: false,
    })
}
