//! Writes the outputs: the ears, or under `Bypass` every input as it came, or a fade between them.

use std::ops::Range;

use super::fade::Fade;
use super::{HostAudio, MAX_CHANNELS};

/// All inputs are copied before any output is written, so many frames at a time.
const STRIDE_FRAMES: usize = 64;

/// +120 dB. What is larger, or NaN, is not sound, and is kept from the ears even under `Bypass`.
const LARGEST_SAMPLE: f32 = 1e6;

pub(super) struct Bypass {
    dry_gain: Fade,
    dry: Vec<[f32; STRIDE_FRAMES]>,
}

impl Bypass {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            dry_gain: Fade::new(sample_rate_hz),
            dry: vec![[0.0; STRIDE_FRAMES]; MAX_CHANNELS],
        }
    }

    pub fn jump_to(&mut self, bypassed: bool) {
        self.dry_gain.jump_to(bypassed);
    }

    /// `ears` are as long as `frames`. Outputs past the ears are silent unless bypassed.
    pub fn write(
        &mut self,
        audio: &mut HostAudio,
        frames: Range<usize>,
        ears: [&[f32]; 2],
        bypassed: bool,
    ) {
        if !bypassed && self.dry_gain.is_at(false) {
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
            if !(bypassed && self.dry_gain.is_at(true)) {
                let ears = ears.map(|ear| &ear[start - frames.start..][..stride.len()]);
                self.mix_into_dry(audio.output_count(), ears, bypassed);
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
                *dry = if sample.abs() <= LARGEST_SAMPLE {
                    sample
                } else {
                    0.0
                };
            }
        }
    }

    fn mix_into_dry(&mut self, channels: usize, ears: [&[f32]; 2], bypassed: bool) {
        let mut gains = [0.0; STRIDE_FRAMES];
        let gains = &mut gains[..ears[0].len()];
        gains.fill_with(|| self.dry_gain.step(bypassed));
        let silence = [0.0; STRIDE_FRAMES];
        for (channel, dry) in self.dry[..channels].iter_mut().enumerate() {
            let wet = ears.get(channel).copied().unwrap_or(&silence);
            for ((dry, wet), gain) in dry.iter_mut().zip(wet).zip(&*gains) {
                *dry = *dry * gain + wet * (1.0 - gain);
            }
        }
    }
}
