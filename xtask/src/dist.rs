//! `cargo xtask dist`: one archive of everything that a user needs, with the notices it must carry.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::bundle::{self, Bundles};
use crate::{build, c_library, install, notices, workspace};

const DOCUMENTS: [&str; 5] = [
    "README.md",
    "LICENSE-MIT",
    "LICENSE-APACHE",
    "assets/README.md",
    "docs",
];

struct Built {
    bundles: Bundles,
    command: PathBuf,
    /// The folder that holds them.
    c_libraries: PathBuf,
    processor: &'static str,
}

fn for_this_machine() -> Result<Built> {
    Ok(Built {
        bundles: bundle::release()?,
        command: workspace::release_command()?,
        c_libraries: c_library::release()?,
        processor: ARCH,
    })
}

fn for_both_macs() -> Result<Built> {
    for package in ["auricle-cli", "auricle-capi"] {
        build::universal(package, &["--release"])?;
    }
    let folder = build::universal_folder()?;
    Ok(Built {
        bundles: bundle::universal(&["--release"])?,
        command: folder.join("auricle"),
        c_libraries: folder,
        processor: "universal",
    })
}

pub fn run(_: &[String]) -> Result<()> {
    let Built {
        bundles,
        command,
        c_libraries,
        processor,
    } = match OS {
        "macos" => for_both_macs()?,
        _ => for_this_machine()?,
    };
    let name = format!("auricle-{}-{OS}-{processor}", env!("CARGO_PKG_VERSION"));
    let dist = workspace::target()?.join("dist");
    let folder = dist.join(&name);
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    fs::create_dir_all(folder.join("assets"))?;
    install::copy(&bundles.vst3, &folder.join("Auricle.vst3"))?;
    install::copy(&bundles.clap, &folder.join("Auricle.clap"))?;
    install::copy(&command, &folder.join(format!("auricle{EXE_SUFFIX}")))?;
    c_library::lay_out(&c_libraries, &folder.join("c"))?;
    for path in DOCUMENTS {
        install::copy(Path::new(path), &folder.join(path))?;
    }
    fs::write(folder.join("THIRD-PARTY-NOTICES.txt"), notices::text()?)?;

    // Each system's own tar picks the format from the extension.
    let archive = format!("{name}.{}", if cfg!(windows) { "zip" } else { "tar.gz" });
    workspace::run(
        Command::new("tar")
            .args(["-acf", &archive, &name])
            .current_dir(&dist),
    )?;
    println!("Wrote {}", dist.join(archive).display());
    Ok(())
}
