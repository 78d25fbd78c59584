//! The short-time transform: from the delayed field to slices of bands, and from slices to the ears.

use std::f64::consts::PI;

use super::bands::{Bands, Slice};
use super::delay::FieldDelay;
use crate::dsp::{Complex32, RealFft, WideComplex};
use crate::engine::intake::peak_bits;
use crate::engine::layout::MAX_PARTITION_FRAMES;
use crate::filters::Framing;

/// -180 dBFS. The squares of anything much quieter would be denormal numbers.
const QUIETEST: f32 = 1e-9;

pub(super) struct Transform {
    fft: RealFft,
    /// Hann's, on the way in and on the way out. Its root would put sidebands on a steady tone.
    window: Vec<f32>,
    /// Makes the overlapping windows sum to 1.
    gain: f32,
    samples: Vec<f32>,
    /// For each ear, a ring of the output to come, whose length is a power of two.
    future: [Vec<f32>; 2],
}

impl Transform {
    pub fn new(framing: Framing) -> Self {
        let size = framing.window_frames();
        let hann = |frame| (PI * (frame as f64 + 0.5) / size as f64).sin().powi(2) as f32;
        let ring_frames = size + 2 * framing.hop_frames + MAX_PARTITION_FRAMES;
        Self {
            fft: RealFft::new(size),
            window: (0..size).map(hann).collect(),
            gain: 8.0 / (3 * Framing::OVERLAP * size) as f32,
            samples: vec![0.0; size],
            future: [(); 2].map(|()| vec![0.0; ring_frames.next_power_of_two()]),
        }
    }

    pub fn reset(&mut self) {
        self.future.iter_mut().for_each(|ring| ring.fill(0.0));
    }

    /// Transforms the window of one channel that ends at frame `end`. Returns whether it has sound.
    #[inline(always)]
    pub fn analyse(
        &mut self,
        (delay, channel, end): (&FieldDelay, usize, u64),
        bands: &Bands,
        slices: &mut [Slice],
    ) -> bool {
        delay.read(channel, end, self.samples.len(), &mut self.samples);
        if peak_bits(&self.samples) < QUIETEST.to_bits() {
            (slices.iter_mut()).for_each(|slice| slice[channel] = WideComplex::ZERO);
            return false;
        }
        for (sample, weight) in self.samples.iter_mut().zip(&self.window) {
            *sample *= weight;
        }
        for (value, &(slice, lane)) in self.fft.forward(&self.samples).iter().zip(&bands.places) {
            let place = &mut slices[slice][channel];
            (place.re.0[lane], place.im.0[lane]) = (value.re, value.im);
        }
        true
    }

    /// Adds a window to the output from frame `start` on.
    #[inline(always)]
    pub fn synthesise(&mut self, slices: &[[WideComplex; 2]], bands: &Bands, start: u64) {
        for (ear, ring) in self.future.iter_mut().enumerate() {
            let (used, above) = self.fft.spectrum.split_at_mut(bands.places.len());
            for (value, &(slice, lane)) in used.iter_mut().zip(&bands.places) {
                let place = &slices[slice][ear];
                *value = self.gain * Complex32::new(place.re.0[lane], place.im.0[lane]);
            }
            above.fill(Complex32::ZERO);
            let (mut samples, mut window) = (self.fft.inverse_unscaled(), &self.window[..]);
            for run in runs(ring, start, window.len()) {
                for ((sum, sample), weight) in run.iter_mut().zip(samples).zip(window) {
                    *sum += weight * sample;
                }
                (samples, window) = (&samples[run.len()..], &window[run.len()..]);
            }
        }
    }

    /// Moves the output from frame `start` on into the ears.
    #[inline(always)]
    pub fn add_to(&mut self, ears: [&mut [f32]; 2], start: u64) {
        for (mut ear, ring) in ears.into_iter().zip(&mut self.future) {
            for run in runs(ring, start, ear.len()) {
                for (sum, sample) in ear.iter_mut().zip(&mut *run) {
                    *sum += std::mem::take(sample);
                }
                ear = &mut ear[run.len()..];
            }
        }
    }
}

/// Part of a ring: up to its end, and what wraps round.
#[inline(always)]
fn runs(ring: &mut [f32], start: u64, frames: usize) -> [&mut [f32]; 2] {
    let (before, after) = ring.split_at_mut(start as usize & (ring.len() - 1));
    let to_end = frames.min(after.len());
    [&mut after[..to_end], &mut before[..frames - to_end]]
}
