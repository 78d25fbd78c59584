//! The filters in the frequency domain.
//!
//! Two real channels a and b travel as one complex signal, and the real part of
//! (a + ib) * (g - ih) is a * g + b * h.

use bytemuck::{cast_slice, cast_slice_mut};

use crate::dsp::{Aligned, Four, Lanes, UnorderedFft};
use crate::engine::layout::Layout;

/// The responses of a pair's two slots to each output; empty where nothing sits.
pub(super) type PairResponses = [[Vec<f32>; 2]; 2];

/// The partitions of one pair's filters that are not zero.
struct Terms {
    /// Where each is summed, in fours of vectors after the open partition's first. They rise.
    places: Vec<usize>,
    /// Four vectors of each term in turn, as they are read.
    values: Aligned,
}

pub(super) struct Spectra(Vec<Terms>);

impl Spectra {
    /// `spectrum_of` is asked for each pair, output and partition.
    pub fn new(
        responses: &[PairResponses],
        layout: Layout,
        spectrum_of: impl Fn(&PairResponses, usize, usize) -> Vec<f32>,
    ) -> Self {
        let four_len = 8 * layout.kernel.width();
        let fours = layout.spectrum_len() / four_len;
        let of_pair = |pair| {
            let (places, spectra): (_, Vec<_>) = (0..2 * layout.partitions)
                .map(|sum| (sum * fours, spectrum_of(pair, sum % 2, sum / 2)))
                .filter(|(_, spectrum)| spectrum.iter().any(|&value| value != 0.0))
                .unzip();
            let of_four =
                |four| (spectra.iter()).flat_map(move |it| &it[four * four_len..][..four_len]);
            let values = Vec::from_iter((0..fours).flat_map(of_four).copied());
            Terms {
                places,
                values: Aligned::from_slice(&values),
            }
        };
        Self(responses.iter().map(of_pair).collect())
    }

    /// Adds the products of a pair's filters and its input, whose transform has only been begun.
    /// `sums` is a ring of partitions that starts at `open`. Terms beyond its end are left out.
    #[inline(always)]
    pub fn add_products<S: Lanes>(
        &self,
        simd: S,
        pair: usize,
        (fft, begun): (&UnorderedFft, &[f32]),
        (sums, open): (&mut [f32], usize),
    ) {
        let Some(terms) = self.0.get(pair).filter(|it| !it.places.is_empty()) else {
            return;
        };
        let (inputs, mut filters): (&[Four<S>], &[Four<S>]) =
            (cast_slice(begun), cast_slice(&terms.values));
        let sums: &mut [Four<S>] = cast_slice_mut(sums);
        let (finish, ring) = (fft.finisher(simd), sums.len());
        let places = &terms.places[..terms.places.iter().take_while(|&&it| it < ring).count()];
        for (start, &input) in (2 * open * inputs.len()..).zip(inputs) {
            let (input, of_four) = (finish(input), filters);
            filters = &filters[terms.places.len()..];
            for (place, filter) in places.iter().zip(of_four) {
                let place = start + place;
                let sum = &mut sums[place.checked_sub(ring).unwrap_or(place)];
                for at in 0..4 {
                    let ([a, b], [c, d], [re, im]) = (input[at], filter[at], sum[at]);
                    sum[at] = [
                        simd.negate_mul_add_e_f32s(d, b, simd.mul_add_e_f32s(a, c, re)),
                        simd.mul_add_e_f32s(b, c, simd.mul_add_e_f32s(a, d, im)),
                    ];
                }
            }
        }
    }
}

/// One partition of a pair's filters to one output, scaled for the inverse transform.
pub(super) fn partition_spectrum(
    (fft, layout): (&UnorderedFft, Layout),
    pair: &PairResponses,
    output: usize,
    partition: usize,
) -> Vec<f32> {
    let frames = layout.partition_frames;
    let [real, imaginary] = [(0, 1.0), (1, -1.0)].map(|(slot, sign): (usize, f32)| {
        let taps = pair[slot][output].iter().skip(partition * frames);
        let taps = taps.map(|tap| sign * tap / layout.points() as f32);
        Vec::from_iter(taps.chain(std::iter::repeat(0.0)).take(frames))
    });
    let mut spectrum = vec![0.0; layout.spectrum_len()];
    fft.forward(&real, &imaginary, &mut spectrum);
    spectrum
}
