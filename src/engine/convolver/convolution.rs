//! One set of filters, and what it has yet to play. Built off the audio thread.

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Simd;

use super::direct::Direct;
use super::halfway::Halfway;
use super::spectra::{Spectra, partition_spectrum};
use super::windows::Windows;
use crate::dsp::{Aligned, ComplexVector, Lanes, UnorderedFft};
use crate::engine::layout::{Layout, SLOTS, pairs_of};
use crate::filters::{Ear, Filters};

/// Each buffer holds the first output's part, and then the second's.
pub(in crate::engine) struct Convolution {
    partition_frames: usize,
    partitions: usize,
    spectra: Spectra,
    direct: Direct,
    halfway: Option<Halfway>,
    /// A ring with the spectra of the open partition of output and of those to come.
    sums: Aligned,
    open: usize,
    /// A copy of the open partition's, for a piece that does not close it.
    trial: Aligned,
    /// What the last partition's transform spilt into the open one.
    overlap: Aligned,
    /// All that earlier partitions add to the open one, once a short piece has asked for it.
    earlier: Aligned,
    knows_earlier: bool,
    /// `earlier` also holds what the open partition's first half adds to its second.
    knows_first_half: bool,
    outputs: Aligned,
    piece: Range<usize>,
}

impl Convolution {
    pub fn new(filters: &Filters, layout: Layout) -> Self {
        let mut responses = vec![[Vec::new(), Vec::new()]; 2 * pairs_of(filters.order())];
        for acn in 0..filters.order().channels() {
            let [left, right] = Ear::BOTH.map(|ear| filters.response(acn, ear));
            let mixed = |sign: f32| {
                left.iter()
                    .zip(right)
                    .map(move |(l, r)| 0.5 * (l + sign * r))
            };
            responses[SLOTS[acn]] = [1.0, -1.0].map(|sign| mixed(sign).collect());
        }
        let partition_frames = layout.partition_frames;
        let partitions = filters.taps().div_ceil(partition_frames);
        let layout = Layout {
            partitions,
            ..layout
        };
        let (fft, pairs) = (
            UnorderedFft::new(layout.kernel, layout.points()),
            responses.as_chunks().0,
        );
        let halfway = Halfway::new(pairs, layout);
        let direct_frames = halfway.as_ref().map_or(partition_frames, Halfway::frames);
        Self {
            partition_frames,
            partitions,
            spectra: Spectra::new(pairs, layout, |pair, output, partition| {
                partition_spectrum((&fft, layout), pair, output, partition)
            }),
            direct: Direct::new(&responses, direct_frames),
            halfway,
            sums: Aligned::zeros(partitions * 2 * layout.spectrum_len()),
            open: 0,
            trial: Aligned::zeros(2 * layout.spectrum_len()),
            overlap: Aligned::zeros(2 * partition_frames),
            earlier: Aligned::zeros(2 * partition_frames),
            knows_earlier: false,
            knows_first_half: false,
            outputs: Aligned::zeros(2 * partition_frames),
            piece: 0..0,
        }
    }

    pub fn reset(&mut self) {
        self.sums.fill(0.0);
        self.overlap.fill(0.0);
        self.knows_earlier = false;
    }

    /// The left and right ear in each frame of the piece that was just processed.
    #[inline(always)]
    pub fn ears(&self) -> impl Iterator<Item = (f32, f32)> {
        let (sums, differences) = self.outputs.split_at(self.partition_frames);
        let pairs = sums[self.piece.clone()]
            .iter()
            .zip(&differences[self.piece.clone()]);
        pairs.map(|(sum, difference)| (sum + difference, sum - difference))
    }

    pub(super) fn give_silence(&mut self, frames: usize) {
        self.outputs.fill(0.0);
        self.piece = 0..frames;
    }

    #[inline(always)]
    pub(super) fn is_quicker_directly(&self, piece: &Range<usize>) -> bool {
        self.direct.is_quicker(piece, self.partition_frames)
    }

    #[inline(always)]
    pub(super) fn give_directly<S: Lanes>(
        &mut self,
        simd: S,
        fft: &UnorderedFft,
        windows: &Windows,
        piece: Range<usize>,
    ) {
        if !std::mem::replace(&mut self.knows_earlier, true) {
            self.direct.forget();
            self.knows_first_half = false;
            self.begin(false);
            to_samples(
                simd,
                fft,
                &mut self.trial,
                &mut self.overlap,
                &mut self.earlier,
                false,
            );
        }
        if let Some(halfway) = &self.halfway
            && piece.end > halfway.frames()
            && !std::mem::replace(&mut self.knows_first_half, true)
        {
            halfway.add(simd, windows, &mut self.trial, &mut self.earlier);
        }
        for output in 0..2 {
            let start = output * self.partition_frames + piece.start;
            let sums = &mut self.outputs[start..][..piece.len()];
            sums.copy_from_slice(&self.earlier[start..][..piece.len()]);
            self.direct.add(simd, (windows, output), &piece, sums);
        }
        self.piece = piece;
    }

    /// Comes before [`add`](Self::add) is called for each pair. `closes` if the partition is full.
    #[inline(always)]
    pub(super) fn begin(&mut self, closes: bool) {
        if !closes {
            let length = self.trial.len();
            (self.trial).copy_from_slice(&self.sums[self.open * length..][..length]);
        }
    }

    #[inline(always)]
    pub(super) fn add<S: Lanes>(
        &mut self,
        simd: S,
        pair: usize,
        input: (&UnorderedFft, &[f32]),
        closes: bool,
    ) {
        let sums = match closes {
            true => (&mut *self.sums, self.open),
            false => (&mut *self.trial, 0),
        };
        self.spectra.add_products(simd, pair, input, sums);
    }

    /// Comes after that.
    #[inline(always)]
    pub(super) fn give<S: Simd>(&mut self, simd: S, fft: &UnorderedFft, piece: Range<usize>) {
        let (closes, length) = (piece.end == self.partition_frames, self.trial.len());
        let spectra = match closes {
            true => &mut self.sums[self.open * length..][..length],
            false => &mut self.trial,
        };
        to_samples(
            simd,
            fft,
            spectra,
            &mut self.overlap,
            &mut self.outputs,
            closes,
        );
        if closes {
            spectra.fill(0.0);
            self.open = (self.open + 1) % self.partitions;
            self.knows_earlier = false;
        }
        self.piece = piece;
    }
}

/// Spoils `spectra`. The first half of each signal goes to `samples` with the old overlap, and if
/// the partition `closes`, the second half is the new overlap.
#[inline(always)]
fn to_samples<S: Simd>(
    simd: S,
    fft: &UnorderedFft,
    spectra: &mut [f32],
    overlap: &mut [f32],
    samples: &mut [f32],
    closes: bool,
) {
    let (overlap, samples): (&mut [S::f32s], &mut [S::f32s]) =
        (cast_slice_mut(overlap), cast_slice_mut(samples));
    let vectors = samples.len() / 2;
    for (output, spectrum) in spectra
        .chunks_exact_mut(4 * vectors * S::F32_LANES)
        .enumerate()
    {
        fft.inverse(spectrum);
        let (first, second) = cast_slice::<_, ComplexVector<S>>(spectrum).split_at(vectors);
        let sinks = (samples[output * vectors..].iter_mut()).zip(&mut overlap[output * vectors..]);
        for ((sample, overlap), (first, second)) in sinks.zip(first.iter().zip(second)) {
            *sample = simd.add_f32s(first[0], *overlap);
            if closes {
                *overlap = second[0];
            }
        }
    }
}
