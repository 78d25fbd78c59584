//! Uniformly partitioned overlap-save from many channels to two, with no latency.
//!
//! A partition that is only partly filled is transformed as it stands. Whatever lies in its
//! unfilled part is in the future, so it cannot reach the frames that are asked for.

use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Simd;

use super::bank::{Bank, CHUNK_VECTORS, Terms};
use super::layout::{Layout, MAX_PAIRS, SPILL_FRAMES, set_bits};
use crate::dsp::{Aligned, ComplexVector, UnorderedFft, with_lanes};

type Chunk<S> = [ComplexVector<S>; CHUNK_VECTORS];

/// Keeps spectra from lying a power of two apart, where they would share a few cache sets.
/// A whole number of chunks in every kernel.
const SPECTRUM_GAP: usize = 128;

/// The last two partitions of each slot's input.
pub(super) struct Windows {
    samples: Aligned,
    /// A partition and its spill.
    stride: usize,
    newest_half: usize,
    filled_frames: usize,
    /// For real and for imaginary parts, the pairs that were written since the last transform.
    written: [u64; 2],
}

impl Windows {
    /// Where a slot's next frames go, with room to spill. A slot that is not asked for is silent.
    #[inline(always)]
    pub fn write(&mut self, slot: usize) -> &mut [f32] {
        let start = (2 * slot + self.newest_half) * self.stride;
        self.written[slot % 2] |= 1 << (slot / 2);
        &mut self.samples[start + self.filled_frames..start + self.stride]
    }

    /// For a piece that is written in runs: where the run at `frame` goes, or `None` while the slot
    /// has been silent all along.
    #[inline(always)]
    pub fn write_from(&mut self, slot: usize, frame: usize, has_sound: bool) -> Option<&mut [f32]> {
        let silent_so_far = self.written[slot % 2] >> (slot / 2) & 1 == 0;
        if silent_so_far && !has_sound {
            return None;
        }
        let (earlier, run) = self.write(slot).split_at_mut(frame);
        if silent_so_far && frame > 0 {
            earlier.fill(0.0);
        }
        Some(run)
    }

    #[inline(always)]
    fn halves(&self, slot: usize) -> [&[f32]; 2] {
        let start = 2 * slot * self.stride;
        [
            &self.samples[start + (1 - self.newest_half) * self.stride..],
            &self.samples[start + self.newest_half * self.stride..],
        ]
    }
}

/// The spectra of each pair's last partitions.
struct History {
    spectra: Aligned,
    stride: usize,
    partitions: usize,
    newest: usize,
    /// The pairs whose windows or spectra may hold sound. All others hold zeros, and are skipped.
    live: u64,
}

impl History {
    #[inline(always)]
    fn slot(&self, pair: usize, age: usize) -> usize {
        let wrap = if age > self.newest {
            self.partitions
        } else {
            0
        };
        pair * self.partitions + self.newest + wrap - age
    }

    /// Adds the products of `terms` to two spectra.
    #[inline(always)]
    fn accumulate<S: Simd>(&self, simd: S, terms: &Terms, sums: &mut [f32]) {
        let inputs: &[Chunk<S>] = cast_slice(&self.spectra);
        let mut filters = cast_slice::<_, Chunk<S>>(&terms.spectra).iter();
        let sums: &mut [Chunk<S>] = cast_slice_mut(sums);
        let (chunks, stride) = (sums.len() / 2, self.stride * 4 / size_of::<Chunk<S>>());
        for chunk in 0..chunks {
            for (output, terms) in terms.of_output.iter().enumerate() {
                let mut sum = sums[output * chunks + chunk];
                for (term, filter) in terms.iter().zip(&mut filters) {
                    if self.live >> term.pair & 1 == 0 {
                        continue;
                    }
                    let input = &inputs[self.slot(term.pair, term.age) * stride + chunk];
                    for vector in 0..CHUNK_VECTORS {
                        let ([a, b], [c, d], [re, im]) =
                            (input[vector], filter[vector], sum[vector]);
                        sum[vector] = [
                            simd.negate_mul_add_e_f32s(b, d, simd.mul_add_e_f32s(a, c, re)),
                            simd.mul_add_e_f32s(b, c, simd.mul_add_e_f32s(a, d, im)),
                        ];
                    }
                }
                sums[output * chunks + chunk] = sum;
            }
        }
    }
}

/// For each piece of input: write to `windows`, [`transform`](Self::transform),
/// [`render`](Self::render) through one bank or two, and [`advance`](Self::advance).
pub(super) struct Convolver {
    pub windows: Windows,
    layout: Layout,
    fft: UnorderedFft,
    history: History,
    /// How long each live pair has been silent.
    quiet_frames: [usize; MAX_PAIRS],
    partition_number: u64,
    sums: Aligned,
    ears: Aligned,
}

