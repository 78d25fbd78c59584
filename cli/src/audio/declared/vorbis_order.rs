//! The order in which Vorbis, and Opus's family 1, store loudspeakers (Vorbis I, section 4.3.9).

/// The channel of LFE in WAV's order.
pub(in crate::audio) const LFE_CHANNEL: usize = 3;

/// For so many channels: WAV's speaker mask, and the stored channel of each of its speakers.
pub(in crate::audio) fn speakers(channels: usize) -> Option<(u32, &'static [usize])> {
    Some(match channels {
        3 => (0x7, &[0, 2, 1]),
        4 => (0x33, &[0, 1, 2, 3]),
        5 => (0x37, &[0, 2, 1, 3, 4]),
        6 => (0x3F, &[0, 2, 1, 5, 3, 4]),
        7 => (0x70F, &[0, 2, 1, 6, 5, 3, 4]),
        8 => (0x63F, &[0, 2, 1, 7, 5, 6, 3, 4]),
        _ => return None,
    })
}
