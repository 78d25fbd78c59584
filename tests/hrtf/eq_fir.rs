//! Filters in WAV files.

use auricle::HeadphoneEq;

use crate::{assert_near, eq, gain_db, played, refusal, wav};

/// Symmetric about tap 1024: a bass lift, and a dip at 3 kHz of 44.1.
fn linear_phase() -> Vec<f32> {
    let tap = |offset: f32| {
        let bell = |width: f32| (-(offset / width).powi(2)).exp() / width;
        0.5 * f32::from(offset == 0.0) + 0.2 * bell(150.0)
            - 0.3 * bell(12.0) * (0.427 * offset).cos()
    };
    (-1024..=1024).map(|offset| tap(offset as f32)).collect()
}

#[test]
fn a_linear_phase_filter_keeps_its_gain_at_any_rate_and_loses_its_delay() {
    let taps = linear_phase();
    let eq = eq(wav(&[&taps], 44_100, 32));
    for rate_hz in [8000.0, 44_100.0, 48_000.0, 192_000.0] {
        let [left, right] = played(&eq, rate_hz);
        assert_eq!(left, right);
        assert!(left[1..].iter().all(|tap| tap.abs() < left[0]));
        let frequencies_hz = [20.0, 100.0, 900.0, 3000.0, 3500.0, 19_000.0].into_iter();
        for hertz in frequencies_hz.filter(|&hertz| hertz < rate_hz / 2.0) {
            let wanted_db = gain_db(&taps, hertz, 44_100.0);
            assert_near(gain_db(&left, hertz, rate_hz), wanted_db, 0.05);
            assert_near(eq.response_db(hertz), wanted_db, 0.01);
        }
    }
}

#[test]
fn a_filter_with_no_delay_plays_as_it_is_in_each_ear_from_any_format() {
    let taps = [[0.5, -0.25, 0.125, 0.0625], [-0.75, 0.0, 0.5, 0.25]];
    for bits in [8, 16, 24, 32] {
        let ears = played(&eq(wav(&[&taps[0], &taps[1]], 48_000, bits)), 48_000.0);
        for (got, wanted) in ears.iter().zip(taps) {
            (0..4).for_each(|tap| assert_near(got[tap].into(), wanted[tap].into(), 1e-6));
            assert!(got[4..].iter().all(|tap| tap.abs() < 1e-6));
        }
    }
}

#[test]
fn doubles_odd_chunks_and_an_unfinished_length_are_read() {
    let file = [
        &b"RIFF\xff\xff\xff\xffWAVEjunk\x03\0\0\0odd\0fmt \x10\0\0\0\x03\0\x01\0"[..],
        &96_000u32.to_le_bytes(),
        &768_000u32.to_le_bytes(),
        b"\x08\0\x40\0data\xff\xff\xff\xff",
        &0.25f64.to_le_bytes(),
    ];
    assert_eq!(eq(file.concat()), eq(wav(&[&[0.25]], 96_000, 32)));
}

#[test]
fn what_is_no_filter_is_refused_with_its_cause() {
    let (click, silence) = ([0.5, 0.1], [0.0; 2]);
    let tone: Vec<f32> = (0..8000).map(|n| 1e-3 * (n as f32).sin()).collect();
    for (file, cause) in [
        (wav(&[&click[..]; 3], 48_000, 16), "3 channels"),
        (wav(&[&click, &silence], 48_000, 16), "silent"),
        (wav(&[&[]], 48_000, 16), "silent"),
        (wav(&[&[0.5, f32::NAN]], 48_000, 32), "NaN"),
        (wav(&[&[1e4]], 48_000, 32), "80 dB"),
        (wav(&[&click], 1000, 16), "sample rate"),
        (wav(&[&tone], 8000, 32), "recording"),
        (wav(&[&tone], 8000, 16)[..999].to_vec(), "truncated"),
    ] {
        assert!(refusal(&file).contains(cause), "{}", refusal(&file));
    }
}

#[test]
fn a_stored_filter_comes_back_exactly() {
    let eq = eq(wav(&[&linear_phase()], 44_100, 24));
    assert_eq!(HeadphoneEq::from_stored(&eq.to_stored()).unwrap(), eq);
}
