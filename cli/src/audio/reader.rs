//! Reading any supported audio file, whatever its name.

use std::fmt::Display;
use std::io::Cursor;
use std::path::{Path, PathBuf};

use anyhow::Result;
use auricle::Normalisation;
use symphonia::core::io::MediaSource;

use super::header::{Container, Header, Mark};
use super::open::{self, Origin, Samples, explain};
use super::video::Picture;
use super::{BLOCK_FRAMES, join};
use crate::console;

/// An audio file, or several side by side, read from start to end. Its errors name the file.
pub struct Reader {
    path: PathBuf,
    track: Option<usize>,
    header: Header,
    stream: Stream,
    picture: Option<Picture>,
    position_frames: u64,
    prints_warnings: bool,
}

enum Stream {
    One(Samples),
    Joined(Vec<Reader>),
}

impl Reader {
    /// Opens a file. If it is not as long as it says, a warning is printed.
    pub fn open(path: &Path) -> Result<Self> {
        Self::open_track(path, None)
    }

    pub(super) fn open_track(path: &Path, track: Option<usize>) -> Result<Self> {
        Self::new(path, open::file(path)?, Origin::File(track), true)
    }

    /// Opens the same file again from its start, without repeating its warnings.
    pub fn reopen(&self) -> Result<Self> {
        match &self.stream {
            Stream::Joined(parts) => {
                Self::join(parts.iter().map(Self::reopen).collect::<Result<_>>()?)
            }
            Stream::One(_) => Self::new(
                &self.path,
                open::file(&self.path)?,
                Origin::File(self.track),
                false,
            ),
        }
    }

