//! Packs responses into a given number of bytes.
//!
//! Every sample is rounded to the finest power of two that fits, and written as an exponential Golomb
//! code whose width follows its neighbours. A response is mostly quiet tail, which costs few bits.
//! All but the final product is integer arithmetic, so every machine reads the same samples back.

use crate::hrtf::canonical::finest_step;

/// The step and the bytes. `max_bytes` must allow a bit for each sample.
pub(super) fn pack(samples: &[f32], taps: usize, max_bytes: usize) -> (f64, Vec<u8>) {
    let mut step = finest_step(samples);
    loop {
        let packed = pack_with_step(samples, taps, step);
        if packed.len() <= max_bytes {
            return (step, packed);
        }
        // Doubling the step saves at most a bit of each sample.
        let excess_bits = 8.0 * (packed.len() - max_bytes) as f64 / samples.len() as f64;
        step *= 2f64.powi(excess_bits.ceil() as i32);
    }
}

fn pack_with_step(samples: &[f32], taps: usize, step: f64) -> Vec<u8> {
    let mut codes = Vec::with_capacity(samples.len());
    let (mut bytes, mut pending, mut pending_bits) = (Vec::new(), 0u64, 0);
    for &sample in samples {
        let level = (f64::from(sample) / step).round() as i32;
        let code = ((level << 1) ^ (level >> 31)) as u32;
        let width = expected_width(&codes, taps);
        let word = u64::from(code) + (1 << width);
        // As many zeros as the word is longer than expected, and then the word: 53 bits at most.
        let length = 2 * word.ilog2() + 1 - width;
        pending = pending << length | word;
        pending_bits += length;
        while pending_bits >= 8 {
            pending_bits -= 8;
            bytes.push((pending >> pending_bits) as u8);
        }
        codes.push(code);
    }
    bytes.push((pending << (8 - pending_bits)) as u8);
    bytes
}

/// `None` if the bytes do not hold `count` samples.
pub(super) fn unpack(step: f64, bytes: &[u8], taps: usize, count: usize) -> Option<Vec<f32>> {
    let mut codes = Vec::with_capacity(count.min(8 * bytes.len()));
    let (mut bytes, mut pending, mut pending_bits) = (bytes.iter(), 0u64, 0);
    for _ in 0..count {
        while pending_bits <= 56 {
            let Some(&byte) = bytes.next() else { break };
            pending |= u64::from(byte) << (56 - pending_bits);
            pending_bits += 8;
        }
        let width = expected_width(&codes, taps);
        let length = 2 * pending.leading_zeros() + 1 + width;
        if length > pending_bits.min(56) {
            return None;
        }
        codes.push(u32::try_from((pending >> (64 - length)) - (1 << width)).ok()?);
        pending <<= length;
        pending_bits -= length;
    }
    let sample = |code: u32| (f64::from((code >> 1) as i32 ^ -((code & 1) as i32)) * step) as f32;
    Some(codes.into_iter().map(sample).collect())
}

/// The bits that the next code should need: by the last few, and the same ear's in the last row.
fn expected_width(codes: &[u32], taps: usize) -> u32 {
    let back = |distance: usize| {
        let code = codes.get(codes.len().wrapping_sub(distance));
        code.map_or(0, |&code| u64::from(code))
    };
    let recent = 2 * back(1) + 2 * back(2) + back(3) + back(4);
    let last_row = back(2 * taps) + back(2 * taps - 1);
    ((recent + last_row) / 8).max(1).ilog2()
}
