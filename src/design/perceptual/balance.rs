//! What the order changes in the loss.
//!
//! The fewer the channels, the harder the terms pull against each other. At first order every
//! error is large, and the cues that would be given up first need several times their usual weight.

use crate::sh::Order;

/// Weights of terms, beside that of the band levels, and two of their settings.
pub(super) struct Balance {
    pub spectral_slope: f32,
    /// How far past the head's own slopes the fit aims, as a factor on their decibels.
    pub slope_contrast: f32,
    pub notch: f32,
    pub median_phase: f32,
    /// Of the error in milliseconds.
    pub itd: f32,
    pub rival_peak: f32,
    /// Of the error in radians.
    pub ipd: f32,
    /// The error of a diffuse field's coherence that costs nothing.
    pub coherence_tolerance: f32,
}

impl Balance {
    pub fn at(order: Order) -> Self {
        // Orders 1, 2, 3, and all above.
        let pick = |values: [f32; 4]| values[order.get().clamp(1, 4) - 1];
        Self {
            spectral_slope: pick([5.6, 1.45, 1.2, 1.2]),
            slope_contrast: pick([2.2, 1.6, 1.25, 1.1]),
            notch: pick([20.0, 2.0, 2.0, 2.0]),
            median_phase: pick([0.6, 0.09, 0.03, 0.02]),
            itd: pick([2.1, 0.7, 0.7, 0.7]),
            rival_peak: pick([2.0, 0.5, 0.5, 0.5]),
            ipd: pick([1.0, 0.22, 0.22, 0.22]),
            coherence_tolerance: pick([0.3, 0.025, 0.02, 0.02]),
        }
    }
}
