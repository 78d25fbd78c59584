//! Damaged input gives an error or a working result, and never a panic.

use auricle::{HeadphoneEq, Hrtf};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::{AUTOEQ, SIX_DIRECTIONS, eq, played, wav};

type Edits = Vec<(Index, u8)>;

fn edits() -> impl Strategy<Value = Edits> {
    let byte = prop_oneof![any::<u8>(), select(&[0, 1, 0x7f, 0xff][..])];
    vec((any::<Index>(), byte), 1..5)
}

fn damaged(bytes: &[u8], edits: &Edits) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for (position, byte) in edits {
        *position.get_mut(&mut bytes) = *byte;
    }
    bytes
}

/// Damage with a true checksum (FNV-1a), so that it reaches the fields.
fn damaged_record(record: &[u8], edits: &Edits) -> Vec<u8> {
    let fields = damaged(&record[..record.len() - 4], edits);
    let step = |sum: u32, &byte: &u8| (sum ^ u32::from(byte)).wrapping_mul(16_777_619);
    let sum = fields.iter().fold(2_166_136_261, step);
    [fields, sum.to_le_bytes().to_vec()].concat()
}

#[test]
fn a_stored_warning_of_an_unknown_kind_is_not_damage() {
    let stored = include_bytes!("fixtures/head-v1.bin");
    // Its one warning is of kind 1, that 6 directions are sparse.
    let warning = [&1u32.to_le_bytes()[..], &6f64.to_le_bytes()].concat();
    let mut later = stored.to_vec();
    later[stored.windows(12).position(|it| it == warning).unwrap()] = 200;
    let later = damaged_record(&later, &Vec::new());
    let head = Hrtf::from_stored(&later).unwrap();
    assert_eq!(head, Hrtf::from_stored(stored).unwrap());
    assert_eq!(head.to_stored(), later);

    // An EQ's warnings are words, so any is known.
    let mut later = include_bytes!("fixtures/eq-v1.bin").to_vec();
    let cause = later.windows(4).position(|it| it == b"only").unwrap();
    later[cause..][..4].copy_from_slice(b"news");
    let eq = HeadphoneEq::from_stored(&damaged_record(&later, &Vec::new())).unwrap();
    assert!(eq.warnings()[0].cause.starts_with("news"));
}

fn plays(eq: &HeadphoneEq) -> bool {
    played(eq, 8000.0)
        .concat()
        .iter()
        .all(|sample| sample.is_finite())
}

proptest! {
    #![proptest_config(Config {
        cases: 300,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn a_sofa_file(edits in edits()) {
        if let Ok(head) = Hrtf::from_bytes("damaged", &damaged(SIX_DIRECTIONS, &edits)) {
            prop_assert!(head.compact().directions().len() >= 2);
        }
    }

    #[test]
    fn a_stored_head(edits in edits()) {
        let record = damaged_record(include_bytes!("fixtures/head-v1.bin"), &edits);
        if let Ok(head) = Hrtf::from_stored(&record) {
            prop_assert_eq!(head.compact(), head);
        }
    }

    #[test]
    fn eq_text(edits in edits()) {
        if let Ok(eq) = HeadphoneEq::from_bytes("damaged", &damaged(AUTOEQ.as_bytes(), &edits)) {
            prop_assert!(plays(&eq));
        }
    }

    #[test]
    fn an_eq_wav(edits in edits()) {
        let file = damaged(&wav(&[&[0.5, 0.25]], 8000, 32), &edits);
        if let Ok(eq) = HeadphoneEq::from_bytes("damaged", &file) {
            prop_assert!(eq.response_db(1000.0).is_finite());
        }
    }

    #[test]
    fn a_stored_eq(edits in edits()) {
        if let Ok(eq) = HeadphoneEq::from_stored(&damaged_record(&eq(AUTOEQ).to_stored(), &edits)) {
            prop_assert!(plays(&eq));
        }
    }
}
