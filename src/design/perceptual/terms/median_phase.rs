//! The phase between the ears in the treble, for sources in the median plane.
//!
//! Such a source is compact because both ears get one waveform. No other term holds the phase of
//! the treble, and a diffuse field is most cheaply made wide by letting it wander.

use crate::design::perceptual::hearing::Hearing;
use crate::design::perceptual::term::{Batch, Stages, Term};
use crate::design::spectra::Spectra;
use crate::design::target::{Target, harmonics};
use crate::dsp::{Complex32, Matrix, delay, fade_out, vectorised};
use crate::filters::Ear;
use crate::sh::Direction;

/// Degrees from ahead over the top, and their weights. Most sources are ahead.
const PROBES: [(f64, f32); 8] = [
    (-30.0, 0.07),
    (0.0, 0.5),
    (30.0, 0.11),
    (65.0, 0.07),
    (100.0, 0.04),
    (135.0, 0.07),
    (170.0, 0.07),
    (205.0, 0.07),
];
/// Below this, the head's own phase is held by other terms.
const FADE_IN_HZ: [f64; 2] = [1000.0, 1600.0];
/// Of the diffuse power: so low that its phase means nothing.
const FLOOR: f32 = 0.02;
/// No head is measured quite straight. The ears may be this many steps apart in time, either way.
const LAG_STEPS: i32 = 40;
const LAG_STEP_S: f64 = 4e-6;

pub(super) struct MedianPhase {
    /// A row for each probe.
    harmonics: Matrix,
    /// For each probe: the delay that lines the right ear up with the left.
    alignments: Vec<Vec<Complex32>>,
    floors: Vec<f32>,
    /// Each bin counts by its part in the energy of a click.
    weights: Vec<f32>,
}

struct Bin {
    weight: f32,
    /// Of the phase between the ears.
    cosine: f32,
    /// Its gradient by one ear's response.
    by_response: Complex32,
}

impl MedianPhase {
    /// The ears are held at the lag where they match best through the filters in `start`.
    pub fn new(weight: f32, target: &Target, hearing: &Hearing, start: &Spectra) -> Self {
        let directions = PROBES.map(|(degrees, _)| {
            let (sin, cos) = degrees.to_radians().sin_cos();
            Direction::from_vector([cos, 0.0, sin]).expect("it has length 1")
        });
        let harmonics = harmonics(&directions, target.channels());
        let bins = 0..hearing.bins.len();
        let in_band = |at: usize| 1.0 - fade_out(hearing.hertz[at], FADE_IN_HZ[0], FADE_IN_HZ[1]);
        let widths_hz = bins.clone().map(|at| hearing.width_hz(at) * in_band(at));
        let widths_hz: Vec<_> = widths_hz.collect();
        let energy = |at: usize| widths_hz[at] * (hearing.diffuse_power(at) + hearing.silence);
        let total: f32 = bins.clone().map(energy).sum();
        let floor = |at| FLOOR * hearing.diffuse_power(at) + hearing.silence;
        let responses = Spectra(Matrix::product(&harmonics, &start.0));
        Self {
            harmonics,
            alignments: best_alignments(&responses, &hearing.hertz, &widths_hz),
            floors: bins.clone().map(floor).collect(),
            weights: bins.map(|at| weight * energy(at) / total).collect(),
        }
    }

    fn responses(&self, batch: &Batch) -> Spectra {
        Spectra(Matrix::product(&self.harmonics, &batch.got.spectra.0))
    }

    #[inline(always)]
    fn bins(&self, responses: &Spectra, probe: usize, ear: Ear) -> impl Iterator<Item = Bin> {
        let (other_ear, side) = match ear {
            Ear::Left => (Ear::Right, 1.0),
            Ear::Right => (Ear::Left, -1.0),
        };
        let other = responses.values(probe, other_ear);
        let other = (other.zip(&self.alignments[probe]))
            .map(move |(other, delay)| other * Complex32::new(delay.re, side * delay.im));
        let ears = responses.values(probe, ear).zip(other);
        let bins = ears.zip(self.weights.iter().zip(&self.floors));
        bins.map(move |((own, other), (weight, floor))| {
            let own_power = own.norm_sqr() + floor;
            let scale = 1.0 / (own_power * (other.norm_sqr() + floor)).sqrt();
            let cosine = (own * other.conj()).re * scale;
            Bin {
                weight: PROBES[probe].1 * weight,
                cosine,
                by_response: other * scale - own * (cosine / own_power),
            }
        })
    }
}

/// For each row, the spectrum of the delay at the peak of the ears' cross-correlation.
fn best_alignments(responses: &Spectra, hertz: &[f64], widths_hz: &[f32]) -> Vec<Vec<Complex32>> {
    let spectrum = |step| (hertz.iter()).map(move |&hz| delay(hz, f64::from(step) * LAG_STEP_S));
    let delays: Vec<Vec<_>> = (-LAG_STEPS..=LAG_STEPS)
        .map(|step| spectrum(step).collect())
        .collect();
    let best = |row| {
        let correlation = |delays: &[Complex32]| -> f32 {
            let ears = (responses.values(row, Ear::Left)).zip(responses.values(row, Ear::Right));
            let bins = ears.zip(delays).zip(widths_hz);
            bins.map(|(((left, right), delay), width)| (left * (right * delay).conj()).re * width)
                .sum()
        };
        let scored = delays.iter().map(|delays| (correlation(delays), delays));
        let best = scored.max_by(|a, b| a.0.total_cmp(&b.0));
        best.expect("there are lags").1.clone()
    };
    (0..responses.rows()).map(best).collect()
}

impl Term for MedianPhase {
    fn value(&self, batch: &Batch) -> f64 {
        let responses = self.responses(batch);
        let bins = (0..PROBES.len()).flat_map(|probe| self.bins(&responses, probe, Ear::Left));
        bins.map(|bin| f64::from(bin.weight * (1.0 - bin.cosine)))
            .sum()
    }

    fn add_gradient(&self, batch: &Batch, gradient: &mut Stages) {
        let responses = self.responses(batch);
        let mut by_responses = Spectra::zeros(PROBES.len(), responses.bins());
        vectorised!(for probe in 0..PROBES.len() {
            for ear in Ear::BOTH {
                let bins = self.bins(&responses, probe, ear);
                by_responses.add(probe, ear, bins.map(|bin| bin.by_response * -bin.weight));
            }
        });
        (gradient.spectra.0).add_product(&self.harmonics.transposed(), &by_responses.0);
    }
}
