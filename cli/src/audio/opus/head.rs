//! The identification header: RFC 7845, section 5.1, and RFC 8486, section 3.

use auricle::reading::Fault;

use crate::audio::declared::vorbis_order::{self, LFE_CHANNEL};
use crate::audio::header::Header;

const SILENT_CHANNEL: u8 = 255;

pub(super) struct Head {
    family: u8,
    pub pre_skip_frames: usize,
    pub streams: usize,
    /// These come first.
    pub stereo_streams: usize,
    /// For each output channel, the decoded channels that it sums, with their gains.
    pub outputs: Vec<Vec<(usize, f32)>>,
}

impl Head {
    pub fn parse(packet: &[u8]) -> Result<Self, Fault> {
        let invalid = || Fault::damaged("its Opus header is not valid");
        let (fixed, table) = packet.split_first_chunk::<19>().ok_or_else(invalid)?;
        let (version, channels, family) = (fixed[8], usize::from(fixed[9]), fixed[18]);
        if version >= 16 || !matches!(family, 0..=3 | 255) {
            let name = format!("Opus of version {version} and mapping family {family}");
            return Err(Fault::Unsupported(name));
        }
        let (streams, stereo_streams, table) = match (family, table) {
            (0, _) if channels <= 2 => (1, channels / 2, &[0, 1][..]),
            (1.., [all, stereo, table @ ..]) => (usize::from(*all), usize::from(*stereo), table),
            _ => return Err(invalid()),
        };
        let decoded = streams + stereo_streams;
        let table_bytes = if family == 3 {
            2 * channels * decoded
        } else {
            channels
        };
        let table = (table.get(..table_bytes))
            .filter(|_| channels > 0 && streams >= stereo_streams.max(1) && decoded <= 255)
            .ok_or_else(invalid)?;
        let gain_db = f32::from(i16::from_le_bytes([fixed[16], fixed[17]])) / 256.0;
        let gain = 10f32.powf(gain_db / 20.0);
        // Encoders put loudspeakers in Vorbis's order, and this undoes that.
        let order = vorbis_order::speakers(channels).filter(|_| family == 1);
        let output = |channel: usize| {
            if family == 3 {
                // The demixing matrix is stored column by column, in Q15.
                let row = table.as_chunks().0.iter().skip(channel).step_by(channels);
                let gains =
                    row.map(|&entry| gain * f32::from(i16::from_le_bytes(entry)) / 32_768.0);
                return Ok(gains.enumerate().filter(|&(_, gain)| gain != 0.0).collect());
            }
            match table[order.map_or(channel, |(_, stored)| stored[channel])] {
                SILENT_CHANNEL => Ok(Vec::new()),
                index if usize::from(index) < decoded => Ok(vec![(index.into(), gain)]),
                _ => Err(invalid()),
            }
        };
        Ok(Self {
            family,
            pre_skip_frames: u16::from_le_bytes([fixed[10], fixed[11]]).into(),
            streams,
            stereo_streams,
            outputs: (0..channels).map(output).collect::<Result<_, _>>()?,
        })
    }

    pub fn channels(&self) -> usize {
        self.outputs.len()
    }

    pub fn declare(&self, header: &mut Header) {
        let channels = self.channels();
        if self.family == 1 {
            header.declared.speaker_mask = vorbis_order::speakers(channels).map(|(mask, _)| mask);
            header.declared.lfe_coded_channel = (channels >= 6).then_some(LFE_CHANNEL);
        } else if matches!(self.family, 2 | 3) {
            header.declare_ambisonic_opus();
        }
    }
}
