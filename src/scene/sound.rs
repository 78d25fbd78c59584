//! Where samples come from.

use std::sync::Arc;

/// Samples, asked for on the audio thread: do not allocate, lock or wait.
///
/// A closure `|samples: &mut [f32]| -> usize` is one. Sounds are dropped on the game thread.
pub trait Sound: Send + 'static {
    /// Writes the next samples, and returns how many. Fewer than were asked for ends the sound.
    /// A bed is asked for whole interleaved frames.
    fn fill(&mut self, samples: &mut [f32]) -> usize;

    /// Its rate, from 1 to 768 kHz, if that may not be the scene's. It is asked once, as it is added.
    fn sample_rate_hz(&self) -> Option<f64> {
        None
    }
}

impl<F: FnMut(&mut [f32]) -> usize + Send + 'static> Sound for F {
    fn fill(&mut self, samples: &mut [f32]) -> usize {
        self(samples)
    }
}

/// Samples in memory. Clones share them, and each has its own place in them.
#[derive(Debug, Clone)]
pub struct Clip {
    samples: Arc<[f32]>,
    next: usize,
    looped: bool,
    sample_rate_hz: Option<f64>,
}

impl Clip {
    /// Plays to the end, and then leaves the scene by itself.
    pub fn once(samples: impl Into<Arc<[f32]>>) -> Self {
        Self {
            samples: samples.into(),
            next: 0,
            looped: false,
            sample_rate_hz: None,
        }
    }

    /// Plays until it is removed.
    pub fn looped(samples: impl Into<Arc<[f32]>>) -> Self {
        Self {
            looped: true,
            ..Self::once(samples)
        }
    }

    /// Says that the samples are at this rate, from 1 to 768 kHz. The scene converts them as they play.
    #[must_use]
    pub fn at_rate(self, sample_rate_hz: f64) -> Self {
        Self {
            sample_rate_hz: Some(sample_rate_hz),
            ..self
        }
    }

    /// Interleaves a bed's planar channels for [`once`](Self::once) or [`looped`](Self::looped).
    /// Short channels are padded with silence.
    pub fn interleave(channels: &[impl AsRef<[f32]>]) -> Arc<[f32]> {
        let frames = channels
            .iter()
            .map(|channel| channel.as_ref().len())
            .max()
            .unwrap_or(0);
        let frame = |at: usize| channels.iter().map(move |channel| channel.as_ref().get(at));
        (0..frames)
            .flat_map(frame)
            .map(|sample| sample.copied().unwrap_or(0.0))
            .collect()
    }
}

impl Sound for Clip {
    fn fill(&mut self, samples: &mut [f32]) -> usize {
        let mut done = 0;
        while done < samples.len() && self.next < self.samples.len() {
            let count = (samples.len() - done).min(self.samples.len() - self.next);
            samples[done..][..count].copy_from_slice(&self.samples[self.next..][..count]);
            done += count;
            self.next += count;
            if self.looped && self.next == self.samples.len() {
                self.next = 0;
            }
        }
        done
    }

    fn sample_rate_hz(&self) -> Option<f64> {
        self.sample_rate_hz
    }
}
