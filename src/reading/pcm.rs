//! Uncompressed samples: from interleaved bytes to planes of `f32`.

use std::fmt;
use std::io::{self, Read, Seek, SeekFrom};

use super::chunks::Data;

/// Bytes per call to the system: few calls, and still within the second-level cache.
const READ_BYTES: usize = 256 << 10;
/// Bytes de-interleaved at a time, so that every channel's pass hits the first-level cache.
const TILE_BYTES: usize = 16 << 10;

/// The type of a stored sample.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sample {
    U8,
    I8,
    I16,
    I24,
    I32,
    F32,
    F64,
}

impl Sample {
    /// The signed or floating-point type of that size.
    pub fn of_size(bytes: usize, is_float: bool) -> Option<Self> {
        match (bytes, is_float) {
            (1, false) => Some(Self::I8),
            (2, false) => Some(Self::I16),
            (3, false) => Some(Self::I24),
            (4, false) => Some(Self::I32),
            (4, true) => Some(Self::F32),
            (8, true) => Some(Self::F64),
            _ => None,
        }
    }

    fn bytes(self) -> usize {
        match self {
            Self::U8 | Self::I8 => 1,
            Self::I16 => 2,
            Self::I24 => 3,
            Self::I32 | Self::F32 => 4,
            Self::F64 => 8,
        }
    }
}

impl fmt::Display for Sample {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = match self {
            Self::F32 | Self::F64 => "float",
            _ => "integer",
        };
        write!(formatter, "{}-bit {kind}", 8 * self.bytes())
    }
}

/// How the frames of an uncompressed file are stored.
#[derive(Debug, Clone, Copy)]
pub struct Format {
    pub channels: usize,
    pub sample_rate_hz: f64,
    pub sample: Sample,
    pub is_big_endian: bool,
}

impl Format {
    pub fn frame_bytes(self) -> usize {
        self.channels * self.sample.bytes()
    }

    /// Converts whole frames into `planes`, from frame `first` on.
    pub fn deinterleave(self, bytes: &[u8], planes: &mut [Vec<f32>], first: usize) {
        // Integers are aligned to the top of 32 bits, so that one scale serves them all.
        let int = |bytes: [u8; 4]| i32::from_be_bytes(bytes) as f32 / 2_147_483_648.0;
        let tile = Tile {
            bytes,
            planes,
            first,
        };
        match (self.sample, self.is_big_endian) {
            (Sample::U8, _) => tile.convert(|[a]| int([a ^ 0x80, 0, 0, 0])),
            (Sample::I8, _) => tile.convert(|[a]| int([a, 0, 0, 0])),
            (Sample::I16, true) => tile.convert(|b| f32::from(i16::from_be_bytes(b)) / 32_768.0),
            (Sample::I16, false) => tile.convert(|b| f32::from(i16::from_le_bytes(b)) / 32_768.0),
            (Sample::I24, true) => tile.convert(|[a, b, c]| int([a, b, c, 0])),
            (Sample::I24, false) => tile.convert(|[c, b, a]| int([a, b, c, 0])),
            (Sample::I32, true) => tile.convert(int),
            (Sample::I32, false) => tile.convert(|[d, c, b, a]| int([a, b, c, d])),
            (Sample::F32, true) => tile.convert(f32::from_be_bytes),
            (Sample::F32, false) => tile.convert(f32::from_le_bytes),
            (Sample::F64, true) => tile.convert(|b| f64::from_be_bytes(b) as f32),
            (Sample::F64, false) => tile.convert(|b| f64::from_le_bytes(b) as f32),
        }
    }
}

struct Tile<'a> {
    bytes: &'a [u8],
    planes: &'a mut [Vec<f32>],
    first: usize,
}

impl Tile<'_> {
    /// Compiled once per sample type, so that the inner loop decides nothing.
    fn convert<const BYTES: usize>(self, to_float: impl Fn([u8; BYTES]) -> f32) {
        let (samples, _) = self.bytes.as_chunks::<BYTES>();
        let channels = self.planes.len();
        for (channel, plane) in self.planes.iter_mut().enumerate() {
            let frames = samples.chunks_exact(channels);
            for (output, frame) in plane[self.first..].iter_mut().zip(frames) {
                *output = to_float(frame[channel]);
            }
        }
    }
}

/// The samples of an uncompressed file.
pub struct Stream<S> {
    source: S,
    format: Format,
    frames_left: u64,
    bytes: Vec<u8>,
}

impl<S: Read + Seek> Stream<S> {
    pub fn new(mut source: S, format: Format, data: Data) -> io::Result<Self> {
        source.seek(SeekFrom::Start(data.start))?;
        Ok(Self {
            source,
            format,
            frames_left: data.bytes / format.frame_bytes() as u64,
            bytes: Vec::new(),
        })
    }

    pub fn frames_left(&self) -> u64 {
        self.frames_left
    }

    /// Replaces the content of `planes`, of which there is one per channel.
    pub fn read(&mut self, planes: &mut [Vec<f32>], max_frames: usize) -> io::Result<usize> {
        let frames = self.frames_left.min(max_frames as u64) as usize;
        for plane in planes.iter_mut() {
            plane.resize(frames, 0.0);
        }
        let frame_bytes = self.format.frame_bytes();
        // At least a cache line of each plane.
        let tile_frames = (TILE_BYTES / frame_bytes).max(16);
        let read_frames = (READ_BYTES / frame_bytes).max(tile_frames);
        for first in (0..frames).step_by(read_frames) {
            self.bytes
                .resize(read_frames.min(frames - first) * frame_bytes, 0);
            self.source.read_exact(&mut self.bytes)?;
            for (index, tile) in self.bytes.chunks(tile_frames * frame_bytes).enumerate() {
                self.format
                    .deinterleave(tile, planes, first + index * tile_frames);
            }
        }
        self.frames_left -= frames as u64;
        Ok(frames)
    }

    /// Moves on by so many frames, or to the end.
    pub fn skip(&mut self, frames: u64) -> io::Result<()> {
        let frames = frames.min(self.frames_left);
        self.frames_left -= frames;
        self.source
            .seek_relative((frames * self.format.frame_bytes() as u64) as i64)
    }
}
