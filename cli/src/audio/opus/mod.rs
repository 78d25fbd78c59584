//! Opus in Ogg (RFC 7845), with the ambisonic mapping families of RFC 8486.

mod head;
mod multistream;

use std::collections::VecDeque;
use std::io::{BufReader, ErrorKind, Read, Seek, SeekFrom};

use anyhow::{Result, bail};
use auricle::reading::Fault;
use auricle::reading::chunks::{field, read_at};
use ogg::{OggReadError, Packet, PacketReader};

use super::header::{Container, Header};
use super::packets::Packets;
use head::Head;
use multistream::{Multistream, SAMPLE_RATE_HZ};

pub(super) struct Stream<S: Read + Seek> {
    pages: PacketReader<BufReader<S>>,
    serial: u32,
    /// The packets of the first page of audio, which were read to find where it starts.
    ahead: VecDeque<Packet>,
    head: Head,
    decoder: Multistream,
    frames_to_drop: usize,
    /// Where the last page says that the sound ends, before its packets do.
    frames_left: Option<u64>,
    has_end_mark: bool,
}

impl<S: Read + Seek> Stream<S> {
    pub fn open(mut source: S) -> Result<(Header, Self)> {
        let end = end_position(&mut source)?;
        source.rewind()?;
        let mut pages = PacketReader::new(BufReader::new(source));
        let first = pages.read_packet_expected().map_err(Fault::damaged)?;
        let head = Head::parse(&first.data)?;
        let mut stream = Self {
            pages,
            serial: first.stream_serial(),
            ahead: VecDeque::new(),
            decoder: Multistream::new(head.streams, head.stereo_streams)?,
            frames_to_drop: head.pre_skip_frames,
            head,
            frames_left: None,
            has_end_mark: false,
        };
        let _tags = stream.read_packet()?;
        let start = stream.start_position()? + stream.frames_to_drop as u64;
        stream.frames_left = end.map(|end| end.saturating_sub(start));
        let (channels, frames) = (stream.head.channels(), stream.frames_left);
        let mut header = Header::new(
            Container::Ogg,
            "Opus",
            channels,
            SAMPLE_RATE_HZ.into(),
            frames,
        );
        stream.head.declare(&mut header);
        Ok((header, stream))
    }

    /// The granule position of the first sample: not zero in a stream that was cut from another.
    fn start_position(&mut self) -> Result<u64> {
        let mut frames = 0;
        while let Some(packet) = self.read_packet()? {
            frames += opus_pure::packet::samples_48k(&packet.data).unwrap_or(0) as u64;
            let page_end = packet.last_in_page().then(|| packet.absgp_page());
            self.ahead.push_back(packet);
            if let Some(position) = page_end {
                return Ok(position.saturating_sub(frames).min(i64::MAX as u64));
            }
        }
        Ok(0)
    }

    fn read_packet(&mut self) -> Result<Option<Packet>> {
        loop {
            match self.pages.read_packet() {
                Ok(Some(packet)) if self.has_end_mark && packet.first_in_stream() => {
                    bail!(Fault::Unsupported("chained Ogg".to_owned()))
                }
                Ok(Some(packet)) if packet.stream_serial() != self.serial => {}
                Ok(packet) => {
                    self.has_end_mark |= packet.as_ref().is_some_and(Packet::last_in_stream);
                    return Ok(packet);
                }
                // A tagger may have added its own bytes.
                Err(_) if self.has_end_mark => return Ok(None),
                Err(OggReadError::ReadError(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                    return Ok(None);
                }
                Err(error) => bail!(Fault::damaged(error)),
            }
        }
    }
}

impl<S: Read + Seek + Send> Packets for Stream<S> {
    fn decode_next(&mut self, planes: &mut Vec<Vec<f32>>) -> Result<bool> {
        let packet = match self.ahead.pop_front() {
            None => self.read_packet()?,
            ahead => ahead,
        };
        let Some(packet) = packet else {
            return Ok(false);
        };
        let decoded = self.decoder.decode(&packet.data)?;
        let first = self.frames_to_drop.min(decoded[0].len());
        self.frames_to_drop -= first;
        let mut frames = decoded[0].len() - first;
        if let Some(left) = &mut self.frames_left {
            frames = (frames as u64).min(*left) as usize;
            *left -= frames as u64;
        }
        for (plane, terms) in planes.iter_mut().zip(&self.head.outputs) {
            plane.clear();
            plane.resize(frames, 0.0);
            for &(channel, gain) in terms {
                let samples = plane.iter_mut().zip(&decoded[channel][first..]);
                samples.for_each(|(sum, sample)| *sum += gain * sample);
            }
        }
        Ok(true)
    }

    fn is_cut_short(&self) -> bool {
        !self.has_end_mark
    }
}

/// The granule position of the page that ends the file's first stream, if that is near its end.
fn end_position(source: &mut (impl Read + Seek)) -> Result<Option<u64>> {
    /// Two of the largest pages.
    const TAIL_BYTES: u64 = 1 << 17;
    const END_OF_STREAM: u8 = 4;
    let serial: Option<[u8; 4]> = field(&read_at(source, 0, 18)?, 14);
    let start = source.seek(SeekFrom::End(0))?.saturating_sub(TAIL_BYTES);
    let tail = read_at(source, start, TAIL_BYTES)?;
    let last_page = tail.windows(18).rfind(|page| {
        page.starts_with(b"OggS\0") && page[5] & END_OF_STREAM != 0 && field(page, 14) == serial
    });
    let position = last_page
        .and_then(|page| field(page, 6))
        .map(i64::from_le_bytes);
    Ok(position.and_then(|position| position.try_into().ok()))
}
