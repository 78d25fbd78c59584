//! How well each order comes out, and the equalisation that keeps its tone above aliasing.

use crate::dsp::smoothstep;
use crate::sh::Order;

/// An error power of -10 dB.
const USABLE_ERROR: f64 = 0.1;
const LOWEST_HZ: f64 = 20.0;

/// Where one order is right to within -10 dB, on average over plane waves from all directions.
///
/// Below the band, the limit on gain fades the order out. Above it, the sensors are too far apart
/// to tell directions: the level is kept right, but the direction is not.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct UsableBand {
    /// Which order.
    pub order: Order,
    /// From 20 Hz at the lowest, or `None` if the order is usable nowhere.
    pub band_hz: Option<std::ops::RangeInclusive<f64>>,
}

/// What one order puts out at one frequency, in a diffuse field whose channels have unit power.
#[derive(Debug, Clone, Copy)]
pub(super) struct Fidelity {
    pub(super) frequency_hz: f64,
    /// The output's power.
    pub(super) power: f64,
    /// The mean product of the output and the true signal.
    pub(super) correlation: f64,
    /// The factor by which the gain may still rise.
    pub(super) headroom: f64,
}

impl Fidelity {
    fn error_at_gain(&self, gain: f64) -> f64 {
        1.0 - 2.0 * gain * self.correlation + gain * gain * self.power
    }
}

/// The frequency at which an order is most accurate.
pub(super) fn best_frequency_hz(curve: &[Fidelity]) -> f64 {
    let best = curve
        .iter()
        .min_by(|a, b| a.error_at_gain(1.0).total_cmp(&b.error_at_gain(1.0)));
    best.map_or(0.0, |point| point.frequency_hz)
}

/// The gain at each frequency that brings an order's diffuse-field power back to 1, faded in
/// over the half octave above `from_hz`.
pub(super) fn flattening_gains(curve: &[Fidelity], from_hz: f64) -> Vec<f64> {
    let mut power_below = vec![0.0];
    for (index, point) in curve.iter().enumerate() {
        power_below.push(power_below[index] + point.power);
    }
    let gain = |point: &Fidelity| {
        // Narrow dips are the zeros of an open sphere, which no gain can fill: look past them.
        let hz = point.frequency_hz;
        let first = curve.partition_point(|other| other.frequency_hz < hz / 1.12);
        let end = curve.partition_point(|other| other.frequency_hz <= hz * 1.12);
        let power_nearby = (power_below[end] - power_below[first]) / (end - first) as f64;
        let fade = (2.0 * (hz.max(1.0) / from_hz).log2()).clamp(0.0, 1.0);
        let fade = f64::from(smoothstep(fade as f32));
        let power = point.power.max(power_nearby).max(1e-12);
        power.powf(-0.5 * fade).min(point.headroom)
    };
    curve.iter().map(gain).collect()
}

/// The widest unbroken band, in octaves, in which an order is usable once `gains` are applied.
pub(super) fn usable_band(degree: usize, curve: &[Fidelity], gains: &[f64]) -> UsableBand {
    let points: Vec<(f64, bool)> = curve
        .iter()
        .zip(gains)
        .map(|(point, &gain)| (point.frequency_hz, point.error_at_gain(gain) < USABLE_ERROR))
        .collect();
    let band_hz = points
        .split(|&(_, is_usable)| !is_usable)
        .filter_map(|run| Some((run.first()?.0.max(LOWEST_HZ), run.last()?.0)))
        .filter(|(from_hz, to_hz)| to_hz > from_hz)
        .max_by(|a, b| (a.1 / a.0).total_cmp(&(b.1 / b.0)))
        .map(|(from_hz, to_hz)| from_hz..=to_hz);
    UsableBand {
        order: Order::new(degree).unwrap_or(Order::MAX),
        band_hz,
    }
}
