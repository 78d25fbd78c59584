//! Loading, refusing and storing heads.

use std::path::PathBuf;

use auricle::{DesignOptions, Ear, Filters, Hrtf, HrtfWarning, Method, Order, SofaProblem};

use crate::{SIX_DIRECTIONS, assert_near};

fn six_directions() -> Hrtf {
    Hrtf::from_bytes("six.sofa", SIX_DIRECTIONS).unwrap()
}

#[test]
fn the_built_in_head_is_kemar_with_its_credit_and_takes_no_room_to_store() {
    let head = Hrtf::built_in();
    assert_eq!(head.sample_rate_hz(), 44_100.0);
    assert_eq!(head.warnings(), []);
    assert!(head.info().author.contains("Gardner") && head.info().licence.contains("cited"));
    let coverage = head.info().coverage;
    assert_near(coverage.lowest_elevation_deg, -40.0, 1e-9);
    assert_near(coverage.highest_elevation_deg, 90.0, 1e-9);
    // All but the cap below -55°.
    assert_near(coverage.sphere_share, 0.91, 0.005);
    assert!(head.to_stored().len() < 16);
    assert_eq!(head.compact(), head);
}

#[test]
fn a_path_and_its_bytes_give_one_head() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Zoë's ears.sofa");
    std::fs::write(&path, SIX_DIRECTIONS).unwrap();
    let head = Hrtf::from_path(&path).unwrap();
    assert_eq!(head.name(), "Zoë's ears.sofa");
    assert_eq!(head.info().subject, "Zoë");
    assert_eq!(head.warnings(), [HrtfWarning::Sparse { directions: 6 }]);
    assert_near(head.directions()[0].azimuth_deg(), -140.0, 1e-9);
    assert_near(head.directions()[0].elevation_deg(), -60.0, 1e-9);
    assert_eq!(head, six_directions());
    assert_ne!(head, Hrtf::built_in());
}

#[test]
fn a_path_that_is_not_a_file_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let error = Hrtf::from_path(folder.path().join("gone.sofa")).unwrap_err();
    assert_eq!(
        *error.problem(),
        SofaProblem::Io(std::io::ErrorKind::NotFound)
    );
    assert!(error.to_string().contains("gone.sofa"));
    let error = Hrtf::from_path(folder.path()).unwrap_err();
    assert!(error.to_string().contains("a folder"));
}

#[test]
fn a_failed_download_is_refused_with_its_cause() {
    let cases: [(&[u8], &str); 8] = [
        (b"", "empty"),
        (
            b"version https://git-lfs.github.com/spec/v1\noid sha256:4d7a",
            "Git LFS",
        ),
        (b"\xef\xbb\xbf\n\n<!doctype html><html>", "web page"),
        (b"PK\x03\x04", "unpack"),
        (b"RIFF\0\0\0\0WAVE", "audio"),
        (&SIX_DIRECTIONS[..5], "truncated"),
        (&SIX_DIRECTIONS[..40], "truncated"),
        (&SIX_DIRECTIONS[..3000], "truncated: it has 3000 bytes of"),
    ];
    for (bytes, cause) in cases {
        let message = Hrtf::from_bytes("me.sofa", bytes).unwrap_err().to_string();
        assert!(
            message.starts_with("me.sofa: ") && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn a_head_stored_by_version_1_is_still_read_whole() {
    let stored = Hrtf::from_stored(include_bytes!("fixtures/head-v1.bin")).unwrap();
    let head = six_directions();
    assert_eq!(stored, head);
    assert_eq!(stored.name(), head.name());
    assert_eq!(stored.warnings(), head.warnings());
    assert_eq!(stored.info().licence, "CC0");
    assert_eq!(head.compact().info(), head.info());
}

#[test]
fn a_stored_head_from_the_future_or_with_any_byte_changed_is_refused() {
    let stored = six_directions().to_stored();
    for position in 0..stored.len() {
        let mut changed = stored.clone();
        changed[position] ^= 0x10;
        let expected = match position {
            4 => SofaProblem::StoredByNewerVersion,
            _ => SofaProblem::StoredDamaged,
        };
        assert_eq!(
            *Hrtf::from_stored(&changed).unwrap_err().problem(),
            expected
        );
        assert!(Hrtf::from_stored(&stored[..position]).is_err());
    }
}

#[test]
#[ignore = "needs the reference data in AURICLE_DATA"]
fn published_heads_store_in_under_1_mb_and_their_filters_null() {
    let folder = PathBuf::from(std::env::var_os("AURICLE_DATA").unwrap()).join("heads");
    for name in ["ari-nh2", "cipic-003", "hutubs-91", "ku100", "listen-1002"] {
        let head = Hrtf::from_path(folder.join(format!("{name}.sofa"))).unwrap();
        let (stored, compact) = (head.to_stored(), head.compact());
        assert!(stored.len() < 1_000_000);
        assert_eq!(compact.directions(), head.directions());
        assert_eq!(compact.compact().to_stored(), stored);

        let mut options = DesignOptions::new(Order::new(4).unwrap(), 48_000.0);
        options.method = Method::Ls;
        let filters = [head, compact].map(|head| Filters::design(&head, &options).unwrap());
        let (mut error, mut signal) = (0.0, 0.0);
        for (acn, ear) in (0..25).flat_map(|acn| Ear::BOTH.map(|ear| (acn, ear))) {
            let [whole, rounded] = filters.each_ref().map(|set| set.response(acn, ear));
            for (a, b) in whole.iter().zip(rounded) {
                error += (a - b).powi(2);
                signal += a.powi(2);
            }
        }
        let null_db = 10.0 * (error / signal).log10();
        println!("{name}: {} bytes, null {null_db:.0} dB", stored.len());
        assert!(null_db < -60.0);
    }
}
