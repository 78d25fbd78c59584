//! Weighing the evidence.

use super::bands::{MIDDLE, Window};
use super::covariance::{CHANNELS, Covariance};
use super::field::Field;
use super::presence::{Extent, Peaks, Presence};
use super::sustain::Sustain;
use super::waves::Waves;
use crate::sh::Normalisation::{self, Fuma, N3d, Sn3d};
use crate::sh::Order;

/// Above this ratio of order 1 to W, a signal is not SN3D.
const FIRST_ORDER_FUMA_FLOOR: f64 = 1.75;
/// No sound field has a ratio this high.
const HIGHEST_RATIO: f64 = 8.0;

/// What an [`InputCheck`](super::InputCheck) has found. Whatever it is unsure of is `None`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Finding {
    /// The highest order that carries sound. A head-locked pair after it is not counted.
    ///
    /// It takes sustained sound beyond the first two channels, so it is never 0, and no click or
    /// impulse response gives it.
    pub order: Option<Order>,
    /// The convention that the signal fits.
    pub normalisation: Option<Normalisation>,
    /// The sound is first order, with a W too weak for SN3D. That is so in both FuMa and N3D, and
    /// only a cleanly panned source lets `normalisation` name either.
    pub could_be_fuma: bool,
    /// The highest order whose channels have had any sound, however brief, and whether or not it
    /// is ambisonics. It is 0 if only the first channel has.
    pub order_so_far: Option<Order>,
    /// The likeliest convention: `normalisation`, or else a judgement that can be wrong.
    pub leaning: Option<Normalisation>,
    /// What the signal seems to be, if not ambisonics. This too is a judgement.
    pub suspicion: Option<Suspicion>,
}

/// What a signal that is no sound field seems to be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Suspicion {
    /// A mix for loudspeakers.
    Loudspeakers,
    /// The raw capsules of a microphone array, such as A-format.
    Capsules,
}

#[derive(Debug, Clone)]
pub(super) struct Evidence {
    window_s: f64,
    presence: Presence,
    /// What was heard in the first two channels alone, which is evidence of nothing.
    first_pair: Presence,
    sustain: Sustain,
    waves: Waves,
    field: Field,
}

impl Evidence {
    pub fn new(window_s: f64) -> Self {
        Self {
            window_s,
            presence: Presence::default(),
            first_pair: Presence::default(),
            sustain: Sustain::new(window_s),
            waves: Waves::new(),
            field: Field::new(window_s),
        }
    }

    pub fn hear_nothing(&mut self) {
        self.sustain.hear(0.0);
    }

    pub fn hear_first_pair(&mut self, peaks: &Peaks) {
        self.sustain.hear(0.0);
        self.first_pair.hear(peaks);
    }

    pub fn hear_scene(&mut self, peaks: &Peaks, window: &Window) {
        self.sustain.hear(window.power);
        self.presence.hear(peaks);
        self.waves.hear(window, self.window_s);
        self.field.hear(window);
    }

    pub fn finding(&self, expected: Option<Normalisation>) -> Finding {
        let extent = self.presence.extent();
        let panned = self.waves.leaning();
        let suspicion = self.suspicion(extent).filter(|_| panned.is_none());
        let normalisation = self.waves.sure(expected).or_else(|| {
            let found = self.field.sure(expected)?;
            // Equal noise in 19 or 32 channels is not diffuse N3D.
            let is_ragged = found == N3d && extent.is_some_and(|extent| !extent.is_whole);
            (suspicion.is_none() && !is_ragged && !self.waves.rule_out(found)).then_some(found)
        });
        let ratio = self.field.median(Covariance::first_ratio);
        let order = extent.filter(|extent| {
            let is_field = suspicion.is_none()
                && ratio.is_some_and(|ratio| ratio < HIGHEST_RATIO)
                && extent.is_whole
                // An LFE does not make a bed's front channels a whole first order.
                && !(extent.order.get() == 1 && self.fourth_has_no_treble())
                && !extent.has_pair;
            self.sustain.is_sustained() && (normalisation.is_some() || is_field)
        });
        let is_first_order = extent.is_some_and(|extent| extent.order.get() == 1);
        // FuMa that stays on the horizon has a silent fourth channel, as a bed has.
        let survives = |leaning: &Normalisation| match suspicion {
            Some(Suspicion::Loudspeakers) => *leaning == Fuma,
            other => other.is_none(),
        };
        let leaning =
            (normalisation.or(panned)).or_else(|| self.leaning(is_first_order).filter(survives));
        Finding {
            order: order
                .map(|extent| extent.order)
                .filter(|order| order.get() > 0),
            normalisation,
            could_be_fuma: is_first_order
                && ratio.is_some_and(|ratio| ratio >= FIRST_ORDER_FUMA_FLOOR),
            order_so_far: (extent.or_else(|| self.first_pair.extent().filter(|_| ratio.is_none())))
                .map(|extent| extent.order),
            leaning,
            suspicion,
        }
    }

    fn suspicion(&self, extent: Option<Extent>) -> Option<Suspicion> {
        let extent = extent?;
        let channels = extent.order.channels().min(CHANNELS);
        if channels > 1 && self.field.is_like_capsules(channels) {
            return Some(Suspicion::Capsules);
        }
        // Channel 4 is the LFE of a bed. In a sound field it is silent only if all sound is level
        // with the ears (FuMa) or with the shoulders (ACN).
        let is_unrelated =
            (self.field.median(Covariance::w_explained)).is_some_and(|part| part < 0.9);
        (self.fourth_has_no_treble() && is_unrelated).then_some(Suspicion::Loudspeakers)
    }

    fn fourth_has_no_treble(&self) -> bool {
        let level = |sum: &Covariance| sum.power[3] / sum.power[..3].iter().sum::<f64>();
        (self.field.median_in(MIDDLE, level)).is_some_and(|level| level < 5e-4)
    }

    fn leaning(&self, is_first_order: bool) -> Option<Normalisation> {
        let first = self.field.median(Covariance::first_ratio)?;
        if !is_first_order {
            let second = self.field.median(Covariance::second_ratio)?;
            return match (first, second) {
                (0.3..1.4, _) if (0.45..1.4).contains(&(second / first)) => Some(Sn3d),
                (1.9..HIGHEST_RATIO, 2.9..) => Some(N3d),
                _ => None,
            };
        }
        // Real scenes have least power along Z, and most along X. FuMa has X Y Z, and ACN Y Z X.
        let fourth_over = |other: usize| self.field.median(|sum| sum.power[3] / sum.power[other]);
        match (first, fourth_over(1)?, fourth_over(2)?) {
            (0.1..1.4, ..) => Some(Sn3d),
            (1.4..HIGHEST_RATIO, _, ..0.7) | (1.4..2.6, ..0.7, ..1.4) => Some(Fuma),
            (2.2..HIGHEST_RATIO, _, 1.4..) => Some(N3d),
            _ => None,
        }
    }
}
