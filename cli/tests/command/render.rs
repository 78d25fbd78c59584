//! `auricle render`, `filters` and `demo`.

use crate::support::*;

/// Direct convolution with a file that `auricle filters` wrote.
fn through_filters(scene: &[Vec<f32>], filters: &[Vec<f32>]) -> Planes {
    let ear = |ear: usize| {
        let mut sums = vec![0.0; scene[0].len() + filters[0].len() - 1];
        for (plane, filter) in scene.iter().zip(filters.iter().skip(ear).step_by(2)) {
            for (frame, &sample) in plane.iter().enumerate() {
                for (sum, &tap) in sums[frame..].iter_mut().zip(filter) {
                    *sum += f64::from(sample) * f64::from(tap);
                }
            }
        }
        sums.into_iter().map(|sum| sum as f32).collect()
    };
    vec![ear(0), ear(1)]
}

#[test]
fn a_render_is_the_exported_filters_with_the_whole_tail_and_no_latency() {
    let folder = Folder::new();
    let scene = noises(4, 5000);
    folder.write("in.wav", &scene);
    folder.write_bytes(
        "eq.txt",
        "Preamp: -3 dB\nFilter 1: ON PK Fc 3000 Hz Gain 6 dB Q 1\n",
    );
    let mut seen = Vec::new();
    for options in [
        "--norm n3d",
        "--norm n3d --method magls",
        "--norm n3d --method magls --covariance",
        "--norm n3d --method magls --eq eq.txt",
        "--norm sn3d --method magls",
        "--norm fuma --method magls",
        "--norm n3d --method ls",
        "--norm n3d --method ls --raw",
        "--norm n3d --method ls --weighting max-re",
        "--norm n3d --method speakers --taps 100",
    ] {
        folder.run(&format!(
            "filters filters.wav --order 1 --rate 48000 {options}"
        ));
        folder.run(&format!("render in.wav ears.wav {options}"));
        let filters = folder.read("filters.wav");
        let (ears, expected) = (folder.read("ears.wav"), through_filters(&scene, &filters));
        assert_nulls(&ears, &expected, -90.0);
        if !options.contains("--eq") {
            assert_eq!(
                filters[0].len(),
                if options.contains("--taps") { 100 } else { 256 }
            );
        }
        assert!(!seen.contains(&filters), "{options} changes nothing");
        seen.push(filters);
    }
}

#[test]
fn filters_default_to_the_rate_of_the_head() {
    let folder = Folder::new();
    folder.run("filters filters.wav --method ls");
    let spec = hound::WavReader::open(folder.path("filters.wav"))
        .unwrap()
        .spec();
    assert_eq!((spec.channels, spec.sample_rate), (50, 44_100));
    folder
        .run("filters filters.wav --method ls --norm FuMa")
        .mentions("32 channels");
    folder
        .fail("filters filters.wav --norm fuma --order 4")
        .mentions("FuMa ends at order 3");
    folder
        .fail("filters filters.wav --rate 4000")
        .mentions("8000 to 384000");
}

#[test]
fn turning_the_head_equals_moving_the_source() {
    let folder = Folder::new();
    let sound = noise(1, 2000);
    for (pose, world, heard) in [
        ("--yaw -40", (25.0, 10.0), (65.0, 10.0)),
        ("--pitch -2.5e1", (0.0, 10.0), (0.0, 35.0)),
        ("--roll=30", (90.0, 0.0), (90.0, -30.0)),
        (
            "--yaw 30 --pitch 20 --roll 10",
            (0.0, 0.0),
            (-33.754, -11.822),
        ),
    ] {
        folder.write("world.wav", &panned(&sound, &n3d_gains(world.0, world.1)));
        folder.write("heard.wav", &panned(&sound, &n3d_gains(heard.0, heard.1)));
        let turned = folder.render(&format!("world.wav {pose}")).0;
        assert_nulls(&turned, &folder.render("heard.wav").0, -80.0);
    }
}

#[test]
fn a_head_locked_pair_ignores_the_head_and_keeps_time_and_level_with_the_scene() {
    let folder = Folder::new();
    let mut click = vec![0.0; 200];
    click[0] = 0.5;
    let silence = vec![0.0; 200];
    folder.write("scene.wav", &panned(&click, &n3d_gains(0.0, 0.0)[..9]));
    folder.write(
        "pair.wav",
        &[vec![silence.clone(); 9], vec![click, silence]].concat(),
    );
    let render = |options: &str| {
        folder.run(&format!("render --method magls {options} ears.wav"));
        folder.read("ears.wav")
    };
    let (scene, pair) = (render("scene.wav"), render("pair.wav"));
    assert_nulls(&render("pair.wav --yaw 70 --roll 20"), &pair, -100.0);
    assert!(
        energy(&pair[1]) < 1e-10 * energy(&pair[0]),
        "left stays left"
    );
    let peak_frame = |ear: &[f32]| {
        (0..ear.len())
            .max_by_key(|&it| ear[it].abs().to_bits())
            .unwrap()
    };
    assert!(peak_frame(&pair[0]).abs_diff(peak_frame(&scene[0])) <= 10);
    assert!((10.0 * (energy(&pair[0]) / energy(&scene[0])).log10()).abs() < 4.0);
    assert!(energy(&render("pair.wav --order 1")[0]) > 0.5 * energy(&pair[0]));
}

