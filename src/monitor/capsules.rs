//! The array encoder's design at its defaults, with filters short enough to listen through live.

use crate::dsp::fade_out;
use crate::encode::{EncodeOptions, MicrophoneArray};
use crate::engine::InputPlan;
use crate::input::Input;
use crate::sh::Order;

/// The part of each side of a filter that is kept as it is. The rest is tapered.
const FLAT_FRACTION: f64 = 0.75;

pub(super) fn plan(input: Input, order: Order, sample_rate_hz: f64) -> InputPlan {
    let array = MicrophoneArray::preset(&input.to_string()).expect("each array has its preset");
    let design = (array.design(&EncodeOptions::new(order, sample_rate_hz)))
        .expect("a preset can be encoded up to its own order, at every rate that the engine has");
    let latency_frames = input.latency_frames(sample_rate_hz);
    let shorten = |filter: &Vec<f32>| shortened(filter, latency_frames);
    InputPlan {
        gains: design.weights,
        radial_filters: design.filters.iter().map(shorten).collect(),
        lfe_channel: None,
    }
}

/// Keeps `reach` taps on each side of time zero, which is in the middle.
fn shortened(filter: &[f32], reach: usize) -> Vec<f32> {
    let kept = &filter[filter.len() / 2 - reach..][..2 * reach];
    let window = |tap: usize| {
        fade_out(
            tap.abs_diff(reach) as f64 / reach as f64,
            FLAT_FRACTION,
            1.0,
        )
    };
    let taps = kept.iter().enumerate();
    taps.map(|(tap, sample)| sample * window(tap)).collect()
}
