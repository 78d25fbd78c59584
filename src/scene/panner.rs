//! Encodes sixteen voices at a time into the scene's ambisonic bus, in the world's frame.

use pulp::Simd;

use super::STEP_FRAMES;
use super::voice::{Kind, Voice};
use crate::dsp::{Aligned, Kernel, with_lanes};
use crate::engine::{MIXER_STRIDE, Mix, admit};
use crate::sh::{BATCH, BatchHarmonics, MAX_CHANNELS, Normalisation, Order};

/// Closer than this a source loses its direction by degrees, so that it can pass through the head.
const HEAD_RADIUS_M: f32 = 0.1;

type Gains = [[f32; BATCH]; MAX_CHANNELS];

/// Room for sixteen voices, and each source's gains at the end of the last step.
pub(super) struct Group {
    pub voices: [Option<Box<Voice>>; BATCH],
    gains: Gains,
}

impl Group {
    pub fn empty() -> Self {
        Self {
            voices: [const { None }; BATCH],
            gains: [[0.0; BATCH]; MAX_CHANNELS],
        }
    }
}

pub(super) struct Panner {
    pub rejected_samples: u64,
    kernel: Kernel,
    channels: usize,
    harmonics: BatchHarmonics,
    /// Channels [`MIXER_STRIDE`] apart.
    bus: Aligned,
    signals: Aligned,
    /// What a sound has just written; interleaved, for a bed.
    pulled: Aligned,
    end_gains: Box<Gains>,
}

impl Panner {
    pub fn new(order: Order) -> Self {
        Self {
            rejected_samples: 0,
            kernel: Kernel::fastest(),
            channels: order.channels(),
            harmonics: BatchHarmonics::new(order),
            bus: Aligned::zeros(order.channels() * MIXER_STRIDE),
            signals: Aligned::zeros(BATCH * MIXER_STRIDE),
            pulled: Aligned::zeros(MAX_CHANNELS * STEP_FRAMES),
            end_gains: Box::new([[0.0; BATCH]; MAX_CHANNELS]),
        }
    }

    /// The bus for the next step, with the listener at `listener_m` at its end.
    pub fn mix(
        &mut self,
        groups: &mut [Group],
        listener_m: [f32; 3],
        frames: usize,
    ) -> [&[f32]; MAX_CHANNELS] {
        self.bus.fill(0.0);
        for group in groups
            .iter_mut()
            .filter(|group| group.voices.iter().any(Option::is_some))
        {
            with_lanes!(self.kernel, |simd| self
                .add_group(simd, group, listener_m, frames));
        }
        let mut channels = self.bus.chunks_exact(MIXER_STRIDE);
        std::array::from_fn(|_| {
            channels
                .next()
                .map_or(&[][..], |channel| &channel[..frames])
        })
    }

    #[inline(always)]
    fn add_group<S: Simd>(
        &mut self,
        simd: S,
        group: &mut Group,
        listener_m: [f32; 3],
        frames: usize,
    ) {
        let mut directions = [[0.0; BATCH]; 3];
        let (mut levels, mut focus) = ([0.0; BATCH], [0.0; BATCH]);
        let (mut sounding, mut new) = (0, [false; BATCH]);
        let gains = &mut [0.0; STEP_FRAMES][..frames];
        for (index, voice) in group.voices.iter_mut().enumerate() {
            let Some(voice) = voice else { continue };
            match voice.kind {
                Kind::Source {
                    ref mut path,
                    distance_law,
                } => {
                    let at_m = path.advance(voice.controls.position_m.get(), voice.is_new, frames);
                    let offset_m = [0, 1, 2].map(|axis| at_m[axis] - listener_m[axis]);
                    let distance_m = offset_m.iter().map(|part| part * part).sum::<f32>().sqrt();
                    if distance_m.is_finite() {
                        for (direction, part_m) in directions.iter_mut().zip(offset_m) {
                            direction[index] = part_m / distance_m.max(1e-6);
                        }
                        levels[index] = distance_law.gain_at(distance_m);
                        focus[index] = (distance_m / HEAD_RADIUS_M).min(1.0);
                    }
                    voice.pull(&mut self.pulled[..frames], gains);
                    for (sample, gain) in self.pulled.iter_mut().zip(&*gains) {
                        *sample *= gain;
                    }
                    let signal = &mut self.signals[index * MIXER_STRIDE..][..frames];
                    let has_sound = admit(&self.pulled, signal, &mut self.rejected_samples);
                    sounding |= u64::from(has_sound) << index;
                }
                Kind::Bed {
                    channels,
                    normalisation,
                } => {
                    voice.pull(&mut self.pulled[..channels * frames], gains);
                    self.add_bed(channels, normalisation, gains);
                }
            }
            new[index] = std::mem::take(&mut voice.is_new);
        }

        self.harmonics
            .evaluate(simd, &directions, &mut self.end_gains);
        let rows = group.gains.iter_mut().zip(self.end_gains.iter_mut());
        for (acn, ((start, end), bus)) in rows
            .zip(self.bus.chunks_exact_mut(MIXER_STRIDE))
            .enumerate()
        {
            for index in 0..BATCH {
                end[index] *= levels[index] * if acn == 0 { 1.0 } else { focus[index] };
                start[index] = if new[index] { end[index] } else { start[index] };
            }
            let mix = Mix {
                inputs: &self.signals,
                used: sounding,
                start_gains: start,
                end_gains: end,
                move_frames: frames,
                move_frames_left: frames,
            };
            mix.run::<_, true, true>(simd, frames, bus);
            *start = *end;
        }
    }

    fn add_bed(&mut self, channels: usize, normalisation: Normalisation, gains: &[f32]) {
        let (mut channel, mut clean) = ([0.0; STEP_FRAMES], [0.0; STEP_FRAMES]);
        let (channel, clean) = (&mut channel[..gains.len()], &mut clean[..gains.len()]);
        for acn in 0..channels.min(self.channels) {
            let Some((source, to_n3d)) = normalisation.source_of(acn) else {
                continue;
            };
            let frames = self.pulled.chunks_exact(channels);
            for ((sample, frame), gain) in channel.iter_mut().zip(frames).zip(gains) {
                *sample = frame[source] * gain * to_n3d as f32;
            }
            if admit(channel, clean, &mut self.rejected_samples) {
                let bus = &mut self.bus[acn * MIXER_STRIDE..];
                bus.iter_mut()
                    .zip(&*clean)
                    .for_each(|(sum, sample)| *sum += sample);
            }
        }
    }
}
