//! Writes the outputs: the ears, or under `Bypass` every input as late as the ears, or a fade between them.

use std::ops::{Range, RangeInclusive};

use auricle::internal::{Ramp, fade_frames, smoothstep};

use super::buffers::{HostAudio, MAX_CHANNELS};
use crate::bus::Bus;

/// All inputs are copied before any output is written, so many frames at a time.
const STRIDE_FRAMES: usize = 64;

/// Up to +120 dB. What is larger, or NaN, is kept from the ears even under `Bypass`, and what is
/// subnormal is kept from the next plugin.
const SOUND: RangeInclusive<f32> = f32::MIN_POSITIVE..=1e6;

pub(super) struct Bypass {
    dry_gain: Ramp,
    fade_frames: usize,
    dry: Vec<[f32; STRIDE_FRAMES]>,
    /// A ring as long as the latency, for each channel that passes. Without latency there are none.
    waiting: Vec<Vec<f32>>,
    oldest: usize,
}

impl Bypass {
    pub fn new(bus: &Bus) -> Self {
        let latency_frames = bus.latency_frames();
        let rings = bus.inputs.min(bus.outputs) * usize::from(latency_frames > 0);
        Self {
            dry_gain: Ramp::at(0.0),
            fade_frames: fade_frames(bus.sample_rate_hz),
            dry: vec![[0.0; STRIDE_FRAMES]; MAX_CHANNELS],
            waiting: vec![vec![0.0; latency_frames]; rings],
            oldest: 0,
        }
    }

    pub fn reset(&mut self) {
        self.waiting.iter_mut().for_each(|ring| ring.fill(0.0));
    }

    pub fn jump_to(&mut self, bypassed: bool) {
        self.dry_gain = Ramp::at(bypassed.into());
    }

    /// `ears` are as long as `frames`. Outputs past the ears are silent unless bypassed.
    pub fn write(
        &mut self,
        audio: &mut HostAudio,
        frames: Range<usize>,
        ears: [&[f32]; 2],
        bypassed: bool,
    ) {
        self.dry_gain.aim(bypassed.into(), self.fade_frames);
        if !bypassed && self.dry_gain.frames_left() == 0 {
            if !self.waiting.is_empty() {
                for start in frames.clone().step_by(STRIDE_FRAMES) {
                    self.keep_dry(audio, &(start..frames.end.min(start + STRIDE_FRAMES)));
                }
            }
            audio.silence(ears.len(), &frames);
            for (channel, ear) in ears.into_iter().enumerate() {
                if let Some(output) = audio.output(channel, &frames) {
                    output.copy_from_slice(ear);
                }
            }
            return;
        }
        for start in frames.clone().step_by(STRIDE_FRAMES) {
            let stride = start..frames.end.min(start + STRIDE_FRAMES);
            self.keep_dry(audio, &stride);
            if !bypassed || self.dry_gain.frames_left() > 0 {
                let ears = ears.map(|ear| &ear[start - frames.start..][..stride.len()]);
                self.mix_into_dry(audio.output_count(), ears);
            }
            for (channel, dry) in self.dry[..audio.output_count()].iter().enumerate() {
                if let Some(output) = audio.output(channel, &stride) {
                    output.copy_from_slice(&dry[..stride.len()]);
                }
            }
        }
    }

    fn keep_dry(&mut self, audio: &HostAudio, stride: &Range<usize>) {
        for (channel, dry) in self.dry[..audio.output_count()].iter_mut().enumerate() {
            let Some(input) = audio.input(channel, stride) else {
                dry.fill(0.0);
                continue;
            };
            for (dry, &sample) in dry.iter_mut().zip(input) {
                *dry = if SOUND.contains(&sample.abs()) {
                    sample
                } else {
                    0.0
                };
            }
        }
        let mut done = 0;
        while let Some(ring) = self.waiting.first().filter(|_| done < stride.len()) {
            let (length, run) = (
                ring.len(),
                (ring.len() - self.oldest).min(stride.len() - done),
            );
            for (ring, dry) in self.waiting.iter_mut().zip(&mut self.dry) {
                ring[self.oldest..][..run].swap_with_slice(&mut dry[done..][..run]);
            }
            (self.oldest, done) = ((self.oldest + run) % length, done + run);
        }
    }

    fn mix_into_dry(&mut self, channels: usize, ears: [&[f32]; 2]) {
        let gains: [f32; STRIDE_FRAMES] =
            std::array::from_fn(|frame| smoothstep(self.dry_gain.after(frame + 1)));
        self.dry_gain.advance(ears[0].len());
        let silence = [0.0; STRIDE_FRAMES];
        for (channel, dry) in self.dry[..channels].iter_mut().enumerate() {
            let wet = ears.get(channel).copied().unwrap_or(&silence);
            for ((dry, wet), gain) in dry.iter_mut().zip(&wet[..ears[0].len()]).zip(gains) {
                *dry = *dry * gain + wet * (1.0 - gain);
            }
        }
    }
}
