//! Evidence from tiles (one band of one window) that hold exactly one or two plane waves.
//!
//! Panning is exact, so the limits are tight: weights, spread and reverberation in W give every
//! level between the conventions, but hardly ever these to a fraction of a percent.

use std::array;

use super::bands::Window;
use super::covariance::{CHANNELS, Covariance, Matrix, Reading, dot, frobenius_norm, trace};
use crate::sh::Normalisation::{self, Fuma, N3d, Sn3d};

/// A tile holds one source if no more than this much of order 1 is anything else.
const INCOHERENCE: f64 = 2e-3;
/// Of the power of order 1 over that of W.
const RATIO_TOLERANCE: f64 = 0.006;
/// Of order 2 over W, in amplitude.
const SECOND_ORDER_TOLERANCE: f64 = 0.012;

const FITTING_S: f64 = 0.25;
const FITTING_TILES: f64 = 0.08;
/// Tiles against a convention, for each that fits it.
const DISSENT: f64 = 0.2;
/// A source that is too weak in order 1 may just be spread, so it says less.
const WEAK_SOURCE_WEIGHT: f64 = 0.25;

#[derive(Debug, Clone)]
struct Tally {
    reading: Reading,
    fitting_tiles: f64,
    fitting_s: f64,
    dissent: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Waves {
    tallies: [Tally; 3],
    tiles: f64,
}

impl Waves {
    pub fn new() -> Self {
        let tallies = [Sn3d, N3d, Fuma].map(|normalisation| Tally {
            reading: Reading::of(normalisation),
            fitting_tiles: 0.0,
            fitting_s: 0.0,
            dissent: 0.0,
        });
        Self {
            tallies,
            tiles: 0.0,
        }
    }

    pub fn hear(&mut self, window: &Window, window_s: f64) {
        let mut window_fits = [false; 3];
        for tile in window.bands.iter().flatten() {
            self.tiles += 1.0;
            let fits = (self.tallies.each_ref()).map(|tally| fits(tile, &tally.reading));
            for ((tally, own), in_window) in self.tallies.iter_mut().zip(fits).zip(&mut window_fits)
            {
                if !fits.contains(&true) {
                    tally.dissent += dissent(tile, &tally.reading);
                } else if own {
                    tally.fitting_tiles += 1.0;
                    *in_window = true;
                } else {
                    tally.dissent += 1.0;
                }
            }
        }
        for (tally, fits) in self.tallies.iter_mut().zip(window_fits) {
            tally.fitting_s += if fits { window_s } else { 0.0 };
        }
    }

    pub fn sure(&self, expected: Option<Normalisation>) -> Option<Normalisation> {
        self.fitting(|normalisation| {
            if expected == Some(normalisation) {
                0.6 * FITTING_S
            } else {
                FITTING_S
            }
        })
    }

    /// As [`sure`](Self::sure), however brief the sound was.
    pub fn leaning(&self) -> Option<Normalisation> {
        self.fitting(|_| 0.0)
    }

    /// Whether more tiles fit another convention than chance gives.
    pub fn rule_out(&self, normalisation: Normalisation) -> bool {
        let mut others =
            (self.tallies.iter()).filter(|tally| tally.reading.normalisation != normalisation);
        others.any(|tally| tally.fitting_tiles > 0.02 * self.tiles)
    }

