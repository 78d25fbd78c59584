//! EQs that earlier releases saved. The fixtures were written by those releases, and never change.

use auricle::HeadphoneEq;

use crate::{assert_near, eq, gain_db, played, wav};

/// Every shape of band, different ears, and two skipped lines.
const EVERY_SHAPE: &str = "Preamp: -4 dB
Filter: ON PK Fc 1000 Hz Gain 3 dB Q 2
Filter: ON LSC Fc 100 Hz Gain 4 dB Q 0.7
Filter: ON HSC Fc 9000 Hz Gain -2 dB Q 0.7
Delay: 5 ms
Channel: L
Filter: ON LPQ Fc 18000 Hz Q 0.6
Filter: ON HPQ Fc 20 Hz Q 0.6
Filter: ON AP Fc 500 Hz Q 1
Channel: R
Filter: ON BP Fc 800 Hz Q 0.1
Filter: ON NO Fc 6000 Hz Q 5
Copy: L=R
";
const TAPS: [[f32; 4]; 2] = [[0.5, -0.25, 0.125, 0.0625], [-0.75, 0.0, 0.5, 0.25]];

#[test]
fn bands_stored_by_version_1_open_whole_with_their_warnings() {
    let stored = HeadphoneEq::from_stored(include_bytes!("fixtures/eq-bands-v1.bin")).unwrap();
    assert_eq!(stored.name(), "eq");
    let skipped = stored.warnings().iter().map(|it| (it.line, &*it.text));
    assert!(skipped.eq([(5, "Delay: 5 ms"), (13, "Copy: L=R")]));
    assert_eq!(
        played(&stored, 48_000.0),
        played(&eq(EVERY_SHAPE), 48_000.0)
    );
    assert_eq!(HeadphoneEq::from_stored(&stored.to_stored()), Ok(stored));
}

#[test]
fn a_fir_stored_by_version_1_opens_whole() {
    let stored = HeadphoneEq::from_stored(include_bytes!("fixtures/eq-fir-v1.bin")).unwrap();
    assert_eq!(stored, eq(wav(&[&TAPS[0], &TAPS[1]], 44_100, 32)));
    for (got, taps) in played(&stored, 44_100.0).iter().zip(TAPS) {
        for hertz in [100.0, 7000.0] {
            let [got_db, wanted_db] = [got, &taps[..]].map(|it| gain_db(it, hertz, 44_100.0));
            assert_near(got_db, wanted_db, 1e-3);
        }
    }
    assert_eq!(HeadphoneEq::from_stored(&stored.to_stored()), Ok(stored));
}
