//! The error of the interaural phase difference, in the band where ears follow it.

use std::f32::consts::{FRAC_PI_2, PI};
use std::iter::once;

use crate::design::perceptual::hearing::{ERBS, Hearing};
use crate::design::perceptual::term::{Batch, Stages, Term, huber, huber_derivative};
use crate::dsp::{Complex32, fade_out, vectorised};
use crate::filters::Ear;

const KNEE_RAD: f32 = 0.05;
/// Of the diffuse power: so low that its phase means nothing. The true gradient grows without
/// bound towards a zero, so below this it is damped.
const DAMPING: f32 = 0.02;

pub(super) struct Ipd {
    weights: Vec<f32>,
    dampings: Vec<f32>,
}

impl Ipd {
    pub fn new(weight: f32, hearing: &Hearing) -> Self {
        let count = hearing.phase_bins;
        let fade = |bin: usize| fade_out(hearing.hertz[bin], 1100.0, 1600.0);
        let weight = |bin| weight / ERBS * fade(bin) * hearing.widths_erb[bin];
        let damping = |bin| DAMPING * (hearing.diffuse_power(bin) + hearing.silence);
        Self {
            // At 0 Hz there is only a sign.
            weights: once(0.0).chain((1..count).map(weight)).collect(),
            dampings: (0..count).map(damping).collect(),
        }
    }
}

/// For each bin, a number whose angle is the error.
#[inline(always)]
fn errors(batch: &Batch, index: usize, row: usize) -> impl Iterator<Item = Complex32> {
    let (got, wanted) = (&batch.got.responses, batch.wanted_responses);
    let left = got
        .values(index, Ear::Left)
        .zip(wanted.values(row, Ear::Right));
    let right = got
        .values(index, Ear::Right)
        .zip(wanted.values(row, Ear::Left));
    (left.zip(right)).map(|(left, right)| (left.0 * left.1) * (right.0 * right.1).conj())
}

impl Term for Ipd {
    fn value(&self, batch: &Batch) -> f64 {
        batch.mean(|index, row| {
            let bins = errors(batch, index, row).zip(&self.weights);
            bins.map(|(error, &weight)| f64::from(weight) * huber(error.arg(), KNEE_RAD))
                .sum()
        })
    }

    fn add_gradient(&self, batch: &Batch, gradient: &mut Stages) {
        let mut by_errors = self.weights.clone();
        vectorised!(for (index, sample) in batch.samples.iter().enumerate() {
            let bins = errors(batch, index, sample.row).zip(&self.weights);
            for (by, (error, weight)) in by_errors.iter_mut().zip(bins) {
                *by = sample.weight * weight * huber_derivative(angle(error), KNEE_RAD);
            }
            for (ear, side) in [(Ear::Left, 1.0), (Ear::Right, -1.0)] {
                let bins = by_errors.iter().zip(&self.dampings);
                let by_values = batch.got.responses.values(index, ear).zip(bins).map(
                    |(value, (by, damping))| {
                        Complex32::new(-value.im, value.re)
                            * (side * by / (value.norm_sqr() + damping))
                    },
                );
                gradient.responses.add(index, ear, by_values);
            }
        });
    }
}

/// The argument to within 1 %, in a form that vectorises.
#[inline(always)]
fn angle(value: Complex32) -> f32 {
    let (x, y) = (value.re.abs(), value.im.abs());
    let ratio = x.min(y) / (x.max(y) + 1e-30);
    let octant = ratio / (1.0 + 0.28 * ratio * ratio);
    let quadrant = if y > x { FRAC_PI_2 - octant } else { octant };
    (if value.re < 0.0 {
        PI - quadrant
    } else {
        quadrant
    })
    .copysign(value.im)
}
