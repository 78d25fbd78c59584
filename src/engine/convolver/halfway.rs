//! What the first half of a partition adds to the second, by one transform of half the size.
//!
//! Short pieces then convolve directly only from the start of their own half. This is one step of
//! overlap-save: the wrapped part of the circular convolution falls on the first half.

use bytemuck::{cast_slice, cast_slice_mut};

use super::spectra::{PairResponses, Spectra, partition_spectrum};
use super::windows::Windows;
use crate::dsp::{ComplexVector, Lanes, UnorderedFft};
use crate::engine::layout::{Layout, MIN_PARTITION_FRAMES};

pub(super) struct Halfway {
    layout: Layout,
    fft: UnorderedFft,
    spectra: Spectra,
}

impl Halfway {
    /// `None` if the partition is too short to halve.
    pub fn new(responses: &[PairResponses], whole: Layout) -> Option<Self> {
        let layout = Layout {
            partition_frames: Some(whole.partition_frames / 2)
                .filter(|&frames| frames >= MIN_PARTITION_FRAMES)?,
            partitions: 1,
            ..whole
        };
        let fft = UnorderedFft::new(layout.kernel, layout.points());
        let signs = fft.half_delay();
        let spectra = Spectra::new(responses, layout, |pair, output, _| {
            let [early, late] =
                [0, 1].map(|it| partition_spectrum((&fft, layout), pair, output, it));
            let parts = early.iter().zip(late).zip(&signs);
            parts
                .map(|((early, late), sign)| early + sign * late)
                .collect()
        });
        Some(Self {
            layout,
            fft,
            spectra,
        })
    }

    pub fn frames(&self) -> usize {
        self.layout.partition_frames
    }

    /// Adds it to `outputs`, a whole partition of each. `scratch` holds at least three spectra.
    #[inline(always)]
    pub fn add<S: Lanes>(
        &self,
        simd: S,
        windows: &Windows,
        scratch: &mut [f32],
        outputs: &mut [f32],
    ) {
        let (length, frames) = (self.layout.spectrum_len(), self.frames());
        let (begun, sums) = scratch[..3 * length].split_at_mut(length);
        sums.fill(0.0);
        for pair in windows.sounding_pairs() {
            let [real, imaginary] = windows.read_pair(pair);
            self.fft.begin_forward(real, imaginary, begun);
            (self.spectra).add_products(simd, pair, (&self.fft, begun), (sums, 0));
        }
        for (sum, output) in
            (sums.chunks_exact_mut(length)).zip(outputs.chunks_exact_mut(2 * frames))
        {
            self.fft.inverse(sum);
            let late: &[ComplexVector<S>] = cast_slice(&sum[length / 2..]);
            for (sample, late) in cast_slice_mut(&mut output[frames..]).iter_mut().zip(late) {
                *sample = simd.add_f32s(*sample, late[0]);
            }
        }
    }
}
