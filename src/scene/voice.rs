//! One sound as the audio thread plays it.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use pulp::Simd;

use super::emitter::{Arrival, Emitter, Surroundings};
use super::source::Controls;
use super::stream::Stream;
use super::{Placement, STEP_FRAMES, Sound};
use crate::dsp::{Ramp, Varispeed, fade_frames};
use crate::sh::Normalisation;

/// Where a voice's samples come from.
pub(super) enum Supply {
    Sound(Box<dyn Sound>),
    Stream(Stream),
}

impl Supply {
    fn fill(&mut self, samples: &mut [f32]) -> usize {
        match self {
            Self::Sound(sound) => sound.fill(samples),
            Self::Stream(stream) => stream.fill(samples),
        }
    }
}

/// A bed's channels.
#[derive(Clone, Copy)]
pub(super) struct BedFormat {
    pub channels: usize,
    pub normalisation: Normalisation,
}

pub(super) struct Voice {
    /// `None` for a source.
    pub bed: Option<BedFormat>,
    pub controls: Arc<Controls>,
    /// It has not played a frame yet.
    pub is_new: bool,
    /// Its filters still sound.
    pub is_ringing: bool,
    emitter: Emitter,
    supply: Supply,
    /// It is passed by until the rate or the pitch first calls for it.
    varispeed: Varispeed,
    is_resampled: bool,
    pitch: f32,
    gain: Ramp,
    /// Fades in at the start, and out on removal.
    presence: Ramp,
    sample_rate_hz: f64,
    fade_frames: usize,
    ran_out: bool,
}

impl Voice {
    pub fn new(
        (mut supply, supply_rate_hz): (Supply, f64),
        bed: Option<BedFormat>,
        placement: &Placement,
        sample_rate_hz: f64,
    ) -> Self {
        let is_resampled = supply_rate_hz != sample_rate_hz;
        let channels = bed.filter(|_| is_resampled).map_or(1, |bed| bed.channels);
        let varispeed = Varispeed::new(supply_rate_hz / sample_rate_hz, channels, STEP_FRAMES);
        let mut fade_in_seconds = f64::from(placement.fade_in_seconds);
        if let Supply::Stream(stream) = &mut supply {
            // It fades in by itself, when its first samples come.
            fade_in_seconds = 0.0;
            if is_resampled {
                stream.keep_in_hand(varispeed.lookahead_frames());
            }
        }
        let mut presence = Ramp::at(0.0);
        presence.aim(1.0, (fade_in_seconds * sample_rate_hz) as usize);
        Self {
            bed,
            controls: Controls::new(placement),
            is_new: true,
            is_ringing: false,
            emitter: Emitter::new(placement, sample_rate_hz),
            supply,
            varispeed,
            is_resampled,
            pitch: 1.0,
            gain: Ramp::at(placement.gain),
            presence,
            sample_rate_hz,
            fade_frames: fade_frames(sample_rate_hz),
            ran_out: false,
        }
    }

    /// Makes a stream at the scene's rate as good as new, without allocating.
    pub fn restart(&mut self) {
        if let Supply::Stream(stream) = &mut self.supply {
            stream.restart();
        }
        self.emitter.restart();
        self.varispeed.restart();
        (self.is_new, self.is_resampled) = (true, false);
    }

    /// Moves a source on by a step, which is then pulled at the pitch of that motion.
    #[inline(always)]
    pub fn travel(&mut self, around: &Surroundings, frames: usize) -> Arrival {
        let arrival = (self.emitter).advance(&self.controls, around, self.is_new, frames);
        self.pitch = match &mut self.supply {
            Supply::Sound(_) => self.emitter.doppler.pitch(),
            Supply::Stream(stream) => {
                if let Some(seconds) = arrival.flight_seconds {
                    stream.begin_flight(seconds, self.varispeed.lookahead_frames());
                }
                let seconds = frames as f64 / self.sample_rate_hz;
                stream.afford(self.emitter.doppler.live_pitch(), seconds as f32)
            }
        };
        self.is_resampled |= self.pitch != 1.0;
        arrival
    }

    /// Overwrites `samples` with the sound, and `gains`, one per frame, with what to scale it by.
    #[inline(always)]
    pub fn pull<S: Simd>(&mut self, simd: S, samples: &mut [f32], gains: &mut [f32]) {
        let fade_frames = if self.is_new { 0 } else { self.fade_frames };
        if let Some([gain]) = self.controls.gain.get() {
            self.gain.aim(gain, fade_frames);
        }
        if self.controls.removed.load(Ordering::Relaxed) {
            self.presence.aim(0.0, fade_frames);
        }
        if self.ran_out {
            samples.fill(0.0);
        } else if self.is_resampled {
            let fill = |input: &mut [f32]| self.supply.fill(input);
            self.ran_out = !self.varispeed.process(simd, self.pitch, samples, fill);
        } else {
            let filled = self.supply.fill(samples).min(samples.len());
            samples[filled..].fill(0.0);
            self.ran_out = filled < samples.len();
        }
        gains.fill(1.0);
        for ramp in [&mut self.gain, &mut self.presence] {
            ramp.scale(gains);
            ramp.advance(gains.len());
        }
    }

    pub fn is_over(&self) -> bool {
        let has_faded = self.presence.frames_left() == 0 && self.presence.after(0) == 0.0;
        (self.ran_out || has_faded) && !self.is_ringing
    }
}
