//! Choosing the spatial track of a video, and reading it from ffmpeg.

use std::cmp::Reverse;
use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use auricle::reading::chunks::read_at;
use auricle::reading::pcm::{Format, Sample};
use auricle::reading::{Fault, check_shape};

use super::picture::Picture;
use super::probe::{Probe, Track};
use super::{ffmpeg, sa3d};
use crate::audio::declared::vorbis_order::LFE_CHANNEL;
use crate::audio::header::{Container, Header, Mark};
use crate::audio::packets::Packets;
use crate::audio::tracks::TrackSource;

pub(in crate::audio) struct Opened {
    pub header: Header,
    pub stream: Stream,
    pub picture: Option<Picture>,
    /// Which of several tracks it is.
    pub note: Option<String>,
    pub warning: Option<&'static str>,
}

/// `track` counts the sound tracks from 1.
pub(in crate::audio) fn open(
    path: &Path,
    source: &mut (impl Read + Seek),
    container: Container,
    track: Option<usize>,
) -> Result<Opened> {
    let (demuxer, boxes) = match container {
        Container::Mp4 => ("mov", sa3d::of_tracks(source)?),
        _ => ("matroska", Vec::new()),
    };
    let probe = Probe::of(demuxer, path)?;
    let tracks: Vec<&Track> =
        (probe.streams.iter().filter(|it| it.codec_type == "audio")).collect();
    let box_of = |index: usize| boxes.get(index)?.as_deref();
    let (index, reason) = choose(&tracks, track, |index| box_of(index).is_some())?;
    let track = tracks[index];
    let format = Format {
        channels: track.channels,
        sample_rate_hz: track.sample_rate.parse().unwrap_or(0.0),
        sample: Sample::F32,
        is_big_endian: false,
    };
    check_shape(format.channels, format.sample_rate_hz)?;
    let mut header = header_of(track, container, format);
    let scene = box_of(index).map(|it| sa3d::scene_channels(it, track.channels));
    if let Some(Some(scene)) = &scene {
        header.mark = Some(Mark::Sa3d);
        (header.declared).set_scene(TrackSource::Sa3d, scene, track.channels);
    }
    let mut command = ffmpeg::reading("ffmpeg", demuxer, path);
    command.args(["-nostdin", "-map", &format!("0:{}", track.index)]);
    // A gap in the track's timestamps is filled, so that what follows stays with the picture.
    command.args([
        "-af",
        "aresample=async=1:min_hard_comp=0.02",
        "-ar",
        &track.sample_rate,
    ]);
    command.args(["-c:a", "pcm_f32le", "-f", "f32le", "pipe:1"]);
    Ok(Opened {
        header,
        stream: Stream {
            command,
            running: None,
            format,
            has_complained: false,
        },
        picture: (probe.has_picture()).then(|| Picture::new(path, demuxer, track.index)),
        note: (tracks.len() > 1)
            .then(|| format!("track {} is read, {reason}. {}", index + 1, list(&tracks))),
        warning: (scene == Some(None))
            .then_some("its SA3D box is not valid for the track, and is ignored"),
    })
}

/// A track that is declared spatial; else the widest of whole orders; else the widest.
fn choose(
    tracks: &[&Track],
    wanted: Option<usize>,
    has_sa3d: impl Fn(usize) -> bool,
) -> Result<(usize, &'static str)> {
    let is_spatial = |index: usize| has_sa3d(index) || tracks[index].is_ambisonic_opus();
    let best = (0..tracks.len()).min_by_key(|&index| {
        let channels = tracks[index].channels;
        let is_whole_orders = channels > 1 && channels.isqrt().pow(2) == channels;
        Reverse((is_spatial(index), is_whole_orders, channels))
    });
    match (
        wanted,
        best.context("it has no sound track; give a file that has")?,
    ) {
        (Some(number), _) if (1..=tracks.len()).contains(&number) => {
            Ok((number - 1, "as --track says"))
        }
        (Some(number), _) => bail!("it has no track {number}. {}", list(tracks)),
        (None, best) if is_spatial(best) => Ok((best, "as it is declared spatial")),
        (None, best) => Ok((best, "as its channels fit best")),
    }
}

fn list(tracks: &[&Track]) -> String {
    let each = (1..).zip(tracks).map(|(number, track)| {
        format!(
            "{number} ({} channels, {})",
            track.channels, track.codec_name
        )
    });
    format!("--track takes {}", each.collect::<Vec<_>>().join(" or "))
}

fn header_of(track: &Track, container: Container, format: Format) -> Header {
    let (channels, rate_hz) = (format.channels, format.sample_rate_hz);
    let duration_s = track.duration.parse::<f64>().ok().filter(|&it| it > 0.0);
    let frames = duration_s.map(|duration_s| (duration_s * rate_hz).round() as u64);
    let mut header = Header::new(container, &track.codec_name, channels, rate_hz, frames);
    header.declared.speaker_mask = track.speaker_mask();
    header.declared.lfe_coded_channel = track.has_lfe_coding().then_some(LFE_CHANNEL);
    if track.is_ambisonic_opus() {
        header.declare_ambisonic_opus();
    }
    header
}

/// ffmpeg starts when the first samples are wanted.
pub(in crate::audio) struct Stream {
    command: Command,
    /// With the file that takes its complaints: a second pipe could fill, and stall it.
    running: Option<(Child, File)>,
    format: Format,
    has_complained: bool,
}

impl Packets for Stream {
    fn decode_next(&mut self, planes: &mut Vec<Vec<f32>>) -> Result<bool> {
        const PACKET_FRAMES: usize = 512;
        let (child, log) = match &mut self.running {
            Some(running) => running,
            idle => {
                let log = tempfile::tempfile().context("cannot create a temporary file")?;
                let child = (self
                    .command
                    .stdout(Stdio::piped())
                    .stderr(log.try_clone()?)
                    .spawn())
                .map_err(|error| ffmpeg::cannot_start(&self.command, error))?;
                idle.insert((child, log))
            }
        };
        let (mut bytes, frame_bytes) = (Vec::new(), self.format.frame_bytes());
        let samples = child.stdout.as_mut().context("ffmpeg has no output")?;
        (samples.take((PACKET_FRAMES * frame_bytes) as u64)).read_to_end(&mut bytes)?;
        if bytes.is_empty() {
            let status = child.wait()?;
            let said = read_at(log, 0, 4096)?;
            ensure!(
                status.success(),
                Fault::Damaged(format!("ffmpeg says \"{}\"", ffmpeg::complaint(&said)))
            );
            self.has_complained = !said.is_empty();
            return Ok(false);
        }
        (planes.iter_mut()).for_each(|plane| plane.resize(bytes.len() / frame_bytes, 0.0));
        self.format.deinterleave(&bytes, planes, 0);
        Ok(true)
    }

    fn is_cut_short(&self) -> bool {
        self.has_complained
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        if let Some((child, _)) = &mut self.running {
            // It has ended already, or its samples are no longer wanted.
            let _ = child.kill().and_then(|()| child.wait());
        }
    }
}
