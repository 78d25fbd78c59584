//! Paths that are not files.

#![cfg(unix)]

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::{Folder, noises};

fn folder_with_audio() -> Folder {
    let folder = Folder::new();
    folder.write("scene.wav", &noises(4, 500));
    folder.write("mono.wav", &noises(1, 500));
    folder
}

/// What the command says as it fails, which it must do without waiting.
fn refusal(folder: &Folder, line: &str) -> String {
    let mut child = (folder.command(line).stderr(Stdio::piped()).spawn()).unwrap();
    let deadline = Instant::now() + Duration::from_secs(60);
    while child.try_wait().unwrap().is_none() && Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(5));
    }
    child.kill().unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1), "auricle {line}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn no_reader_or_writer_waits_on_a_pipe_a_device_or_a_folder() {
    let folder = folder_with_audio();
    std::fs::create_dir(folder.path("folder")).unwrap();
    let pipes = ["pipe", "pipe.mat", "pipe.sofa"];
    let made = (Command::new("mkfifo").args(pipes.map(|it| folder.path(it)))).status();
    assert!(made.unwrap().success());
    for line in [
        "render @ out.wav",
        "render scene.wav out.wav --eq @",
        "render scene.wav out.wav --sofa @",
        "render scene.wav out.wav --motion @",
        "info @",
        "convert @ out.wav --to sn3d",
        "encode source @ out.wav",
        "encode source mono.wav out.wav --motion @",
        "encode array scene.wav out.wav --radius 0.1 --array @",
        "encode field @ out.wav",
        "encode field scene.wav out.wav --points @",
    ] {
        for path in pipes.into_iter().chain(["folder", "/dev/zero"]) {
            let said = refusal(&folder, &line.replace('@', path));
            assert!(said.contains(path), "{line}: {said}");
        }
    }
    assert!(refusal(&folder, "convert scene.wav pipe --to sn3d").contains("nothing reads"));
}

#[test]
fn an_eq_or_a_table_may_come_through_standard_input() {
    let folder = folder_with_audio();
    for (flag, text) in [
        ("--eq", "Preamp: -6 dB"),
        ("--motion", "time,yaw,pitch,roll\n0,40,0,0"),
    ] {
        folder.write_bytes("file", text);
        let (from_file, _) = folder.render(&format!("scene.wav {flag} file"));
        let line = format!("render scene.wav piped.wav --method ls {flag} /dev/stdin");
        let mut command = folder.command(&line);
        let mut child = (command.stdin(Stdio::piped()).stderr(Stdio::null()).spawn()).unwrap();
        (child.stdin.take().unwrap().write_all(text.as_bytes())).unwrap();
        assert!(child.wait().unwrap().success());
        assert_eq!(folder.read("piped.wav"), from_file);
    }
}
