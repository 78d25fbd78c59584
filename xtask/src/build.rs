//! Building one package, and finding the programs and libraries that came of it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use cargo_metadata::Message;

use crate::workspace;

/// The first that runs on Apple silicon.
pub const OLDEST_MACOS: &str = "11.0";
const MACS: [&str; 2] = ["x86_64-apple-darwin", "aarch64-apple-darwin"];

/// Runs `cargo build`, and gives the files that it made for `package` itself.
pub fn files(package: &str, options: &[&str]) -> Result<Vec<PathBuf>> {
    let mut cargo = workspace::cargo();
    cargo.args(["build", "--message-format=json-render-diagnostics"]);
    cargo.args(["--package", package]).args(options);
    if cfg!(target_os = "macos") {
        cargo.env("MACOSX_DEPLOYMENT_TARGET", OLDEST_MACOS);
    }
    let output = cargo.stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "{package} could not be built");
    let mut files = Vec::new();
    for message in Message::parse_stream(&output.stdout[..]) {
        if let Message::CompilerArtifact(artifact) = message?
            && artifact.package_id.repr.contains(&format!("#{package}@"))
            && !artifact.target.is_custom_build()
        {
            files.extend(artifact.filenames.into_iter().map(PathBuf::from));
        }
    }
    files.retain(|file| {
        file.extension()
            .is_none_or(|kind| kind != "rlib" && kind != "rmeta")
    });
    Ok(files)
}

/// As [`files`], with each holding the code for both Intel and Apple silicon.
pub fn universal(package: &str, options: &[&str]) -> Result<Vec<PathBuf>> {
    ensure!(cfg!(target_os = "macos"), "a universal build needs macOS");
    let [intel, arm] = MACS.map(|target| {
        files(package, &[options, &["--target", target]].concat())
            .with_context(|| format!("if the target is missing: rustup target add {target}"))
    });
    let folder = universal_folder()?;
    fs::create_dir_all(&folder)?;
    let halves = intel?
        .into_iter()
        .zip(arm?)
        .filter(|(file, _)| file.is_file());
    let join = |(intel, arm): (PathBuf, PathBuf)| {
        let joined = folder.join(intel.file_name().unwrap_or_default());
        let mut lipo = Command::new("lipo");
        workspace::run(
            lipo.arg("-create")
                .args([intel, arm])
                .arg("-output")
                .arg(&joined),
        )?;
        Ok(joined)
    };
    halves.map(join).collect()
}

/// Where [`universal`] puts its files.
pub fn universal_folder() -> Result<PathBuf> {
    Ok(workspace::target()?.join("universal"))
}

pub fn shared_library(files: &[PathBuf]) -> Result<&Path> {
    let kinds = ["so", "dylib", "dll"].map(|kind| Some(kind.as_ref()));
    let library = files.iter().find(|file| kinds.contains(&file.extension()));
    Ok(library.context("cargo made no shared library")?)
}
