//! The header and the built libraries, as other languages meet them.
//!
//! `cargo test --workspace --test programs` needs Linux, gcc, g++, nm and python3.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use auricle::Method;
use auricle::scene::{Axes, Clip, Placement, Scene, SceneConfig};

const STRICT: [&str; 5] = ["-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Werror"];

fn own(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Cargo leaves the libraries beside this test.
fn built(name: &str) -> PathBuf {
    std::env::current_exe().unwrap().with_file_name(name)
}

fn run(command: &mut Command) -> String {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(
        output.status.success(),
        "{command:?}:\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

fn compiler(name: &str, standard: &str) -> Command {
    let mut command = Command::new(name);
    command
        .arg(standard)
        .args(STRICT)
        .arg("-I")
        .arg(own("include"));
    command
}

/// What `examples/game.c` does.
fn game_in_rust() -> Vec<f32> {
    let at = |right_m: f32, up_m, ahead_m| [ahead_m, -right_m, up_m];
    let mut config = SceneConfig::new(48_000.0);
    config.method = Method::MagLs;
    let (mut scene, mut processor) = Scene::new(&config).unwrap();
    scene.set_custom_room([20.0, 12.0, 6.0], 0.9).unwrap();
    let buzz: Vec<f32> = (0..110u8)
        .map(|frame| 0.5 * f32::from(frame) / 110.0 - 0.25)
        .collect();
    let mut bee = scene
        .add_source(Clip::looped(buzz).at_rate(22_050.0), at(0.0, 0.5, 1.5))
        .unwrap();
    let mut placement = Placement::from(at(4.0, 0.0, 40.0));
    placement.distance_law.reference_m = 3.0;
    (placement.air_absorption, placement.doppler) = (1.0, 1.0);
    let (mut siren, mut feed) = scene.add_stream(48_000.0, placement).unwrap();
    let mono: Vec<f32> = (0..800i16)
        .map(|frame| 0.01 * f32::from((frame % 80 - 40).abs()) - 0.2)
        .collect();

    let mut stereo = vec![0.0; 240 * 1_600];
    for (game_frame, block) in stereo.chunks_mut(1_600).enumerate() {
        let seconds = game_frame as f32 / 60.0;
        let (sin, cos) = (0.05 * seconds).sin_cos();
        let camera = Axes::YUpLeftHanded
            .orientation([0.0, sin, 0.0, cos])
            .unwrap();
        scene.set_listener([0.0; 3], camera);
        let (sin, cos) = (1.5 * seconds).sin_cos();
        bee.set_position(at(-1.5 * sin, 0.5, 1.5 * cos));
        bee.set_occlusion(f32::from(seconds > 2.5 && seconds < 3.5));
        siren.set_position(at(4.0, 0.0, 40.0 - 20.0 * seconds));
        feed.push(&mono);
        processor.process_interleaved(block);
    }
    stereo
}

fn energy(samples: impl Iterator<Item = f32>) -> f64 {
    samples.map(|sample| f64::from(sample).powi(2)).sum()
}

/// Links the example with `library`, has `runner` start it, and nulls what it wrote.
fn game_null_db(library: &str, flags: &[&str], runner: &[&str]) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    run(compiler("gcc", "-std=c99")
        .args([own("examples/game.c"), built(library)])
        .args(flags)
        .args(["-lm", "-lpthread", "-ldl", "-o", "game"])
        .current_dir(&folder));
    run(Command::new("env")
        .args(runner)
        .arg("./game")
        .env("LD_LIBRARY_PATH", built(""))
        .current_dir(&folder));
    let file = hound::WavReader::open(folder.path().join("game.wav")).unwrap();
    assert_eq!((file.spec().channels, file.spec().sample_rate), (2, 48_000));
    let actual: Vec<f32> = file.into_samples().map(Result::unwrap).collect();
    let expected = game_in_rust();
    assert_eq!(actual.len(), expected.len());
    let error = energy(actual.iter().zip(&expected).map(|(a, e)| a - e));
    let null_db = 10.0 * (error / energy(expected.into_iter())).log10();
    println!("{library}: {null_db:.1} dB");
    null_db
}

#[test]
fn the_game_in_c_is_the_game_in_rust_and_clean_under_sanitizers() {
    let sanitizers = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
    for library in ["libauricle_capi.a", "libauricle_capi.so"] {
        assert!(game_null_db(library, &sanitizers, &[]) < -120.0);
    }
}

#[test]
#[ignore = "it needs valgrind, which sees inside the library too, and takes a minute"]
fn the_game_in_c_is_clean_under_valgrind() {
    let valgrind = [
        "valgrind",
        "--quiet",
        "--error-exitcode=9",
        "--leak-check=full",
    ];
    // Valgrind's processor may have narrower vectors, which round differently.
    assert!(game_null_db("libauricle_capi.so", &[], &valgrind) < -80.0);
}

#[test]
fn the_header_stands_alone_in_c_and_links_from_cpp() {
    run(compiler("gcc", "-std=c99")
        .args(["-Wstrict-prototypes", "-fsyntax-only"])
        .arg(own("include/auricle.h")));
    let folder = tempfile::tempdir().unwrap();
    let program =
        "#include <cstdio>\n#include \"auricle.h\"\nint main() { std::puts(auricle_version()); }\n";
    std::fs::write(folder.path().join("version.cpp"), program).unwrap();
    run(compiler("g++", "-std=c++11")
        .args(["version.cpp", "-o", "version"])
        .arg(built("libauricle_capi.so"))
        .current_dir(&folder));
    let version =
        run(Command::new(folder.path().join("version")).env("LD_LIBRARY_PATH", built("")));
    assert_eq!(version.trim(), env!("CARGO_PKG_VERSION"));
}

#[test]
fn the_library_exports_what_the_header_declares_and_nothing_else() {
    let symbols = run(Command::new("nm")
        .args(["--dynamic", "--defined-only", "--format=just-symbols"])
        .arg(built("libauricle_capi.so")));
    let header = std::fs::read_to_string(own("include/auricle.h")).unwrap();
    let declared: BTreeSet<&str> = (header.lines())
        .filter(|line| !line.starts_with([' ', '/', '#']))
        .filter_map(|line| line.split_once('(')?.0.rsplit([' ', '*']).next())
        .collect();
    assert!(declared.iter().all(|name| name.starts_with("auricle_")));
    assert_eq!(declared, symbols.lines().collect());
}

#[test]
fn python_hears_what_rust_hears() {
    let printed =
        run(Command::new("python3").args([own("examples/click.py"), built("libauricle_capi.so")]));
    let (mut scene, mut processor) = Scene::new(&SceneConfig::new(48_000.0)).unwrap();
    let mut placement = Placement::from([0.0, 1.0, 0.0]);
    placement.fade_in_seconds = 0.0;
    scene.add_source(Clip::once([1.0]), placement).unwrap();
    let (mut left, mut right) = ([0.0; 512], [0.0; 512]);
    processor.process(&mut left, &mut right);
    let [left_db, right_db] = [left, right].map(|ear| 10.0 * energy(ear.into_iter()).log10());
    assert!(left_db > right_db + 6.0);
    assert_eq!(
        printed,
        format!("left {left_db:.2} dB\nright {right_db:.2} dB\n")
    );
}
