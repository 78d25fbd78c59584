//! `cargo xtask bundle`: the plugin in the folders and under the names that hosts look for.

use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, bail};

use crate::{build, install, workspace};

const PACKAGE: &str = "auricle-plugin";

/// Where the two bundles are.
pub struct Bundles {
    pub vst3: PathBuf,
    pub clap: PathBuf,
}

pub fn run(arguments: &[String]) -> Result<()> {
    for_one_processor(&cargo_options(arguments)).map(drop)
}

pub fn run_universal(arguments: &[String]) -> Result<()> {
    universal(&cargo_options(arguments)).map(drop)
}

/// Builds the bundles for this machine, as they are shipped.
pub fn release() -> Result<Bundles> {
    for_one_processor(&["--release"])
}

/// The same for both kinds of Mac.
pub fn universal(options: &[&str]) -> Result<Bundles> {
    let files = build::universal(PACKAGE, options)?;
    lay_out(
        build::shared_library(&files)?,
        "macos",
        "universal",
        &folder()?,
    )
}

fn for_one_processor(options: &[&str]) -> Result<Bundles> {
    let files = build::files(PACKAGE, options)?;
    let (system, processor) = machine(options);
    lay_out(
        build::shared_library(&files)?,
        system,
        processor,
        &folder()?,
    )
}

fn folder() -> Result<PathBuf> {
    Ok(workspace::target()?.join("bundled"))
}

/// There is one plugin, so its package may be named first or not at all.
fn cargo_options(arguments: &[String]) -> Vec<&str> {
    let words = arguments.iter().map(String::as_str);
    (words.skip_while(|word| ["-p", PACKAGE].contains(word))).collect()
}

/// The system and the processor that cargo builds for with these options.
fn machine<'a>(options: &[&'a str]) -> (&'static str, &'a str) {
    let words = options.iter().flat_map(|option| option.split('='));
    let Some(target) = words.skip_while(|&word| word != "--target").nth(1) else {
        return (OS, ARCH);
    };
    let system = match target {
        _ if target.contains("windows") => "windows",
        _ if target.contains("apple") => "macos",
        _ => "linux",
    };
    (system, target.split('-').next().unwrap_or(target))
}

/// Where a VST3 bundle keeps its library, below `Contents`, by the SDK's "Plug-in Format Structure".
fn vst3_library(system: &str, processor: &str) -> Result<String> {
    Ok(match (system, processor) {
        ("macos", _) => "MacOS/Auricle".into(),
        ("windows", "aarch64") => "arm64-win/Auricle.vst3".into(),
        ("windows", "x86" | "i686") => "x86-win/Auricle.vst3".into(),
        ("windows", "x86_64" | "arm64ec") => format!("{processor}-win/Auricle.vst3"),
        ("linux", "x86" | "i686") => "i386-linux/Auricle.so".into(),
        ("linux", "riscv64gc") => "riscv64-linux/Auricle.so".into(),
        ("linux", _) => format!("{processor}-linux/Auricle.so"),
        _ => bail!("VST3 has no folder for {system} on {processor}"),
    })
}

/// Makes both bundles in `folder`, in place of any that are there.
pub fn lay_out(library: &Path, system: &str, processor: &str, folder: &Path) -> Result<Bundles> {
    let (vst3, clap) = (folder.join("Auricle.vst3"), folder.join("Auricle.clap"));
    let inner = Path::new("Contents").join(vst3_library(system, processor)?);
    let clap_library = match system {
        "macos" => clap.join(&inner),
        _ => clap.clone(),
    };
    for (bundle, copy) in [(&vst3, vst3.join(&inner)), (&clap, clap_library)] {
        install::remove(bundle)?;
        fs::create_dir_all(copy.parent().unwrap_or(folder))?;
        fs::copy(library, copy)?;
        if system == "macos" {
            describe_to_macos(bundle)?;
            sign(bundle)?;
        }
        println!("Wrote {}", bundle.display());
    }
    Ok(Bundles { vst3, clap })
}

/// The two formats get an identifier each, since a host may load both and find a bundle by it.
fn describe_to_macos(bundle: &Path) -> Result<()> {
    let format = bundle.extension().unwrap_or_default().to_string_lossy();
    let list = include_str!("../Info.plist")
        .replace("@FORMAT@", &format)
        .replace("@VERSION@", env!("CARGO_PKG_VERSION"))
        .replace("@OLDEST_MACOS@", build::OLDEST_MACOS);
    fs::write(bundle.join("Contents/Info.plist"), list)?;
    Ok(fs::write(bundle.join("Contents/PkgInfo"), "BNDL????")?)
}

/// Apple silicon loads only what is signed. This signature names nobody.
fn sign(bundle: &Path) -> Result<()> {
    if !cfg!(target_os = "macos") {
        eprintln!("warning: sign {} on a Mac", bundle.display());
        return Ok(());
    }
    workspace::run(
        Command::new("codesign")
            .args(["--force", "--sign", "-"])
            .arg(bundle),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bundled(scratch: &Path, options: &[&str]) -> Result<Bundles> {
        let (system, processor) = machine(options);
        // A real program, so that a Mac can sign it.
        lay_out(&std::env::current_exe()?, system, processor, scratch)
    }

    #[test]
    fn windows_on_arm_has_the_sdks_folders_and_nothing_of_the_last_bundle() -> Result<()> {
        let scratch = tempfile::tempdir()?;
        for (options, folder) in [
            (&["--target", "aarch64-pc-windows-msvc"][..], "arm64-win"),
            (&["--target=arm64ec-pc-windows-msvc"], "arm64ec-win"),
        ] {
            let bundles = bundled(scratch.path(), options)?;
            let contents = bundles.vst3.join("Contents");
            assert!(contents.join(folder).join("Auricle.vst3").is_file());
            assert_eq!(fs::read_dir(contents)?.count(), 1);
            assert!(bundles.clap.is_file());
        }
        Ok(())
    }

    #[test]
    fn macos_bundles_have_our_identifiers_and_version() -> Result<()> {
        let scratch = tempfile::tempdir()?;
        let bundles = bundled(scratch.path(), &["--target=aarch64-apple-darwin"])?;
        for (bundle, format) in [(bundles.vst3, "vst3"), (bundles.clap, "clap")] {
            assert!(bundle.join("Contents/MacOS/Auricle").is_file());
            let list = fs::read_to_string(bundle.join("Contents/Info.plist"))?;
            assert!(list.contains(&format!(">org.auricle.auricle.{format}<")));
            assert!(list.contains(concat!(">", env!("CARGO_PKG_VERSION"), "<")));
            assert!(!list.contains('@'));
        }
        Ok(())
    }
}
