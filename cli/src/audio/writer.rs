//! Writing WAV, RF64 and CAF.

use std::io::{self, Seek, Write};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use auricle::Normalisation;

use super::video::{Muxer, Picture, muxer_for};
use super::{caf, wav};
use crate::console;
use crate::output::{AtomicFile, cannot_write};

/// Bytes gathered for each call to the system.
const WRITE_BYTES: usize = 256 << 10;

/// How samples are written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, clap::ValueEnum)]
pub enum SampleFormat {
    /// 32-bit float
    #[default]
    F32,
    /// 24-bit integer
    S24,
    /// 16-bit integer, dithered
    S16,
}

impl SampleFormat {
    pub(super) fn bytes(self) -> usize {
        match self {
            Self::F32 => 4,
            Self::S24 => 3,
            Self::S16 => 2,
        }
    }
}

/// The shape of a file to be written.
#[derive(Debug, Clone, Copy)]
pub struct Spec {
    pub channels: usize,
    pub sample_rate_hz: f64,
    pub format: SampleFormat,
    /// What to mark the file as, if it is ambisonic.
    pub normalisation: Option<Normalisation>,
}

impl Spec {
    pub(super) fn frame_bytes(self) -> usize {
        self.channels * self.format.bytes()
    }

    /// Whether the channels are whole orders and nothing else.
    pub(super) fn is_full_set(self) -> bool {
        self.channels.isqrt().pow(2) == self.channels
    }
}

/// An audio file being written. It takes its name only on [`finish`](Self::finish).
pub struct Writer {
    file: AtomicFile,
    spec: Spec,
    is_caf: bool,
    /// The video that the sound goes into, once it is whole.
    video: Option<(Picture, Muxer)>,
    gain_db: f64,
    frames: u64,
    peak: f32,
    non_finite_samples: u64,
    dither: Dither,
    interleaved: Vec<f32>,
    unwritten: Vec<u8>,
}

impl Writer {
    /// Starts a CAF file if the name ends in `.caf`, and otherwise a WAV file.
    pub fn create(path: &Path, spec: Spec, gain_db: f64) -> Result<Self> {
        let is_caf = names_caf(path, spec).with_context(|| cannot_write(path))?;
        Self::start(path, spec, gain_db, is_caf, None)
    }

    /// The same, but if there is a picture and the name is a video's, that picture with this sound.
    pub fn create_over(
        picture: Option<Picture>,
        path: &Path,
        spec: Spec,
        gain_db: f64,
    ) -> Result<Self> {
        match picture.zip(muxer_for(path)) {
            None => Self::create(path, spec, gain_db),
            video => Self::start(path, spec, gain_db, false, video),
        }
    }

    fn start(
        path: &Path,
        spec: Spec,
        gain_db: f64,
        is_caf: bool,
        video: Option<(Picture, Muxer)>,
    ) -> Result<Self> {
        let mut file = AtomicFile::create(path)?;
        ensure!(
            file.rewind().is_ok(),
            "{}: it is a pipe or a terminal; give the name of a file",
            cannot_write(path)
        );
        let mut writer = Self {
            file,
            spec,
            is_caf,
            video,
            gain_db,
            frames: 0,
            peak: 0.0,
            non_finite_samples: 0,
            dither: Dither::new(),
            interleaved: Vec::new(),
            unwritten: Vec::new(),
        };
        writer.unwritten = writer.header();
        Ok(writer)
    }

    /// Appends one slice per channel, all of one length.
    pub fn write(&mut self, block: &[impl AsRef<[f32]>]) -> Result<()> {
        assert_eq!(block.len(), self.spec.channels, "one slice per channel");
        let frames = block[0].as_ref().len();
        let gain = 10f64.powf(self.gain_db / 20.0) as f32;
        self.interleaved.resize(frames * block.len(), 0.0);
        for (channel, plane) in block.iter().enumerate() {
            assert_eq!(plane.as_ref().len(), frames, "channels of one length");
            let output = self.interleaved.chunks_exact_mut(block.len());
            for (frame, sample) in output.zip(plane.as_ref()) {
                frame[channel] = gain * sample;
            }
        }
        self.measure_peak();
        self.encode();
        self.frames += frames as u64;
        if self.unwritten.len() >= WRITE_BYTES {
            (self.file.write_all(&self.unwritten)).map_err(|error| self.explain(error))?;
            self.unwritten.clear();
        }
        Ok(())
    }

    /// Completes the file, gives it its name, and reports its peak.
    pub fn finish(mut self) -> Result<()> {
        self.complete().map_err(|error| self.explain(error))?;
        let (summary, warnings) = (self.summary(), self.warnings());
        match &self.video {
            Some((picture, muxer)) => picture.write_with(&self.file, muxer)?,
            None => self.file.commit()?,
        }
        console::note(summary);
        warnings.into_iter().for_each(console::warn);
        Ok(())
    }

    fn header(&self) -> Vec<u8> {
        let header = if self.is_caf {
            caf::header
        } else {
            wav::header
        };
        header(self.spec, self.frames)
    }

    fn complete(&mut self) -> io::Result<()> {
        if !self.is_caf && self.frames * self.spec.frame_bytes() as u64 % 2 == 1 {
            self.unwritten.push(0);
        }
        self.file.write_all(&self.unwritten)?;
        self.file.rewind()?;
        self.file.write_all(&self.header())
    }

