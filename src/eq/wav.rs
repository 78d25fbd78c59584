//! Just enough of WAV to read a filter: 8 to 32-bit integers, and floats of either width.

const PCM: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xFFFE;

pub(super) struct Wav {
    pub sample_rate_hz: f64,
    pub channels: usize,
    pub interleaved: Vec<f32>,
}

pub(super) fn is_wav(bytes: &[u8]) -> bool {
    bytes.starts_with(b"RIFF") || bytes.starts_with(b"RF64")
}

/// The error is the cause.
pub(super) fn read(bytes: &[u8]) -> Result<Wav, &'static str> {
    let damaged = "the WAV file is damaged or truncated";
    let (format, data) = (chunk(bytes, b"fmt "), chunk(bytes, b"data"));
    let (format, data) = format.zip(data).ok_or(damaged)?;
    let field = |at: usize| {
        let bytes = format.get(at..).and_then(<[u8]>::first_chunk);
        bytes.map(|&bytes| u16::from_le_bytes(bytes)).ok_or(damaged)
    };
    let tag = match field(0)? {
        EXTENSIBLE => field(24)?,
        tag => tag,
    };
    let channels = usize::from(field(2)?);
    let width = usize::from(field(12)?)
        .checked_div(channels)
        .ok_or(damaged)?;
    let sample: fn(&[u8]) -> f32 = match (tag, width) {
        (PCM, 1) => |bytes| (f32::from(bytes[0]) - 128.0) / 128.0,
        (PCM, 2..=4) => |bytes| i32::from_le_bytes(top_aligned(bytes)) as f32 / 2f32.powi(31),
        (FLOAT, 4) => |bytes| f32::from_le_bytes(top_aligned(bytes)),
        (FLOAT, 8) => |bytes| f64::from_le_bytes(top_aligned(bytes)) as f32,
        _ => return Err("the WAV file is compressed"),
    };
    Ok(Wav {
        sample_rate_hz: f64::from(field(4)?) + 65_536.0 * f64::from(field(6)?),
        channels,
        interleaved: data.chunks_exact(width).map(sample).collect(),
    })
}

fn top_aligned<const WIDTH: usize>(bytes: &[u8]) -> [u8; WIDTH] {
    let mut wide = [0; WIDTH];
    wide[WIDTH - bytes.len()..].copy_from_slice(bytes);
    wide
}

fn chunk<'a>(file: &'a [u8], wanted: &[u8; 4]) -> Option<&'a [u8]> {
    let mut rest = file.get(12..)?;
    loop {
        let id = rest.split_off(..4)?;
        let length = u32::from_le_bytes(top_aligned(rest.split_off(..4)?));
        // A writer that could not go back to fill in the length leaves all ones.
        let body = match length {
            u32::MAX => std::mem::take(&mut rest),
            _ => rest.split_off(..length as usize)?,
        };
        if id == wanted {
            return Some(body);
        }
        rest = rest.get(body.len() % 2..)?;
    }
}
