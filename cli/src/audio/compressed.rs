//! FLAC and Ogg Vorbis.

use std::io::{ErrorKind, SeekFrom};

use anyhow::{Result, bail};
use auricle::reading::chunks::read_at;
use auricle::reading::{Fault, check_shape};
use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};
use symphonia::core::codecs::audio::well_known::{CODEC_ID_FLAC, CODEC_ID_VORBIS};
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatOptions, FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};
use symphonia::core::packet::Packet;
use symphonia::default::codecs::FlacDecoder;
use symphonia::default::formats::{FlacReader, OggReader};

use super::declared::vorbis_order::{self, LFE_CHANNEL};
use super::header::{Container, Header};
use super::packets::Packets;

/// The samples of a compressed file.
pub(super) struct Stream {
    packets: Box<dyn FormatReader>,
    track_id: u32,
    codec: Codec,
    /// The stored channel for each that is handed on, if they differ.
    order: Option<&'static [usize]>,
    /// Whether the mark that ends a whole file is missing, or could not be reached.
    is_cut_short: bool,
}

impl Stream {
    pub fn open(mut source: Box<dyn MediaSource>, container: Container) -> Result<(Header, Self)> {
        let is_by_ffmpeg = is_encoded_by_ffmpeg(&mut source)?;
        let source = MediaSourceStream::new(source, Default::default());
        let options = FormatOptions::default();
        let packets: Box<dyn FormatReader> = match container {
            Container::Flac => {
                Box::new(FlacReader::try_new(source, options).map_err(Fault::damaged)?)
            }
            _ => Box::new(OggReader::try_new(source, options).map_err(Fault::damaged)?),
        };
        let (track, parameters) = (packets.default_track(TrackType::Audio))
            .and_then(|track| Some((track, track.codec_params.as_ref()?.audio()?)))
            .ok_or_else(|| Fault::Unsupported("Ogg without Vorbis or FLAC".to_owned()))?;
        let codec = Codec::new(parameters)?;
        let (channels, encoding) = match &codec {
            Codec::Vorbis(vorbis) => (vorbis.ident.audio_channels.into(), "Vorbis".to_owned()),
            Codec::Flac(_) => (
                parameters.channels.as_ref().map_or(0, |all| all.count()),
                format!("{}-bit FLAC", parameters.bits_per_sample.unwrap_or(0)),
            ),
        };
        let sample_rate_hz = parameters.sample_rate.unwrap_or(0).into();
        check_shape(channels, sample_rate_hz)?;
        let mut header = Header::new(
            container,
            encoding,
            channels,
            sample_rate_hz,
            track.num_frames,
        );
        let mut order = None;
        if let (Codec::Vorbis(_), Some((mask, stored))) = (&codec, vorbis_order::speakers(channels))
        {
            header.declared.speaker_mask = Some(mask);
            // ffmpeg takes any channels for loudspeakers, and moves them. Other encoders may not.
            if is_by_ffmpeg {
                order = Some(stored);
                header.declared.lfe_coded_channel = (channels == 6).then_some(LFE_CHANNEL);
            } else {
                header.declared.speaker_channels = Some(stored);
            }
        }
        let stream = Self {
            track_id: track.id,
            packets,
            codec,
            order,
            // The search for an Ogg file's length gives up at a damaged page, which is then skipped.
            is_cut_short: !matches!(container, Container::Flac) && header.frames.is_none(),
        };
        Ok((header, stream))
    }
}

impl Packets for Stream {
    fn decode_next(&mut self, planes: &mut Vec<Vec<f32>>) -> Result<bool> {
        match self.packets.next_packet() {
            Ok(Some(packet)) if packet.track_id == self.track_id => {
                self.codec.decode(&packet, planes)?;
                if let Some(order) = self.order.filter(|order| order.len() == planes.len()) {
                    *planes = order
                        .iter()
                        .map(|&it| std::mem::take(&mut planes[it]))
                        .collect();
                }
            }
            Ok(Some(_)) => {}
            Ok(None) => return Ok(false),
            Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                self.is_cut_short = true;
                return Ok(false);
            }
            Err(Error::ResetRequired) => bail!(Fault::Unsupported("chained Ogg".to_owned())),
            Err(error) => bail!(Fault::damaged(error)),
        }
        Ok(true)
    }

    fn is_cut_short(&self) -> bool {
        self.is_cut_short
    }
}

/// By a comment near the start. `source` is left where it was.
fn is_encoded_by_ffmpeg(source: &mut Box<dyn MediaSource>) -> Result<bool> {
    const COMMENT: &[u8] = b"encoder=Lavc";
    let start = source.stream_position()?;
    let head = read_at(source, start, 1 << 16)?;
    source.seek(SeekFrom::Start(start))?;
    Ok((head.windows(COMMENT.len())).any(|it| it.eq_ignore_ascii_case(COMMENT)))
}

enum Codec {
    Flac(Box<FlacDecoder>),
    Vorbis(Box<Vorbis>),
}

impl Codec {
    fn new(parameters: &AudioCodecParameters) -> Result<Self> {
        Ok(match parameters.codec {
            CODEC_ID_FLAC => {
                let decoder = FlacDecoder::try_new(parameters, &AudioDecoderOptions::default());
                Self::Flac(Box::new(decoder.map_err(Fault::damaged)?))
            }
            CODEC_ID_VORBIS => {
                let headers = parameters.extra_data.as_deref().unwrap_or_default();
                Self::Vorbis(Box::new(Vorbis::new(headers)?))
            }
            _ => bail!(Fault::Unsupported("Ogg without Vorbis or FLAC".to_owned())),
        })
    }

    fn decode(&mut self, packet: &Packet, planes: &mut Vec<Vec<f32>>) -> Result<()> {
        match self {
            Self::Flac(flac) => {
                (flac.decode(packet).map_err(Fault::damaged)?).copy_to_vecs_planar(planes)
            }
            Self::Vorbis(vorbis) => *planes = vorbis.decode(packet)?,
        }
        Ok(())
    }
}

struct Vorbis {
    ident: IdentHeader,
    setup: SetupHeader,
    overlap: PreviousWindowRight,
}

impl Vorbis {
    /// `headers` is the identification packet followed by the setup packet.
    fn new(headers: &[u8]) -> Result<Self> {
        const IDENT_BYTES: usize = 30;
        let (ident, setup) = (headers.split_at_checked(IDENT_BYTES))
            .ok_or_else(|| Fault::damaged("its Vorbis headers are missing"))?;
        let ident = read_header_ident(ident).map_err(Fault::damaged)?;
        let block_sizes = (ident.blocksize_0, ident.blocksize_1);
        Ok(Self {
            setup: read_header_setup(setup, ident.audio_channels, block_sizes)
                .map_err(Fault::damaged)?,
            ident,
            overlap: PreviousWindowRight::new(),
        })
    }

    fn decode(&mut self, packet: &Packet) -> Result<Vec<Vec<f32>>> {
        let mut planes: Vec<Vec<f32>> =
            read_audio_packet_generic(&self.ident, &self.setup, &packet.data, &mut self.overlap)
                .map_err(Fault::damaged)?;
        for plane in &mut planes {
            plane.truncate(plane.len().saturating_sub(packet.trim_end.get() as usize));
            plane.drain(..plane.len().min(packet.trim_start.get() as usize));
        }
        Ok(planes)
    }
}
