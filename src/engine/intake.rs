//! The first look at input: what is silent is skipped, and what is not sound is removed.

/// +36 dBFS. No mix gets here; a filter that has blown up does.
const LOUDEST: f32 = 64.0;

/// -360 dBFS. Anything quieter is silence, which keeps denormal numbers out of the transforms.
const QUIETEST: f32 = 1e-18;

/// The bits of the absolute value. They sort as the values do, with infinity and NaN on top.
#[inline(always)]
fn magnitude_bits(sample: f32) -> u32 {
    sample.to_bits() & (u32::MAX >> 1)
}

#[inline(always)]
pub(super) fn peak_bits(samples: &[f32]) -> u32 {
    let mut peak_bits = 0;
    for &sample in samples {
        peak_bits = magnitude_bits(sample).max(peak_bits);
    }
    peak_bits
}

#[inline(always)]
pub(super) fn is_silent(samples: &[f32]) -> bool {
    peak_bits(samples) < QUIETEST.to_bits()
}

/// Whether there is sound, and nothing that [`admit`] would remove.
#[inline(always)]
pub(super) fn is_clean_sound(samples: &[f32]) -> bool {
    (QUIETEST.to_bits()..=LOUDEST.to_bits()).contains(&peak_bits(samples))
}

/// Copies `samples` to `clean`, with zeros for NaN, infinite and huge ones, which are counted in
/// `rejected`, and for any that are missing. Returns whether there is sound.
#[inline(always)]
pub(crate) fn admit(samples: &[f32], clean: &mut [f32], rejected: &mut u64) -> bool {
    let mut peak_bits = 0;
    for (clean, &sample) in clean.iter_mut().zip(samples) {
        *clean = sample;
        peak_bits = magnitude_bits(sample).max(peak_bits);
    }
    if peak_bits < QUIETEST.to_bits() {
        return false;
    }
    if samples.len() < clean.len() {
        clean[samples.len()..].fill(0.0);
    }
    if peak_bits > LOUDEST.to_bits() {
        *rejected += reject(clean);
    }
    true
}

#[cold]
fn reject(samples: &mut [f32]) -> u64 {
    let bad = samples
        .iter_mut()
        .filter(|sample| magnitude_bits(**sample) > LOUDEST.to_bits());
    bad.map(|sample| *sample = 0.0).count() as u64
}
