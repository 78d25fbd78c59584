//! The samples of a filter in a WAV file.

use std::io::Cursor;

use crate::reading::chunks::{Dialect, Flaw};
use crate::reading::{Fault, pcm, wav};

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
    samples(bytes).map_err(|fault| match fault {
        Fault::Unsupported(_) => "the WAV file is compressed",
        _ => "the WAV file is damaged or truncated",
    })
}

fn samples(bytes: &[u8]) -> Result<Wav, Fault> {
    let mut source = Cursor::new(bytes);
    let (format, chunks) = wav::parse(&mut source, Dialect::Riff, &[])?;
    if chunks.data.flaw == Some(Flaw::CutShort) {
        return Err(Fault::damaged("a part of a filter is another filter"));
    }
    let mut planes = [Vec::new()];
    let as_one_channel = pcm::Format {
        channels: 1,
        ..format
    };
    pcm::Stream::new(source, as_one_channel, chunks.data)?.read(&mut planes, usize::MAX)?;
    let [interleaved] = planes;
    Ok(Wav {
        sample_rate_hz: format.sample_rate_hz,
        channels: format.channels,
        interleaved,
    })
}