impl Convolver {
    pub fn new(layout: Layout, pairs: usize) -> Self {
        let window_stride = layout.partition_frames + SPILL_FRAMES;
        let spectrum_stride = layout.spectrum_len() + SPECTRUM_GAP;
        Self {
            windows: Windows {
                samples: Aligned::zeros(4 * pairs * window_stride),
                stride: window_stride,
                newest_half: 0,
                filled_frames: 0,
                written: [0; 2],
            },
            layout,
            fft: UnorderedFft::new(layout.kernel, layout.points()),
            history: History {
                spectra: Aligned::zeros(pairs * layout.partitions * spectrum_stride),
                stride: spectrum_stride,
                partitions: layout.partitions,
                newest: 0,
                live: 0,
            },
            quiet_frames: [0; MAX_PAIRS],
            partition_number: 0,
            sums: Aligned::zeros(2 * layout.spectrum_len()),
            ears: Aligned::zeros(2 * layout.partition_frames),
        }
    }

    /// The longest that the next piece may be.
    pub fn open_frames(&self) -> usize {
        self.layout.partition_frames - self.windows.filled_frames
    }

    /// Whether all sound has died away.
    pub fn is_idle(&self) -> bool {
        self.history.live == 0
    }

    pub fn reset(&mut self) {
        self.windows.samples.fill(0.0);
        self.windows.filled_frames = 0;
        self.history.spectra.fill(0.0);
        self.history.live = 0;
        self.partition_number += 1;
    }

    /// Takes in the `frames` that were just written.
    pub fn transform(&mut self, frames: usize) {
        let Self {
            windows,
            history,
            fft,
            quiet_frames,
            layout,
            ..
        } = self;
        let written = windows.written;
        let sounding = written[0] | written[1];
        history.live |= sounding;
        for (part, written) in written.into_iter().enumerate() {
            for pair in set_bits(history.live & !written) {
                windows.write(2 * pair + part)[..frames].fill(0.0);
            }
        }
        windows.written = [0; 2];
        // By then zeros have passed through both windows and every spectrum.
        let memory_frames = (layout.partitions + 2) * layout.partition_frames;
        for pair in set_bits(history.live) {
            let start = history.slot(pair, 0) * history.stride;
            let (real, imaginary) = (windows.halves(2 * pair), windows.halves(2 * pair + 1));
            fft.forward(&real, &imaginary, &mut history.spectra[start..]);
            let quiet = &mut quiet_frames[pair];
            *quiet = if sounding >> pair & 1 == 1 {
                0
            } else {
                *quiet + frames
            };
            history.live &= !(u64::from(*quiet >= memory_frames) << pair);
        }
    }

    /// The left and right ear for the piece just transformed.
    pub fn render(&mut self, bank: &mut Bank, frames: usize) -> [&[f32]; 2] {
        if self.is_idle() {
            self.ears.fill(0.0);
        } else {
            with_lanes!(self.layout.kernel, |simd| self.render_partition(simd, bank));
        }
        let (left, right) = self.ears.split_at(self.layout.partition_frames);
        [left, right].map(|ear| &ear[self.windows.filled_frames..][..frames])
    }

    #[inline(always)]
    fn render_partition<S: Simd>(&mut self, simd: S, bank: &mut Bank) {
        if bank.tail_partition != Some(self.partition_number) {
            bank.tail_partition = Some(self.partition_number);
            bank.tail_sums.fill(0.0);
            self.history
                .accumulate(simd, &bank.tail, &mut bank.tail_sums);
        }
        self.sums.copy_from_slice(&bank.tail_sums);
        self.history.accumulate(simd, &bank.first, &mut self.sums);
        for spectrum in self.sums.chunks_exact_mut(self.layout.spectrum_len()) {
            self.fft.inverse(spectrum);
        }
        // Overlap-save keeps the second half of each signal.
        let signals: &[ComplexVector<S>] = cast_slice(&self.sums);
        let ears: &mut [S::f32s] = cast_slice_mut(&mut self.ears);
        let vectors = ears.len() / 2;
        for at in 0..vectors {
            let (sum, difference) = (signals[vectors + at][0], signals[3 * vectors + at][0]);
            ears[at] = simd.add_f32s(sum, difference);
            ears[vectors + at] = simd.sub_f32s(sum, difference);
        }
    }

    pub fn advance(&mut self, frames: usize) {
        self.windows.filled_frames += frames;
        if self.open_frames() == 0 {
            self.windows.filled_frames = 0;
            self.windows.newest_half ^= 1;
            self.history.newest = (self.history.newest + 1) % self.history.partitions;
            self.partition_number += 1;
        }
    }
}