    /// Reads a file that is in memory, and prints nothing.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self> {
        let source = Box::new(Cursor::new(bytes.to_vec()));
        Self::new(Path::new(name), source, Origin::Memory, false)
    }

    fn new(
        path: &Path,
        source: Box<dyn MediaSource>,
        origin: Origin,
        prints_warnings: bool,
    ) -> Result<Self> {
        let opened = open::open(path, source, origin).map_err(|error| explain(error, path))?;
        if let Some(note) = opened.note.filter(|_| prints_warnings) {
            console::note(format_args!("{}: {note}", path.display()));
        }
        let reader = Self {
            path: path.to_owned(),
            track: match origin {
                Origin::File(track) => track,
                Origin::Memory => None,
            },
            header: opened.header,
            stream: Stream::One(opened.samples),
            picture: opened.picture,
            position_frames: 0,
            prints_warnings,
        };
        if let Some(warning) = opened.warning {
            reader.warn(warning);
        }
        Ok(reader)
    }

    /// The channels of each part in turn, under the name and the picture of the first.
    pub(super) fn join(parts: Vec<Self>) -> Result<Self> {
        let headers: Vec<_> = parts.iter().map(|it| (it.path(), it.header())).collect();
        let (header, warning) = join::header(&headers)?;
        let prints_warnings = parts[0].prints_warnings;
        warning
            .into_iter()
            .filter(|_| prints_warnings)
            .for_each(console::warn);
        Ok(Self {
            path: parts[0].path.clone(),
            track: None,
            header,
            picture: parts[0].picture(),
            position_frames: 0,
            prints_warnings,
            stream: Stream::Joined(parts),
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn header(&self) -> &Header {
        &self.header
    }

    pub fn channels(&self) -> usize {
        self.header.channels
    }

    pub fn sample_rate_hz(&self) -> f64 {
        self.header.sample_rate_hz
    }

    /// The length, for progress bars. Never allocate by it: a compressed file may be wrong.
    pub fn frames(&self) -> Option<u64> {
        self.header.frames
    }

    /// As sure as [`frames`](Self::frames).
    pub fn duration_s(&self) -> Option<f64> {
        Some(self.frames()? as f64 / self.sample_rate_hz())
    }

    /// The normalisation that the file declares.
    pub fn declared_normalisation(&self) -> Option<Normalisation> {
        self.header.mark.as_ref().map(Mark::normalisation)
    }

    /// The picture, if this is a video.
    pub fn picture(&self) -> Option<Picture> {
        self.picture.clone()
    }

    /// Makes `block` the next `max_frames` frames, one `Vec` per channel, and returns how many
    /// there are: fewer only at the end of the file, and then 0.
    pub fn read(&mut self, block: &mut Vec<Vec<f32>>, max_frames: usize) -> Result<usize> {
        block.resize_with(self.header.channels, Vec::new);
        self.read_planes(block, max_frames)
    }

    fn read_planes(&mut self, planes: &mut [Vec<f32>], max_frames: usize) -> Result<usize> {
        let frames = match &mut self.stream {
            Stream::One(Samples::Pcm(stream)) => {
                stream.read(planes, max_frames).map_err(Into::into)
            }
            Stream::One(Samples::Decoded(stream)) => stream.read(planes, max_frames),
            Stream::Joined(parts) => return read_side_by_side(parts, planes, max_frames),
        }
        .map_err(|error| explain(error, &self.path))?;
        self.position_frames += frames as u64;
        if frames < max_frames && self.has_lost_frames() {
            let seconds = self.position_s();
            self.warn(format_args!(
                "it is damaged or cut short; only {seconds:.2} s could be read"
            ));
            self.prints_warnings = false;
        }
        Ok(frames)
    }

    /// Reads all that is left. Only for files that are short by nature, such as responses.
    pub fn read_to_end(&mut self) -> Result<Vec<Vec<f32>>> {
        let mut whole = vec![Vec::new(); self.header.channels];
        let mut block = Vec::new();
        while self.read(&mut block, BLOCK_FRAMES)? > 0 {
            for (whole, block) in whole.iter_mut().zip(&block) {
                whole.extend_from_slice(block);
            }
        }
        Ok(whole)
    }

    /// Moves on by so many frames, or to the end, if that can be done without decoding them.
    pub fn try_skip(&mut self, frames: u64) -> Result<bool> {
        let is_pcm = |part: &Self| matches!(part.stream, Stream::One(Samples::Pcm(_)));
        match &mut self.stream {
            Stream::One(Samples::Pcm(stream)) => {
                self.position_frames += frames.min(stream.frames_left());
                (stream.skip(frames)).map_err(|error| explain(error.into(), &self.path))?;
            }
            Stream::Joined(parts) if parts.iter().all(is_pcm) => {
                for part in parts {
                    part.try_skip(frames)?;
                }
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn position_s(&self) -> f64 {
        self.position_frames as f64 / self.sample_rate_hz()
    }

    /// At the end of a compressed file, whose demultiplexer passes over what fails its checksum.
    fn has_lost_frames(&self) -> bool {
        // A video's length may count what its codec needs before the first sample.
        let slack_frames = match self.header.container {
            Container::Mp4 | Container::Matroska => 8192,
            _ => 0,
        };
        matches!(&self.stream, Stream::One(Samples::Decoded(it)) if it.packets.is_cut_short())
            || self.position_frames + slack_frames < self.header.frames.unwrap_or(0)
    }

    fn warn(&self, warning: impl Display) {
        if self.prints_warnings {
            console::warn(format_args!("{}: {warning}", self.path.display()));
        }
    }
}

/// A part that ends before the others goes on as silence.
fn read_side_by_side(
    parts: &mut [Reader],
    planes: &mut [Vec<f32>],
    max_frames: usize,
) -> Result<usize> {
    let (mut counts, mut first) = (Vec::new(), 0);
    for part in parts.iter_mut() {
        let own = &mut planes[first..][..part.channels()];
        first += own.len();
        counts.push(part.read_planes(own, max_frames)?);
    }
    let longest = (0..parts.len()).max_by_key(|&it| counts[it]).unwrap_or(0);
    let (frames, other) = (counts[longest], parts[longest].path.clone());
    for (part, _) in parts
        .iter_mut()
        .zip(counts)
        .filter(|&(_, count)| count < frames)
    {
        part.warn(format_args!(
            "it is shorter than {}, and ends after {} frames ({:.2} s); the rest is taken as silence",
            other.display(),
            part.position_frames,
            part.position_s()
        ));
        part.prints_warnings = false;
    }
    planes
        .iter_mut()
        .for_each(|plane| plane.resize(frames, 0.0));
    Ok(frames)
}
