//! Cargo for other systems: with rustup's standard libraries, or else building them from Debian's source.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::workspace;

/// A compiler with the source of its standard library.
const DEBIAN_COMPILER: [&str; 5] = [
    "rustc-web",
    "libstd-rust-web-dev",
    "libstd-rust-web-1.96",
    "rust-web-src",
    "libllvm22",
];

pub struct Cross {
    target: &'static str,
    /// Where Debian's compiler is, if rustup could not help.
    debian: Option<PathBuf>,
}

impl Cross {
    pub fn to(target: &'static str) -> Result<Self> {
        let root = workspace::target()?.join("debian-rust");
        let unpacked = root.join("unpacked");
        if !unpacked.exists() {
            if workspace::run(Command::new("rustup").args(["target", "add", target])).is_ok() {
                return Ok(Self {
                    target,
                    debian: None,
                });
            }
            eprintln!("rustup cannot add {target}; building its library with Debian's compiler");
            unpack(&root).context("add the target with rustup, or run this on Debian 12")?;
            fs::write(unpacked, "")?;
        }
        if target.ends_with("windows-gnu") {
            compile_start_files(&root, target)?;
        }
        Ok(Self {
            target,
            debian: Some(root),
        })
    }

    /// `words` are a subcommand and its options.
    pub fn cargo(&self, words: &str) -> Command {
        let mut cargo = workspace::cargo();
        cargo.args(words.split_whitespace());
        cargo.args(["--target", self.target]);
        if let Some(root) = &self.debian {
            let panic = if self.target.starts_with("wasm") {
                "abort"
            } else {
                "unwind"
            };
            with_libraries(&mut cargo, root)
                .arg(format!("-Zbuild-std=std,panic_{panic}"))
                .env("RUSTC", root.join("usr/bin/rustc"))
                .env("CARGO_TARGET_DIR", root.join("target"));
        }
        cargo
    }

    /// The variable for one of cargo's settings for the target, such as `RUNNER`.
    pub fn setting(&self, name: &str) -> String {
        let target = self.target.to_uppercase().replace('-', "_");
        format!("CARGO_TARGET_{target}_{name}")
    }

    /// Where builds in the dev profile go.
    pub fn products(&self) -> Result<PathBuf> {
        let folder = match &self.debian {
            Some(root) => root.join("target"),
            None => workspace::target()?,
        };
        Ok(folder.join(self.target).join("debug"))
    }
}

fn with_libraries<'a>(command: &'a mut Command, root: &Path) -> &'a mut Command {
    command
        .env("RUSTC_BOOTSTRAP", "1")
        .env("LD_LIBRARY_PATH", root.join("usr/lib/x86_64-linux-gnu"))
}

/// This installs nothing.
fn unpack(root: &Path) -> Result<()> {
    fs::create_dir_all(root)?;
    let mut download = Command::new("apt-get");
    workspace::run(
        download
            .arg("download")
            .args(DEBIAN_COMPILER)
            .current_dir(root),
    )?;
    for entry in fs::read_dir(root)? {
        let path = entry?.path();
        if path.extension() == Some("deb".as_ref()) {
            workspace::run(Command::new("dpkg").arg("-x").args([&path, root]))?;
        }
    }
    Ok(())
}

/// MinGW's linker wants these, and `-Zbuild-std` does not make them.
fn compile_start_files(root: &Path, target: &str) -> Result<()> {
    let rustlib = root.join("usr/lib/rustlib");
    let folder = rustlib.join(target).join("lib");
    fs::create_dir_all(&folder)?;
    for name in ["rsbegin", "rsend"] {
        workspace::run(
            with_libraries(&mut Command::new(root.join("usr/bin/rustc")), root)
                .args(["--emit=obj", "--target", target, "-o"])
                .arg(folder.join(format!("{name}.o")))
                .arg(rustlib.join(format!("src/rust/library/rtstartup/{name}.rs"))),
        )?;
    }
    Ok(())
}
