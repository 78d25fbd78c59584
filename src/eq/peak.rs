//! The highest gain of the filters that play, however narrow the resonance that gives it.

use std::f64::consts::{PI, TAU};

use crate::dsp::{Complex64, RealFft};
use crate::engine::EqFilters;

/// How many of the highest local maxima on a grid are searched for their summits.
const REFINED_MAXIMA: usize = 16;
/// The coarse grid for biquads, in the logarithm of the analogue frequency. It reaches beyond the
/// lowest and the highest pole that a band can have.
const GRID_STEP: f64 = 0.05;
const GRID_STEPS_EACH_WAY: i32 = 500;

#[derive(Debug, Clone, Copy)]
pub(super) struct Peak {
    pub gain_db: f64,
    pub cycles_per_sample: f64,
}

impl Peak {
    /// Of the louder ear.
    pub(super) fn of(filters: &EqFilters) -> Self {
        let [left, right] = [0, 1].map(|ear| match filters {
            EqFilters::Biquads { gain, sections } => of_biquads(gain[ear], &sections[ear]),
            EqFilters::Fir(taps) => of_fir(&taps[ear]),
        });
        std::cmp::max_by(left, right, |a, b| a.gain_db.total_cmp(&b.gain_db))
    }
}

/// Undoes the bilinear transform, so that a pole has one width wherever it is, and adds points
/// around each pole at the scale of that width.
fn of_biquads(gain: f64, sections: &[[f64; 5]]) -> Peak {
    // The coefficients of s², s and 1, where s = j tan(ω/2).
    let analogue = |[z0, z1, z2]: [f64; 3]| [z0 - z1 + z2, 2.0 * (z0 - z2), z0 + z1 + z2];
    let sections: Vec<_> = (sections.iter())
        .map(|&[b0, b1, b2, a1, a2]| [[b0, b1, b2], [1.0, a1, a2]].map(analogue))
        .collect();
    let gain_db = |log_frequency: f64| {
        let w = log_frequency.exp();
        let power = |[s2, s1, s0]: [f64; 3]| (s0 - s2 * w * w).powi(2) + (s1 * w).powi(2);
        let powers = sections.iter().map(|&[b, a]| power(b) / power(a));
        let sections_db = powers.map(|power| 10.0 * power.max(1e-30).log10());
        20.0 * gain.log10() + sections_db.sum::<f64>()
    };
    let steps = -GRID_STEPS_EACH_WAY..=GRID_STEPS_EACH_WAY;
    let mut grid: Vec<f64> = steps.map(|step| GRID_STEP * f64::from(step)).collect();
    for &[_, [s2, s1, s0]] in &sections {
        let (centre, q) = (0.5 * (s0 / s2).ln(), (s0 * s2).sqrt() / s1);
        let offsets = (0..40).map(|step| 0.125 / q * 1.5f64.powi(step));
        let near = offsets.take_while(|&offset| offset < 2.0 * GRID_STEP);
        grid.extend(near.flat_map(|offset| [centre - offset, centre + offset]));
    }
    grid.sort_by(f64::total_cmp);
    grid.dedup();
    let samples: Vec<_> = grid.into_iter().map(|at| (at, gain_db(at))).collect();
    let (log_frequency, gain_db) = summit(&samples, gain_db);
    Peak {
        gain_db,
        cycles_per_sample: log_frequency.exp().atan() / PI,
    }
}

fn of_fir(taps: &[f32]) -> Peak {
    // Padded fourfold, a spectrum comes within 0.7 dB of the highest lobe.
    let size = (4 * taps.len()).next_power_of_two();
    let double: Vec<f64> = taps.iter().map(|&tap| tap.into()).collect();
    let spectrum = RealFft::new(size).forward(&double).to_vec();
    let to_db = |gain: Complex64| 10.0 * gain.norm_sqr().log10();
    let samples: Vec<_> = (spectrum.into_iter().enumerate())
        .map(|(bin, gain)| (bin as f64 / size as f64, to_db(gain)))
        .collect();
    let (cycles_per_sample, gain_db) = summit(&samples, |cycles_per_sample| {
        let delay = Complex64::cis(-TAU * cycles_per_sample);
        let horner = |sum: Complex64, &tap: &f32| sum * delay + f64::from(tap);
        to_db(taps.iter().rfold(Complex64::ZERO, horner))
    });
    Peak {
        gain_db,
        cycles_per_sample,
    }
}

/// Where `height` is greatest, and its value there, from samples of it in order of position.
fn summit(samples: &[(f64, f64)], height: impl Fn(f64) -> f64) -> (f64, f64) {
    let around = |index: usize| {
        [index.saturating_sub(1), (index + 1).min(samples.len() - 1)].map(|it| samples[it])
    };
    let mut maxima: Vec<usize> = (0..samples.len())
        .filter(|&index| !around(index).iter().any(|it| it.1 > samples[index].1))
        .collect();
    maxima.sort_by(|&a, &b| samples[b].1.total_cmp(&samples[a].1));
    let climb = |&index: &usize| {
        let [(below, _), (above, _)] = around(index);
        let (mut best, mut step) = (samples[index], (above - below) / 2.0);
        for _ in 0..10 {
            step /= 2.0;
            for at in [best.0 - step, best.0 + step].map(|at| at.clamp(below, above)) {
                let value = height(at);
                if value > best.1 {
                    best = (at, value);
                }
            }
        }
        best
    };
    let summits = maxima.iter().take(REFINED_MAXIMA).map(climb);
    (summits.max_by(|a, b| a.1.total_cmp(&b.1))).expect("the highest sample is a local maximum")
}
