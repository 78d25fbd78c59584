//! Tone and level do not depend on the order, the method or the rate.

use crate::*;

/// At the left ear, in a diffuse field, where N3D channels are unrelated and equally loud.
fn diffuse_db(filters: &Filters, hertz: f64) -> f64 {
    let responses = (0..filters.order().channels()).map(|acn| filters.response(acn, Ear::Left));
    let powers = responses.map(|taps| band_power(taps, hertz, filters.sample_rate_hz()));
    decibels(powers.sum())
}

#[test]
fn a_diffuse_field_is_flat_at_minus_6_db() {
    for method in METHODS {
        for order in [1, 2, 4] {
            let filters = designed(&options(order, method, false));
            for hertz in [40.0, 100.0, 300.0, 1000.0, 3000.0, 8000.0, 13_000.0] {
                let level_db = diffuse_db(&filters, hertz);
                assert!(
                    (level_db + 6.0).abs() < 1.2,
                    "{method} at order {order}, {hertz} Hz: {level_db} dB"
                );
            }
        }
    }
}

#[test]
fn a_raw_head_keeps_its_own_tone() {
    let filters = designed(&options(4, Method::MagLs, true));
    assert!(diffuse_db(&filters, 3000.0) - diffuse_db(&filters, 100.0) > 18.0);
}

#[test]
fn every_rate_keeps_the_gain() {
    let mut options = options(2, Method::MagLs, true);
    let reference = decoded(&designed(&options), [37.0, 21.0]);
    let rates_hz = [8_000.0, 22_050.0, 48_000.0, 48_828.0, 96_000.0, 384_000.0];
    for (rate_hz, taps) in rates_hz.into_iter().zip([43, 118, 256, 260, 512, 2048]) {
        options.sample_rate_hz = rate_hz;
        let filters = designed(&options);
        assert!(filters.taps().abs_diff(taps) <= 1, "{}", filters.taps());
        let [left, _] = decoded(&filters, [37.0, 21.0]);
        for hertz in [500.0, 1000.0, 2500.0] {
            let wanted = band_power(&reference[0], hertz, KEMAR_RATE_HZ);
            let error_db = decibels(band_power(&left, hertz, rate_hz) / wanted);
            assert!(
                error_db.abs() < 0.5,
                "{hertz} of {rate_hz} Hz: {error_db} dB"
            );
        }
    }
}
