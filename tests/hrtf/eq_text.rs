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
        "PK" | "Modal" => size([1.0, a / q, 1.0]) / size([1.0, 1.0 / (a * q), 1.0]),
        "LSC" => a * size([1.0, shelf, a]) / size([a, shelf, 1.0]),
        "HSC" => a * size([a, shelf, 1.0]) / size([1.0, shelf, a]),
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
    for kind in ["PK", "Modal", "LSC", "HSC", "LPQ", "HPQ", "BP", "NO", "AP"] {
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
fn a_band_is_as_many_octaves_wide_at_every_rate() {
    let eq = eq("Filter: ON PK Fc 9000 Hz Gain 8 dB BW Oct 1");
    assert_eq!(HeadphoneEq::from_stored(&eq.to_stored()).unwrap(), eq);
    for rate_hz in [44_100.0, 96_000.0] {
        let [left, _] = played(&eq, rate_hz);
        let steps = (-100..100).map(|step| 9000.0 * (f64::from(step) / 100.0).exp2());
        let inside = steps.filter(|&hertz| gain_db(&left[..2000], hertz, rate_hz) > 4.0);
        assert_near(inside.count() as f64, 100.0, 3.0);
    }
}

#[test]
fn lines_mean_what_they_mean_to_equalizer_apo() {
    for (written, meant) in [
        // A slope of 1 has this Q, and then the middle is |gain| / 80 decades from the corner.
        (
            "LS Fc 100 Hz Gain 8 dB Q 0.70710678",
            "LSC Fc 125.89254 Hz Gain 8 dB Q 0.70710678",
        ),
        (
            "HS Q Fc 5000 Hz Gain -8 dB Q 0.70710678",
            "HSC 12 dB Fc 3971.6412 Hz Gain -8 dB",
        ),
        (
            "LS Fc 100 Hz Gain 8 dB Q 0",
            "LSC 10.8 dB Fc 100 Hz Gain 8 dB",
        ),
        ("HP Fc 80 Hz Q 0", "HPQ Fc 80 Hz Q 0.70710678"),
        (
            "PK Fc 12.500 Hz Gain 3.0 dB Q 2.00",
            "PK Fc 12500 Hz Gain 3 dB Q 2",
        ),
        ("PK Fc 8.000 H z Gain 3 dB Q 2", "PK Fc 8 kHz Gain 3 dB Q 2"),
        (
            "Modal Fc 99 Hz Gain -3 dB Q 5 T60 target 100 ms",
            "PK Fc 99 Hz Gain -3 dB Q 5",
        ),
    ] {
        let [written, meant] = [written, meant].map(|it| eq(format!("Filter 1: ON {it}")));
        assert_eq!(written.warnings(), []);
        for hertz in [60.0, 110.0, 3000.0, 9000.0] {
            assert_near(written.response_db(hertz), meant.response_db(hertz), 1e-4);
        }
    }
    let remark = eq("Filter: ON PK Fc 99 Hz Gain -3 dB Q 5 was 4 dB");
    assert_near(remark.response_db(99.0), -3.0, 1e-6);
    assert!(remark.warnings()[0].to_string().contains("was 4 db"));
}

#[test]
fn both_exports_of_room_eq_wizard_load_with_no_warning() {
    let settings = "Filter Settings file\n\nRoom EQ V5.31\nDated: 1 May\n\nNotes:\n\n\
        Equaliser: Generic\nLeft, averaged\nFilter  1: ON  LSC Fc   105 Hz  Gain 5.5 dB  Q 0.70\n\
        Filter  2: ON  PK  Fc 1,250 Hz  Gain -3.2 dB  Q 1.41\nFilter  3: ON  None\n";
    let formatted = "Notes:left\nConfigurable_PEQ\n\
        Number Enabled Control Type Frequency(Hz) Gain(dB) Q Bandwidth(Hz)\n\
        1 True Manual LS_Q 105.0 5.5 0.7\n2\tTrue\tAuto\tPK\t1250\t-3.20\t1.41\t886.5\n\
        3 False Auto PK 500 9 1 500\n4 True Auto None\n";
    let expected = eq(AUTOEQ
        .lines()
        .skip(1)
        .take(2)
        .collect::<Vec<_>>()
        .join("\n"));
    assert_eq!([eq(settings), eq(formatted)], [expected.clone(), expected]);
}

/// Like a headphone's correction: a bass shelf, and ripples that are sharpest in the treble.
fn wavy_db(hertz: f64) -> f64 {
    let octaves = (hertz / 20.0).log2();
    6.0 / (1.0 + (hertz / 60.0).powi(4)) + 0.7 * octaves * (0.4 * octaves * octaves).sin() - 7.0
}

#[test]
fn curves_are_followed_at_every_rate_however_they_were_saved() {
    let points = Vec::from_iter((0..695).map(|step| 20.0 * 1.01f64.powi(step)));
    let rows = |row: &dyn Fn(f64, f64) -> String| {
        String::from_iter(points.iter().map(|&hertz| row(hertz, wavy_db(hertz))))
    };
    let graphic = format!(
        "GraphicEQ: {}",
        rows(&|hz, db| format!("{hz:.2} {db:.2}; "))
    );
    let csv = format!(
        "frequency,raw,equalization\n{}",
        rows(&|hz, db| format!("{hz:.2},9,{db:.2}\n"))
    );
    let clean = eq(&csv);
    assert_eq!(HeadphoneEq::from_stored(&clean.to_stored()).unwrap(), clean);
    for text in [
        graphic.replace('.', ","),
        graphic,
        format!("sep=;\r\n{}", csv.replace(',', ";").replace('.', ",")),
        format!(
            "\"{}",
            csv.replace(',', "\",\"")
                .replace('.', ",")
                .replace('\n', "\"\n\"")
        ),
    ] {
        assert_near(
            eq(text).response_db(7000.0),
            clean.response_db(7000.0),
            1e-3,
        );
    }
    for rate_hz in [44_100.0, 48_000.0, 96_000.0] {
        let [left, right] = played(&clean, rate_hz);
        assert!(left == right && left[0] > 0.1);
        for &hertz in points[69..673].iter().step_by(7) {
            assert_near(gain_db(&left, hertz, rate_hz), wavy_db(hertz), 0.25);
        }
    }
}

#[test]
fn a_comment_in_a_table_may_end_as_a_spreadsheets_error_does() {
    for comment in ["# measured twice!,by ear", "#really?,yes", "# 5 dB? #"] {
        let eq = eq(format!("frequency,equalization\n20,2\n{comment}\n9000,2\n"));
        assert_near(eq.response_db(500.0), 2.0, 0.05);
    }
}

#[test]
fn a_curve_is_straight_over_octaves_flat_at_its_ends_and_adds_to_the_rest() {
    let eq = eq(
        "Preamp: -2 dB\nChannel: R\nGraphicEQ: 1600 -8; 100 4\nFilter: ON PK Fc 9000 Hz Gain 3 dB Q 9",
    );
    let [left, right] = played(&eq, 48_000.0);
    for (hertz, wanted_db) in [(40.0, 2.0), (200.0, -1.0), (3000.0, -10.0), (9000.0, -7.0)] {
        assert_near(gain_db(&left, hertz, 48_000.0), -2.0, 0.01);
        assert_near(gain_db(&right, hertz, 48_000.0), wanted_db, 0.15);
    }
}

#[test]
fn a_line_that_cannot_be_applied_is_skipped_by_name() {
    for line in ["Include: other.txt", "Delay: 5 ms", "Channel: C", "My EQ"] {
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
        ("Filter: ON PK Fc 100 Hz Gain 1 dB Q 0", "Q is missing"),
        ("Filter: ON PK Fc 100 Hz Gain 1 dB Q -1", "a Q from"),
        ("GraphicEQ: 20 -1; 40", "pairs"),
        ("Filter: ON PK Fc 100 Hz Gain 1 dB Q 1 Q 2", "twice"),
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
        ("frequency,raw\n20,1.5\n", "it is a measurement"),
        ("frequency,equalization\n20,1.5\n30,x\n", "line 3"),
        ("frequency,equalization\n20,1.5\n#DIV/0!,2\n", "line 3"),
        ("frequency,equalization\n20,1.5\n####,2\n", "line 3"),
        ("frequency,equalization\n20,1.5\n#Div/0!,2\n", "line 3"),
        ("GraphicEQ: 20 55; 40 0", "boosts by 5"),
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
    let stored = HeadphoneEq::from_stored(stored).unwrap();
    assert_eq!(stored.name(), original.name());
    assert_eq!(played(&stored, 48_000.0), played(&original, 48_000.0));
    let [warning] = stored.warnings() else {
        panic!("{:?}", stored.warnings());
    };
    assert!(warning.to_string().contains("line 5, \"Delay: 5 ms\""));
    assert_eq!(
        HeadphoneEq::from_stored(&original.to_stored()).unwrap(),
        original
    );
}
