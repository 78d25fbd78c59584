//! Holds the sound field back while its correction is worked out.

use crate::dsp::Aligned;
use crate::engine::bus::Bus;
use crate::engine::layout::{MAX_PARTITION_FRAMES, set_bits};
use crate::sh::MAX_CHANNELS;

/// A ring for each channel. Frames are numbered from the last reset.
pub(super) struct FieldDelay {
    rings: Aligned,
    ring_frames: usize,
    delay_frames: usize,
    /// The channels whose rings may hold sound. All others hold zeros, and are skipped.
    live: u64,
    /// How long each live channel has been silent.
    quiet_frames: [usize; MAX_CHANNELS],
}

impl FieldDelay {
    pub fn new(channels: usize, delay_frames: usize) -> Self {
        let ring_frames = delay_frames + MAX_PARTITION_FRAMES;
        Self {
            rings: Aligned::zeros(channels * ring_frames),
            ring_frames,
            delay_frames,
            live: 0,
            quiet_frames: [0; MAX_CHANNELS],
        }
    }

    pub fn reset(&mut self) {
        self.rings.fill(0.0);
        self.live = 0;
    }

    pub fn is_idle(&self) -> bool {
        self.live == 0
    }

    /// Takes in the piece of `bus` that starts at frame `now`, and leaves the delayed one there.
    pub fn exchange(&mut self, bus: &mut Bus, now: u64, frames: usize) {
        let (sounding, start) = (bus.sounding, self.position(now, 0));
        let to_end = frames.min(self.ring_frames - start);
        self.live |= sounding;
        for channel in set_bits(self.live) {
            let (row, quiet) = (
                &mut bus.write(channel)[..frames],
                &mut self.quiet_frames[channel],
            );
            if sounding >> channel & 1 == 1 {
                *quiet = 0;
            } else {
                *quiet += frames;
                row.fill(0.0);
            }
            self.live &= !(u64::from(*quiet >= self.ring_frames) << channel);
            let ring = &mut self.rings[channel * self.ring_frames..][..self.ring_frames];
            ring[start..][..to_end].copy_from_slice(&row[..to_end]);
            ring[..frames - to_end].copy_from_slice(&row[to_end..]);
            self.read(channel, now, self.delay_frames, row);
        }
    }

    /// Fills `samples` with a channel, from so many frames before frame `time`.
    pub fn read(&self, channel: usize, time: u64, frames_before: usize, samples: &mut [f32]) {
        let ring = &self.rings[channel * self.ring_frames..][..self.ring_frames];
        let start = self.position(time, frames_before);
        let (to_end, wrapped) = samples.split_at_mut(samples.len().min(ring.len() - start));
        to_end.copy_from_slice(&ring[start..][..to_end.len()]);
        wrapped.copy_from_slice(&ring[..wrapped.len()]);
    }

    fn position(&self, time: u64, frames_before: usize) -> usize {
        ((time + (self.ring_frames - frames_before) as u64) % self.ring_frames as u64) as usize
    }
}
