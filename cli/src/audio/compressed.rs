//! FLAC and Ogg Vorbis.

use std::io::ErrorKind;

use anyhow::{Result, bail};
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

use super::header::{Container, Header};

/// The samples of a compressed file.
pub(super) struct Stream {
    packets: Box<dyn FormatReader>,
    track_id: u32,
    codec: Codec,
    /// The last packet, and how many of its frames have been handed on.
    decoded: Vec<Vec<f32>>,
    used_frames: usize,
    has_ended: bool,
    /// Whether the mark that ends a whole file is missing, or could not be reached.
    pub is_cut_short: bool,
}

impl Stream {
    pub fn open(source: Box<dyn MediaSource>, container: Container) -> Result<(Header, Self)> {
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
        let header = Header {
            container,
            encoding,
            channels,
            sample_rate_hz,
            frames: track.num_frames,
            mark: None,
        };
        let stream = Self {
            track_id: track.id,
            packets,
            codec,
            decoded: vec![Vec::new(); channels],
            used_frames: 0,
            has_ended: false,
            // The search for an Ogg file's length gives up at a damaged page, which is then skipped.
            is_cut_short: !matches!(container, Container::Flac) && header.frames.is_none(),
        };
        Ok((header, stream))
    }

    /// Replaces the content of `planes`, of which there is one per channel.
    pub fn read(&mut self, planes: &mut [Vec<f32>], max_frames: usize) -> Result<usize> {
        planes.iter_mut().for_each(Vec::clear);
        let mut frames = 0;
        while frames < max_frames && !self.has_ended {
            let count = (self.decoded[0].len() - self.used_frames).min(max_frames - frames);
            for (plane, decoded) in planes.iter_mut().zip(&self.decoded) {
                plane.extend_from_slice(&decoded[self.used_frames..][..count]);
            }
            self.used_frames += count;
            frames += count;
            if count == 0 {
                self.decode_next_packet()?;
            }
        }
        Ok(frames)
    }

    fn decode_next_packet(&mut self) -> Result<()> {
        match self.packets.next_packet() {
            Ok(Some(packet)) if packet.track_id == self.track_id => {
                let channels = self.decoded.len();
                self.codec.decode(&packet, &mut self.decoded)?;
                self.used_frames = 0;
                if self.decoded.len() != channels {
                    bail!(Fault::damaged("its number of channels changes"));
                }
            }
            Ok(Some(_)) => {}
            Ok(None) => self.has_ended = true,
            Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                (self.has_ended, self.is_cut_short) = (true, true);
            }
            Err(Error::ResetRequired) => bail!(Fault::Unsupported("chained Ogg".to_owned())),
            Err(error) => bail!(Fault::damaged(error)),
        }
        Ok(())
    }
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
