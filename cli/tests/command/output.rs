//! Sample formats, the peak, and files that appear whole or not at all.

use std::process::Stdio;

use crate::support::*;

const COPY: &str = "convert --from n3d --to n3d in.wav";

#[test]
fn twenty_four_bits_round_and_clip() {
    let folder = Folder::new();
    let step = 2f32.powi(-23);
    folder.write(
        "in.wav",
        &[vec![0.4 * step, 0.6 * step, -0.6 * step, 3.0, -3.0]],
    );
    folder
        .run(&format!("{COPY} out.wav --format s24"))
        .mentions("is clipped");
    assert_eq!(
        folder.read("out.wav"),
        [[0.0, step, -step, 1.0 - step, -1.0]]
    );
    assert!(
        folder.read_bytes("out.wav").len().is_multiple_of(2),
        "chunks are padded"
    );
}

#[test]
fn dither_keeps_what_is_below_one_step_and_its_noise_does_not_follow_the_signal() {
    let folder = Folder::new();
    let (levels_steps, frames) = ([0.0, 0.25, -0.5, 100.7], 40_000);
    folder.write(
        "in.wav",
        &panned(&vec![1.0 / 32_768.0; frames], &levels_steps),
    );
    folder.run(&format!("{COPY} out.wav --format s16"));
    for (plane, level) in folder.read("out.wav").iter().zip(levels_steps) {
        let errors: Vec<f32> = plane
            .iter()
            .map(|sample| sample * 32_768.0 - level as f32)
            .collect();
        assert!((errors.iter().sum::<f32>() / frames as f32).abs() < 0.01);
        // 1/12 from rounding and 1/6 from triangular dither.
        assert!((energy(&errors) / frames as f64 - 0.25).abs() < 0.01);
    }
}

#[test]
fn the_advised_gain_just_avoids_clipping() {
    let folder = Folder::new();
    folder.write("in.wav", &panned(&[0.1, -2.0], &[0.2, 1.0, 0.0, 0.0]));
    for format in ["f32", "s24", "s16"] {
        let line = format!("{COPY} out.wav --format {format} --gain");
        folder
            .run(&format!("{line} 3"))
            .mentions("peak +9.0 dBFS")
            .mentions("--gain -6.1");
        folder
            .run(&format!("{line} -6.1"))
            .mentions("peak -0.1 dBFS")
            .omits("warning");
        assert!((folder.read("out.wav")[1][1] + 0.991).abs() < 0.001);
    }
}

#[test]
fn an_output_is_replaced_only_by_a_whole_one() {
    let folder = Folder::new();
    // Sound in the padding channel stops the work near its end, after the input check has had enough.
    let mut planes = noises(9, 31 * 8000);
    planes.push(vec![0.0; 31 * 8000]);
    planes[9][31 * 8000 - 1] = 0.5;
    let mut bytes = hound_wav(&planes, 16, hound::SampleFormat::Int);
    bytes[24..28].copy_from_slice(&8000u32.to_le_bytes());
    folder.write_bytes("in.wav", bytes);
    folder.write_bytes("out.wav", "what was there");
    folder
        .fail(&format!("{COPY} out.wav"))
        .mentions("taken as silent padding")
        .mentions("not silent");
    assert_eq!(folder.read_bytes("out.wav"), b"what was there");
    folder.run(&format!("{COPY} out.wav --order 0"));
    assert!(folder.read("out.wav") == planes[..1]);
    assert_eq!(folder.names(), ["in.wav", "out.wav"]);
}

#[test]
fn an_output_that_is_an_input_is_refused_under_any_name() {
    let folder = Folder::new();
    folder.write("in.wav", &noises(4, 10));
    folder.write("eq.wav", &noises(1, 10));
    std::fs::hard_link(folder.path("in.wav"), folder.path("link.wav")).unwrap();
    for line in [
        "render in.wav ./in.wav",
        "render in.wav link.wav",
        "render in.wav --out-dir .",
        "render in.wav eq.wav --eq eq.wav",
        "filters eq.wav --eq eq.wav",
        "convert in.wav in.wav --to sn3d",
    ] {
        folder.fail(line).mentions("is also the input");
    }
    assert_eq!(
        (folder.read("in.wav"), folder.read("eq.wav")),
        (noises(4, 10), noises(1, 10))
    );
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_and_permissions_are_the_usual_ones() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new();
    let mode = |name| folder.path(name).metadata().unwrap().permissions().mode();
    folder.write("in.wav", &noises(4, 10));
    folder.run(&format!("{COPY} new.wav"));
    assert_eq!(mode("new.wav"), mode("in.wav"));

    folder.write_bytes("old.wav", "old");
    std::fs::set_permissions(folder.path("old.wav"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("old.wav", folder.path("link.wav")).unwrap();
    folder.run(&format!("{COPY} link.wav"));
    assert!(folder.path("link.wav").is_symlink());
    assert_eq!(
        (folder.read("old.wav"), mode("old.wav") & 0o777),
        (noises(4, 10), 0o640)
    );
}

#[test]
fn closed_pipes_are_no_failure() {
    let folder = Folder::new();
    folder.write("in.wav", &noises(4, 10));
    for line in [
        "info in.wav",
        "completions bash",
        "--help",
        &format!("{COPY} out.wav"),
    ] {
        let closed = || Stdio::from(std::io::pipe().unwrap().1);
        let status = folder
            .command(line)
            .stdout(closed())
            .stderr(closed())
            .status()
            .unwrap();
        assert_eq!(status.code(), Some(0), "{line}");
    }
}
