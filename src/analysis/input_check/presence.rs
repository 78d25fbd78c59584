//! Which channels carry sound, by their peaks: those are the same however a window is cut up.

use std::array;
use std::ops::Range;

use crate::sh::{MAX_CHANNELS, Order};

/// -72 dBFS: above the peaks of 16-bit dither.
const DITHER_PEAK: f32 = 2.5e-4;
/// -68 dBFS.
const QUIETEST_PEAK: f32 = 4e-4;
/// Far above any audio, and low enough that no transform overflows.
const LOUDEST_PEAK: f32 = 1e12;
/// An order is there if it is within 30 dB of the loudest channel.
const PRESENT: f32 = 0.03;

pub(super) enum Sound {
    None,
    /// No audio is this loud.
    Broken,
    /// Only in the first two channels, as mono or stereo on a wide bus is.
    FirstPair,
    Scene,
}

/// The highest magnitude in each channel.
#[derive(Debug, Clone)]
pub(super) struct Peaks([f32; MAX_CHANNELS]);

impl Default for Peaks {
    fn default() -> Self {
        Self([0.0; MAX_CHANNELS])
    }
}

impl Peaks {
    pub fn take<'a>(&mut self, parts: impl Iterator<Item = &'a [f32]>) {
        for (peak, part) in self.0.iter_mut().zip(parts) {
            let (chunks, rest) = part.as_chunks::<16>();
            if !chunks.is_empty() {
                let mut lanes = [0.0; 16];
                for chunk in chunks {
                    lanes = array::from_fn(|lane| higher(lanes[lane], chunk[lane].abs()));
                }
                *peak = lanes.into_iter().fold(*peak, higher);
            }
            *peak = rest.iter().map(|sample| sample.abs()).fold(*peak, higher);
        }
    }

    pub fn sound(&self) -> Sound {
        let loudest = self.loudest();
        if loudest < QUIETEST_PEAK {
            Sound::None
        } else if loudest > LOUDEST_PEAK {
            Sound::Broken
        } else if self.of(2..MAX_CHANNELS) <= self.noise_floor() {
            Sound::FirstPair
        } else {
            Sound::Scene
        }
    }

    /// Whether one of the first nine channels is worth a transform.
    pub fn is_audible(&self, channel: usize) -> bool {
        self.0[channel] > 1e-3 * self.of(0..4)
    }

    fn of(&self, channels: Range<usize>) -> f32 {
        self.0[channels].iter().copied().fold(0.0, higher)
    }

    fn loudest(&self) -> f32 {
        self.of(0..MAX_CHANNELS)
    }

    /// What may be dither or crosstalk, beside the loudest channel.
    fn noise_floor(&self) -> f32 {
        let loudest = self.loudest();
        (1e-3 * loudest).max(DITHER_PEAK.min(0.15 * loudest))
    }

    /// From order 2 on no source sounds in an order's first two channels alone, but a head-locked
    /// pair does.
    fn of_order(&self, order: usize) -> f32 {
        let skipped = if order >= 2 { 2 } else { 0 };
        self.of(order * order + skipped..(order + 1).pow(2))
    }

    fn highest_order_above(&self, level: f32) -> usize {
        let mut orders = (1..=Order::MAX.get()).rev();
        (orders.find(|&order| self.of_order(order) > level)).unwrap_or(0)
    }
}

/// Unlike `f32::max`, this is one instruction. A NaN in `sample` is passed over.
fn higher(peak: f32, sample: f32) -> f32 {
    if sample > peak { sample } else { peak }
}

/// The channels that have carried sound.
#[derive(Debug, Clone, Copy)]
pub(super) struct Extent {
    pub order: Order,
    /// Whether the two channels after the order sound too.
    pub has_pair: bool,
    /// Whether the order's last channel sounds. Loudspeakers and capsules seldom fill an order.
    pub is_whole: bool,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Presence {
    mean: Peaks,
    windows: u64,
    /// The highest order that any one window has had well above all dither.
    highest_clear: usize,
}

impl Presence {
    pub fn hear(&mut self, peaks: &Peaks) {
        self.windows += 1;
        let weight = 1.0 / self.windows as f32;
        for (mean, peak) in self.mean.0.iter_mut().zip(peaks.0) {
            *mean += weight * (peak - *mean);
        }
        let clear = (PRESENT * peaks.loudest()).max(8.0 * DITHER_PEAK);
        self.highest_clear = self.highest_clear.max(peaks.highest_order_above(clear));
    }

    /// `None` unless the level falls off a cliff after some order. Weights that taper the orders,
    /// and a microphone's bass, fall by less than 30 dB from one to the next.
    pub fn extent(&self) -> Option<Extent> {
        let mean = &self.mean;
        let loudest = mean.loudest();
        let present = (PRESENT * loudest).max(mean.noise_floor());
        let order = mean.highest_order_above(present).max(self.highest_clear);
        let top = mean.of_order(order);
        let dither = if top > 0.25 * loudest {
            DITHER_PEAK.min(0.1 * top)
        } else {
            0.0
        };
        let absent = dither.max(0.01 * top);
        let end = (order + 1).pow(2);
        let sounds = |channel: usize| mean.0.get(channel).is_some_and(|&peak| peak > absent);
        // FuMa from overhead has the first channel of each order, and no other.
        let is_cliff =
            mean.highest_order_above(absent) <= order && (sounds(end + 1) || !sounds(end));
        let has_gap = (0..order).any(|lower| mean.of_order(lower) <= absent);
        (self.windows > 0 && is_cliff && !has_gap).then_some(Extent {
            order: Order::new(order).ok()?,
            has_pair: sounds(end + 1),
            is_whole: sounds(end - 1),
        })
    }
}
