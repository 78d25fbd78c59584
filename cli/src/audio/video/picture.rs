//! Keeping a video's picture, and replacing its sound.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};

use super::ffmpeg::{self, file_argument};
use super::probe::Probe;
use crate::output::{AtomicFile, cannot_write};

/// The picture of a video that is being read.
#[derive(Debug, Clone)]
pub struct Picture {
    path: PathBuf,
    demuxer: &'static str,
    /// ffmpeg's index of the sound that is read.
    sound_index: usize,
}

/// ffmpeg's name for a container.
pub(in crate::audio) type Muxer = &'static str;

/// The container that a name asks for, if it is one of video.
pub(in crate::audio) fn muxer_for(path: &Path) -> Option<Muxer> {
    match path.extension()?.to_ascii_lowercase().to_str()? {
        "mp4" => Some("mp4"),
        "mov" => Some("mov"),
        "mkv" => Some("matroska"),
        _ => None,
    }
}

impl Picture {
    pub(super) fn new(path: &Path, demuxer: &'static str, sound_index: usize) -> Self {
        Self {
            path: path.to_owned(),
            demuxer,
            sound_index,
        }
    }

    /// Writes the picture, copied as it is, with the sound of an unfinished WAV file, under the
    /// name that that file would have taken.
    pub(in crate::audio) fn write_with(&self, sound: &AtomicFile, muxer: Muxer) -> Result<()> {
        let output = AtomicFile::create(sound.path())?;
        let (wav, video) =
            (sound.temporary_path().zip(output.temporary_path())).with_context(|| {
                format!(
                    "{}: it is a device; give the name of a file",
                    cannot_write(sound.path())
                )
            })?;
        let delay_s = Probe::delay_s(self.demuxer, &self.path, self.sound_index)?;
        let mut command = ffmpeg::reading("ffmpeg", self.demuxer, &self.path);
        command.args(["-itsoffset", &format!("{delay_s:.6}"), "-f", "wav", "-i"]);
        command.arg(file_argument(wav));
        command.args(["-nostdin", "-map", "0:V", "-map", "1:a", "-c", "copy"]);
        // MP4 has no PCM that players know. A late start becomes silence, which every player keeps.
        if muxer == "mp4" {
            command.args([
                "-c:a",
                "aac",
                "-b:a",
                "320k",
                "-af",
                "aresample=async=1:first_pts=0",
            ]);
        }
        // Without this, the box that marks a picture as spherical is dropped.
        command.args(["-strict", "unofficial", "-f", muxer, "-y"]);
        ffmpeg::run(command.arg(file_argument(video))).map_err(|error| {
            let start = cannot_write(sound.path());
            anyhow!("{start}: {error}; .mkv takes any picture, and .wav the sound alone")
        })?;
        output.commit()
    }
}
