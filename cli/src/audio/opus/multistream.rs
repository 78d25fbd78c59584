//! Packets that hold several Opus streams, of any mapping family.

use auricle::reading::Fault;
use opus_pure::{MAX_PACKET_SAMPLES, OpusDecoder};

pub(super) const SAMPLE_RATE_HZ: i32 = 48_000;

pub(super) struct Multistream {
    decoders: Vec<OpusDecoder>,
    interleaved: Vec<f32>,
    planes: Vec<Vec<f32>>,
}

impl Multistream {
    pub fn new(streams: usize, stereo_streams: usize) -> Result<Self, Fault> {
        let decoder =
            |stream| OpusDecoder::new(SAMPLE_RATE_HZ, 1 + usize::from(stream < stereo_streams));
        Ok(Self {
            decoders: ((0..streams).map(decoder).collect::<Result<_, _>>())
                .map_err(Fault::damaged)?,
            interleaved: vec![0.0; 2 * MAX_PACKET_SAMPLES],
            planes: vec![Vec::new(); streams + stereo_streams],
        })
    }

    /// The channels of each stream in turn, all of one length.
    pub fn decode(&mut self, mut packet: &[u8]) -> Result<&[Vec<f32>], Fault> {
        let invalid = || Fault::damaged("an Opus packet is not valid");
        let frames = opus_pure::packet::samples_48k(packet).map_err(Fault::damaged)?;
        let (last, mut planes) = (self.decoders.len() - 1, self.planes.iter_mut());
        for (stream, decoder) in self.decoders.iter_mut().enumerate() {
            let plain = match stream == last {
                true => packet.to_vec(),
                false => take_self_delimited(&mut packet).ok_or_else(invalid)?,
            };
            // An empty packet would be taken for a lost one, and made up.
            if plain.is_empty()
                || decoder
                    .decode(&plain, frames, &mut self.interleaved)
                    .map_err(Fault::damaged)?
                    != frames
            {
                return Err(invalid());
            }
            let channels = decoder.channels();
            for (channel, plane) in planes.by_ref().take(channels).enumerate() {
                plane.clear();
                plane.extend(
                    self.interleaved[channel..]
                        .iter()
                        .step_by(channels)
                        .take(frames),
                );
            }
        }
        Ok(&self.planes)
    }
}

/// Takes one stream from the front of `packet`, without the extra length that delimits it
/// (RFC 6716, appendix B).
fn take_self_delimited(packet: &mut &[u8]) -> Option<Vec<u8>> {
    let whole = *packet;
    // Bytes whose count the plain framing gives, and how many frames have the extra length.
    let (mut known_bytes, mut frames_of_extra_length) = (0, 1);
    match packet.split_off_first()? & 3 {
        0 => {}
        1 => frames_of_extra_length = 2,
        2 => known_bytes = take_length(packet)?,
        _ => {
            let count = *packet.split_off_first()?;
            let (is_variable, mut has_padding) = (count & 0x80 != 0, count & 0x40 != 0);
            while has_padding {
                let padding = *packet.split_off_first()?;
                known_bytes += usize::from(padding.min(254));
                has_padding = padding == 255;
            }
            let frames = usize::from(count & 0x3F);
            if is_variable {
                for _ in 1..frames {
                    known_bytes += take_length(packet)?;
                }
            } else {
                frames_of_extra_length = frames;
            }
        }
    }
    let framing = &whole[..whole.len() - packet.len()];
    let body_bytes = known_bytes + frames_of_extra_length * take_length(packet)?;
    Some([framing, packet.split_off(..body_bytes)?].concat())
}

fn take_length(packet: &mut &[u8]) -> Option<usize> {
    match usize::from(*packet.split_off_first()?) {
        short @ ..252 => Some(short),
        low => Some(low + 4 * usize::from(*packet.split_off_first()?)),
    }
}
