//! The MATLAB reader on files written by hand, and on damaged ones.
//! `tests/python/test_encode_field.py` gives it those that SciPy and h5py write.

use std::io::Write;

use auricle_cli::encode::Simulation;
use flate2::Compression;
use flate2::write::ZlibEncoder;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

/// The variables of [`v5`], as h5py writes them behind MATLAB's header, with `pressure` deflated.
const V73: &[u8] = include_bytes!("field-v73.mat");
const POINTS: [f64; 6] = [0.05, 0.0, 0.0, -0.05, 0.0, 0.0];
const PRESSURE: [[f32; 3]; 2] = [[1.0, -2.0, 3.0], [4.0, 5.0, -6.0]];

fn v5(is_big_endian: bool, is_compressed: bool) -> Vec<u8> {
    let ordered = |bytes: &[u8]| match is_big_endian {
        true => bytes.iter().rev().copied().collect(),
        false => bytes.to_vec(),
    };
    let words = |words: &[u32]| -> Vec<u8> {
        words
            .iter()
            .flat_map(|word| ordered(&word.to_le_bytes()))
            .collect()
    };
    let element = |data_type: u32, data: &[u8]| {
        let length = data.len() as u32;
        let tag = if length <= 4 {
            words(&[length << 16 | data_type])
        } else {
            words(&[data_type, length])
        };
        let mut element = [&tag, data].concat();
        element.resize(element.len().next_multiple_of(8), 0);
        element
    };
    let variable = |name: &str, class: u32, shape: [u32; 2], data_type: u32, data: Vec<u8>| {
        let parts = [
            (6, words(&[class, 0])),
            (5, words(&shape)),
            (1, name.into()),
            (data_type, data),
        ];
        let matrix = element(
            14,
            &parts
                .map(|(data_type, data)| element(data_type, &data))
                .concat(),
        );
        if !is_compressed {
            return matrix;
        }
        let mut deflater = ZlibEncoder::new(Vec::new(), Compression::default());
        deflater.write_all(&matrix).unwrap();
        let packed = deflater.finish().unwrap();
        [words(&[15, packed.len() as u32]), packed].concat()
    };
    let shape = "cubical_volume"
        .encode_utf16()
        .flat_map(|code| ordered(&code.to_le_bytes()));
    let points = POINTS.iter().flat_map(|part| ordered(&part.to_le_bytes()));
    // Whole numbers of class double, which MATLAB stores in the smallest type that holds them.
    let pressure = PRESSURE
        .as_flattened()
        .iter()
        .map(|&sample| sample as i8 as u8);
    [
        format!("{:124}", "MATLAB 5.0 MAT-file").into_bytes(),
        [ordered(&[0, 1]), ordered(b"IM")].concat(),
        variable("fs", 6, [1, 1], 4, ordered(&8000u16.to_le_bytes())),
        variable("grid_shape", 4, [1, 14], 4, shape.collect()),
        variable("sampling_points", 6, [3, 2], 9, points.collect()),
        variable("pressure", 6, [3, 2], 1, pressure.collect()),
    ]
    .concat()
}

fn files() -> Vec<Vec<u8>> {
    vec![
        v5(false, false),
        v5(true, false),
        v5(false, true),
        v5(true, true),
        V73.to_vec(),
    ]
}

/// The first block, if the bytes are accepted. Checks that an error names the file.
fn read(bytes: &[u8]) -> Option<Vec<Vec<f32>>> {
    let mut block = Vec::new();
    let result = Simulation::from_bytes("field.mat", bytes).and_then(|mut it| it.read(&mut block));
    result
        .inspect_err(|error| assert!(error.to_string().starts_with("field.mat")))
        .ok()?;
    Some(block)
}

#[test]
fn every_byte_order_and_version_reads_the_same() {
    for file in files() {
        assert_eq!(read(&file).unwrap(), PRESSURE);
    }
}

#[test]
fn no_truncation_gives_other_samples() {
    for file in files() {
        for length in (0..file.len()).step_by(1 + file.len() / 500) {
            assert!(
                read(&file[..length]).is_none_or(|block| block == PRESSURE),
                "cut to {length}"
            );
        }
    }
}

#[test]
fn a_wrong_checksum_is_refused() {
    let mut file = v5(false, true);
    *file.last_mut().unwrap() ^= 1;
    assert_eq!(read(&file), None);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 4000,
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn damage_gives_an_error_or_whole_signals(
        mut file in select(files()),
        patches in prop::collection::vec((any::<Index>(), select(&[0, 1, 4, 14, 0x7F, 0x80, 0xFF]), 1..5usize), 1..6),
    ) {
        for (place, byte, count) in patches {
            let start = place.index(file.len());
            file[start..].iter_mut().take(count).for_each(|it| *it = byte);
        }
        if let Some(block) = read(&file) {
            prop_assert!(block.iter().all(|signal| signal.len() == block[0].len()));
        }
    }
}
