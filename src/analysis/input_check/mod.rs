//! Telling the order and the normalisation of an ambisonic signal from the signal itself.
//!
//! The signal is cut into windows. The peaks of all channels give the order ([`presence`]). The
//! first nine channels give a covariance in each band ([`bands`]), which names the normalisation
//! if it is exactly that of one or two plane waves ([`waves`]), or if its mean over time is that
//! of many ([`field`]). docs/input-check.md has the rates, and what cannot be told apart.

mod bands;
mod covariance;
mod field;
mod presence;
mod sustain;
mod verdict;
mod waves;

use std::fmt;

use crate::filters::SAMPLE_RATES_HZ;
use crate::sh::Normalisation;
use bands::Bands;
use presence::{Peaks, Sound};
use verdict::Evidence;
pub use verdict::{Finding, Suspicion};

/// Listens to an ambisonic signal and finds the order and the normalisation that it really has.
///
/// Half a second of a panned source is enough, whatever it plays. Only [`new`](Self::new)
/// allocates, and a finding depends on the frames that were fed, not on the blocks they came in.
///
/// ```
/// use auricle::analysis::InputCheck;
/// use auricle::Normalisation;
///
/// // Noise from the front, first-order SN3D, on a bus with room for order 2.
/// let noise: Vec<f32> = (0..24_000u64).map(|n| (n.pow(3) % 65_521) as f32 / 65_521.0 - 0.5).collect();
/// let mut bus = vec![vec![0.0; noise.len()]; 9];
/// (bus[0], bus[3]) = (noise.clone(), noise);
///
/// let mut check = InputCheck::new(48_000.0);
/// check.feed(&bus);
/// assert_eq!(check.finding().order.map(|order| order.get()), Some(1));
/// assert_eq!(check.finding().normalisation, Some(Normalisation::Sn3d));
/// ```
pub struct InputCheck {
    bands: Bands,
    peaks: Peaks,
    /// How many frames of the open window have come.
    filled: usize,
    window_s: f64,
    evidence: Evidence,
    expected: Option<Normalisation>,
    finding: Finding,
}

impl InputCheck {
    /// A check that has heard nothing. Rates outside 8 to 384 kHz are taken as the nearest of those.
    pub fn new(sample_rate_hz: f64) -> Self {
        let rate_hz = sample_rate_hz
            .max(*SAMPLE_RATES_HZ.start())
            .min(*SAMPLE_RATES_HZ.end());
        let bands = Bands::new(rate_hz);
        let window_s = bands.window_frames() as f64 / rate_hz;
        Self {
            bands,
            peaks: Peaks::default(),
            filled: 0,
            window_s,
            evidence: Evidence::new(window_s),
            expected: None,
            finding: Finding::default(),
        }
    }

    /// Takes the next block, one slice per channel, of any length.
    ///
    /// Channels past the 64th are ignored, and those shorter than the first are padded with silence.
    pub fn feed(&mut self, channels: &[impl AsRef<[f32]>]) {
        let window = self.bands.window_frames();
        let frames = channels.first().map_or(0, |first| first.as_ref().len());
        let mut done = 0;
        while done < frames {
            let count = (window - self.filled).min(frames - done);
            let parts = channels.iter().map(|channel| {
                let rest = channel.as_ref().get(done..).unwrap_or_default();
                &rest[..count.min(rest.len())]
            });
            self.peaks.take(parts.clone());
            self.bands.take(parts, self.filled..self.filled + count);
            done += count;
            self.filled += count;
            if self.filled == window {
                self.close_window();
            }
        }
    }

    /// Gives evidence from outside the signal, such as a host's name for the bus, or takes it back.
    ///
    /// The check then asks for less of a signal that fits `normalisation`. It never decides alone,
    /// and it outlasts [`reset`](Self::reset).
    pub fn expect(&mut self, normalisation: Option<Normalisation>) {
        self.expected = normalisation;
        self.finding = self.evidence.finding(normalisation);
    }

    /// Forgets everything heard so far.
    pub fn reset(&mut self) {
        (self.peaks, self.filled) = (Peaks::default(), 0);
        self.evidence = Evidence::new(self.window_s);
        self.finding = Finding::default();
    }

    /// What everything since [`new`](Self::new) or [`reset`](Self::reset) points to.
    pub fn finding(&self) -> Finding {
        self.finding
    }

    fn close_window(&mut self) {
        let peaks = std::mem::take(&mut self.peaks);
        self.filled = 0;
        match peaks.sound() {
            Sound::None => return self.evidence.hear_nothing(),
            Sound::Broken => return,
            Sound::FirstPair => self.evidence.hear_first_pair(&peaks),
            Sound::Scene => match self.bands.analyse(&peaks) {
                Some(window) => self.evidence.hear_scene(&peaks, &window),
                None => return,
            },
        }
        self.finding = self.evidence.finding(self.expected);
    }
}

impl fmt::Debug for InputCheck {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (formatter.debug_struct("InputCheck"))
            .field("finding", &self.finding)
            .finish_non_exhaustive()
    }
}
