//! A decoder's errors as a few numbers.

use std::f64::consts::TAU;

use super::trial::{Ears, LOWEST_HZ, Outcome, Trial, decibels, probes};
use crate::dsp::{add_scaled, dot, energy, erb_hz};
use crate::filters::Filters;
use crate::hrtf::Hrtf;

const ILD_FROM_HZ: f64 = 1000.0;
const ITD_UP_TO_HZ: f64 = 1500.0;
const DIFFUSE_FROM_HZ: f64 = 250.0;
/// Notches deeper than this under the diffuse level (25 dB) all sound alike.
const NOTCH_FLOOR: f32 = 0.003_162_3;
const LONGEST_ITD_US: i32 = 1000;
const ITD_STEP_US: usize = 2;
const HOLE_PROBES: usize = 2000;

/// How far a decoder is from its head. Means are over the measured directions, each weighted by the
/// area that it stands for. One overall gain and any common delay are forgiven.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Measures {
    /// The mean level error in auditory (ERB) bands from 100 Hz to 16 kHz.
    pub band_db: f64,
    /// The same at each frequency, with notches floored 25 dB under the diffuse level.
    pub fine_db: f64,
    /// The mean error of the interaural level difference, in bands from 1 kHz.
    pub ild_db: f64,
    /// The mean error of the interaural time difference, by cross-correlation below 1.5 kHz.
    pub itd_us: f64,
    /// The worst band's level error in a diffuse field, from 250 Hz.
    pub diffuse_db: f64,
    /// The worst band's error of interaural coherence in a diffuse field, from 250 Hz.
    pub coherence: f64,
    /// How much longer a response takes, on average, to go from 5 % to 95 % of its energy.
    pub smear_ms: f64,
    /// The loudest decoded direction, measured or not, over the loudest measured one.
    pub hole_db: f64,
    /// The overall gain that was forgiven: the median level error.
    pub gain_db: f64,
}

/// Scores filters against a head. Design them `raw`, or their equalisation counts as error.
///
/// ```
/// use auricle::{DesignOptions, Filters, Hrtf, Method, Order, analysis};
/// let hrtf = Hrtf::built_in();
/// let mut options = DesignOptions::new(Order::new(3)?, hrtf.sample_rate_hz());
/// (options.method, options.raw) = (Method::MagLs, true);
/// let measures = analysis::measure(&hrtf, &Filters::design(&hrtf, &options)?);
/// assert!(measures.band_db < 1.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn measure(hrtf: &Hrtf, filters: &Filters) -> Measures {
    of(&Trial::new(hrtf, filters)).0
}

/// Also gives each band's mean level error, with no gain forgiven.
pub(super) fn of(trial: &Trial) -> (Measures, Vec<f64>) {
    let correlator = Correlator::new(trial);
    let (mut measured, mut decoded) = (Diffuse::new(trial), Diffuse::new(trial));
    let (mut itd_us, mut smear_taps, mut loudest_measured) = (0.0, 0.0, 0.0f64);
    let mut levels = Vec::new();
    for outcome in trial.all_outcomes() {
        let (weight, wanted, got) = (outcome.weight, &outcome.measured, &outcome.decoded);
        measured.add(weight, wanted);
        decoded.add(weight, got);
        itd_us += weight * (correlator.itd_us(got) - correlator.itd_us(wanted)).abs();
        smear_taps += weight * (duration_taps(got) - duration_taps(wanted));
        loudest_measured = loudest_measured.max(pair_energy(&wanted.responses));
        levels.push(LevelErrors::of(trial, &outcome));
    }

    let gain_db = median(
        levels
            .iter()
            .flat_map(|errors| errors.db.concat())
            .collect(),
    );
    let loudest = probes(HOLE_PROBES).map(|probe| pair_energy(&trial.decode(probe)));
    let bands = 0..trial.band_centres_hz.len();
    let bands_from = |hertz| (bands.clone()).filter(move |&b| trial.band_centres_hz[b] >= hertz);
    let over_sphere = |error: &dyn Fn(&[Vec<f64>; 2]) -> f64| -> f64 {
        let weighted = levels.iter().map(|row| row.weight * error(&row.db));
        weighted.sum()
    };
    let level_error = |band: usize, gain_db: f64| {
        over_sphere(&|db| mean(db.iter().map(|ear| (ear[band] - gain_db).abs())))
    };
    let ild_error = |band: usize| over_sphere(&|[left, right]| (left[band] - right[band]).abs());

    let (wanted, got) = (measured.in_bands(trial), decoded.in_bands(trial));
    let worst_diffuse = |error: &dyn Fn(usize) -> f64| {
        let errors = bands_from(DIFFUSE_FROM_HZ).map(|band| error(band).abs());
        errors.fold(0.0, f64::max)
    };
    let diffuse_db = [0, 1]
        .map(|ear| worst_diffuse(&|b| decibels(got[ear][b]) - decibels(wanted[ear][b]) - gain_db));
    let coherence = |[left, right, cross]: &[Vec<f64>; 3], band: usize| {
        cross[band] / (left[band] * right[band]).sqrt()
    };
    let measures = Measures {
        band_db: mean(bands.clone().map(|band| level_error(band, gain_db))),
        fine_db: fine_error_db(trial, &measured, gain_db),
        ild_db: mean(bands_from(ILD_FROM_HZ).map(ild_error)),
        itd_us,
        diffuse_db: diffuse_db[0].max(diffuse_db[1]),
        coherence: worst_diffuse(&|band| coherence(&got, band) - coherence(&wanted, band)),
        smear_ms: 1000.0 * smear_taps / trial.hrtf.sample_rate_hz(),
        hole_db: decibels(loudest.fold(0.0, f64::max) / loudest_measured) - gain_db,
        gain_db,
    };
    (measures, bands.map(|band| level_error(band, 0.0)).collect())
}

