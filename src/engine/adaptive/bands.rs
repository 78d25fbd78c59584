//! Auditory bands of bins, and where each bin sits when every band has a lane.

use std::ops::Range;

use crate::dsp::{Wide, WideComplex, hz_to_erb_number};
use crate::filters::{ADAPTIVE_ORDERS, Framing};

/// The groups of bands that are worked on at once.
pub(super) const GROUPS: usize = 2;
/// The channels of the highest order that adapts.
pub(super) const CHANNELS: usize = ADAPTIVE_ORDERS.end().channels();

/// One bin alone has too few samples to tell two waves apart.
const LEAST_BINS: usize = 2;

/// One bin of each band of a group, in every channel.
pub(super) type Slice = [WideComplex; CHANNELS];

/// A group has as many slices as its widest band has bins. Narrower bands leave zeros.
pub(super) struct Bands {
    /// The bins of each band, by group and lane.
    pub bins: [[Range<usize>; Wide::LANES]; GROUPS],
    pub slices: [Range<usize>; GROUPS],
    /// The slice and lane of each bin.
    pub places: Vec<(usize, usize)>,
}

impl Bands {
    /// Divides what is left of the ERB scale evenly among the bands that are left.
    pub fn new(framing: Framing) -> Self {
        let erbs = |bin: usize| hz_to_erb_number(framing.grid().hertz(bin));
        let (top, mut start, mut bands_left) = (framing.bins(), 0, GROUPS * Wide::LANES);
        let mut next_band = || {
            let end_erbs = erbs(start) + (erbs(top) - erbs(start)) / bands_left as f64;
            let end =
                (start + LEAST_BINS..top).find(|&bin| erbs(bin) + erbs(bin + 1) >= 2.0 * end_erbs);
            bands_left -= 1;
            std::mem::replace(&mut start, end.unwrap_or(top))..start
        };
        let bins = [(); GROUPS].map(|()| [(); Wide::LANES].map(|()| next_band()));
        let (mut places, mut first) = (Vec::new(), 0);
        let slices = bins.each_ref().map(|group| {
            for (lane, band) in group.iter().enumerate() {
                places.extend((first..first + band.len()).map(|slice| (slice, lane)));
            }
            let end = first + group.iter().map(Range::len).max().unwrap_or(0);
            std::mem::replace(&mut first, end)..end
        });
        Self {
            bins,
            slices,
            places,
        }
    }

    /// So many of `value` as there are slices.
    pub fn per_slice<T: Clone>(&self, value: T) -> Vec<T> {
        vec![value; self.slices[GROUPS - 1].end]
    }
}
