//! Evidence from the mean covariance of each band, for mixes, rooms and microphones.
//!
//! By the addition theorem, uncorrelated sources give each order 2n + 1 times the power of W in
//! N3D, and just that of W in SN3D, wherever they are. Other things give those ratios too, so a
//! band counts only if the rest of its covariance is that of a sound field.

use std::ops::Range;

use super::bands::{BANDS, BASS, MIDDLE, Window};
use super::covariance::{CHANNELS, Covariance, Reading, adjugate, dot, trace};
use crate::sh::Normalisation::{self, Fuma, N3d, Sn3d};

/// How long a band must have had sound, and how many such bands must agree.
const HEARD_S: f64 = 0.4;
const AGREEING_BANDS: usize = 4;
/// -70 dBFS in a band. Under it, equal noise in every channel may be a converter's, and not N3D.
const AUDIBLE_POWER: f64 = 1e-7;

#[derive(Debug, Clone, Copy, Default)]
struct Band {
    sum: Covariance,
    windows: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Field {
    bands: [Band; BANDS],
    window_s: f64,
    fuma: Reading,
    middle_tiles: f64,
    /// Tiles in which W sounds nearly alone, as it does in no sound field.
    lone_w_tiles: f64,
}

impl Field {
    pub fn new(window_s: f64) -> Self {
        Self {
            bands: Default::default(),
            window_s,
            fuma: Reading::of(Fuma),
            middle_tiles: 0.0,
            lone_w_tiles: 0.0,
        }
    }

    pub fn hear(&mut self, window: &Window) {
        for (index, (band, tile)) in self.bands.iter_mut().zip(&window.bands).enumerate() {
            let Some(tile) = tile else { continue };
            band.sum.add(tile);
            band.windows += 1.0;
            if MIDDLE.contains(&index) {
                self.middle_tiles += 1.0;
                self.lone_w_tiles += f64::from(tile.first_ratio() < 0.1);
            }
        }
    }

    pub fn sure(&self, expected: Option<Normalisation>) -> Option<Normalisation> {
        if self.lone_w_tiles > 0.02 * self.middle_tiles {
            return None;
        }
        let bands = self.bands[MIDDLE].iter();
        let heard = bands.filter(|band| band.windows * self.window_s >= HEARD_S);
        let mut votes = [(Sn3d, 0), (N3d, 0), (Fuma, 0)];
        let mut voters = 0;
        for band in heard {
            let vote = self.vote(band);
            voters += 1;
            for (normalisation, count) in &mut votes {
                *count += usize::from(vote == Some(*normalisation));
            }
        }
        let cast: usize = votes.iter().map(|(_, count)| count).sum();
        let winner = votes.into_iter().find(|&(normalisation, count)| {
            let needed = AGREEING_BANDS - usize::from(expected == Some(normalisation));
            // FuMa lies between the other two, so it has to fit everywhere.
            let abstentions = if normalisation == Fuma { 0 } else { 2 };
            count >= needed && count == cast && count + abstentions >= voters
        });
        winner.map(|(normalisation, _)| normalisation)
    }

    fn vote(&self, band: &Band) -> Option<Normalisation> {
        let sum = &band.sum;
        let (first, second) = (sum.first_ratio(), sum.second_ratio());
        let shape = Shape::of(sum);
        if shape.dimensions < 2 || sum.is_silent(3) && !sum.has_second_order() {
            return None;
        }
        // With order 2 at the level of dither, order 1 has to speak alone.
        if !sum.has_second_order() || sum.power[6..].iter().sum::<f64>() < 0.01 * sum.w() {
            return (!sum.has_second_order() || band.is_quiet())
                .then_some(Sn3d)
                .filter(|_| is_first_order_sn3d(sum, &shape));
        }
        let is_fuma = (self.fuma.ratios(sum).iter()).all(|ratio| (ratio - 1.0).abs() < 0.1);
        // Loudspeakers that play unrelated sounds have N3D's levels, but for the LFE channel.
        let fills_the_orders = (1..CHANNELS).all(|channel| sum.power[channel] > 0.05 * sum.w());
        if (0.65..1.35).contains(&first) && (0.55..1.3).contains(&(second / first)) {
            (!shape.may_have_sound_in_w_alone() && !sum.is_silent(3)).then_some(Sn3d)
        } else if is_fuma {
            (!shape.may_have_sound_in_w_alone()).then_some(Fuma)
        } else if (1.9..4.5).contains(&first) && (3.0..8.0).contains(&second) {
            let is_dry = shape.w_explained > 0.95 && (second / first - 5.0 / 3.0).abs() < 0.15;
            let is_noise = band.is_quiet() && shape.w_explained < 0.1;
            (is_dry || fills_the_orders && !is_noise).then_some(N3d)
        } else {
            None
        }
    }

