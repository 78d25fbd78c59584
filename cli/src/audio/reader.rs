//! Reading any supported audio file, whatever its name.

use std::io::Cursor;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use auricle::Normalisation;
use auricle::reading::chunks::Flaw;
use auricle::reading::{Fault, pcm};
use symphonia::core::io::MediaSource;

use super::header::{Container, Header, Mark};
use super::{BLOCK_FRAMES, aiff, caf, compressed, packets, sniff, wav};
use crate::console;

/// An audio file, read from start to end. Its errors name the file.
pub struct Reader {
    path: PathBuf,
    header: Header,
    stream: Stream,
    position_frames: u64,
    prints_warnings: bool,
}

enum Stream {
    Pcm(pcm::Stream<Box<dyn MediaSource>>),
    Compressed(packets::Stream),
}

impl Reader {
    /// Opens a file. If it is not as long as it says, a warning is printed.
    pub fn open(path: &Path) -> Result<Self> {
        Self::new(path, open_file(path)?, true)
    }

    /// Opens the same file again from its start, without repeating its warnings.
    pub fn reopen(&self) -> Result<Self> {
        Self::new(&self.path, open_file(&self.path)?, false)
    }

    /// Reads a file that is in memory, and prints nothing.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self> {
        Self::new(
            Path::new(name),
            Box::new(Cursor::new(bytes.to_vec())),
            false,
        )
    }

    fn new(path: &Path, source: Box<dyn MediaSource>, prints_warnings: bool) -> Result<Self> {
        let (mut header, stream, warning) = parse(source).map_err(|error| explain(error, path))?;
        if (path.extension()).is_some_and(|it| it.eq_ignore_ascii_case("amb")) {
            header.mark.get_or_insert(Mark::AmbName);
        }
        let reader = Self {
            path: path.to_owned(),
            header,
            stream,
            position_frames: 0,
            prints_warnings,
        };
        if let Some(warning) = warning {
            reader.warn(warning);
        }
        Ok(reader)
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

    /// The normalisation that the file declares.
    pub fn declared_normalisation(&self) -> Option<Normalisation> {
        self.header.mark.as_ref().map(Mark::normalisation)
    }

    /// Makes `block` the next `max_frames` frames, one `Vec` per channel, and returns how many
    /// there are: fewer only at the end of the file, and then 0.
    pub fn read(&mut self, block: &mut Vec<Vec<f32>>, max_frames: usize) -> Result<usize> {
        block.resize_with(self.header.channels, Vec::new);
        let frames = match &mut self.stream {
            Stream::Pcm(stream) => stream.read(block, max_frames).map_err(Into::into),
            Stream::Compressed(stream) => stream.read(block, max_frames),
        }
        .map_err(|error| explain(error, &self.path))?;
        self.position_frames += frames as u64;
        if frames < max_frames && self.has_lost_frames() {
            let seconds = self.position_frames as f64 / self.sample_rate_hz();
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
        let Stream::Pcm(stream) = &mut self.stream else {
            return Ok(false);
        };
        self.position_frames += frames.min(stream.frames_left());
        (stream.skip(frames)).map_err(|error| explain(error.into(), &self.path))?;
        Ok(true)
    }

    /// At the end of a compressed file, whose demultiplexer passes over what fails its checksum.
    fn has_lost_frames(&self) -> bool {
        matches!(&self.stream, Stream::Compressed(stream) if stream.packets.is_cut_short())
            || self.position_frames < self.header.frames.unwrap_or(0)
    }

    fn warn(&self, warning: impl std::fmt::Display) {
        if self.prints_warnings {
            console::warn(format_args!("{}: {warning}", self.path.display()));
        }
    }
}

fn open_file(path: &Path) -> Result<Box<dyn MediaSource>> {
    ensure!(
        !path.is_dir(),
        "{} is a folder; name the audio files in it",
        path.display()
    );
    let file = auricle::reading::open_file(path);
    Ok(Box::new(file.with_context(|| {
        format!("cannot open {}", path.display())
    })?))
}

fn parse(mut source: Box<dyn MediaSource>) -> Result<(Header, Stream, Option<Flaw>)> {
    let container = sniff::container(&mut source)?;
    let (header, format, data) = match container {
        Container::Wav | Container::Rf64 | Container::Bw64 | Container::W64 => {
            wav::parse(&mut source, container)?
        }
        Container::Caf => caf::parse(&mut source)?,
        Container::Aiff => aiff::parse(&mut source)?,
        Container::Flac | Container::Ogg => {
            let (header, packets) = compressed::Stream::open(source, container)?;
            let stream = packets::Stream::new(packets, header.channels);
            return Ok((header, Stream::Compressed(stream), None));
        }
    };
    let stream = pcm::Stream::new(source, format, data)?;
    Ok((header, Stream::Pcm(stream), data.flaw))
}

/// Names the file and, for a format that we do not read, gives the command that converts it.
fn explain(error: anyhow::Error, path: &Path) -> anyhow::Error {
    let Some(fault @ Fault::Unsupported(_)) = error.downcast_ref() else {
        return error.context(path.display().to_string());
    };
    let mut converted = path.with_extension("wav");
    if converted.exists() {
        converted = path.with_extension("converted.wav");
    }
    anyhow!(
        "{}: {fault}; convert it first:\n  \
         ffmpeg -i {} -vn -c:a pcm_f32le -rf64 auto {}",
        path.display(),
        shell_word(path),
        shell_word(&converted)
    )
}

/// A path as it must be typed.
fn shell_word(path: &Path) -> String {
    let text = path.to_string_lossy();
    if (text.chars()).all(|letter| letter.is_alphanumeric() || "/._-".contains(letter)) {
        text.into_owned()
    } else if cfg!(windows) {
        format!("\"{text}\"")
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}
