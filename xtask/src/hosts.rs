//! `cargo xtask hosts`: the checks in `tests/hosts`, after installing the hosts that they drive.
//!
//! `AURICLE_VST3`, `AURICLE_CLAP`, `AURICLE_BIN`, `AURICLE_STANDALONE`, `AURICLE_SCRIPTED_HOST` and
//! `AURICLE_PYTHON` name what to use in place of fresh release builds and a virtual environment in the target folder.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::workspace::{self, given};
use crate::{bundle, debian};

const DEBIAN_PACKAGES: &str = "tests/hosts/debian-packages.txt";
const PYTHON_PACKAGES: &str = "tests/hosts/requirements.txt";

pub fn run(pytest_arguments: &[String]) -> Result<()> {
    ensure!(
        cfg!(target_os = "linux"),
        "the host tests run on Linux only"
    );
    debian::install_list(DEBIAN_PACKAGES)?;
    let mut pytest = pytest("tests/hosts", pytest_arguments)?;
    let command = workspace::command_under_test()?;
    let (vst3, clap) = match (given("AURICLE_VST3"), given("AURICLE_CLAP")) {
        (Some(vst3), Some(clap)) => (vst3, clap),
        (vst3, clap) => {
            let built = bundle::release()?;
            (vst3.unwrap_or(built.vst3), clap.unwrap_or(built.clap))
        }
    };
    let standalone = given("AURICLE_STANDALONE").map_or_else(release_standalone, Ok)?;
    let scripted_host = given("AURICLE_SCRIPTED_HOST").map_or_else(scripted_host, Ok)?;
    workspace::run(
        pytest
            .env("AURICLE_SCRIPTED_HOST", scripted_host)
            .env("AURICLE_BIN", command)
            .env("AURICLE_STANDALONE", standalone)
            .env("AURICLE_VST3", vst3)
            .env("AURICLE_CLAP", clap),
    )
}

/// The command that runs the tests in `folder`, with the hosts' Python packages.
pub fn pytest(folder: &str, arguments: &[String]) -> Result<Command> {
    let mut python = Command::new(given("AURICLE_PYTHON").map_or_else(virtual_environment, Ok)?);
    python.args(["-m", "pytest", folder]).args(arguments);
    python.env("PYTHONDONTWRITEBYTECODE", "1");
    Ok(python)
}

fn scripted_host() -> Result<PathBuf> {
    workspace::run(workspace::cargo().args(["build", "--package", "test-host"]))?;
    Ok(workspace::target()?.join("debug/scripted-host"))
}

fn release_standalone() -> Result<PathBuf> {
    let build = "build --release -p auricle-plugin --features standalone --bin auricle-standalone";
    workspace::run(workspace::cargo().args(build.split(' ')))?;
    Ok(workspace::target()?.join("release/auricle-standalone"))
}

fn virtual_environment() -> Result<PathBuf> {
    let folder = workspace::target()?.join("hosts-venv");
    let python = folder.join("bin/python");
    if !folder.join("bin/pip").exists() {
        workspace::run(Command::new("python3").args(["-m", "venv"]).arg(&folder))?;
    }
    let install = ["-m", "pip", "install", "--quiet", "-r", PYTHON_PACKAGES];
    workspace::run(Command::new(&python).args(install))?;
    Ok(python)
}
