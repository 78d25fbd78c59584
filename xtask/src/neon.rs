//! `cargo xtask neon`: the tests of all that is written for ARM, under qemu.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::cross::Cross;
use crate::{debian, workspace};

const PACKAGES: [&str; 3] = [
    "gcc-aarch64-linux-gnu",
    "libc6-dev-arm64-cross",
    "qemu-user",
];
/// The whole suite takes hours under emulation.
const KERNEL_TESTS: &str = "every_kernel";

/// Arguments go to the library's tests, in place of the kernels' name.
pub fn run(arguments: &[String]) -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "this runs on Linux only");
    debian::install(&PACKAGES)?;
    let cross = Cross::to("aarch64-unknown-linux-gnu")?;
    let emulated = |words: &str| -> Command {
        let mut cargo = cross.cargo(words);
        cargo.env(cross.setting("LINKER"), "aarch64-linux-gnu-gcc");
        cargo.env(
            cross.setting("RUNNER"),
            "qemu-aarch64 -L /usr/aarch64-linux-gnu",
        );
        cargo
    };
    let mut kernels = emulated("test --locked --package auricle --lib");
    kernels.arg("--").args(arguments);
    workspace::run(kernels.args(arguments.is_empty().then_some(KERNEL_TESTS)))?;
    workspace::run(
        emulated("test --lib")
            .arg("--manifest-path")
            .arg(denormals_crate()?),
    )
}

/// The plugin's only ARM code, in a crate by itself, which spares building an editor for ARM.
fn denormals_crate() -> Result<PathBuf> {
    let folder = workspace::target()?.join("denormals");
    let source = workspace::root().join("plugin/src/audio/denormals.rs");
    fs::create_dir_all(folder.join("src"))?;
    fs::write(
        folder.join("src/lib.rs"),
        format!("#[path = {source:?}] mod denormals;"),
    )?;
    let manifest = folder.join("Cargo.toml");
    let text = r#"
        workspace = {}
        package = { name = "denormals", edition = "2024" }
        profile.dev = { debug = false, lto = "off" }
    "#;
    fs::write(&manifest, text)?;
    Ok(manifest)
}
