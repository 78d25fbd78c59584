//! When sound arrives in a set of measurements.

use super::coverage::Coverage;
use crate::dsp::peak;
use crate::filters::Ear;
use crate::hrtf::Hrtf;
use crate::progress::{Cancelled, Progress};

/// From the first tap to the first sound at the near ear. A fit of low order rings before its
/// peak, and cutting that off costs accuracy.
const LEAD_S: f64 = 0.000_3;
/// The set begins where its mean power first comes within 20 dB of its peak.
const ONSET_POWER: f64 = 0.01;
/// A response arrives where it first comes within 10 dB of its peak.
const ARRIVAL_AMPLITUDE: f32 = 0.316;
/// Assumed of sets that were measured too near the median plane to tell.
const USUAL_SIDE_ITD_S: f64 = 0.000_66;

/// Depends on the head and the rate alone, so every order and method has the same delay.
pub(super) struct Timing {
    /// The sample of the measurements that becomes the first tap. It may lie before their start.
    pub first_sample: isize,
    /// From the first tap to the mean arrival, which is about that at the centre of the head.
    pub centre_s: f64,
    /// The interaural time difference is about this, times the direction's y.
    pub side_itd_s: f64,
    /// The largest sample.
    pub peak: f32,
}

impl Timing {
    pub fn of(
        hrtf: &Hrtf,
        coverage: &Coverage,
        design_rate_hz: f64,
        progress: &Progress,
    ) -> Result<Self, Cancelled> {
        let rate_hz = hrtf.sample_rate_hz();
        let mut power = vec![0.0; hrtf.taps()];
        let (mut total_area, mut mean_arrival_s, mut largest) = (0.0, 0.0, 0.0f32);
        // A line through the time differences, drawn gently towards the usual one.
        let (mut itd_times_y, mut y_squared) = (1e-4 * USUAL_SIDE_ITD_S, 1e-4);
        for (point, &index) in coverage.indices.iter().enumerate() {
            progress.check()?;
            let area = f64::from(coverage.areas[point]);
            let [left_s, right_s] = Ear::BOTH.map(|ear| {
                let response = hrtf.response(index, ear);
                for (power, &sample) in power.iter_mut().zip(response) {
                    *power += area * f64::from(sample).powi(2);
                }
                let peak = peak(response);
                largest = largest.max(peak);
                let arrived = |sample: &f32| sample.abs() >= ARRIVAL_AMPLITUDE * peak;
                response.iter().position(arrived).unwrap_or(0) as f64 / rate_hz
            });
            let y = coverage.directions[point].to_vector()[1];
            total_area += area;
            mean_arrival_s += area * (left_s + right_s) / 2.0;
            itd_times_y += area * (right_s - left_s) * y;
            y_squared += area * y * y;
        }

        let threshold = ONSET_POWER * power.iter().copied().fold(0.0, f64::max);
        let onset = power.iter().position(|&power| power >= threshold);
        let lead_s = LEAD_S.max(3.0 / rate_hz.min(design_rate_hz));
        let first_sample = onset.unwrap_or(0) as isize - (lead_s * rate_hz).round() as isize;
        Ok(Self {
            first_sample,
            centre_s: mean_arrival_s / total_area - first_sample as f64 / rate_hz,
            side_itd_s: itd_times_y / y_squared,
            peak: largest,
        })
    }
}
