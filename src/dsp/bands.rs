//! The ear's frequency resolution (Glasberg and Moore 1990).

use super::fft::FrequencyGrid;

/// The equivalent rectangular bandwidth of the auditory filter at a frequency.
pub(crate) fn erb_hz(hertz: f64) -> f64 {
    24.7 * (1.0 + 0.004_37 * hertz)
}

/// How many ERBs a frequency lies above 0 Hz.
pub(crate) fn hz_to_erb_number(hertz: f64) -> f64 {
    21.4 * (1.0 + 0.004_37 * hertz).log10()
}

/// The frequency that lies so many ERBs above 0 Hz.
pub(crate) fn erb_number_to_hz(erbs: f64) -> f64 {
    (10f64.powf(erbs / 21.4) - 1.0) / 0.004_37
}

/// The power gain at `hertz` of a fourth-order gammatone filter.
pub(crate) fn gammatone(centre_hz: f64, hertz: f64) -> f32 {
    let offset = ((hertz - centre_hz) / (1.019 * erb_hz(centre_hz))) as f32;
    let root = 1.0 / (1.0 + offset * offset);
    (root * root) * (root * root)
}

/// A power spectrum as the auditory filter at each bin hears it.
pub(crate) fn smoothed(power: &[f32], grid: FrequencyGrid) -> Vec<f32> {
    let heard = |centre_hz: f64| {
        let reach_hz = 3.0 * erb_hz(centre_hz);
        let bins = grid.bin_near(centre_hz - reach_hz)..=grid.bin_near(centre_hz + reach_hz);
        let (sum, total) = bins.fold((0.0, 0.0), |(sum, total), bin| {
            let gain = gammatone(centre_hz, grid.hertz(bin));
            (sum + gain * power[bin], total + gain)
        });
        sum / total
    };
    grid.frequencies().map(heard).collect()
}
