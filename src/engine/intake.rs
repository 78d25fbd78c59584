//! The first look at input: what is silent is skipped, and what is not sound is removed.

use bytemuck::cast_slice;
use pulp::Simd;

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

/// The largest magnitude among many vectors, of one channel or several.
pub(super) struct Peak<S: Simd>(S, S::u32s);

impl<S: Simd> Peak<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self(simd, simd.splat_u32s(0))
    }

    #[inline(always)]
    pub fn copy_scaled(&mut self, vectors: &[S::f32s], gain: f32, output: &mut [S::f32s]) {
        let Self(simd, peaks) = self;
        for (output, &vector) in output.iter_mut().zip(vectors) {
            *output = simd.mul_f32s(vector, simd.splat_f32s(gain));
            *peaks = simd.max_u32s(*peaks, simd.transmute_u32s_f32s(simd.abs_f32s(vector)));
        }
    }

    /// Whether [`admit`] would have removed nothing.
    #[inline(always)]
    pub fn is_clean(&self) -> bool {
        self.bits() <= LOUDEST.to_bits()
    }

    #[inline(always)]
    fn bits(&self) -> u32 {
        let mut peak_bits = 0;
        for &bits in cast_slice::<_, u32>(&[self.1]) {
            peak_bits = bits.max(peak_bits);
        }
        peak_bits
    }
}

/// As [`admit`], times a gain, in one pass that costs little however few the frames.
#[inline(always)]
pub(super) fn admit_scaled<S: Simd>(
    simd: S,
    (samples, gain): (&[f32], f32),
    clean: &mut [f32],
    rejected: &mut u64,
) -> bool {
    if let ([clean], [sample, ..]) = (&mut *clean, samples)
        && magnitude_bits(*sample) <= LOUDEST.to_bits()
    {
        *clean = gain * sample;
        return magnitude_bits(*sample) >= QUIETEST.to_bits();
    }
    if let Some(samples) = samples.get(..clean.len()) {
        let ((vectors, rest), (clean_vectors, clean_rest)) =
            (S::as_simd_f32s(samples), S::as_mut_simd_f32s(clean));
        let mut peak = Peak::new(simd);
        peak.copy_scaled(vectors, gain, clean_vectors);
        let mut peak_bits = if vectors.is_empty() { 0 } else { peak.bits() };
        for (clean, &sample) in clean_rest.iter_mut().zip(rest) {
            *clean = gain * sample;
            peak_bits = magnitude_bits(sample).max(peak_bits);
        }
        if peak_bits <= LOUDEST.to_bits() {
            return peak_bits >= QUIETEST.to_bits();
        }
    }
    admit_scaled_slowly(samples, gain, clean, rejected)
}

#[cold]
fn admit_scaled_slowly(samples: &[f32], gain: f32, clean: &mut [f32], rejected: &mut u64) -> bool {
    let has_sound = admit(samples, clean, rejected);
    clean.iter_mut().for_each(|sample| *sample *= gain);
    has_sound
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
