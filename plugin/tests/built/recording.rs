//! A real recording, with nothing set, against the command.

use std::path::{Path, PathBuf};
use std::{env, process};

use test_host::{Format, Library};

use crate::support::*;

fn read_wav(path: &Path) -> Vec<Vec<f32>> {
    let reader = hound::WavReader::open(path).unwrap();
    let spec = reader.spec();
    let samples: Vec<f32> = match spec.sample_format {
        hound::SampleFormat::Float => reader.into_samples().map(Result::unwrap).collect(),
        hound::SampleFormat::Int => {
            let scale = 0.5f32.powi(i32::from(spec.bits_per_sample) - 1);
            reader
                .into_samples::<i32>()
                .map(|sample| sample.unwrap() as f32 * scale)
                .collect()
        }
    };
    let channels = usize::from(spec.channels);
    (0..channels)
        .map(|first| samples[first..].iter().step_by(channels).copied().collect())
        .collect()
}

#[test]
#[ignore = "needs the reference data in AURICLE_DATA, and the command in AURICLE_BIN"]
fn a_new_instance_on_a_wide_bus_ends_as_the_command_told_sn3d_does() {
    let source = PathBuf::from(env::var_os("AURICLE_DATA").unwrap())
        .join("recordings/third-order-sn3d-front.wav");
    let folder = tempfile::tempdir().unwrap();
    let result = folder.path().join("ears.wav");
    let mut command = process::Command::new(env::var_os("AURICLE_BIN").unwrap());
    command
        .args(["render", "--norm", "sn3d"])
        .args([&source, &result]);
    assert!(command.status().unwrap().success());

    let mut bus = read_wav(&source);
    let last_second = bus[0].len() - 48_000..bus[0].len();
    bus.resize(64, vec![0.0; last_second.end]);
    let rendered = read_wav(&result);
    let expected = [0, 1].map(|ear| rendered[ear][last_second.clone()].to_vec());
    for format in Format::BOTH {
        let found = render(&mut Library::under_test(format).instantiate(), &bus);
        assert_nulls(&from_frame(&found, last_second.start), &expected, format);
    }
}
