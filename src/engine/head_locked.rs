//! The sound that skips room, rotation and HRTF: a stereo pair from the input, and the LFE.

use super::bank::Bank;
use super::intake::admit;
use super::layout::MAX_PARTITION_FRAMES;
use crate::dsp::{Aligned, Crossfade, Ramp};

/// One pair fades out before the next fades in.
pub(super) struct HeadLocked {
    pub wanted: Option<usize>,
    first_channel: Option<usize>,
    gain: Ramp,
    fade_frames: usize,
    /// A ring for each ear, whose length is a power of two.
    past: [Aligned; 2],
    /// Where the present piece begins in them.
    position: usize,
    latency_frames: usize,
    /// The longest delay that filters could ask for, with the latency.
    memory_frames: usize,
    /// How much longer they hold sound that filters could ask for.
    ringing_frames: usize,
}

impl HeadLocked {
    pub fn new(fade_frames: usize, max_taps: usize, latency_frames: usize) -> Self {
        let memory_frames = latency_frames + max_taps;
        let ring_frames = (memory_frames + MAX_PARTITION_FRAMES).next_power_of_two();
        Self {
            wanted: None,
            first_channel: None,
            gain: Ramp::at(0.0),
            fade_frames,
            past: [(); 2].map(|()| Aligned::zeros(ring_frames)),
            position: 0,
            latency_frames,
            memory_frames,
            ringing_frames: 0,
        }
    }

    pub fn settle(&mut self) {
        self.first_channel = self.wanted;
        self.gain = Ramp::at(f32::from(self.wanted.is_some()));
    }

    pub fn reset(&mut self) {
        self.past.iter_mut().for_each(|ring| ring.fill(0.0));
        self.ringing_frames = 0;
    }

    pub fn is_idle(&self) -> bool {
        self.ringing_frames == 0
    }

    /// The input channel that the next block's pair starts at.
    pub fn choose(&mut self) -> Option<usize> {
        if self.gain.after(0) == 0.0 {
            self.first_channel = self.wanted;
        }
        let heard = self.wanted.is_some() && self.wanted == self.first_channel;
        self.gain.aim(f32::from(heard), self.fade_frames);
        self.first_channel
    }

    /// Takes in a piece of the pair, and of the LFE with its gain.
    pub fn take(
        &mut self,
        pair: [&[f32]; 2],
        lfe: Option<(&[f32], &Ramp)>,
        frames: usize,
        rejected_samples: &mut u64,
    ) {
        if self.is_idle() && lfe.is_none() && pair.iter().all(|samples| samples.is_empty()) {
            return;
        }
        for (samples, ring) in pair.into_iter().zip(&mut self.past) {
            let clean = &mut [0.0; MAX_PARTITION_FRAMES][..frames];
            let has_sound = admit(samples, clean, rejected_samples);
            if has_sound {
                self.gain.scale(clean);
            } else {
                clean.fill(0.0);
            }
            if let Some((lfe, gain)) = lfe {
                for (frame, (sum, sample)) in clean.iter_mut().zip(lfe).enumerate() {
                    *sum += gain.after(frame + 1) * sample;
                }
            }
            let (to_end, wrapped) = clean.split_at(frames.min(ring.len() - self.position));
            ring[self.position..][..to_end.len()].copy_from_slice(to_end);
            ring[..wrapped.len()].copy_from_slice(wrapped);
            if has_sound || lfe.is_some() {
                self.ringing_frames = self.memory_frames + frames;
            }
        }
    }

    /// Adds that piece to the ears, delayed and scaled to match the filters.
    pub fn add_to(&self, ears: [&mut [f32]; 2], banks: &Crossfade<Bank>) {
        if self.is_idle() {
            return;
        }
        for (ear, ring) in ears.into_iter().zip(&self.past) {
            let through = |bank: &Bank| {
                let delay_frames = self.latency_frames + bank.head_locked_delay_frames;
                let start = (self.position + ring.len() - delay_frames) % ring.len();
                let gain = bank.head_locked_gain;
                (ring[start..].iter().chain(&ring[..start])).map(move |sample| gain * sample)
            };
            match (banks.playing.as_deref(), banks.incoming.as_deref()) {
                (Some(bank), None) => {
                    (ear.iter_mut().zip(through(bank))).for_each(|(sum, sample)| *sum += sample);
                }
                (old, Some(new)) => {
                    let old = old
                        .into_iter()
                        .flat_map(through)
                        .chain(std::iter::repeat(0.0));
                    let blends = old.zip(through(new)).zip(banks.weights());
                    for (sum, ((old, new), weight)) in ear.iter_mut().zip(blends) {
                        *sum += old + weight * (new - old);
                    }
                }
                (None, None) => (),
            }
        }
    }

    pub fn advance(&mut self, frames: usize) {
        self.gain.advance(frames);
        if !self.is_idle() {
            self.position = (self.position + frames) % self.past[0].len();
            self.ringing_frames = self.ringing_frames.saturating_sub(frames);
        }
    }
}
