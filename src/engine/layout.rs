//! What the convolver and its filter banks agree on: the partitioning, and where channels sit.

use crate::dsp::Kernel;
use crate::sh::{MAX_CHANNELS, Order, degree_and_index};

/// Half the smallest transform.
pub(super) const MIN_PARTITION_FRAMES: usize = 64;

/// The longest partition, and so the most frames that any stage handles at once.
pub(super) const MAX_PARTITION_FRAMES: usize = 256;

/// Room after a buffer for the last vectors of a loop to spill into.
pub(super) const SPILL_FRAMES: usize = 64;

/// Each ACN channel's slot. Slots 2p and 2p + 1 are the real and imaginary part of pair p.
///
/// Channels with m < 0 change sign in the mirror and the others do not. Like sits with like, so
/// that with a symmetric head a pair feeds only the ears' sum or only their difference.
/// A lower order takes the first pairs of a higher one.
pub(super) const SLOTS: [usize; MAX_CHANNELS] = {
    let mut slots = [0; MAX_CHANNELS];
    let mut vacant = [None; 2];
    let (mut acn, mut next) = (0, 0);
    while acn < MAX_CHANNELS {
        let kind = (degree_and_index(acn).1 < 0) as usize;
        if let Some(slot) = vacant[kind].take() {
            slots[acn] = slot;
        } else {
            slots[acn] = next;
            vacant[kind] = Some(next + 1);
            next += 2;
        }
        acn += 1;
    }
    slots
};

/// The pairs that an order fills.
pub(super) fn pairs_of(order: Order) -> usize {
    SLOTS[..order.channels()]
        .iter()
        .fold(0, |pairs, slot| pairs.max(slot / 2 + 1))
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Layout {
    pub kernel: Kernel,
    pub partition_frames: usize,
    pub partitions: usize,
}

impl Layout {
    /// A block that ends inside a partition costs more, and hosts often send shorter blocks than
    /// they announce. So partitions are no longer than the block, or half the filter.
    pub fn new(kernel: Kernel, taps: usize, block_frames: usize) -> Self {
        let longest = (taps.next_power_of_two() / 2).min(1 << block_frames.max(1).ilog2());
        let partition_frames = longest.clamp(MIN_PARTITION_FRAMES, MAX_PARTITION_FRAMES);
        Self {
            kernel,
            partition_frames,
            partitions: taps.div_ceil(partition_frames),
        }
    }

    /// A partition, and as many zeros.
    pub fn points(self) -> usize {
        2 * self.partition_frames
    }

    /// The numbers in one pair's spectrum.
    pub fn spectrum_len(self) -> usize {
        2 * self.points()
    }
}

/// The positions of the bits that are set, lowest first.
#[inline(always)]
pub(super) fn set_bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let bit = (mask != 0).then_some(mask.trailing_zeros() as usize);
            mask &= mask.wrapping_sub(1);
            bit
        },
    )
}
