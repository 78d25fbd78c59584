//! Parametric text.

use auricle::HeadphoneEq;

use crate::{AUTOEQ, assert_near, eq, gain_db, played, refusal};

/// The analogue prototypes of the cookbook, at the frequency that the bilinear transform maps here.
fn prototype_db(kind: &str, [centre_hz, gain, q]: [f64; 3], hertz: f64, rate_hz: f64) -> f64 {
    let warped = |hertz: f64| (std::f64::consts::PI * hertz / rate_hz).tan();
    let (w, a) = (warped(hertz) / warped(centre_hz), 10f64.powf(gain / 40.0));
    let size = |[s2, s1, s0]: [f64; 3]| (s0 - s2 * w * w).hypot(s1 * w);
    let (plain, shelf) = ([1.0, 1.0 / q, 1.0], a.sqrt() / q);
    let magnitude = match kind {
        "PK" => size([1.0, a / q, 1.0]) / size([1.0, 1.0 / (a * q), 1.0]),
        "LSC" | "LS" => a * size([1.0, shelf, a]) / size([a, shelf, 1.0]),
        "HSC" | "HS" => a * size([a, shelf, 1.0]) / size([1.0, shelf, a]),
        "LPQ" => 1.0 / size(plain),
        "HPQ" => w * w / size(plain),
        "BP" => w / q / size(plain),
        "NO" => size([1.0, 0.0, 1.0]) / size(plain),
        _ => 1.0,
    };
    20.0 * magnitude.log10()
}

#[test]
fn every_type_follows_its_analogue_prototype_at_any_rate_with_no_latency() {
    for kind in [
        "PK", "LSC", "HSC", "LS", "HS", "LPQ", "HPQ", "BP", "NO", "AP",
    ] {
        let eq = eq(format!(
            "Preamp: -3 dB\nFilter: ON {kind} Fc 700 Hz Gain 7.5 dB Q 1.3"
        ));
        for rate_hz in [8000.0, 48_000.0, 192_000.0] {
            let [left, right] = played(&eq, rate_hz);
            assert!(left == right && left[0] != 0.0);
            for hertz in [90.0, 500.0, 800.0, 3100.0] {
                let wanted_db = prototype_db(kind, [700.0, 7.5, 1.3], hertz, rate_hz) - 3.0;
                assert_near(gain_db(&left, hertz, rate_hz), wanted_db, 0.01);
                if rate_hz == 48_000.0 {
                    assert_near(eq.response_db(hertz), wanted_db, 1e-6);
                }
            }
        }
    }
}

