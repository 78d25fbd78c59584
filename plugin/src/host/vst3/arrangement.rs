//! What a bus's mask of speakers says.

use auricle::{Normalisation, Speaker};
use vst3::Steinberg::Vst::SpeakerArrangement;

use crate::bus::{Bus, Speakers};

/// `kAmbi7thOrderACN`. Some hosts never connect more channels than the default has.
pub const DEFAULT_INPUT: SpeakerArrangement = u64::MAX;

/// `kAmbi1stOrderACN` to `kAmbi4thOrderACN`. The masks of orders 5 to 7 are just the lowest bits,
/// which hosts send for any wide bus, so they say nothing.
const AMBISONIC: [SpeakerArrangement; 4] = [
    0xf0_0000,
    0x7c0_00f0_0000,
    0x3_ffc0_00f0_0000,
    0x7ff_ffc0_00f0_0000,
];

pub fn bus(input: SpeakerArrangement, output: SpeakerArrangement, sample_rate_hz: f64) -> Bus {
    Bus {
        // `vstspeaker.h` defines them all as ACN/SN3D.
        declared: AMBISONIC.contains(&input).then_some(Normalisation::Sn3d),
        speakers: speakers_in(input),
        output_is_ambisonic: AMBISONIC.contains(&output),
        ..Bus::plain(channels_in(input), channels_in(output), sample_rate_hz)
    }
}

/// Many hosts send the lowest bits for a bus of any width. Only for stereo and 5.1 are those meant.
fn speakers_in(mask: SpeakerArrangement) -> Speakers {
    let is_formality = mask.trailing_ones() == mask.count_ones() && ![0x3, 0x3F].contains(&mask);
    let bits = (0..u64::BITS).filter(|bit| mask >> bit & 1 == 1 && !is_formality);
    Speakers::new(bits.map(|bit| match bit {
        24 => Some(Speaker::TopSideLeft),
        25 => Some(Speaker::TopSideRight),
        59 => Some(Speaker::WideLeft),
        60 => Some(Speaker::WideRight),
        _ => Speaker::from_wav_bit(bit),
    }))
}

/// JUCE hosts mark discrete channels with the mono bit, then the top 36, then from bit 0 up. Past 56
/// channels that reaches the mono bit again, so the mask is one short of what they send.
fn channels_in(mask: SpeakerArrangement) -> usize {
    let is_one_short = mask.leading_ones() == 36 && mask.trailing_ones() > 20;
    mask.count_ones() as usize + usize::from(is_one_short)
}