    fn fitting(&self, needed_s: impl Fn(Normalisation) -> f64) -> Option<Normalisation> {
        let fitting = self.tallies.iter().find(|tally| {
            tally.fitting_s > needed_s(tally.reading.normalisation)
                && tally.fitting_tiles >= FITTING_TILES * self.tiles
                && tally.dissent <= DISSENT * tally.fitting_tiles
        });
        fitting.map(|tally| tally.reading.normalisation)
    }
}

/// How far a tile that fits no convention speaks against this one.
fn dissent(tile: &Covariance, reading: &Reading) -> f64 {
    let incoherence = tile.incoherence();
    let excess = reading.ratios(tile)[0] - 1.0;
    // A second, faint source moves the ratio by its amplitude, not by its power.
    let tolerance = RATIO_TOLERANCE + 3.0 * incoherence.sqrt();
    if incoherence > INCOHERENCE || excess.abs() < tolerance {
        0.0
    } else if excess > 0.0 {
        1.0
    } else {
        WEAK_SOURCE_WEIGHT
    }
}

fn fits(tile: &Covariance, reading: &Reading) -> bool {
    // The covariance with W is a weighted sum of the sources' harmonics, however they are related.
    let harmonics = (reading.sources).map(|(channel, gain)| gain * tile.with_w[channel] / tile.w());
    let is_one_wave = |tolerance| {
        tile.incoherence() < INCOHERENCE && (reading.ratios(tile)[0] - 1.0).abs() < tolerance
    };
    if tile.has_second_order() {
        is_one_or_two_waves(&harmonics)
            || is_one_wave(RATIO_TOLERANCE) && is_mixed_order(tile, reading, &harmonics)
    } else {
        // Mono in the first pair is SN3D from the left, and stays so with a little crosstalk.
        let past_first_pair = harmonics_past_first_pair(tile);
        past_first_pair > 1e-3
            && is_one_wave(RATIO_TOLERANCE.min(past_first_pair / 3.0))
            && !has_likelier_cause(tile, reading.normalisation)
    }
}

fn harmonics_past_first_pair(tile: &Covariance) -> f64 {
    (tile.with_w[2].powi(2) + tile.with_w[3].powi(2)) / tile.w().powi(2)
}

/// Whether a first-order tile that has the ratio of a convention is better explained otherwise.
fn has_likelier_cause(tile: &Covariance, normalisation: Normalisation) -> bool {
    let is_copy = |channel: usize| (tile.with_w[channel] / tile.w() - 1.0).abs() < 0.01;
    // One signal sent to three loudspeakers has FuMa's ratio, and sent to four has N3D's.
    let is_bed = normalisation != Sn3d && is_copy(1) && (is_copy(2) || is_copy(3));
    // As FuMa, this is straight above or below the line ahead. As N3D, it is a wide source on the
    // horizon, and as N2D a plain one.
    let is_level_in_acn = normalisation == Fuma && tile.power[2] < 1e-3 * tile.w();
    is_bed || is_level_in_acn
}

/// Whether each channel of order 2 is either left out, or what the direction in order 1 asks for.
fn is_mixed_order(tile: &Covariance, reading: &Reading, harmonics: &[f64; CHANNELS]) -> bool {
    let [_, y, z, x, ..] = *harmonics;
    let root_3 = 3f64.sqrt();
    let wanted = [
        root_3 * x * y,
        root_3 * y * z,
        1.5 * z * z - 0.5,
        root_3 * x * z,
        0.5 * root_3 * (x * x - y * y),
    ];
    (4..CHANNELS).zip(wanted).all(|(acn, wanted)| {
        tile.is_silent(reading.sources[acn].0)
            || (harmonics[acn] - wanted).abs() < SECOND_ORDER_TOLERANCE
    })
}

/// Orders 1 and 2 are the mean and the second moments of the directions that sound comes from.
/// Their scatter matrix vanishes for one direction, and has rank 1 for two.
fn is_one_or_two_waves(harmonics: &[f64; CHANNELS]) -> bool {
    let [_, y, z, x, xy, yz, zz, xz, xx_less_yy] = *harmonics;
    let [xy, yz, xz, half_difference] = [xy, yz, xz, xx_less_yy].map(|term| term / 3f64.sqrt());
    let level = (1.0 - zz) / 3.0;
    let moments = [
        [level + half_difference, xy, xz],
        [xy, level - half_difference, yz],
        [xz, yz, 1.0 - 2.0 * level],
    ];
    let mean = [x, y, z];
    let scatter: Matrix = array::from_fn(|i| array::from_fn(|j| moments[i][j] - mean[i] * mean[j]));
    let size = frobenius_norm(&scatter);
    // S S = trace(S) S holds only at rank 1 or 0.
    let excess: Matrix = array::from_fn(|i| {
        array::from_fn(|j| dot(scatter[i], scatter[j]) - trace(&scatter) * scatter[i][j])
    });
    // One source with weighted orders scatters along its own direction, as no pair does but two
    // that face each other.
    let along_mean = scatter.map(|row| dot(row, mean));
    let is_across = dot(along_mean, along_mean) < 0.8 * size * size * dot(mean, mean);
    size < SECOND_ORDER_TOLERANCE
        || is_across && frobenius_norm(&excess) < SECOND_ORDER_TOLERANCE * size
}
