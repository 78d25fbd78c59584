//! WavPack, a set of blocks at a time. A set holds the same frames of every channel.

use std::io::{Cursor, Read};

use anyhow::{Result, bail, ensure};
use auricle::reading::chunks::field;
use auricle::reading::{Fault, check_shape};
use oxideav_wavpack as wavpack;

use super::header::{Container, Header};
use super::packets::Packets;
use super::wav;

const BLOCK_HEADER_BYTES: usize = 32;
/// Far above what an encoder writes. Silence packs into almost nothing, so both need a limit.
const MAX_SET_BYTES: usize = 64 << 20;
const MAX_SET_SAMPLES: u64 = 16 << 20;

const BYTES_PER_SAMPLE_MASK: u32 = 3;
const HYBRID: u32 = 1 << 3;
const FLOAT: u32 = 1 << 7;
const LAST_OF_SET: u32 = 1 << 12;
const DSD: u32 = 1 << 31;
const RIFF_HEADER_ID: u8 = 0x21;

pub(super) struct Stream<S> {
    source: S,
    /// The blocks that are next to decode, or none at the end.
    set: Vec<u8>,
    flags: u32,
    is_cut_short: bool,
}

impl<S: Read> Stream<S> {
    pub fn open(source: S) -> Result<(Header, Self)> {
        let mut stream = Self {
            source,
            set: Vec::new(),
            flags: 0,
            is_cut_short: false,
        };
        stream.read_set()?;
        let (set, flags) = (&stream.set[..], stream.flags);
        ensure!(
            flags & DSD == 0,
            Fault::Unsupported("DSD in WavPack".to_owned())
        );
        let rate_hz = (wavpack::stream_sample_rate(set).map_err(Fault::damaged)?)
            .ok_or_else(|| Fault::damaged("it has no whole block of audio"))?;
        let channels = decode(set)?.channels;
        check_shape(channels, rate_hz.into())?;
        let encoding = format!(
            "{}-bit {}{}",
            8 * (1 + (flags & BYTES_PER_SAMPLE_MASK)),
            if flags & FLOAT == 0 {
                "integer"
            } else {
                "float"
            },
            if flags & HYBRID == 0 { "" } else { ", lossy" },
        );
        // The count has 40 bits, in which each multiple of 2^32 - 1 is skipped.
        let frames = (word(set, 12).filter(|&low| low != u32::MAX))
            .map(|low| u64::from(low) + u64::from(set[11]) * u64::from(u32::MAX));
        let mut header = Header::new(
            Container::WavPack,
            encoding,
            channels,
            rate_hz.into(),
            frames,
        );
        if let Some(original) = original_header(set).filter(|it| it.channels == channels) {
            (header.mark, header.declared) = (original.mark, original.declared);
        } else if let Ok(Some(info)) = wavpack::stream_channel_info(set) {
            header.declared.set_speaker_mask(info.mask, channels);
        }
        Ok((header, stream))
    }

    /// Blocks with no audio join the set that follows them. Tags end the stream.
    fn read_set(&mut self) -> Result<()> {
        self.set.clear();
        let mut has_audio = false;
        loop {
            let start = self.set.len();
            let is_block =
                self.append(BLOCK_HEADER_BYTES)? && self.set[start..].starts_with(b"wvpk");
            let [size, frames, flags] =
                [4, 20, 24].map(|at| word(&self.set, start + at).unwrap_or(0));
            let body_bytes = (size as usize).saturating_sub(BLOCK_HEADER_BYTES - 8);
            if is_block && body_bytes > MAX_SET_BYTES.saturating_sub(start) {
                bail!(Fault::damaged("a block is too long"));
            }
            if !is_block || !self.append(body_bytes)? {
                self.is_cut_short = has_audio || is_block;
                self.set.clear();
                return Ok(());
            }
            has_audio |= frames > 0;
            if frames > 0 && flags & LAST_OF_SET != 0 {
                self.flags = flags;
                return Ok(());
            }
        }
    }

    /// Returns whether there were so many bytes.
    fn append(&mut self, bytes: usize) -> Result<bool> {
        Ok((&mut self.source)
            .take(bytes as u64)
            .read_to_end(&mut self.set)?
            == bytes)
    }
}

impl<S: Read + Send> Packets for Stream<S> {
    fn decode_next(&mut self, planes: &mut Vec<Vec<f32>>) -> Result<bool> {
        if self.set.is_empty() {
            return Ok(false);
        }
        let decoded = decode(&self.set)?;
        let full_scale = 128.0 * 256f32.powi((self.flags & BYTES_PER_SAMPLE_MASK) as i32);
        let to_float = |&sample: &i32| match self.flags & FLOAT {
            0 => sample as f32 / full_scale,
            _ => f32::from_bits(sample as u32),
        };
        planes.resize_with(decoded.channels, Vec::new);
        for (channel, plane) in planes.iter_mut().enumerate() {
            let samples = decoded
                .samples
                .iter()
                .skip(channel)
                .step_by(decoded.channels);
            plane.clear();
            plane.extend(samples.map(to_float));
        }
        self.read_set()?;
        Ok(true)
    }

    fn is_cut_short(&self) -> bool {
        self.is_cut_short
    }
}

fn decode(set: &[u8]) -> Result<wavpack::DecodedStream, Fault> {
    match wavpack::decode_multichannel_stream_muted_bounded(set, MAX_SET_SAMPLES) {
        Ok((decoded, true)) => Ok(decoded),
        Ok((_, false)) => Err(Fault::damaged("a block fails its checksum")),
        Err(error) => Err(Fault::damaged(error)),
    }
}

fn word(bytes: &[u8], offset: usize) -> Option<u32> {
    field(bytes, offset).map(u32::from_le_bytes)
}

/// The encoder keeps the header of the WAV file that it packed, with all that it declared.
fn original_header(set: &[u8]) -> Option<Header> {
    const IS_LARGE: u8 = 0x80;
    let mut rest = set.get(BLOCK_HEADER_BYTES..word(set, 4)? as usize + 8)?;
    loop {
        let id = *rest.split_off_first()?;
        let size = rest.split_off(..if id & IS_LARGE == 0 { 1 } else { 3 })?;
        let words = (size.iter()).rfold(0, |sum, &byte| sum << 8 | usize::from(byte));
        let content = rest.split_off(..2 * words)?;
        if id & 0x3F == RIFF_HEADER_ID {
            let (header, ..) = wav::parse(&mut Cursor::new(content), Container::Wav).ok()?;
            return Some(header);
        }
    }
}
