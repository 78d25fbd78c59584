//! What ffprobe finds in a file.

use std::path::Path;

use anyhow::{Context, Result};
use auricle::reading::Fault;
use serde::Deserialize;

use super::ffmpeg::{self, NotInstalled};

/// ffmpeg's names for layouts of loudspeakers, and their masks.
const LAYOUTS: [(&str, u32); 9] = [
    ("quad", 0x33),
    ("4.0", 0x107),
    ("5.0", 0x37),
    ("5.0(side)", 0x607),
    ("5.1", 0x3F),
    ("5.1(side)", 0x60F),
    ("6.1", 0x70F),
    ("7.0", 0x637),
    ("7.1", 0x63F),
];

/// ffprobe gives most numbers as text.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Probe {
    pub streams: Vec<Track>,
    format: Timed,
    frames: Vec<Timed>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Timed {
    #[serde(alias = "best_effort_timestamp_time")]
    start_time: String,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Track {
    pub index: usize,
    pub codec_type: String,
    pub codec_name: String,
    pub channels: usize,
    pub channel_layout: String,
    pub sample_rate: String,
    pub duration: String,
    disposition: Disposition,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Disposition {
    attached_pic: u8,
}

impl Probe {
    pub fn of(demuxer: &str, path: &Path) -> Result<Self> {
        Self::ask(demuxer, path, &["-show_streams"])
    }

    /// How long after the start of the file a track's first sample is heard.
    pub fn delay_s(demuxer: &str, path: &Path, stream_index: usize) -> Result<f64> {
        let entries = "format=start_time:frame=best_effort_timestamp_time";
        let index = stream_index.to_string();
        let question = [
            "-select_streams",
            &index,
            "-read_intervals",
            "%+#64",
            "-show_entries",
            entries,
        ];
        let probe = Self::ask(demuxer, path, &question)?;
        let seconds = |timed: &Timed| timed.start_time.parse::<f64>().ok();
        let start_s = seconds(&probe.format).unwrap_or(0.0);
        Ok(probe.frames.first().and_then(seconds).unwrap_or(start_s) - start_s)
    }

    fn ask(demuxer: &str, path: &Path, question: &[&str]) -> Result<Self> {
        let mut command = ffmpeg::reading("ffprobe", demuxer, path);
        let answer = match ffmpeg::run(command.args(["-of", "json"]).args(question)) {
            Err(error) if !error.is::<NotInstalled>() => Err(Fault::damaged(error).into()),
            answer => answer,
        }?;
        serde_json::from_str(&String::from_utf8_lossy(&answer))
            .context("ffprobe's answer is not understood; install ffmpeg 5.1 or later")
    }

    /// Cover art is none.
    pub fn has_picture(&self) -> bool {
        (self.streams.iter()).any(|it| it.codec_type == "video" && it.disposition.attached_pic == 0)
    }
}

impl Track {
    pub fn speaker_mask(&self) -> Option<u32> {
        let layout = LAYOUTS
            .iter()
            .find(|(name, _)| *name == self.channel_layout);
        layout.map(|&(_, mask)| mask)
    }

    /// ffmpeg calls mapping families 2 and 3 "ambisonic".
    pub fn is_ambisonic_opus(&self) -> bool {
        self.codec_name == "opus" && self.channel_layout.starts_with("ambisonic")
    }

    pub fn has_lfe_coding(&self) -> bool {
        let is_lossy = ["aac", "ac3", "eac3", "opus", "vorbis"].contains(&&*self.codec_name);
        is_lossy && self.speaker_mask().is_some_and(|mask| mask & 0x8 != 0)
    }
}