#[test]
fn a_band_above_half_the_rate_leaves_the_rest_alone() {
    let [left, _] = played(&eq(AUTOEQ), 16_000.0);
    assert_near(gain_db(&left, 7000.0, 16_000.0), -6.5, 0.05);
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn however_it_was_saved_or_typed_it_reads_as_the_clean_file() {
    let marked = format!("\u{feff}{AUTOEQ}");
    let texts = [
        marked.clone(),
        AUTOEQ.replace('\n', "\r\n"),
        AUTOEQ.replace('\n', "\r"),
        AUTOEQ.replace('.', ","),
        AUTOEQ.replace('-', "−").replace(' ', "\u{a0}"),
        AUTOEQ.to_lowercase().replace(' ', " \t"),
        AUTOEQ
            .replace(" Hz", "Hz")
            .replace(" dB", "dB")
            .replace("Q ", "Q="),
        AUTOEQ
            .replace("Filter 2", "Filter")
            .replace("Filter 3", "Filter3"),
        AUTOEQ
            .replace("1250", "1,250")
            .replace("10000 Hz", "10 kHz"),
        AUTOEQ
            .replace('.', ",")
            .replace("1250", "1.250")
            .replace("10000", "10 000"),
        AUTOEQ
            .replace("105", "105.000")
            .replace("10000", "10,000.0"),
        AUTOEQ.replace("-6.5 dB", "-2 dB\nPreamp: -4.5 dB"),
        AUTOEQ.replace('\n', " # für Zoë: Gain 9 dB\n\n"),
        format!("Filter Settings file\n\nRoom EQ V5.31\nDated: today\nNotes:\n{AUTOEQ}"),
        format!("Channel: all\n{AUTOEQ}Filter 4: OFF PK Fc 0 Hz Gain 9 dB Q 0\nFilter 5: ON None"),
    ];
    let encoded = [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(AUTOEQ, u16::to_le_bytes),
        utf16(AUTOEQ, u16::to_be_bytes),
        [b"# f\xfcr Zo\xeb\n", AUTOEQ.as_bytes()].concat(),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_eq!(
            eq(&bytes),
            eq(AUTOEQ),
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn channel_lines_choose_the_ear() {
    let eq = eq("Preamp: -1 dB\nChannel: L\nPreamp: -2 dB\nChannel: 2 SUB\nPreamp: -5 dB");
    let [left, right] = played(&eq, 48_000.0);
    assert_near(gain_db(&left, 0.0, 48_000.0), -3.0, 1e-4);
    assert_near(gain_db(&right, 0.0, 48_000.0), -6.0, 1e-4);
}

#[test]
fn widths_come_as_octaves_or_slopes_too() {
    let at = |filter: &str, hertz| eq(format!("Filter: ON {filter}")).response_db(hertz);
    // Half the gain is at the edges of the band, and in the middle of a shelf.
    assert_near(at("PK Fc 200 Hz Gain 8 dB BW Oct 2", 400.0), 4.0, 0.01);
    assert_near(at("LSC 6 dB Fc 200 Hz Gain 8 dB", 200.0), 4.0, 0.01);
    assert_near(at("LS Fc 200 Hz Gain 8 dB", 200.0), 4.0, 0.01);
    // A rise of 12.04 dB at 12 dB an octave takes an octave, from the corner.
    assert_near(at("HS 12dB Fc 2000 Hz Gain 12.04 dB", 1414.2), 6.02, 0.01);
    assert_near(at("HP Fc 30 Hz", 30.0), -3.01, 0.01);
}

#[test]
fn a_line_that_cannot_be_applied_is_skipped_by_name() {
    for line in [
        "Include: other.txt",
        "Delay: 5 ms",
        "Channel: C",
        "GraphicEQ: 20 -1; 40 0",
        "My EQ",
    ] {
        let loaded = eq(format!("{AUTOEQ}{line}\r\n"));
        let [warning] = loaded.warnings() else {
            panic!("no warning for {line}");
        };
        assert!(warning.to_string().contains(&format!("line 5, \"{line}\"")));
        assert_eq!(loaded.response_db(900.0), eq(AUTOEQ).response_db(900.0));
    }
}

#[test]
fn a_line_that_would_leave_the_eq_wrong_is_refused_by_name() {
    for (line, cause) in [
        ("Filter: ON XY Fc 100 Hz", "type XY"),
        ("Filter: PK Fc 100 Hz Gain 1 dB Q 1", "ON or OFF"),
        ("Filter: ON PK Fc 100 Hz Gain 1 dB", "Q is missing"),
        ("Filter: ON PK Fc 100 Hz Gain nan dB Q 1", "not a number"),
        ("Filter: ON PK Fc 1O0 Hz Gain 1 dB Q 1", "not a number"),
        ("Filter: ON PK Fc -100 Hz Gain 1 dB Q 1", "Fc must"),
        ("Filter: ON PK Fc 100 Hz Gain 1 dB Q 0", "a Q from"),
        ("Filter: ON PK Fc 100 Hz Gain 1 dB Q 1 Q 2", "twice"),
        (
            "Filter: ON PK Fc 1.250 Hz Gain 1 dB Q 1",
            "1.25 Hz or 1250 Hz",
        ),
        ("Preamp: loud", "not a number"),
        ("If: sampleRate == 48000", "condition"),
    ] {
        let message = refusal(format!("{AUTOEQ}\r\n{line}"));
        assert!(
            message.starts_with(&format!("eq: line 6, \"{line}\"")),
            "{message}"
        );
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn what_is_no_eq_is_refused_with_its_cause() {
    for (text, cause) in [
        ("# nothing\n", "no Preamp or Filter"),
        ("GraphicEQ: 20 -1; 21 -1", "ParametricEQ.txt"),
        ("frequency,raw\n20,1.5\n", "line 1"),
        ("<!DOCTYPE html>", "web page"),
        ("{\\rtf1 Preamp: -3 dB}", "plain text"),
        ("fLaC\0\0\0\"", "not text"),
        (
            &"Filter: ON PK Fc 99 Hz Gain 30 dB Q 99\n".repeat(3),
            "90 dB",
        ),
        (
            &"Filter: ON PK Fc 99 Hz Gain 0 dB Q 1\n".repeat(300),
            "line 257",
        ),
    ] {
        assert!(refusal(text).contains(cause), "{}", refusal(text));
    }
}

#[test]
fn an_eq_stored_by_version_1_is_still_read_whole() {
    let original = eq(format!("{AUTOEQ}Delay: 5 ms"));
    let stored = include_bytes!("fixtures/eq-v1.bin");
    assert_eq!(HeadphoneEq::from_stored(stored).unwrap(), original);
    assert_eq!(
        HeadphoneEq::from_stored(&original.to_stored()).unwrap(),
        original
    );
}