    /// The median of some measure over the middle bands, or over all if those are silent.
    pub fn median(&self, measure: impl Fn(&Covariance) -> f64) -> Option<f64> {
        (self.median_in(MIDDLE, &measure)).or_else(|| self.median_in(0..BANDS, &measure))
    }

    pub fn median_in(
        &self,
        bands: Range<usize>,
        measure: impl Fn(&Covariance) -> f64,
    ) -> Option<f64> {
        let most = (self.bands.iter().map(|band| band.windows)).fold(0.0, f64::max);
        let heard = (self.bands[bands].iter()).filter(|band| band.windows > 0.2 * most);
        let mut values = [0.0; BANDS];
        let count = (values.iter_mut().zip(heard))
            .map(|(value, band)| *value = measure(&band.sum))
            .count();
        values[..count].sort_unstable_by(f64::total_cmp);
        values[..count].get(count / 2).copied()
    }

    /// Whether the first `channels` are about as loud as each other, and in step in the bass.
    pub fn is_like_capsules(&self, channels: usize) -> bool {
        let least_correlation = |sum: &Covariance| {
            let correlations = (1..channels).map(|channel| {
                let is_as_loud = (0.3..3.3).contains(&(sum.power[channel] / sum.w()));
                if is_as_loud {
                    sum.correlation_with_w(channel)
                } else {
                    0.0
                }
            });
            correlations.fold(1.0, f64::min)
        };
        (self.median_in(BASS.start..BASS.end - 1, least_correlation))
            .or_else(|| self.median_in(BASS, least_correlation))
            .is_some_and(|least| least > 0.7)
    }
}

impl Band {
    fn is_quiet(&self) -> bool {
        self.sum.w() < AUDIBLE_POWER * self.windows
    }
}

fn is_first_order_sn3d(sum: &Covariance, shape: &Shape) -> bool {
    let ratio = sum.first_ratio();
    // Dry sources come close to 1. Rooms and microphones stray.
    let tolerance = if shape.w_explained > 0.9 { 0.07 } else { 0.22 };
    let [_, y, z, x, ..] = sum.power.map(|power| power / sum.w());
    // A right loudspeaker is as loud as the left one, and FuMa has least in its last channel.
    let is_other_layout = y.max(z) > 0.7 || 1.4 * x < y.min(z);
    // N3D with more in W is a third explained when its ratio is 1.
    let is_n3d_and_more = (3.0 * shape.w_explained / ratio - 1.0).abs() < 0.25;
    (ratio - 1.0).abs() < tolerance
        && !(is_other_layout || is_n3d_and_more || shape.may_have_sound_in_w_alone())
}

/// What order 1 says of a band, whatever its level.
struct Shape {
    /// 1 if sound comes along a line, 2 if in a plane, and 3 if from all around.
    dimensions: usize,
    w_explained: f64,
}

impl Shape {
    fn of(sum: &Covariance) -> Self {
        let matrix = sum.first_order();
        let adjugate = adjugate(&matrix);
        // Close to the middle eigenvalue, and to the least, when those are small.
        let middle = trace(&adjugate);
        let least = dot(matrix[0], adjugate[0]) / middle;
        Self {
            dimensions: match (middle > 0.03, least > 0.01) {
                (false, _) => 1,
                (true, false) => 2,
                (true, true) => 3,
            },
            w_explained: sum.w_explained(),
        }
    }

    /// A few sources explain all of W, and a ring of many explains none of it.
    fn may_have_sound_in_w_alone(&self) -> bool {
        self.dimensions < 3 && (0.12..0.75).contains(&self.w_explained)
    }
}