/// One direction's decoded level over its measured one, for each ear and band.
struct LevelErrors {
    weight: f64,
    db: [Vec<f64>; 2],
}

impl LevelErrors {
    fn of(trial: &Trial, outcome: &Outcome) -> Self {
        let db = [0, 1].map(|ear| {
            let got = trial.in_bands(&outcome.decoded.powers[ear]);
            let wanted = trial.in_bands(&outcome.measured.powers[ear]);
            let pairs = got.into_iter().zip(wanted);
            pairs.map(|(a, b)| decibels(a) - decibels(b)).collect()
        });
        let weight = outcome.weight;
        Self { weight, db }
    }
}

/// A diffuse field at each bin: the left power, the right power, and their real cross-power.
struct Diffuse([Vec<f32>; 3]);

impl Diffuse {
    fn new(trial: &Trial) -> Self {
        Self(std::array::from_fn(|_| vec![0.0; trial.bins()]))
    }

    fn add(&mut self, weight: f64, ears: &Ears) {
        let [left, right, cross] = &mut self.0;
        add_scaled(left, weight as f32, &ears.powers[0]);
        add_scaled(right, weight as f32, &ears.powers[1]);
        for (bin, sum) in cross.iter_mut().enumerate() {
            *sum += weight as f32 * ears.cross(bin).re;
        }
    }

    fn in_bands(&self, trial: &Trial) -> [Vec<f64>; 3] {
        self.0.each_ref().map(|values| trial.in_bands(values))
    }
}

/// A second pass, since it needs the gain and the diffuse level. Every ERB counts alike.
fn fine_error_db(trial: &Trial, measured: &Diffuse, gain_db: f64) -> f64 {
    let in_range = |&bin: &usize| (LOWEST_HZ..=trial.top_hz).contains(&trial.hertz(bin));
    let weight = |bin: usize| (bin, erb_hz(trial.hertz(bin)).recip());
    let weights: Vec<(usize, f64)> = (0..trial.bins()).filter(in_range).map(weight).collect();
    let gain = 10f32.powf(-gain_db as f32 / 10.0);
    let mut sum = 0.0;
    for outcome in trial.all_outcomes() {
        for ear in 0..2 {
            let (got, wanted) = (&outcome.decoded.powers[ear], &outcome.measured.powers[ear]);
            for &(bin, weight) in &weights {
                let floor = (NOTCH_FLOOR * measured.0[ear][bin]).max(f32::MIN_POSITIVE);
                let ratio = (gain * got[bin]).max(floor) / wanted[bin].max(floor);
                sum += outcome.weight * weight * f64::from(10.0 * ratio.log10().abs());
            }
        }
    }
    sum / (2.0 * weights.iter().map(|(_, weight)| weight).sum::<f64>())
}

/// Finds the lag at which the two ears' bass agrees best.
struct Correlator {
    bins: usize,
    /// For each lag, its cosine and sine at each bin.
    lags: Vec<(f64, Vec<f32>)>,
}

impl Correlator {
    fn new(trial: &Trial) -> Self {
        let bins = (0..)
            .take_while(|&b| trial.hertz(b) <= ITD_UP_TO_HZ)
            .count();
        let lag = |lag_us: i32| {
            let angles = (0..bins).map(|bin| TAU * trial.hertz(bin) * f64::from(lag_us) / 1e6);
            let parts = angles.flat_map(|angle| [angle.cos() as f32, angle.sin() as f32]);
            (f64::from(lag_us), parts.collect())
        };
        let lags_us = (-LONGEST_ITD_US..=LONGEST_ITD_US).step_by(ITD_STEP_US);
        Self {
            bins,
            lags: lags_us.map(lag).collect(),
        }
    }

    fn itd_us(&self, ears: &Ears) -> f64 {
        let cross = (0..self.bins).map(|bin| ears.cross(bin));
        let cross: Vec<f32> = cross.flat_map(|value| [value.re, value.im]).collect();
        let scored = self.lags.iter().map(|(us, lag)| (*us, dot(lag, &cross)));
        let best = scored.max_by(|a, b| a.1.total_cmp(&b.1));
        best.map_or(0.0, |(lag_us, _)| lag_us)
    }
}

/// From 5 % to 95 % of the energy, as the mean of the two ears.
fn duration_taps(ears: &Ears) -> f64 {
    mean(ears.responses.iter().map(|response| {
        let (total, mut so_far) = (energy(response), 0.0);
        let inside = response.iter().filter(|&&tap| {
            so_far += f64::from(tap).powi(2);
            so_far > 0.05 * total && so_far < 0.95 * total
        });
        inside.count() as f64
    }))
}

fn pair_energy([left, right]: &[Vec<f32>; 2]) -> f64 {
    energy(left) + energy(right)
}

pub(super) fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), v| (sum + v, count + 1.0));
    sum / count
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_unstable_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}
