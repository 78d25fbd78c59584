//! Signals, the library as the reference, and the comparison of the two.

use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{env, process, thread};

use auricle::{Decoder, DesignOptions, Filters, Hrtf, Method, Order};
use serde_json::Value;
use test_host::{Audio, Format, Library, Plugin, Setup, Wiring};

pub const NULL_DB: f64 = -100.0;

pub type Ears = [Vec<f32>; 2];

pub fn fixture(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests", "fixtures", name]
        .iter()
        .collect()
}

/// A new instance in each format.
pub fn both_formats() -> impl Iterator<Item = Plugin> {
    Format::BOTH.into_iter().map(instance)
}

/// Set to MagLS, which is quick to design.
pub fn instance(format: Format) -> Plugin {
    let mut plugin = Library::under_test(format).instantiate();
    plugin.set("Method", "MagLS");
    plugin
}

/// Different in every channel.
pub fn noise(channels: usize, frames: usize) -> Vec<Vec<f32>> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut channel = |_| (0..frames).map(|_| 0.2 * (random.f32() - 0.5)).collect();
    (0..channels).map(&mut channel).collect()
}

/// `signal` from azimuth 37 and elevation 21, as ACN/SN3D up to `order`, on a bus of `channels`.
/// The harmonics are written out from the ambiX paper's table.
pub fn panned(signal: &[f32], order: usize, channels: usize) -> Vec<Vec<f32>> {
    let [azimuth, elevation] = [37f32, 21.0].map(f32::to_radians);
    let (z, flat) = elevation.sin_cos();
    let (x, y) = (flat * azimuth.cos(), flat * azimuth.sin());
    let [root_3, root_15, root_5_8, root_3_8] = [3.0, 15.0, 0.625, 0.375].map(f32::sqrt);
    let gains = [
        1.0,
        y,
        z,
        x,
        root_3 * x * y,
        root_3 * y * z,
        (3.0 * z * z - 1.0) / 2.0,
        root_3 * x * z,
        root_3 / 2.0 * (x * x - y * y),
        root_5_8 * y * (3.0 * x * x - y * y),
        root_15 * x * y * z,
        root_3_8 * y * (5.0 * z * z - 1.0),
        z * (5.0 * z * z - 3.0) / 2.0,
        root_3_8 * x * (5.0 * z * z - 1.0),
        root_15 / 2.0 * z * (x * x - y * y),
        root_5_8 * x * (x * x - 3.0 * y * y),
    ];
    let gains = gains[..(order + 1).pow(2)].iter().chain([&0.0; 64]);
    let channel = |gain| signal.iter().map(|sample| gain * sample).collect();
    gains.take(channels).map(channel).collect()
}

pub fn options(order: usize) -> DesignOptions {
    let mut options = DesignOptions::new(Order::new(order).unwrap(), 48_000.0);
    options.method = Method::MagLs;
    options
}

pub fn decoder(head: &Hrtf, options: &DesignOptions) -> Decoder {
    Decoder::from_filters(&Filters::design(head, options).unwrap()).1
}

pub fn built_in_decoder(order: usize) -> Decoder {
    decoder(&Hrtf::built_in(), &options(order))
}

pub fn decode(mut decoder: Decoder, input: &[Vec<f32>]) -> Ears {
    let [mut left, mut right] = [0; 2].map(|_| vec![0.0; input[0].len()]);
    decoder.process(input, &mut left, &mut right);
    [left, right]
}

/// Plays `input` through an active plugin that has as many outputs.
pub fn play(plugin: &mut Plugin, input: &[Vec<f32>]) -> Audio {
    let mut audio = Audio::new(input.to_vec(), input.len(), Wiring::Separate);
    plugin.play(&mut audio, 0..input[0].len(), 100);
    audio
}

/// Activates the plugin offline and plays `input` from the start.
pub fn render(plugin: &mut Plugin, input: &[Vec<f32>]) -> Ears {
    plugin.activate(Setup::offline(input.len()));
    ears(&play(plugin, input))
}

pub fn ears(audio: &Audio) -> Ears {
    [0, 1].map(|ear| audio.output(ear).to_vec())
}

/// The energy of the difference over that of `expected`, in the worse ear. NaN counts as the worst.
pub fn error_db(found: &Ears, expected: &Ears) -> f64 {
    let per_ear = found.iter().zip(expected).map(|(found, expected)| {
        assert_eq!(found.len(), expected.len());
        let square = |sample: f32| f64::from(sample).powi(2);
        let error: f64 = found.iter().zip(expected).map(|(a, b)| square(a - b)).sum();
        let energy: f64 = expected.iter().copied().map(square).sum();
        assert!(energy > 0.0, "the reference is silent");
        10.0 * (error / energy).log10()
    });
    let worst = |a: f64, b: f64| if b.is_nan() { f64::INFINITY } else { a.max(b) };
    per_ear.fold(f64::NEG_INFINITY, worst)
}

#[track_caller]
pub fn assert_nulls(found: &Ears, expected: &Ears, case: impl std::fmt::Debug) {
    let error_db = error_db(found, expected);
    assert!(error_db < NULL_DB, "{case:?}: {error_db:.1} dB");
}

pub fn from_frame(ears: &Ears, first: usize) -> Ears {
    ears.each_ref().map(|ear| ear[first..].to_vec())
}

#[track_caller]
pub fn load(plugin: &mut Plugin, state: &Value) {
    assert!(plugin.controller.load(state.to_string().as_bytes()));
}

pub fn saved(plugin: &mut Plugin) -> Value {
    serde_json::from_slice(&plugin.controller.save()).unwrap()
}

/// For what another of the plugin's threads does.
#[track_caller]
pub fn until(mut is_so: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !is_so() {
        assert!(Instant::now() < deadline, "it never happened");
        thread::sleep(Duration::from_millis(5));
    }
}

/// What the plugin logs during `work`, for which the calling test is run again in a process of its own.
pub fn log_of(work: impl FnOnce()) -> String {
    const MARK: &str = "AURICLE_TEST_IS_LOGGED";
    if env::var_os(MARK).is_some() {
        work();
        process::exit(0);
    }
    let mut test = process::Command::new(env::current_exe().unwrap());
    test.args(["--exact", "--nocapture", thread::current().name().unwrap()]);
    let output = test
        .env(MARK, "1")
        .env("NICE_LOG", "stderr")
        .output()
        .unwrap();
    let log = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(output.status.success(), "{log}");
    log
}

/// The sharpest corner in a signal, against its peak. A step shows at its full height.
pub fn corner_db<'a>(signals: impl Iterator<Item = &'a [f32]>) -> f32 {
    let (mut corner, mut peak) = (0f32, 0f32);
    for x in signals.flat_map(|signal| signal.windows(3)) {
        (corner, peak) = (
            corner.max((x[0] - 2.0 * x[1] + x[2]).abs()),
            peak.max(x[1].abs()),
        );
    }
    20.0 * (corner / peak).log10()
}
