//! Band-limited interpolation of impulse responses.

use std::f64::consts::PI;

/// How many samples, at the lower rate, the interpolator reaches to either side.
pub(super) const SINC_HALF_WIDTH: usize = 32;

/// A sinc under a Blackman window: flat to 0.01 dB up to 91 % of the Nyquist frequency.
pub(super) fn windowed_sinc(offset: f64) -> f64 {
    let edge = offset / SINC_HALF_WIDTH as f64;
    if edge.abs() >= 1.0 {
        return 0.0;
    }
    if offset.abs() < 1e-9 {
        return 1.0;
    }
    let window = 0.42 + 0.5 * (PI * edge).cos() + 0.08 * (2.0 * PI * edge).cos();
    window * (PI * offset).sin() / (PI * offset)
}

/// Changes the rate of impulse responses of one length, keeping their frequency response.
///
/// That takes a gain of old rate / new rate, which a resampler for signals does not apply.
pub(crate) struct Resampler {
    /// For each output tap, its first input tap and the weights from there on.
    rows: Vec<(usize, Vec<f32>)>,
}

impl Resampler {
    /// The output starts a little early, since interpolation rings ahead of a sharp onset.
    pub(crate) fn new(taps: usize, from_hz: f64, to_hz: f64) -> Self {
        let step = from_hz / to_hz;
        let stretch = step.max(1.0);
        let reach = SINC_HALF_WIDTH as f64 * stretch;
        let lead_taps = (reach / step / 2.0) as usize;
        let outputs = lead_taps + ((taps as f64 + reach) / step).ceil() as usize;
        let rows = (0..outputs).map(|output| {
            let centre = (output as f64 - lead_taps as f64) * step;
            let first = ((centre - reach).ceil() as usize).min(taps);
            let end = ((centre + reach).ceil() as usize).min(taps);
            let weight = |tap| step / stretch * windowed_sinc((tap as f64 - centre) / stretch);
            (first, (first..end).map(|tap| weight(tap) as f32).collect())
        });
        Self {
            rows: rows.collect(),
        }
    }

    pub(crate) fn apply(&self, response: &[f32]) -> Vec<f32> {
        let outputs = self.rows.iter().map(|(first, weights)| {
            let products = weights.iter().zip(&response[*first..]);
            products.map(|(weight, tap)| weight * tap).sum::<f32>()
        });
        outputs.collect()
    }
}
