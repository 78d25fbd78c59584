//! What a file says about itself.

use std::fmt;

use auricle::Normalisation;
use auricle::reading::chunks::Data;
use auricle::reading::pcm::Format;

use super::tracks::{Declared, TrackSource};

/// The kinds of file that can be read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Container {
    Wav,
    Rf64,
    Bw64,
    W64,
    Caf,
    Aiff,
    Flac,
    Ogg,
    WavPack,
    /// MOV too.
    Mp4,
    /// WebM too.
    Matroska,
}

impl fmt::Display for Container {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Wav => "WAV",
            Self::Rf64 => "RF64",
            Self::Bw64 => "BW64",
            Self::W64 => "W64",
            Self::Caf => "CAF",
            Self::Aiff => "AIFF",
            Self::Flac => "FLAC",
            Self::Ogg => "Ogg",
            Self::WavPack => "WavPack",
            Self::Mp4 => "MP4",
            Self::Matroska => "Matroska",
        })
    }
}

/// How a file declares its normalisation.
#[derive(Debug, Clone, PartialEq)]
pub enum Mark {
    /// The format GUID of an `.amb` file: FuMa, perhaps of mixed order.
    Amb,
    /// The chunk of an extended ambiX file: SN3D, once the matrix is applied.
    Ambix(Adaptor),
    /// A CAF channel layout tag.
    LayoutTag(Normalisation),
    /// The software tag that this command writes.
    SoftwareTag(Normalisation),
    /// The name `.amb`, on a file that has no other mark.
    AmbName,
    /// The mode in a recorder's `bext` chunk.
    RecorderMode(Normalisation),
    /// Tracks named in the order of ambiX or of FuMa.
    TrackNames(Normalisation),
    Adm(Normalisation),
    /// Core Audio's label for each channel.
    Labels(Normalisation),
    /// Opus's channel mapping family 2 or 3.
    Opus,
    /// The box of a spatial video.
    Sa3d,
    /// The marks of files that were joined.
    Parts(Normalisation),
}

impl Mark {
    /// The normalisation that is declared.
    pub fn normalisation(&self) -> Normalisation {
        match self {
            Self::Amb | Self::AmbName => Normalisation::Fuma,
            Self::Ambix(_) | Self::Opus | Self::Sa3d => Normalisation::Sn3d,
            Self::LayoutTag(normalisation)
            | Self::SoftwareTag(normalisation)
            | Self::RecorderMode(normalisation)
            | Self::TrackNames(normalisation)
            | Self::Adm(normalisation)
            | Self::Labels(normalisation)
            | Self::Parts(normalisation) => *normalisation,
        }
    }

    /// The text of the software tag. No standard marks ACN in a WAV file. Editors replace this tag
    /// with their own name, so unlike a comment it does not outlive a change of normalisation.
    pub(super) fn software_tag(normalisation: Normalisation) -> String {
        match normalisation {
            Normalisation::Fuma => "Auricle (FuMa)".to_owned(),
            _ => format!("Auricle (ACN/{normalisation})"),
        }
    }

    /// Finds the software tag among the zero-terminated strings of a metadata chunk.
    pub(super) fn from_software_tag(chunk: &[u8]) -> Option<Self> {
        [Normalisation::N3d, Normalisation::Sn3d, Normalisation::Fuma]
            .into_iter()
            .find(|&normalisation| {
                let tag = Self::software_tag(normalisation);
                (chunk.split(|&byte| byte == 0)).any(|text| text == tag.as_bytes())
            })
            .map(Self::SoftwareTag)
    }
}

impl fmt::Display for Mark {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Amb => ".amb header",
            Self::Ambix(_) => "ambiX header",
            Self::LayoutTag(_) => "channel layout tag",
            Self::SoftwareTag(_) => "software tag",
            Self::AmbName => ".amb name",
            Self::RecorderMode(_) => "recorder's mode",
            Self::TrackNames(_) => "list of track names",
            Self::Adm(_) => "ADM chna chunk",
            Self::Labels(_) => "list of channel labels",
            Self::Opus => "Opus header",
            Self::Sa3d => "SA3D box",
            Self::Parts(_) => "first marked part",
        })
    }
}

/// The matrix of an extended ambiX file: the full set is this times the first stored channels.
#[derive(Debug, Clone, PartialEq)]
pub struct Adaptor {
    /// How many stored channels it takes: at least 1, and no more than the file has.
    pub columns: usize,
    /// Row by row; the number of rows is a square.
    pub gains: Vec<f32>,
}

/// The facts about an audio file that are known before its samples are read.
#[derive(Debug, Clone, PartialEq)]
pub struct Header {
    pub container: Container,
    /// How samples are stored, in words.
    pub encoding: String,
    /// From 1 to 1024.
    pub channels: usize,
    pub sample_rate_hz: f64,
    /// Exact for uncompressed files. A compressed file may not say, or may be wrong.
    pub frames: Option<u64>,
    pub mark: Option<Mark>,
    pub declared: Declared,
}

impl Header {
    /// One that declares nothing yet.
    pub(super) fn new(
        container: Container,
        encoding: impl ToString,
        channels: usize,
        sample_rate_hz: f64,
        frames: Option<u64>,
    ) -> Self {
        Self {
            container,
            encoding: encoding.to_string(),
            channels,
            sample_rate_hz,
            frames,
            mark: None,
            declared: Declared::default(),
        }
    }

    /// Mapping families 2 and 3: ambiX, and perhaps a head-locked pair after it.
    pub(super) fn declare_ambisonic_opus(&mut self) {
        self.mark = Some(Mark::Opus);
        let scene: Vec<usize> = (0..self.channels.isqrt().pow(2)).collect();
        (self.declared).set_scene(TrackSource::Opus, &scene, self.channels);
    }

    pub(super) fn of_pcm(container: Container, format: Format, data: Data) -> Self {
        let frames = Some(data.bytes / format.frame_bytes() as u64);
        Self::new(
            container,
            format.sample,
            format.channels,
            format.sample_rate_hz,
            frames,
        )
    }
}
