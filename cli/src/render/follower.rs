//! A decoder whose head follows a recording, and whose delay is taken out.

use anyhow::Result;
use auricle::Decoder;

use super::motion::Motion;
use crate::audio::Writer;
use crate::console;
use crate::decoding::write_tail;

/// The head never lags, since the future is known.
pub(super) struct Follower<'a> {
    decoder: Decoder,
    motion: &'a Motion,
    sample_rate_hz: f64,
    /// How late sound reaches the rotator, and so the ears.
    latency_frames: usize,
    position_frames: u64,
    /// What is left of the glide under way.
    glide_frames: usize,
    ears: [Vec<f32>; 2],
}

impl<'a> Follower<'a> {
    /// A glide ends at the next row, within these bounds. The upper one is how long a jump takes.
    const GLIDE_S: (f64, f64) = (0.001, 0.010);

    pub fn new(
        decoder: Decoder,
        motion: &'a Motion,
        sample_rate_hz: f64,
        latency_frames: usize,
    ) -> Self {
        Self {
            decoder,
            motion,
            sample_rate_hz,
            latency_frames,
            position_frames: 0,
            glide_frames: 0,
            ears: Default::default(),
        }
    }

    /// Plays so many frames of `channels`, which may be none.
    pub fn play(
        &mut self,
        channels: &[Vec<f32>],
        frames: usize,
        writer: &mut Writer,
    ) -> Result<()> {
        let early_frames = (self.latency_frames as u64).saturating_sub(self.position_frames);
        self.ears.iter_mut().for_each(|ear| ear.resize(frames, 0.0));
        let mut done = 0;
        while done < frames {
            if self.glide_frames == 0 {
                self.start_glide();
            }
            let part = done..done + self.glide_frames.min(frames - done);
            let input = Vec::from_iter(channels.iter().map(|channel| &channel[part.clone()]));
            let [left, right] = self.ears.each_mut().map(|ear| &mut ear[part.clone()]);
            self.decoder.process(&input, left, right);
            done = part.end;
            self.glide_frames -= part.len();
            self.position_frames += part.len() as u64;
        }
        writer.write(
            &self
                .ears
                .each_ref()
                .map(|ear| &ear[frames.min(early_frames as usize)..]),
        )
    }

    /// Plays the tail, and gives the number of samples that were no sound.
    pub fn finish(mut self, writer: &mut Writer) -> Result<u64> {
        let end_s = self.position_frames as f64 / self.sample_rate_hz;
        if let Some(start_s) = self.motion.start_s().filter(|&start_s| start_s >= end_s) {
            console::warn(format_args!(
                "the motion starts at {start_s} s, after the audio ends at {end_s:.2} s, so the \
                 head never moved; give times in seconds from the start of the audio"
            ));
        }
        self.play(&[], self.latency_frames, writer)?;
        let tail_frames = self
            .decoder
            .tail_frames()
            .saturating_sub(self.latency_frames);
        write_tail(&mut self.decoder, tail_frames, writer)?;
        Ok(self.decoder.rejected_samples())
    }

    /// The time in the file of the sound that the rotator meets next.
    fn now_s(&self) -> f64 {
        (self.position_frames as f64 - self.latency_frames as f64) / self.sample_rate_hz
    }

    fn start_glide(&mut self) {
        let now_s = self.now_s();
        // Rows are met at the nearest frame.
        let next_row_s = self.motion.next_row_s(now_s + 0.5 / self.sample_rate_hz);
        let (shortest_s, longest_s) = Self::GLIDE_S;
        let glide_s = next_row_s.map_or(longest_s, |row_s| {
            (row_s - now_s).clamp(shortest_s, longest_s)
        });
        let frames = (glide_s * self.sample_rate_hz).round() as usize;
        let target = self.motion.at(now_s + frames as f64 / self.sample_rate_hz);
        self.decoder.glide_to(target, frames);
        self.glide_frames = if next_row_s.is_some() {
            frames
        } else {
            usize::MAX
        };
    }
}
