//! A decoder's errors over frequency and azimuth, after Skeide 2017, sections 2.3.3 and 4.

use std::f64::consts::{E, TAU};

use super::cues::{Cues, HorizonPoint, between_bins, horizon};
use super::measures::{self, Measures, mean};
use super::trial::{LOWEST_HZ, Trial, decibels};
use crate::dsp::Complex32;
use crate::filters::Filters;
use crate::hrtf::Hrtf;
use crate::sh::Order;

const POINTS_PER_OCTAVE: f64 = 24.0;
/// Skeide's values.
const HEAD_RADIUS_M: f64 = 0.1;
const SPEED_OF_SOUND_M_PER_S: f64 = 343.0;

/// A decoder beside its head. Only `measures` forgives a gain, so design the filters `raw`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// What [`measure`](super::measure) gives.
    pub measures: Measures,
    /// The frequency up to which `waveform_error_db` stays under
    /// [`WAVEFORM_LIMIT_DB`](Self::WAVEFORM_LIMIT_DB), or 0 if it never is.
    pub waveform_holds_to_hz: f64,
    /// The same for `level_error_db` and [`LEVEL_LIMIT_DB`](Self::LEVEL_LIMIT_DB).
    pub level_holds_to_hz: f64,
    /// Skeide's two predictions of the first for a head of 0.1 m radius: eq. 2.13, then eq. 2.14.
    pub predicted_limits_hz: [f64; 2],
    /// The frequencies of every curve: even steps of pitch from 100 Hz to 16 kHz, or as far as the
    /// head's rate allows.
    pub frequencies_hz: Vec<f64>,
    /// The energy of the difference between decoder and head (eq. 2.26) over the head's, in all
    /// directions. A phase that is common to all directions and both ears is forgiven.
    pub waveform_error_db: Vec<f64>,
    /// The mean level error in auditory bands, in all directions.
    pub level_error_db: Vec<f64>,
    /// The mean error of the interaural level difference over `horizon` (eq. 2.27).
    pub ild_error_db: Vec<f64>,
    /// The mean error of the interaural phase delay over `horizon` (eq. 2.28).
    pub phase_delay_error_us: Vec<f64>,
    /// The measured directions around the horizontal plane, in order of azimuth.
    pub horizon: Vec<HorizonPoint>,
}

impl Comparison {
    /// An error with a tenth of the signal's energy.
    pub const WAVEFORM_LIMIT_DB: f64 = -10.0;
    /// A mean level error that is plainly a change of colour.
    pub const LEVEL_LIMIT_DB: f64 = 2.0;
}

/// Compares filters with a head in detail.
pub fn compare(hrtf: &Hrtf, filters: &Filters) -> Comparison {
    let trial = Trial::new(hrtf, filters);
    let steps = (POINTS_PER_OCTAVE * (trial.top_hz / LOWEST_HZ).log2()).round();
    let frequency_hz = |step| LOWEST_HZ * (trial.top_hz / LOWEST_HZ).powf(f64::from(step) / steps);
    let frequencies_hz: Vec<f64> = (0..=steps as u32).map(frequency_hz).collect();

    let (measures, band_errors_db) = measures::of(&trial);
    let level_at = |&hertz: &f64| between_bands(&trial.band_centres_hz, &band_errors_db, hertz);
    let level_error_db: Vec<f64> = frequencies_hz.iter().map(level_at).collect();
    let waveform_error_db = waveform_error_db(&trial, &frequencies_hz);
    let horizon = horizon(&trial, &frequencies_hz);
    let mean_error = |cue: fn(&Cues) -> &[f64]| {
        let at = |index: usize| mean(horizon.iter().map(|p| cue(&p.difference)[index].abs()));
        (0..frequencies_hz.len()).map(at).collect()
    };
    let holds_to_hz = |errors: &[f64], limit| holds_to_hz(&frequencies_hz, errors, limit);
    Comparison {
        measures,
        waveform_holds_to_hz: holds_to_hz(&waveform_error_db, Comparison::WAVEFORM_LIMIT_DB),
        level_holds_to_hz: holds_to_hz(&level_error_db, Comparison::LEVEL_LIMIT_DB),
        predicted_limits_hz: predicted_limits_hz(filters.order()),
        waveform_error_db,
        level_error_db,
        ild_error_db: mean_error(|cues| &cues.ild_db),
        phase_delay_error_us: mean_error(|cues| &cues.phase_delay_us),
        horizon,
        frequencies_hz,
    }
}

fn predicted_limits_hz(order: Order) -> [f64; 2] {
    let n = order.get() as f64;
    [n, (2.0 * n - 1.0).max(0.0) / E].map(|kr| kr * SPEED_OF_SOUND_M_PER_S / (TAU * HEAD_RADIUS_M))
}

/// With the best common phase, the sum of |Ĥ - H|² is that of |Ĥ|² + |H|², less 2 |Σ Ĥ conj(H)|.
fn waveform_error_db(trial: &Trial, frequencies_hz: &[f64]) -> Vec<f64> {
    let mut sums = vec![(0.0, 0.0, Complex32::ZERO); trial.bins()];
    for outcome in trial.all_outcomes() {
        let weight = outcome.weight as f32;
        for (wanted, got) in outcome
            .measured
            .spectra
            .iter()
            .zip(&outcome.decoded.spectra)
        {
            for (sum, (wanted, got)) in sums.iter_mut().zip(wanted.iter().zip(got)) {
                sum.0 += weight * wanted.norm_sqr();
                sum.1 += weight * got.norm_sqr();
                sum.2 += weight * got * wanted.conj();
            }
        }
    }
    let at_bin = |bin: usize| {
        let (wanted, got, cross) = sums[bin];
        // The floor is where f32 runs out.
        decibels(((wanted + got - 2.0 * cross.norm()) / wanted).max(1e-6))
    };
    let frequencies_hz = frequencies_hz.iter();
    frequencies_hz
        .map(|&hz| between_bins(trial, hz, &at_bin))
        .collect()
}

fn between_bands(centres_hz: &[f64], values: &[f64], hertz: f64) -> f64 {
    let above = centres_hz.partition_point(|&centre_hz| centre_hz <= hertz);
    let above = above.clamp(1, centres_hz.len() - 1);
    let fraction = (hertz - centres_hz[above - 1]) / (centres_hz[above] - centres_hz[above - 1]);
    values[above - 1] + fraction.min(1.0) * (values[above] - values[above - 1])
}

/// The top of the longest stretch within the limit. Not the first excess: a short filter may miss
/// in the deep bass, where the measurement is mostly noise.
fn holds_to_hz(frequencies_hz: &[f64], errors: &[f64], limit: f64) -> f64 {
    let (mut run, mut longest, mut top_hz) = (0, 0, 0.0);
    for (&hertz, &error) in frequencies_hz.iter().zip(errors) {
        run = if error <= limit { run + 1 } else { 0 };
        if run > longest {
            (longest, top_hz) = (run, hertz);
        }
    }
    top_hz
}