    /// Also silences NaN and infinity.
    fn measure_peak(&mut self) {
        // Magnitudes order as their bits do, with NaN on top, and integer maxima vectorise.
        let peak_of = |samples: &[f32]| {
            let bits = samples.iter().map(|sample| sample.abs().to_bits() as i32);
            f32::from_bits(bits.fold(0, i32::max) as u32)
        };
        let mut peak = peak_of(&self.interleaved);
        if !peak.is_finite() {
            for sample in self.interleaved.iter_mut().filter(|it| !it.is_finite()) {
                *sample = 0.0;
                self.non_finite_samples += 1;
            }
            peak = peak_of(&self.interleaved);
        }
        self.peak = self.peak.max(peak);
    }

    fn encode(&mut self) {
        let (samples, bytes) = (&self.interleaved, &mut self.unwritten);
        match self.spec.format {
            SampleFormat::F32 => append(bytes, samples, f32::to_le_bytes),
            SampleFormat::S24 => append(bytes, samples, |sample| {
                let [low, middle, high, _] = quantise(sample, 24, 0.0).to_le_bytes();
                [low, middle, high]
            }),
            SampleFormat::S16 => append(bytes, samples, |sample| {
                (quantise(sample, 16, self.dither.next_steps()) as i16).to_le_bytes()
            }),
        }
    }

    fn peak_db(&self) -> f64 {
        20.0 * f64::from(self.peak).log10()
    }

    fn summary(&self) -> String {
        let channels = match (self.spec.channels, self.spec.normalisation) {
            (1, _) => "1 channel".to_owned(),
            (2, _) if self.video.is_some() => "the picture with stereo".to_owned(),
            (2, _) => "stereo".to_owned(),
            (count, Some(normalisation)) => format!("{count} channels of {normalisation}"),
            (count, None) => format!("{count} channels"),
        };
        let seconds = self.frames as f64 / self.spec.sample_rate_hz;
        let length = if seconds < 0.1 {
            format!("{} frames", self.frames)
        } else {
            format!("{seconds:.2} s")
        };
        let peak = if self.peak > 0.0 {
            format!("{:+.1} dBFS", self.peak_db())
        } else {
            "none: it is silent".to_owned()
        };
        let (path, rate_hz) = (self.file.path().display(), self.spec.sample_rate_hz);
        format!("Wrote {path}: {channels}, {length} at {rate_hz} Hz, peak {peak}")
    }

    fn warnings(&self) -> Vec<String> {
        let path = self.file.path().display();
        let mut warnings = Vec::new();
        if self.peak > 1.0 {
            let harm = match self.spec.format {
                SampleFormat::F32 => "is over full scale, and will clip when played",
                _ => "is clipped",
            };
            // Rounded down, with room for dither.
            let safe_db = ((self.gain_db - self.peak_db() - 0.01) * 10.0).floor() / 10.0;
            warnings.push(format!(
                "{path} {harm}; avoid that with --gain {safe_db:.1}"
            ));
        }
        if self.non_finite_samples > 0 {
            let count = self.non_finite_samples;
            warnings.push(format!(
                "{path}: {count} NaN or infinite samples were written as silence"
            ));
        }
        warnings
    }

    fn explain(&self, error: io::Error) -> anyhow::Error {
        use io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
        let remedy = match error.kind() {
            StorageFull | QuotaExceeded | FileTooLarge => "; make room, or write to another disk",
            _ => "",
        };
        anyhow::anyhow!("{}: {error}{remedy}", cannot_write(self.file.path()))
    }
}

/// Whether the name asks for CAF. A name that promises what will not be written is refused.
fn names_caf(path: &Path, spec: Spec) -> Result<bool> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    match extension.to_str().unwrap_or_default() {
        "caf" => Ok(true),
        "amb" if spec.normalisation != Some(Normalisation::Fuma) => {
            bail!("an .amb file holds FuMa, and this is not; end the name in .wav or .caf")
        }
        _ if muxer_for(path).is_some() => {
            bail!(
                "only `render` writes a video, and only from a video; end the name in .wav or .caf"
            )
        }
        "aac" | "aif" | "aifc" | "aiff" | "flac" | "m4a" | "mp3" | "oga" | "ogg" | "opus"
        | "sofa" | "w64" | "webm" | "wv" => {
            bail!("only WAV and CAF are written; end the name in .wav or .caf")
        }
        _ => Ok(false),
    }
}

fn append<const BYTES: usize>(
    bytes: &mut Vec<u8>,
    samples: &[f32],
    mut encode: impl FnMut(f32) -> [u8; BYTES],
) {
    let start = bytes.len();
    bytes.resize(start + BYTES * samples.len(), 0);
    for (slot, &sample) in bytes[start..].as_chunks_mut().0.iter_mut().zip(samples) {
        *slot = encode(sample);
    }
}

/// The nearest integer of so many bits, clipped.
fn quantise(sample: f32, bits: u32, dither_steps: f64) -> i32 {
    let full_scale = 1 << (bits - 1);
    // Shifted to be positive, so that the cast rounds down without a call to the maths library.
    let shifted = (f64::from(sample) + 1.0) * f64::from(full_scale) + dither_steps + 0.5;
    (shifted as i32).clamp(0, 2 * full_scale - 1) - full_scale
}

/// Triangular noise of one step either way. Its seed is fixed, so that output is repeatable.
struct Dither(fastrand::Rng);

impl Dither {
    fn new() -> Self {
        Self(fastrand::Rng::with_seed(1))
    }

    fn next_steps(&mut self) -> f64 {
        self.0.f64() - self.0.f64()
    }
}
