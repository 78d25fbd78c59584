//! From a file of any kind to its header and its stream of samples.

use std::io::BufReader;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use auricle::reading::chunks::Data;
use auricle::reading::{Fault, pcm};
use symphonia::core::io::MediaSource;

use super::header::{Container, Header, Mark};
use super::packets::{self, Packets};
use super::video::{self, Picture};
use super::{aiff, caf, compressed, opus, sniff, wav, wavpack};

pub(super) enum Samples {
    Pcm(pcm::Stream<Box<dyn MediaSource>>),
    Decoded(packets::Stream),
}

pub(super) struct Opened {
    pub header: Header,
    pub samples: Samples,
    pub picture: Option<Picture>,
    pub note: Option<String>,
    pub warning: Option<String>,
}

/// Where the bytes come from.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    /// With the sound track that is wanted, from 1.
    File(Option<usize>),
    Memory,
}

pub(super) fn open(
    path: &Path,
    mut source: Box<dyn MediaSource>,
    origin: Origin,
) -> Result<Opened> {
    let container = sniff::container(&mut source)?;
    let mut opened = match (container, origin) {
        (Container::Mp4 | Container::Matroska, Origin::Memory) => {
            bail!(Fault::Unsupported(format!("{container} in memory")))
        }
        (Container::Mp4 | Container::Matroska, Origin::File(track)) => {
            let video = video::open(path, &mut source, container, track)?;
            Opened {
                picture: video.picture,
                note: video.note,
                warning: video.warning.map(String::from),
                ..Opened::decoded((video.header, video.stream))
            }
        }
        (_, Origin::File(Some(track))) if track != 1 => {
            bail!("it has no track {track}: only a video has several; leave out --track")
        }
        (Container::Wav | Container::Rf64 | Container::Bw64 | Container::W64, _) => {
            Opened::pcm(wav::parse(&mut source, container)?, source)?
        }
        (Container::Caf, _) => Opened::pcm(caf::parse(&mut source)?, source)?,
        (Container::Aiff, _) => Opened::pcm(aiff::parse(&mut source)?, source)?,
        (Container::WavPack, _) => Opened::decoded(wavpack::Stream::open(BufReader::new(source))?),
        (Container::Ogg, _) if sniff::is_opus(&mut source)? => {
            Opened::decoded(opus::Stream::open(source)?)
        }
        (Container::Flac | Container::Ogg, _) => {
            Opened::decoded(compressed::Stream::open(source, container)?)
        }
    };
    if (path.extension()).is_some_and(|it| it.eq_ignore_ascii_case("amb")) {
        opened.header.mark.get_or_insert(Mark::AmbName);
    }
    Ok(opened)
}

impl Opened {
    fn new(header: Header, samples: Samples) -> Self {
        Self {
            header,
            samples,
            picture: None,
            note: None,
            warning: None,
        }
    }

    fn pcm(
        (header, format, data): (Header, pcm::Format, Data),
        source: Box<dyn MediaSource>,
    ) -> Result<Self> {
        Ok(Self {
            warning: data.flaw.map(|flaw| flaw.to_string()),
            ..Self::new(
                header,
                Samples::Pcm(pcm::Stream::new(source, format, data)?),
            )
        })
    }

    fn decoded((header, packets): (Header, impl Packets + 'static)) -> Self {
        let stream = packets::Stream::new(packets, header.channels);
        Self::new(header, Samples::Decoded(stream))
    }
}

pub(super) fn file(path: &Path) -> Result<Box<dyn MediaSource>> {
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

/// Names the file and, for a format that we do not read, gives the command that converts it.
pub(super) fn explain(error: anyhow::Error, path: &Path) -> anyhow::Error {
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
