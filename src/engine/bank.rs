//! Filters, transformed and laid out for the convolver. Built off the audio thread.
//!
//! Two real channels a and b travel as one complex signal, and the real part of
//! (a + ib) * (g - ih) is a * g + b * h. The outputs are not the ears but half their sum and half
//! their difference: with a symmetric head, half of those filters are zero and are left out.

use std::f64::consts::TAU;

use super::adaptive::Model;
use super::layout::{Layout, SLOTS, pairs_of};
use crate::dsp::{Aligned, UnorderedFft};
use crate::filters::{Ear, Filters};
use crate::sh::{Direction, Order, harmonics};

/// The complex vectors that are summed in registers at one time.
pub(super) const CHUNK_VECTORS: usize = 4;

/// One partition of one pair's filter.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub pair: usize,
    /// How many partitions ago the input that it multiplies arrived.
    pub age: usize,
}

/// Terms for the ears' sum and for their difference, with spectra in the order in which they are read.
pub(super) struct Terms {
    pub of_output: [Vec<Term>; 2],
    /// By chunk, then output, then term.
    pub spectra: Aligned,
}

pub(super) struct Bank {
    pub order: Order,
    pub taps: usize,
    pub filters: Filters,
    /// For a decoder that corrects these filters.
    pub model: Option<Model>,
    /// Head-locked sound arrives with sound from the front, and is as loud as the average direction.
    pub head_locked_delay_frames: usize,
    pub head_locked_gain: f32,
    /// The first partition, applied anew whenever more of the input's newest partition arrives.
    pub first: Terms,
    /// The other partitions, applied once per partition of input.
    pub tail: Terms,
    /// The spectra that `tail` gave for the partition numbered `tail_partition`.
    pub tail_sums: Aligned,
    pub tail_partition: Option<u64>,
    /// The next higher order's filters, which the audio thread can turn to by itself.
    pub reserve: Option<Box<Bank>>,
}

impl Bank {
    pub fn new(filters: &Filters, layout: Layout, adaptive: bool) -> Self {
        let responses = slot_responses(filters);
        let partitions = filters.taps().div_ceil(layout.partition_frames);
        Self {
            order: filters.order(),
            taps: filters.taps(),
            filters: filters.clone(),
            model: adaptive.then(|| Model::new(filters)).flatten(),
            head_locked_delay_frames: frontal_delay_frames(filters),
            head_locked_gain: diffuse_gain(filters),
            first: Terms::new(&responses, 0..1, layout),
            tail: Terms::new(&responses, 1..partitions, layout),
            tail_sums: Aligned::zeros(2 * layout.spectrum_len()),
            tail_partition: None,
            reserve: None,
        }
    }

    /// If this is below `order`, the lowest reserve that is not, with those above it.
    pub fn take_reserve(&mut self, order: Order) -> Option<Box<Self>> {
        let reserve = self.reserve.as_mut().filter(|_| self.order < order)?;
        if reserve.order < order {
            reserve.take_reserve(order)
        } else {
            self.reserve.take()
        }
    }
}

impl Terms {
    fn new(responses: &[[Vec<f32>; 2]], ages: std::ops::Range<usize>, layout: Layout) -> Self {
        let fft = UnorderedFft::new(layout.kernel, layout.points());
        let frames = layout.partition_frames;
        let silence = vec![0.0; frames];
        let mut spectra: Vec<Vec<f32>> = Vec::new();
        let of_output = [1.0, -1.0].map(|right_sign: f32| {
            let mut terms = Vec::new();
            for pair in 0..responses.len() / 2 {
                for age in ages.clone() {
                    let [real, imaginary] = [(0, 1.0), (1, -1.0)].map(|(part, sign): (_, f32)| {
                        let [left, right] = &responses[2 * pair + part];
                        let scale = sign / (2 * layout.points()) as f32;
                        let taps = left.iter().zip(right).skip(age * frames);
                        let taps = taps.map(|(left, right)| scale * (left + right_sign * right));
                        taps.chain(std::iter::repeat(0.0))
                            .take(frames)
                            .collect::<Vec<f32>>()
                    });
                    if real != silence || imaginary != silence {
                        let mut spectrum = vec![0.0; layout.spectrum_len()];
                        let halves = ([&real[..], &silence], [&imaginary[..], &silence]);
                        fft.forward(&halves.0, &halves.1, &mut spectrum);
                        spectra.push(spectrum);
                        terms.push(Term { pair, age });
                    }
                }
            }
            terms
        });
        let chunk_len = 2 * CHUNK_VECTORS * layout.kernel.width();
        let by_chunk: Vec<f32> = (0..layout.spectrum_len())
            .step_by(chunk_len)
            .flat_map(|start| {
                spectra
                    .iter()
                    .flat_map(move |term| &term[start..][..chunk_len])
            })
            .copied()
            .collect();
        Self {
            of_output,
            spectra: Aligned::from_slice(&by_chunk),
        }
    }
}

/// The response from each slot to each ear; empty where nothing sits.
fn slot_responses(filters: &Filters) -> Vec<[Vec<f32>; 2]> {
    let mut responses = vec![[Vec::new(), Vec::new()]; 2 * pairs_of(filters.order())];
    for acn in 0..filters.order().channels() {
        responses[SLOTS[acn]] = Ear::BOTH.map(|ear| filters.response(acn, ear).to_vec());
    }
    responses
}

/// Where the response to a source in front peaks.
fn frontal_delay_frames(filters: &Filters) -> usize {
    let front = harmonics(filters.order(), Direction::FRONT);
    let energy_at = |tap: usize| -> f64 {
        let sample = |ear| -> f64 {
            let channels = front.iter().enumerate();
            channels
                .map(|(acn, gain)| gain * f64::from(filters.response(acn, ear)[tap]))
                .sum()
        };
        sample(Ear::Left).powi(2) + sample(Ear::Right).powi(2)
    };
    let energies = (0..filters.taps()).map(energy_at).enumerate();
    energies
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map_or(0, |(tap, _)| tap)
}

/// The RMS gain over directions, ears, and third octaves from 200 Hz to 3.2 kHz, which every rate has.
///
/// N3D harmonics are orthonormal in the mean, so the mean over directions is the sum over channels.
fn diffuse_gain(filters: &Filters) -> f32 {
    const BANDS: usize = 13;
    let mut power = 0.0;
    for band in 0..BANDS {
        let step_rad = TAU * 200.0 * (band as f64 / 3.0).exp2() / filters.sample_rate_hz();
        let phasors: Vec<_> = (0..filters.taps())
            .map(|tap| (step_rad * tap as f64).sin_cos())
            .collect();
        for acn in 0..filters.order().channels() {
            for ear in Ear::BOTH {
                let taps = filters.response(acn, ear).iter().map(|&tap| f64::from(tap));
                let (im, re) = taps
                    .zip(&phasors)
                    .fold((0.0, 0.0), |sum, (tap, (sin, cos))| {
                        (sum.0 + tap * sin, sum.1 + tap * cos)
                    });
                power += re * re + im * im;
            }
        }
    }
    (power / (2 * BANDS) as f64).sqrt() as f32
}
