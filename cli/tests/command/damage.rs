//! No bytes make a parser panic or hang, or find more in a file than it can hold.

use auricle_cli::audio::Reader;
use auricle_cli::render::log::Log;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::handmade::{self, AMB_GUID, AMBIX_UUID};
use crate::support::{hound_wav, noises};

const HEADER_BYTES: usize = 200;

fn files() -> Vec<Vec<u8>> {
    let planes = noises(3, 40);
    let adaptor = handmade::ambix_chunk(AMBIX_UUID, &vec![vec![0.5; 3]; 4], u32::to_be_bytes);
    vec![
        hound_wav(&planes[..2], 16, hound::SampleFormat::Int),
        hound_wav(&planes, 24, hound::SampleFormat::Int),
        handmade::wav(&planes, AMB_GUID),
        handmade::rf64(b"RF64", &planes),
        handmade::w64(&planes),
        handmade::caf(&planes, &adaptor),
    ]
}

/// The samples, if the bytes are accepted. Checks what every outcome promises.
fn read(bytes: &[u8]) -> Option<Vec<Vec<f32>>> {
    let mut reader = Reader::from_bytes("damaged", bytes)
        .inspect_err(|error| assert!(error.to_string().starts_with("damaged")))
        .ok()?;
    let planes = reader
        .read_to_end()
        .expect("an accepted header promises only what is there");
    assert!((1..=1024).contains(&planes.len()));
    assert!(
        planes
            .iter()
            .all(|plane| Some(plane.len() as u64) == reader.frames())
    );
    assert!(planes.len() * planes[0].len() <= bytes.len());
    Some(planes)
}

#[test]
fn every_truncation_is_refused_or_gives_the_start_of_the_audio() {
    for file in files() {
        let whole = read(&file).unwrap();
        for length in 0..file.len() {
            for (part, whole) in read(&file[..length]).iter().flatten().zip(&whole) {
                assert!(whole.starts_with(part), "cut to {length} bytes");
            }
        }
    }
}

/// Any byte, or a run of those that make sizes zero, huge or negative.
fn patch() -> impl Strategy<Value = Vec<u8>> {
    prop_oneof![
        any::<u8>().prop_map(|byte| vec![byte]),
        prop::collection::vec(select(&[0, 1, 0x7F, 0x80, 0xFF]), 1..=8),
        (select(&[0, 0xFF]), 2..=8usize).prop_map(|(byte, count)| vec![byte; count]),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn damaged_headers_are_refused_or_stay_within_the_file(
        mut file in select(files()),
        patches in prop::collection::vec((0..HEADER_BYTES, patch()), 1..5),
        cut in prop::option::of(any::<Index>()),
    ) {
        for (place, patch) in patches {
            file.iter_mut().skip(place).zip(patch).for_each(|(byte, new)| *byte = new);
        }
        if let Some(cut) = cut {
            file.truncate(cut.index(file.len()));
        }
        read(&file);
    }

    #[test]
    fn damaged_motion_is_refused_or_finite(
        patches in prop::collection::vec((any::<Index>(), select(b"\0\n\r\t \",;.:-#(e9\xE2\xFF")), 1..4),
    ) {
        let mut file = b"Take 1\ntime (ms);yaw;pitch;roll\n0;1,5;2;3\n\n1:00;\"-4\";5e1;6\n".to_vec();
        for (place, byte) in patches {
            *place.get_mut(&mut file) = byte;
        }
        match Log::parse("head.csv", &file).and_then(|log| log.motion(Some(2.0))) {
            Ok((motion, _)) => prop_assert!(motion.at(0.01).to_quaternion().iter().all(|part| part.is_finite())),
            Err(error) => prop_assert!(error.to_string().starts_with("head.csv")),
        }
    }
}
