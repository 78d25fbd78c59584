//! Errors of phase, in the band where ears follow it: between the ears, and of each waveform.

use std::f32::consts::{FRAC_PI_2, PI};

use super::hearing::Hearing;
use super::sampler::Sample;
use super::vectorised;
use crate::design::spectra::Spectra;
use crate::design::target::Target;
use crate::dsp::{Complex32, fade_out};
use crate::filters::Ear;

/// Of the squared difference from the head's own response, over the diffuse power.
const WAVEFORM_WEIGHT: f32 = 0.5;
/// Of the absolute error of interaural phase in radians, which counts by its square below the knee.
const IPD_WEIGHT: f32 = 0.05;
const KNEE_RAD: f32 = 0.05;
/// Of the diffuse power: so low that its phase means nothing.
const FLOOR: f32 = 0.02;

/// A value for each low bin.
pub(super) struct Phases {
    waveform_weights: Vec<f32>,
    ipd_weights: Vec<f32>,
    floors: Vec<f32>,
    errors_rad: Vec<f32>,
}

impl Phases {
    pub fn new(hearing: &Hearing) -> Self {
        let count = hearing.phase_bins();
        let power = |bin: usize| hearing.diffuse_power(bin) + hearing.silence;
        let fade = |bin: usize, from_hz, to_hz| fade_out(hearing.hertz[bin], from_hz, to_hz);
        // The deep bass of a measurement rings for longer than the filters last, so it is let go.
        let in_band = |bin| (1.0 - fade(bin, 200.0, 400.0)) * fade(bin, 700.0, 1500.0);
        let waveform_weight = |bin| WAVEFORM_WEIGHT * in_band(bin) / (count as f32 * power(bin));
        let ipd_weight = |bin| IPD_WEIGHT * fade(bin, 1100.0, 1600.0) / count as f32;
        Self {
            waveform_weights: (0..count).map(waveform_weight).collect(),
            ipd_weights: (0..count).map(ipd_weight).collect(),
            floors: (0..count).map(|bin| FLOOR * power(bin)).collect(),
            errors_rad: vec![0.0; count],
        }
    }

    /// Adds the slope of these errors by the real and imaginary parts of each response.
    pub fn add_slopes(
        &mut self,
        target: &Target,
        samples: &[Sample],
        responses: &Spectra,
        slopes: &mut Spectra,
    ) {
        vectorised(
            #[inline(always)]
            || {
                for (index, sample) in samples.iter().enumerate() {
                    self.add_row(&target.spectra, *sample, responses, index, slopes);
                }
            },
        );
    }

    #[inline(always)]
    fn add_row(
        &mut self,
        head: &Spectra,
        sample: Sample,
        responses: &Spectra,
        index: usize,
        slopes: &mut Spectra,
    ) {
        let errors = &mut self.errors_rad[..];
        let count = errors.len();
        let got = [
            Low::of(responses, index, Ear::Left, count),
            Low::of(responses, index, Ear::Right, count),
        ];
        let wanted = [
            Low::of(head, sample.row, Ear::Left, count),
            Low::of(head, sample.row, Ear::Right, count),
        ];
        for (bin, error) in errors.iter_mut().enumerate() {
            let crosswise = [
                got[0].at(bin) * wanted[1].at(bin),
                got[1].at(bin) * wanted[0].at(bin),
            ];
            *error = angle(crosswise[0] * crosswise[1].conj());
        }
        let (ipd_weights, waveform_weights) =
            (&self.ipd_weights[..count], &self.waveform_weights[..count]);
        let floors = &self.floors[..count];
        for (ear, side) in [(Ear::Left, 1.0), (Ear::Right, -1.0)] {
            let (got, wanted) = (got[ear as usize], wanted[ear as usize]);
            // Cut again, so that the loop needs no bounds checks.
            let (got, wanted) = (
                Low(&got.0[..count], &got.1[..count]),
                Low(&wanted.0[..count], &wanted.1[..count]),
            );
            let (by_real, by_imaginary) = slopes.parts_mut(index, ear);
            let (by_real, by_imaginary) = (&mut by_real[..count], &mut by_imaginary[..count]);
            for bin in 0..count {
                let by_error = ipd_weights[bin] * (errors[bin] / KNEE_RAD).clamp(-1.0, 1.0);
                let value = got.at(bin);
                let turn = side * by_error / (value.norm_sqr() + floors[bin]);
                let slope = Complex32::new(-value.im, value.re) * turn
                    + (value - wanted.at(bin)) * waveform_weights[bin];
                by_real[bin] += sample.weight * slope.re;
                by_imaginary[bin] += sample.weight * slope.im;
            }
        }
    }
}

/// The real and imaginary parts of a response's low bins.
#[derive(Clone, Copy)]
pub(super) struct Low<'a>(&'a [f32], &'a [f32]);

impl<'a> Low<'a> {
    #[inline(always)]
    pub fn new((real, imaginary): (&'a [f32], &'a [f32]), count: usize) -> Self {
        Self(&real[..count], &imaginary[..count])
    }

    #[inline(always)]
    pub fn of(spectra: &'a Spectra, row: usize, ear: Ear, count: usize) -> Self {
        Self::new(spectra.parts(row, ear), count)
    }

    #[inline(always)]
    pub fn at(self, bin: usize) -> Complex32 {
        Complex32::new(self.0[bin], self.1[bin])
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
