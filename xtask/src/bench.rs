//! `cargo xtask bench [HEAD.sofa] [PART...]`: builds the `bench` crate and its subjects, and runs it.

use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{bundle, workspace};

/// Any head that is not symmetric costs the same to play. Memory and design need a real one.
const TOY_HEAD: &str = "plugin/tests/fixtures/toy-head.sofa";

pub fn run(arguments: &[String]) -> Result<()> {
    ensure!(
        cfg!(target_os = "linux"),
        "the benchmarks run on Linux only"
    );
    let (sofa, parts) = match arguments {
        [sofa, parts @ ..] if sofa.ends_with(".sofa") => (sofa.as_str(), parts),
        parts => (TOY_HEAD, parts),
    };
    let peers = workspace::target()?.join("peers");
    let mut compile = Command::new("c++");
    compile.args([
        "-O2",
        "bench/peers.cpp",
        "-lzita-convolver",
        "-lfftw3f",
        "-ldl",
        "-o",
    ]);
    workspace::run(compile.arg(&peers))
        .context("install g++, libzita-convolver-dev and libfftw3-dev")?;
    let clap = bundle::release()?.clap;
    let mut bench = workspace::cargo();
    bench.args(["run", "--release", "--package", "bench", "--"]);
    workspace::run(bench.args([clap, peers]).arg(sofa).args(parts))
}
