//! From an inverse at each frequency to a matrix of FIR filters.
//!
//! Only the lowest orders reach into the bass, and only in the bass do their filters ring for
//! long. So the bass is solved on a fine grid of frequencies and the rest on a coarse one, and
//! the higher orders get short filters. That takes a sixth of the solves and a quarter of the
//! memory that long filters throughout would.

use super::grid::Grid;
use super::inverse::Inverter;
use crate::dsp::{Complex32, Complex64, MatrixConvolver};
use crate::encode::fidelity::{best_frequency_hz, flattening_gains, usable_band};
use crate::encode::fir::FirMaker;
use crate::encode::{EncodeError, EncodeOptions, UsableBand};
use crate::progress::Progress;
use crate::sh::degree_and_index;

const DEFAULT_MAX_GAIN_DB: f64 = 45.0;
/// Orders 0 to 2 have long filters.
pub(super) const LONG_CHANNELS: usize = 9;
/// A long filter over a short one, and so a coarse bin over a fine one.
const LENGTH_RATIO: usize = 8;
/// The bass is so many coarse bins.
const BASS_BINS: usize = 12;
const FINE_BINS: usize = BASS_BINS * LENGTH_RATIO;
const MAX_GIGABYTES: f64 = 6.0;
/// The part of the progress that the solves make up.
const SOLVING_FRACTION: f64 = 0.9;

pub(super) struct Design {
    pub(super) long: MatrixConvolver,
    /// For the channels from [`LONG_CHANNELS`] up, if there are any.
    pub(super) short: Option<MatrixConvolver>,
    pub(super) long_taps: usize,
    pub(super) short_taps: usize,
    pub(super) usable_bands: Vec<UsableBand>,
}

pub(super) fn design(
    grid: &Grid,
    options: &EncodeOptions,
    progress: &Progress,
) -> Result<Design, EncodeError> {
    let max_gain = options.max_gain_or_db(DEFAULT_MAX_GAIN_DB);
    let short_taps = short_taps(grid, options, max_gain);
    let long_taps = LENGTH_RATIO * short_taps;
    let sensors = grid.points.len();
    let long_channels = options.order.channels().min(LONG_CHANNELS);
    let short_channels = options.order.channels() - long_channels;
    // Each tap is 8 bytes as a spectrum, and the solutions and the inputs' history add half that.
    let taps_per_sensor = long_channels * long_taps + short_channels * short_taps;
    let gigabytes = 12e-9 * sensors as f64 * taps_per_sensor as f64;
    if gigabytes > MAX_GIGABYTES {
        return Err(EncodeError::TooLarge { gigabytes });
    }

    let spectra = Spectra::solve(
        &Inverter::new(grid, options, max_gain),
        options,
        short_taps,
        progress,
    )?;
    let spectrum = |acn: usize, sensor: usize, solve: usize| {
        let weight = spectra.weights[solve][acn * sensors + sensor];
        Complex64::new(weight.re.into(), weight.im.into())
            * spectra.gains[degree_and_index(acn).0][solve]
    };
    let (mut fine, mut coarse) = (FirMaker::new(long_taps), FirMaker::new(short_taps));
    let bass_gains: Vec<f64> = (0..=long_taps / 2).map(bass_gain).collect();

    let long_filter = |acn: usize, sensor: usize, filter: &mut [f32]| {
        fine.add_to(filter, |bin| match bin {
            ..FINE_BINS => spectrum(acn, sensor, bin) * bass_gains[bin],
            _ => Complex64::ZERO,
        });
        coarse.add_to(filter, |bin| {
            spectrum(acn, sensor, solve_of_coarse_bin(bin)) * (1.0 - bass_gains[bin * LENGTH_RATIO])
        });
    };
    let long = MatrixConvolver::new(
        sensors,
        long_channels,
        long_taps,
        long_taps / 4,
        long_filter,
    );
    progress.report(0.5 * (1.0 + SOLVING_FRACTION))?;

    let short_filter = |output: usize, sensor: usize, filter: &mut [f32]| {
        coarse.add_to(filter, |bin| {
            spectrum(LONG_CHANNELS + output, sensor, solve_of_coarse_bin(bin))
        });
    };
    let short = (short_channels > 0).then(|| {
        MatrixConvolver::new(
            sensors,
            short_channels,
            short_taps,
            short_taps,
            short_filter,
        )
    });
    progress.report(1.0)?;
    Ok(Design {
        long,
        short,
        long_taps,
        short_taps,
        usable_bands: spectra.usable_bands,
    })
}

/// The solves: the fine bins of the bass, then the coarse bins above it.
struct Spectra {
    /// By solve, then by channel and sensor.
    weights: Vec<Vec<Complex32>>,
    /// By order, then by solve.
    gains: Vec<Vec<f64>>,
    usable_bands: Vec<UsableBand>,
}

impl Spectra {
    fn solve(
        inverter: &Inverter,
        options: &EncodeOptions,
        short_taps: usize,
        progress: &Progress,
    ) -> Result<Self, EncodeError> {
        let fine_hz = options.sample_rate_hz / (LENGTH_RATIO * short_taps) as f64;
        let coarse_bins = (BASS_BINS..=short_taps / 2).map(|bin| bin * LENGTH_RATIO);
        let bins: Vec<usize> = (0..FINE_BINS).chain(coarse_bins).collect();
        let mut weights = Vec::new();
        let mut curves = vec![Vec::new(); options.order.get() + 1];
        for (done, &bin) in bins.iter().enumerate() {
            progress.report(SOLVING_FRACTION * done as f64 / bins.len() as f64)?;
            let inverse = inverter.at(bin as f64 * fine_hz)?;
            weights.push(inverse.weights);
            for (curve, fidelity) in curves.iter_mut().zip(inverse.fidelity) {
                curve.push(fidelity);
            }
        }
        // Past its best frequency an order aliases, and a least-squares fit lets it fade.
        let gains: Vec<_> = curves
            .iter()
            .map(|curve| flattening_gains(curve, best_frequency_hz(curve)))
            .collect();
        let band = |degree: usize| usable_band(degree, &curves[degree], &gains[degree]);
        let usable_bands = (0..curves.len()).map(band).collect();
        Ok(Self {
            weights,
            gains,
            usable_bands,
        })
    }
}

fn solve_of_coarse_bin(bin: usize) -> usize {
    (bin * LENGTH_RATIO).min(FINE_BINS) + bin.saturating_sub(BASS_BINS)
}

/// A crossover so gentle that its response in time fits in a short filter.
fn bass_gain(fine_bin: usize) -> f64 {
    let bell = |bin: usize| {
        (std::f64::consts::PI * (bin as f64 + 0.5) / FINE_BINS as f64)
            .sin()
            .powi(6)
    };
    let area_from = |first: usize| (first..FINE_BINS).map(bell).sum::<f64>();
    area_from(fine_bin) / area_from(0)
}

/// Enough for order 3 to ring out. Its gain peaks where (kr)³ is about 1 / `max_gain`, so the
/// time goes with the radius and the cube root of the gain: 13 ms for a 14 cm cube at 45 dB.
fn short_taps(grid: &Grid, options: &EncodeOptions, max_gain: f64) -> usize {
    let crossing_s = grid.radius_m() / options.speed_of_sound_m_s;
    let duration_s = (6.5 * crossing_s * max_gain.max(30.0).cbrt()).max(0.0107);
    (duration_s * options.sample_rate_hz)
        .log2()
        .round()
        .max(6.0)
        .exp2() as usize
}
