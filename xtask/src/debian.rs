//! Debian's packages, for the tasks that need programs.

use std::fs;
use std::process::{Command, Stdio};

use anyhow::{Context, Result};

use crate::workspace;

/// Installs those that are missing of a file's packages, one a line.
pub fn install_list(file: &str) -> Result<()> {
    let list = fs::read_to_string(file)?;
    let name = |line| str::split(line, '#').next()?.split_whitespace().next();
    install(&Vec::from_iter(list.lines().filter_map(name)))
}

pub fn install(packages: &[&str]) -> Result<()> {
    let mut missing = packages.to_vec();
    missing.retain(|package| !is_installed(package));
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
