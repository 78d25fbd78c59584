//! Seeded mono signals, at 48 kHz.

use std::f64::consts::TAU;

use realfft::RealFftPlanner;

use crate::encoder::{Angles, Bus};

pub const RATE_HZ: f64 = 48_000.0;

pub fn frames(seconds: f64) -> usize {
    (seconds * RATE_HZ) as usize
}

pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed.wrapping_mul(0xD129_0D3B_5F1C_7A35))
    }

    /// SplitMix64.
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        low + (high - low) * (mixed >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.between(0.0, count as f64) as usize
    }

    pub fn gain_db(&mut self, low_db: f64, high_db: f64) -> f64 {
        10f64.powf(self.between(low_db, high_db) / 20.0)
    }

    /// Half of all directions are on the horizon, as in most mixes.
    pub fn angles(&mut self) -> Angles {
        let height = self.between(-1.0, 1.0) * self.below(2) as f64;
        (self.between(-180.0, 180.0), height.asin().to_degrees())
    }

    /// White, with a mean square of 1.
    pub fn noise(&mut self, frames: usize) -> Vec<f32> {
        let peak = 3f64.sqrt();
        (0..frames)
            .map(|_| self.between(-peak, peak) as f32)
            .collect()
    }
}

pub fn scaled(signal: &[f32], gain: f64) -> Vec<f32> {
    signal.iter().map(|sample| sample * gain as f32).collect()
}

pub fn rms(signal: &[f32]) -> f64 {
    let energy: f64 = signal.iter().map(|&sample| f64::from(sample).powi(2)).sum();
    (energy / signal.len() as f64).sqrt()
}

pub fn at_rms(signal: &[f32], level: f64) -> Vec<f32> {
    scaled(signal, level / rms(signal))
}

pub fn delayed(signal: &[f32], frames: usize) -> Vec<f32> {
    let samples = std::iter::repeat_n(0.0, frames).chain(signal.iter().copied());
    samples.take(signal.len()).collect()
}

/// One pole.
pub fn low_passed(signal: &[f32], corner_hz: f64) -> Vec<f32> {
    let step = 1.0 - (-TAU * corner_hz / RATE_HZ).exp() as f32;
    let mut state = 0.0;
    let next = |sample: &f32| {
        state += step * (sample - state);
        state
    };
    signal.iter().map(next).collect()
}

fn of_time(frames: usize, mut sample: impl FnMut(f64) -> f64) -> Vec<f32> {
    (0..frames)
        .map(|frame| sample(frame as f64 / RATE_HZ) as f32)
        .collect()
}

pub fn tone(frequency_hz: f64, frames: usize) -> Vec<f32> {
    of_time(frames, |time_s| 0.1 * (TAU * frequency_hz * time_s).sin())
}

/// Noise that falls by 60 dB in `decay_s`, with an energy of 1.
pub fn tail(random: &mut Random, decay_s: f64, frames: usize) -> Vec<f32> {
    let step = 1e-3f64.powf(1.0 / (decay_s * RATE_HZ));
    let mut gain = (1.0 - step * step).sqrt();
    let decay = |sample: f32| {
        gain *= step;
        sample * gain as f32
    };
    random.noise(frames).into_iter().map(decay).collect()
}

/// The signal through `channels` unrelated tails.
pub fn reverberation(random: &mut Random, signal: &[f32], channels: usize) -> Bus {
    let size = (2 * signal.len()).next_power_of_two();
    let mut planner = RealFftPlanner::<f32>::new();
    let (forward, inverse) = (
        planner.plan_fft_forward(size),
        planner.plan_fft_inverse(size),
    );
    let spectrum_of = |mut samples: Vec<f32>| {
        let mut spectrum = forward.make_output_vec();
        samples.resize(size, 0.0);
        forward.process(&mut samples, &mut spectrum).unwrap();
        spectrum
    };
    let dry = spectrum_of(scaled(signal, 1.0 / size as f64));
    let (decay_s, gap) = (random.between(0.3, 2.5), random.below(frames(0.03)));
    let channel = |_| {
        let mut wet = spectrum_of(delayed(&tail(random, decay_s, signal.len()), gap));
        wet.iter_mut().zip(&dry).for_each(|(wet, dry)| *wet *= dry);
        let mut samples = inverse.make_output_vec();
        inverse.process(&mut wet, &mut samples).unwrap();
        samples.truncate(signal.len());
        samples
    };
    (0..channels).map(channel).collect()
}

/// Adds triangular dither and rounds to 16 bits.
pub fn dither(random: &mut Random, bus: &mut Bus) {
    for sample in bus.iter_mut().flatten() {
        let noise = random.between(-0.5, 0.5) + random.between(-0.5, 0.5);
        *sample = ((f64::from(*sample) * 32_768.0 + noise).round() / 32_768.0) as f32;
    }
}

/// A bass line, a chord, a tone, syllables with pauses, drums and noise, each at -26 dBFS.
pub fn synthetic(random: &mut Random, frames: usize) -> Vec<Vec<f32>> {
    let notes_hz = [(); 8].map(|()| random.between(41.0, 110.0));
    let bass = of_time(frames, |time_s| {
        let since_s = time_s % 0.4;
        let phase = TAU * notes_hz[(time_s / 0.4) as usize % 8] * since_s;
        let envelope = (since_s.min(0.4 - since_s) / 0.01).min(1.0) * (-3.0 * since_s).exp();
        envelope * (phase.sin() + 0.4 * (2.0 * phase).sin())
    });
    let root_hz = random.between(130.0, 400.0);
    let chord = of_time(frames, |time_s| {
        let notes = [1.0, 1.26, 1.5].map(|step| (TAU * step * root_hz * time_s).sin());
        notes.iter().sum()
    });
    let tone = tone(50.0 * random.gain_db(0.0, 46.0), frames);
    let (pitch_hz, mut phase) = (random.between(100.0, 220.0), 0.0);
    let buzz = of_time(frames, |time_s| {
        phase += pitch_hz * (1.0 + 0.15 * (5.0 * time_s).sin()) / RATE_HZ;
        (phase % 1.0 - 0.5) * (TAU * 2.5 * time_s).sin().max(0.0)
    });
    let drums = of_time(frames, |time_s| {
        let since_s = time_s % 0.25;
        let kick = (TAU * 60.0 * since_s).sin() * (-20.0 * (time_s % 0.5)).exp();
        kick + random.between(-1.0, 1.0) * (-40.0 * since_s).exp()
    });
    let noise = low_passed(&random.noise(frames), 1_000.0);
    let signals = [bass, chord, tone, low_passed(&buzz, 2_000.0), drums, noise];
    signals.map(|signal| at_rms(&signal, 0.05)).into()
}
