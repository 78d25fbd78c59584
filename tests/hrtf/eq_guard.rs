//! No EQ may hurt its listener, and no path may hang its reader.

use std::f64::consts::{PI, TAU};

use auricle::{EqProblem, HeadphoneEq};

use crate::{AUTOEQ, assert_near, eq, played, refusal, wav};

/// The gain and the frequency for which an EQ is refused at a rate.
fn excess(eq: &HeadphoneEq, rate_hz: f64) -> Option<(f64, f64)> {
    match eq.check_at(rate_hz).err()?.problem() {
        &EqProblem::TooLoudAtRate {
            gain_db,
            frequency_hz,
            ..
        } => Some((gain_db, frequency_hz)),
        other => panic!("{other}"),
    }
}

fn is_bypassed(eq: &HeadphoneEq, rate_hz: f64) -> bool {
    let [left, _] = played(eq, rate_hz);
    (left[0] - 1.0).abs() < 1e-5 && left[1..].iter().all(|tap| tap.abs() < 1e-5)
}

#[test]
fn an_eq_is_judged_at_the_rate_in_use_and_is_not_played_where_it_fails() {
    let loud = eq(format!(
        "Preamp: -6 dB\nChannel: R\n{}",
        "Filter: ON PK Fc 25000 Hz Gain 60 dB Q 0.001\n".repeat(2)
    ));
    assert!(loud.check_at(48_000.0).is_ok() && !is_bypassed(&loud, 48_000.0));
    assert!(is_bypassed(&loud, 96_000.0));
    let message = loud.check_at(96_000.0).unwrap_err().to_string();
    for part in ["eq: ", "96000 Hz", "25000 Hz", "114 dB", "lower its"] {
        assert!(message.contains(part), "{message}");
    }
    assert!(eq(AUTOEQ).check_at(384_000.0).is_ok());
    assert!(eq("Preamp: 48 dB").check_at(48_000.0).is_ok());
}

#[test]
fn a_resonance_beside_a_band_is_found_however_narrow() {
    assert!(refusal("Filter: ON HSC Fc 1000 Hz Gain 20 dB Q 700").contains("76 dB"));
    // The poles of a high shelf are at sqrt(A) times its frequency, where the cookbook's analogue
    // prototype has a gain of (A² - 1) Q, if Q is high.
    for (gain_db, q) in [(20.0, 700.0), (3.0, 1000.0), (14.0, 90.0)] {
        let a = 10f64.powf(gain_db / 40.0);
        let shelf = eq(format!(
            "Filter: ON HSC Fc 30000 Hz Gain {gain_db} dB Q {q}"
        ));
        for rate_hz in [88_200.0, 384_000.0] {
            let (peak_db, hertz) = excess(&shelf, rate_hz).unwrap();
            assert_near(peak_db, 20.0 * ((a * a - 1.0) * q).log10(), 0.01);
            let warped = (PI * 30_000.0 / rate_hz).tan() * a.sqrt();
            assert_near(hertz, warped.atan() * rate_hz / PI, 5.0);
        }
    }
}

#[test]
fn a_stored_eq_over_the_limit_opens_and_is_saved_again_but_is_not_played() {
    let bytes = include_bytes!("fixtures/eq-resonant-v1.bin");
    let stored = HeadphoneEq::from_stored(bytes).unwrap();
    assert_eq!(stored.to_stored(), bytes);
    assert_near(excess(&stored, 48_000.0).unwrap().0, 76.0, 0.1);
    assert!(is_bypassed(&stored, 48_000.0));
}

#[test]
fn a_fir_is_judged_between_the_bins_of_its_spectrum() {
    // So many taps of a tone sum to half their number times its amplitude.
    let tone = |peak_db: f64| -> Vec<f32> {
        let amplitude = 10f64.powf(peak_db / 20.0) / 4096.0;
        let cycles_per_tap = 8001.5 / 65_536.0;
        let tap = |n: i32| (amplitude * (TAU * cycles_per_tap * f64::from(n)).cos()) as f32;
        (0..8192).map(tap).collect()
    };
    let file = |peak_db| wav(&[&tone(peak_db)], 48_000, 32);
    assert!(eq(file(47.97)).check_at(48_000.0).is_ok());
    let over = HeadphoneEq::from_bytes("eq", &file(48.03));
    assert!(over.and_then(|eq| eq.check_at(48_000.0)).is_err());
}

#[cfg(unix)]
#[test]
fn a_pipe_a_device_or_a_folder_is_refused_at_once() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    let made = std::process::Command::new("mkfifo").arg(&pipe).status();
    assert!(made.unwrap().success());
    for (path, kind) in [
        (pipe, "pipe"),
        ("/dev/zero".into(), "device"),
        (folder.path().to_owned(), "directory"),
    ] {
        let (sender, receiver) = std::sync::mpsc::channel();
        std::thread::spawn(move || {
            let _ = sender.send((
                HeadphoneEq::from_path(&path),
                auricle::Hrtf::from_path(&path),
            ));
        });
        let (eq, head) = (receiver.recv_timeout(std::time::Duration::from_secs(60))).unwrap();
        assert!(eq.unwrap_err().to_string().contains(kind) && head.is_err());
    }
}
