//! Runs a headphone EQ on the two ears.

use super::intake::is_silent;
use super::layout::MAX_PARTITION_FRAMES;
use crate::dsp::{Biquad, Crossfade, MatrixConvolver};

/// A headphone EQ at one sample rate, per ear.
pub(crate) enum EqFilters {
    /// Each section is b0, b1, b2, a1, a2.
    Biquads {
        gain: [f64; 2],
        sections: [Vec<[f64; 5]>; 2],
    },
    Fir([Vec<f32>; 2]),
}

enum EarFilter {
    Biquads { gain: f64, sections: Vec<Biquad> },
    Fir(Box<MatrixConvolver>),
}

impl EarFilter {
    fn process(&mut self, samples: &mut [f32]) {
        match self {
            Self::Biquads { gain, sections } => {
                for sample in samples {
                    let input = *gain * f64::from(*sample);
                    *sample = sections
                        .iter_mut()
                        .fold(input, |x, section| section.tick(x))
                        as f32;
                }
                // Fast poles would reach denormal numbers while slow ones still ring.
                let states = sections.iter_mut().flat_map(|section| &mut section.state);
                states
                    .filter(|state| state.abs() < 1e-30)
                    .for_each(|state| *state = 0.0);
            }
            Self::Fir(convolver) => {
                let input = &mut [0.0; MAX_PARTITION_FRAMES][..samples.len()];
                input.copy_from_slice(samples);
                convolver.process(&[input], &mut [samples]);
            }
        }
    }

    fn reset(&mut self) {
        match self {
            Self::Biquads { sections, .. } => {
                sections
                    .iter_mut()
                    .for_each(|section| section.state = [0.0; 2]);
            }
            Self::Fir(convolver) => convolver.reset(),
        }
    }
}

#[derive(Default)]
pub(super) struct Equaliser {
    /// `None` passes sound through.
    ears: Option<[EarFilter; 2]>,
    pub tail_frames: usize,
    quiet_frames: usize,
}

impl Equaliser {
    pub fn new(filters: EqFilters) -> Self {
        let mut tail_frames = 0;
        let ears = [0, 1].map(|ear| match &filters {
            EqFilters::Biquads { gain, sections } => {
                let sections: Vec<Biquad> =
                    sections[ear].iter().copied().map(Biquad::new).collect();
                tail_frames = sections
                    .iter()
                    .map(Biquad::tail_frames)
                    .fold(tail_frames, usize::max);
                EarFilter::Biquads {
                    gain: gain[ear],
                    sections,
                }
            }
            EqFilters::Fir(responses) => {
                let taps = responses[ear].len();
                tail_frames = tail_frames.max(taps.saturating_sub(1));
                let response = |_, _, taps: &mut [f32]| taps.copy_from_slice(&responses[ear]);
                EarFilter::Fir(Box::new(MatrixConvolver::new(
                    1,
                    1,
                    taps,
                    MAX_PARTITION_FRAMES,
                    response,
                )))
            }
        });
        Self {
            ears: Some(ears),
            tail_frames,
            quiet_frames: usize::MAX,
        }
    }

    pub fn reset(&mut self) {
        self.ears.iter_mut().flatten().for_each(EarFilter::reset);
        self.quiet_frames = usize::MAX;
    }

    fn process(&mut self, [left, right]: [&mut [f32]; 2]) {
        let Some(ears) = &mut self.ears else { return };
        if !is_silent(left) || !is_silent(right) {
            self.quiet_frames = 0;
        } else if self.quiet_frames == usize::MAX {
            return;
        } else {
            self.quiet_frames += left.len();
        }
        ears[0].process(left);
        ears[1].process(right);
        if self.quiet_frames > self.tail_frames {
            self.reset();
        }
    }
}

impl Crossfade<Equaliser> {
    /// Equalises at most a partition, in place.
    ///
    /// The old EQ fades at its output and the new one at its input, so neither meets a step.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        let frames = left.len();
        let weights = self.weights();
        let Some(playing) = &mut self.playing else {
            return;
        };
        let Some(incoming) = &mut self.incoming else {
            return playing.process([left, right]);
        };
        let mut weight_of_new = [0.0; MAX_PARTITION_FRAMES];
        weight_of_new
            .iter_mut()
            .zip(weights)
            .for_each(|(slot, weight)| *slot = weight);
        let mut new = [&*left, &*right].map(|ear| {
            let mut faded = weight_of_new;
            faded
                .iter_mut()
                .zip(ear)
                .for_each(|(weight, sample)| *weight *= sample);
            faded
        });
        playing.process([left, right]);
        incoming.process(new.each_mut().map(|ear| &mut ear[..frames]));
        for (ear, new) in [left, right].into_iter().zip(&new) {
            for ((sample, new), weight) in ear.iter_mut().zip(new).zip(weight_of_new) {
                *sample = *sample * (1.0 - weight) + new;
            }
        }
        self.advance(frames);
    }
}