#[test]
fn several_inputs_share_one_design_and_a_bad_one_stops_no_other() {
    let folder = Folder::new();
    folder.write("a.wav", &noises(4, 500));
    folder.write("b.take.caf", &noises(5, 300)[1..]);
    folder.write_bytes("bad.wav", "not audio");
    let said = folder.fail("render a.wav bad.wav b.take.caf --out-dir new/folder --method ls");
    said.mentions("error: bad.wav").mentions("1 of 3 files");
    assert_eq!(said.stderr.matches("Designed").count(), 1);
    assert_eq!(folder.read("new/folder/a.wav"), folder.render("a.wav").0);
    assert_eq!(
        folder.read("new/folder/b.take.wav"),
        folder.render("b.take.caf").0
    );
    folder
        .fail("render a.wav a.flac --out-dir out")
        .mentions("would both be written");
    folder
        .fail("render a.wav b.take.caf bad.wav")
        .mentions("--out-dir");
}

#[test]
fn doubtful_input_is_rendered_with_a_warning() {
    let folder = Folder::new();
    let mut scene = [noises(4, 30_000), vec![vec![0.0; 30_000]; 5]].concat();
    (scene[0][10], scene[2][20]) = (f32::NAN, f32::INFINITY);
    folder.write("in.wav", &scene);
    let (ears, said) = folder.render("in.wav");
    said.mentions("2 samples were NaN")
        .mentions("add --order 1");
    assert!(ears.concat().iter().all(|sample| sample.is_finite()));
}

#[test]
fn every_mistake_has_status_1_and_writes_nothing() {
    let folder = Folder::new();
    folder.write("in.wav", &noises(4, 10));
    for (line, expected) in [
        ("", "Usage"),
        ("render in.wav", "name the output"),
        ("render in.wav out.wav --loud", "--loud"),
        ("render in.wav out.wav --order 8", "0 to 7"),
        ("render in.wav out.wav --yaw nan", "give a number"),
        ("render in.wav out.wav --taps 3", "taps"),
        ("render in.wav out.wav --covariance", "--method magls"),
        ("render in.wav out.wav --weighting max-re", "--method ls"),
        ("render in.wav out.wav --sofa none.sofa", "none.sofa"),
        ("render in.wav out.wav --eq none.txt", "none.txt"),
        ("render in.wav out.wav --motion none.csv", "none.csv"),
        ("render none.wav out.wav", "none.wav"),
        ("render in.wav out.mp3", "only WAV and CAF"),
        ("render in.wav none/out.wav", "there is no folder"),
    ] {
        folder.fail(line).mentions(expected);
        assert_eq!(folder.names(), ["in.wav"]);
    }
}

#[test]
fn the_demo_goes_left_then_right_then_stays_in_the_middle() {
    let folder = Folder::new();
    let said = folder.run("demo --method magls");
    assert!(
        said.omits("warning")
            .stdout
            .contains("front, left, behind, right")
    );
    let ears = folder.read("demo.wav");
    let left_over_right_db = |from_s: f64, to_s: f64| {
        let [from, to] = [from_s, to_s].map(|time_s| (time_s * f64::from(RATE_HZ)) as usize);
        10.0 * (energy(&ears[0][from..to]) / energy(&ears[1][from..to])).log10()
    };
    assert!(left_over_right_db(1.5, 2.5) > 5.0);
    assert!(left_over_right_db(5.5, 6.5) < -5.0);
    assert!(left_over_right_db(8.1, 12.0).abs() < 0.5);
}

#[test]
fn help_has_examples_and_completions_know_the_options() {
    let folder = Folder::new();
    for command in [
        "",
        "render",
        "filters",
        "convert",
        "info",
        "demo",
        "completions",
    ] {
        let help = folder.run(&format!("{command} --help")).stdout;
        assert!(help.contains("Examples:\n  auricle "), "{help}");
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(
            folder
                .run(&format!("completions {shell}"))
                .stdout
                .contains("out-dir")
        );
    }
}
