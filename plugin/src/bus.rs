//! What the host gives the plugin.

use auricle::{Decoder, Input, InputError, InputFormat, Normalisation, Speaker};

/// No layout has more.
const MOST_SPEAKERS: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Bus {
    pub inputs: usize,
    pub outputs: usize,
    pub sample_rate_hz: f64,
    /// The convention that the host gives the input. It may be only an echo, or a formality.
    pub declared: Option<Normalisation>,
    pub speakers: Speakers,
    pub output_is_ambisonic: bool,
    /// As they were at activation. A host takes a new latency only with a restart.
    pub delays: Delays,
}

impl Bus {
    /// One of which the host says no more than this.
    pub fn plain(inputs: usize, outputs: usize, sample_rate_hz: f64) -> Self {
        Self {
            inputs,
            outputs,
            sample_rate_hz,
            declared: None,
            speakers: Speakers::default(),
            output_is_ambisonic: false,
            delays: Delays::default(),
        }
    }

    pub fn latency_frames(&self) -> usize {
        self.delays.frames(self.sample_rate_hz)
    }

    /// The layout that the host calls this bus.
    pub fn layout(&self) -> Option<Input> {
        self.speakers.layout(self.inputs)
    }
}

/// The settings that decide the latency.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Delays {
    pub input: Input,
    pub adaptive: bool,
}

impl Delays {
    pub fn frames(self, sample_rate_hz: f64) -> usize {
        self.frames_by_stage(sample_rate_hz).iter().sum()
    }

    /// Of the input stage and of adaptive decoding. Neither can change without a restart.
    pub fn frames_by_stage(self, sample_rate_hz: f64) -> [usize; 2] {
        let rate_hz = sample_rate_hz.clamp(8e3, 384e3);
        let of_adaptive = usize::from(self.adaptive) * Decoder::adaptive_latency_frames(rate_hz);
        [self.input.latency_frames(rate_hz), of_adaptive]
    }
}

/// The loudspeaker that the host gives each channel, if it gives them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Speakers([Option<Speaker>; MOST_SPEAKERS]);

impl Speakers {
    /// Empty unless every place is known.
    pub fn new(places: impl Iterator<Item = Option<Speaker>>) -> Self {
        let mut speakers = Self::default();
        for (channel, place) in places.enumerate() {
            match (speakers.0.get_mut(channel), place) {
                (Some(slot), Some(_)) => *slot = place,
                _ => return Self::default(),
            }
        }
        speakers
    }

    pub fn layout(self, channels: usize) -> Option<Input> {
        let speakers = Vec::from_iter(self.0.into_iter().flatten());
        let format = InputFormat::from_speakers(&speakers, channels);
        Some(format.filter(|_| speakers.len() == channels)?.input())
    }

    /// `input` in this order of channels, or in WAV's if there is none.
    pub fn format(self, input: Input) -> Result<InputFormat, InputError> {
        let speakers = self.0.into_iter().flatten();
        let count = input.channels().filter(|_| input.is_loudspeakers());
        InputFormat::with_speakers(input, &Vec::from_iter(speakers.take(count.unwrap_or(0))))
    }
}
