//! `cargo xtask cross-check`: type-checks the library, the plugin and the command for Windows and macOS.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::workspace::{self, cargo};

/// The second has the NEON kernel.
const TARGETS: [&str; 2] = ["x86_64-pc-windows-msvc", "aarch64-apple-darwin"];
const PACKAGES: &str = "-p auricle -p auricle-cli -p auricle-plugin --features standalone";

/// A compiler with the source of its standard library.
const DEBIAN_COMPILER: [&str; 5] = [
    "rustc-web",
    "libstd-rust-web-dev",
    "libstd-rust-web-1.96",
    "rust-web-src",
    "libllvm22",
];

pub fn run(_: &[String]) -> Result<()> {
    let mut check = cargo();
    check.args(["check", "--locked"]).args(PACKAGES.split(' '));
    check.args(TARGETS.map(|target| format!("--target={target}")));
    if workspace::run(Command::new("rustup").args(["target", "add"]).args(TARGETS)).is_err() {
        eprintln!(
            "rustup cannot add the targets; building their standard libraries with Debian's compiler"
        );
        let root =
            debian_compiler().context("add the targets with rustup, or run this on Debian 12")?;
        check
            .arg("-Zbuild-std=std,panic_abort")
            .env("RUSTC_BOOTSTRAP", "1")
            .env("RUSTC", root.join("usr/bin/rustc"))
            .env("LD_LIBRARY_PATH", root.join("usr/lib/x86_64-linux-gnu"))
            .env("CARGO_TARGET_DIR", root.join("target"));
    }
    workspace::run(&mut check)
}

/// Unpacks it into the target folder, and installs nothing.
fn debian_compiler() -> Result<PathBuf> {
    let root = workspace::target()?.join("debian-rust");
    let unpacked = root.join("unpacked");
    if !unpacked.exists() {
        fs::create_dir_all(&root)?;
        workspace::run(
            Command::new("apt-get")
                .arg("download")
                .args(DEBIAN_COMPILER)
                .current_dir(&root),
        )?;
        for entry in fs::read_dir(&root)? {
            let path = entry?.path();
            if path.extension() == Some(Path::new("deb").as_os_str()) {
                workspace::run(Command::new("dpkg").arg("-x").args([&path, &root]))?;
            }
        }
        fs::write(unpacked, "")?;
    }
    Ok(root)
}
