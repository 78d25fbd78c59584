//! Brings ambisonic input to ACN/N3D.

use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Simd;

use super::bus::{Bus, channel_from};
use super::convolver::Windows;
use super::intake::{Peak, admit, admit_scaled, is_silent};
use super::layout::{MAX_PARTITION_FRAMES, SLOTS};
use crate::dsp::Ramp;
use crate::sh::{MAX_CHANNELS, Normalisation};

/// One way of reading the input, and how much it counts.
struct Reading {
    normalisation: Normalisation,
    /// For each ACN channel, the input that holds it and the gain to N3D.
    sources: [Option<(u8, f32)>; MAX_CHANNELS],
    weight: Ramp,
}

impl Reading {
    #[inline(always)]
    fn counts(&self) -> bool {
        self.weight.frames_left() > 0 || self.weight.after(0) != 0.0
    }

    /// The usual case, with one look for bad samples in all channels. Returns the slots that have
    /// sound, or `None` if a sample is bad or missing, or the frames are no multiple of two vectors.
    #[inline(always)]
    fn copy_whole_cells<S: Simd>(
        &self,
        simd: S,
        (input, first_frame): (&[&[f32]], usize),
        frames: usize,
        (rows, stride): (&mut [f32], usize),
    ) -> Option<u64> {
        let cells = frames / (2 * S::F32_LANES);
        if cells == 0 || cells * 2 * S::F32_LANES != frames {
            return None;
        }
        let (mut peak, mut written) = (Peak::new(simd), 0);
        for (source, &slot) in self.sources[..input.len()].iter().zip(&SLOTS) {
            let Some((channel, gain)) = *source else {
                continue;
            };
            let samples = input
                .get(usize::from(channel))?
                .get(first_frame..first_frame + frames)?;
            let from: &[[S::f32s; 2]] = cast_slice(samples);
            let to: &mut [[S::f32s; 2]] =
                cast_slice_mut(&mut rows[slot * stride..slot * stride + frames]);
            peak.copy_scaled(&from[0], gain, &mut to[0]);
            for cell in 1..from.len() {
                peak.copy_scaled(&from[cell], gain, &mut to[cell]);
            }
            if !is_silent(&samples[..1]) || !is_silent(samples) {
                written |= 1 << slot;
            }
        }
        peak.is_clean().then_some(written)
    }

    /// Each channel that this normalisation has, with its samples and gain.
    #[inline(always)]
    fn channels<'a>(
        &self,
        input: &[&'a [f32]],
        first_frame: usize,
    ) -> impl Iterator<Item = (usize, &'a [f32], f32)> {
        let sources = self.sources[..input.len()].iter().enumerate();
        sources.filter_map(move |(acn, source)| {
            let (channel, gain) = (*source)?;
            Some((acn, channel_from(input, channel.into(), first_frame), gain))
        })
    }
}

pub(super) struct Normaliser {
    readings: [Reading; 3],
    fade_frames: usize,
    scratch: [f32; MAX_PARTITION_FRAMES],
}

impl Normaliser {
    pub fn new(fade_frames: usize) -> Self {
        let reading = |normalisation: Normalisation| Reading {
            normalisation,
            sources: std::array::from_fn(|acn| {
                let (channel, gain) = normalisation.source_of(acn)?;
                Some((channel as u8, gain as f32))
            }),
            weight: Ramp::at(f32::from(normalisation == Normalisation::N3d)),
        };
        Self {
            readings: [Normalisation::N3d, Normalisation::Sn3d, Normalisation::Fuma].map(reading),
            fade_frames,
            scratch: [0.0; MAX_PARTITION_FRAMES],
        }
    }

    pub fn set(&mut self, normalisation: Normalisation) {
        for reading in &mut self.readings {
            let target = f32::from(reading.normalisation == normalisation);
            reading.weight.aim(target, self.fade_frames);
        }
    }

    pub fn is_fading(&self) -> bool {
        self.readings.iter().any(|it| it.weight.frames_left() > 0)
    }

    pub fn end_fade(&mut self) {
        self.readings.iter_mut().for_each(|it| it.weight.finish());
    }

    pub fn advance(&mut self, frames: usize) {
        (self.readings.iter_mut()).for_each(|it| it.weight.advance(frames));
    }

    /// Fills an empty `bus`. `input` holds a whole order.
    #[inline(always)]
    pub fn read<S: Simd>(
        &mut self,
        simd: S,
        input: &[&[f32]],
        first_frame: usize,
        frames: usize,
        bus: &mut Bus,
        rejected_samples: &mut u64,
    ) {
        let (mut rejected, mut counted_already) = (rejected_samples, 0);
        let mut recount = Some(&mut counted_already);
        for reading in self.readings.iter().filter(|it| it.counts()) {
            for (acn, samples, gain) in reading.channels(input, first_frame) {
                let scratch = &mut self.scratch[..frames];
                if !bus.has_sound(acn) {
                    let row = &mut bus.write(acn)[..frames];
                    if admit_scaled(simd, (samples, gain), row, rejected) {
                        reading.weight.scale(row);
                    } else {
                        bus.sounding &= !(1 << acn);
                    }
                } else if admit(samples, scratch, rejected) {
                    reading.weight.scale(scratch);
                    for (sum, sample) in bus.write(acn).iter_mut().zip(scratch) {
                        *sum += gain * *sample;
                    }
                }
            }
            // A second reading meets the same bad samples.
            rejected = recount.take().unwrap_or(rejected);
        }
    }

    /// The same with no fade, and straight into the convolver, which saves a copy.
    #[inline(always)]
    pub fn read_straight<S: Simd>(
        &self,
        simd: S,
        input: &[&[f32]],
        first_frame: usize,
        frames: usize,
        output: &mut Windows,
        rejected_samples: &mut u64,
    ) {
        let Some(reading) = self.readings.iter().find(|it| it.counts()) else {
            return;
        };
        output.write_all(
            #[inline(always)]
            |rows, stride| {
                let usual =
                    reading.copy_whole_cells(simd, (input, first_frame), frames, (rows, stride));
                if let Some(written) = usual {
                    return written;
                }
                let mut written = 0;
                for (source, &slot) in reading.sources[..input.len()].iter().zip(&SLOTS) {
                    let Some((channel, gain)) = *source else {
                        continue;
                    };
                    let samples = channel_from(input, channel.into(), first_frame);
                    let row = &mut rows[slot * stride..slot * stride + frames];
                    let has_sound = admit_scaled(simd, (samples, gain), row, rejected_samples);
                    written |= u64::from(has_sound) << slot;
                }
                written
            },
        );
    }
}
