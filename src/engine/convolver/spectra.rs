//! The filters in the frequency domain.
//!
//! Two real channels a and b travel as one complex signal, and the real part of
//! (a + ib) * (g - ih) is a * g + b * h.

use bytemuck::{cast_slice, cast_slice_mut};
use pulp::Simd;

use crate::dsp::{Aligned, ComplexVector, UnorderedFft};
use crate::engine::layout::Layout;

/// One partition of one pair's filter to one output.
pub(super) struct Term {
    pub output: usize,
    /// How many partitions after its input it is heard.
    pub age: usize,
    spectrum_start: usize,
}

pub(super) struct Spectra {
    /// For each pair, those that are not zero, the youngest first.
    terms: Vec<Vec<Term>>,
    /// In the order in which they are read.
    values: Aligned,
}

impl Spectra {
    /// `responses` has those of each slot to each output; empty where nothing sits.
    pub fn new(responses: &[[Vec<f32>; 2]], partitions: usize, layout: Layout) -> Self {
        let (fft, frames) = (
            UnorderedFft::new(layout.kernel, layout.points()),
            layout.partition_frames,
        );
        let mut values = Vec::new();
        let of_pair = |pair: &[[Vec<f32>; 2]]| {
            let mut terms = Vec::new();
            for (age, output) in (0..partitions).flat_map(|age| [(age, 0), (age, 1)]) {
                let [real, imaginary] = [(0, 1.0), (1, -1.0)].map(|(part, sign): (usize, f32)| {
                    let taps = pair[part][output].iter().skip(age * frames);
                    let taps = taps.map(|tap| sign * tap / layout.points() as f32);
                    Vec::from_iter(taps.chain(std::iter::repeat(0.0)).take(frames))
                });
                if real.iter().chain(&imaginary).any(|&tap| tap != 0.0) {
                    let spectrum_start = values.len();
                    values.resize(spectrum_start + layout.spectrum_len(), 0.0);
                    fft.forward(&real, &imaginary, &mut values[spectrum_start..]);
                    terms.push(Term {
                        output,
                        age,
                        spectrum_start,
                    });
                }
            }
            terms
        };
        Self {
            terms: responses.chunks_exact(2).map(of_pair).collect(),
            values: Aligned::from_slice(&values),
        }
    }

    /// None for a pair above the filters' order.
    #[inline(always)]
    pub fn terms(&self, pair: usize) -> &[Term] {
        self.terms.get(pair).map_or(&[], Vec::as_slice)
    }

    /// Adds the product of each term and an input to that term's sum. Two read the input only once.
    #[inline(always)]
    pub fn add_products<S: Simd, const TERMS: usize>(
        &self,
        simd: S,
        terms: &[Term; TERMS],
        input: &[f32],
        sums: [&mut [f32]; TERMS],
    ) {
        type Run<S> = [ComplexVector<S>; 4];
        let runs: &[Run<S>] = cast_slice(input);
        let mut filters = [runs; TERMS];
        for (filter, term) in filters.iter_mut().zip(terms) {
            *filter = &cast_slice(&self.values[term.spectrum_start..][..input.len()])[..runs.len()];
        }
        let mut sums = sums.map(|sum| &mut cast_slice_mut::<_, Run<S>>(sum)[..runs.len()]);
        for (run, &input) in runs.iter().enumerate() {
            for (filter, sum) in filters.iter().zip(&mut sums) {
                for at in 0..4 {
                    let ([a, b], [c, d], [re, im]) = (input[at], filter[run][at], sum[run][at]);
                    sum[run][at] = [
                        simd.negate_mul_add_e_f32s(b, d, simd.mul_add_e_f32s(a, c, re)),
                        simd.mul_add_e_f32s(b, c, simd.mul_add_e_f32s(a, d, im)),
                    ];
                }
            }
        }
    }
}
