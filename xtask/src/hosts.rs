//! `cargo xtask hosts`: the checks in `tests/hosts`, after installing the hosts that they drive.
//!
//! `AURICLE_VST3`, `AURICLE_CLAP`, `AURICLE_BIN`, `AURICLE_STANDALONE` and `AURICLE_PYTHON` name what
//! to use in place of fresh release builds and a virtual environment in the target folder.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::bundle;
use crate::workspace::{self, given};

const DEBIAN_PACKAGES: &str = "tests/hosts/debian-packages.txt";
const PYTHON_PACKAGES: &str = "tests/hosts/requirements.txt";

pub fn run(pytest_arguments: &[String]) -> Result<()> {
    ensure!(
        cfg!(target_os = "linux"),
        "the host tests run on Linux only"
    );
    install_debian_packages()?;
    let python = given("AURICLE_PYTHON").map_or_else(virtual_environment, Ok)?;
    let command = workspace::command_under_test()?;
    let (vst3, clap) = match (given("AURICLE_VST3"), given("AURICLE_CLAP")) {
        (Some(vst3), Some(clap)) => (vst3, clap),
        (vst3, clap) => {
            let built = bundle::release()?;
            (vst3.unwrap_or(built.vst3), clap.unwrap_or(built.clap))
        }
    };
    let standalone = given("AURICLE_STANDALONE").map_or_else(release_standalone, Ok)?;
    workspace::run(
        Command::new(python)
            .args(["-m", "pytest", "-p", "no:cacheprovider", "tests/hosts"])
            .args(pytest_arguments)
            .env("PYTHONDONTWRITEBYTECODE", "1")
            .env("AURICLE_BIN", command)
            .env("AURICLE_STANDALONE", standalone)
            .env("AURICLE_VST3", vst3)
            .env("AURICLE_CLAP", clap),
    )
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

fn install_debian_packages() -> Result<()> {
    let list = fs::read_to_string(DEBIAN_PACKAGES)?;
    let missing: Vec<&str> = list
        .lines()
        .filter_map(|line| line.split('#').next()?.split_whitespace().next())
        .filter(|package| !is_installed(package))
        .collect();
    if missing.is_empty() {
        return Ok(());
    }
    let install = ["install", "--yes", "--no-install-recommends"];
    workspace::run(apt_get().arg("update"))
        .and_then(|()| workspace::run(apt_get().args(install).args(&missing)))
        .with_context(|| format!("install these Debian packages: {}", missing.join(" ")))
}

fn is_installed(package: &str) -> bool {
    Command::new("dpkg-query")
        .args(["--show", "--showformat=${db:Status-Status}", package])
        .stderr(Stdio::null())
        .output()
        .is_ok_and(|output| output.stdout.starts_with(b"installed"))
}

fn apt_get() -> Command {
    let user = Command::new("id").arg("-u").output();
    let is_root = user.is_ok_and(|user| user.stdout == b"0\n");
    let mut command = Command::new(if is_root { "env" } else { "sudo" });
    command.args(["DEBIAN_FRONTEND=noninteractive", "apt-get"]);
    command
}
