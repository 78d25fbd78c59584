//! `cargo xtask install`: the release bundles, into the user's own plugin folders.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use anyhow::{Context, Result, ensure};

use crate::bundle;

pub fn run(arguments: &[String]) -> Result<()> {
    ensure!(arguments.is_empty(), "install takes no arguments");
    let (variable, vst3_folder, clap_folder) = plugin_folders(env::consts::OS);
    let base = env::var_os(variable)
        .map(PathBuf::from)
        .with_context(|| format!("set {variable}, under which your plugin folders are"))?;
    let bundles = bundle::release()?;
    for (bundle, folder) in [(bundles.vst3, vst3_folder), (bundles.clap, clap_folder)] {
        let folder = base.join(folder);
        let installed = install(&bundle, &folder).with_context(|| {
            let folder = folder.display();
            format!("cannot install into {folder}; close any host that is using Auricle")
        })?;
        println!("Installed {}", installed.display());
    }
    Ok(())
}

/// An environment variable, and below it the per-user folders that VST3 and CLAP specify.
fn plugin_folders(system: &str) -> (&'static str, &'static str, &'static str) {
    match system {
        "windows" => (
            "LOCALAPPDATA",
            r"Programs\Common\VST3",
            r"Programs\Common\CLAP",
        ),
        "macos" => (
            "HOME",
            "Library/Audio/Plug-Ins/VST3",
            "Library/Audio/Plug-Ins/CLAP",
        ),
        _ => ("HOME", ".vst3", ".clap"),
    }
}

/// Copies beside the old bundle and then swaps. Writing over a library would crash a running host.
fn install(bundle: &Path, folder: &Path) -> io::Result<PathBuf> {
    let installed = folder.join(bundle.file_name().unwrap_or_default());
    let partial = installed.with_added_extension("partial");
    fs::create_dir_all(folder)?;
    remove(&partial)?;
    copy(bundle, &partial)?;
    remove(&installed)?;
    fs::rename(&partial, &installed)?;
    Ok(installed)
}

/// Removes a file or a folder, if it is there.
pub fn remove(path: &Path) -> io::Result<()> {
    match fs::symlink_metadata(path) {
        Ok(found) if found.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        Err(error) => Err(error),
    }
}

/// Copies a file, or a folder with all that it holds.
pub fn copy(from: &Path, to: &Path) -> io::Result<()> {
    if !from.is_dir() {
        return fs::copy(from, to).map(drop);
    }
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        copy(&entry.path(), &to.join(entry.file_name()))?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn installing_replaces_the_old_bundle_and_leaves_other_plugins() -> io::Result<()> {
        let scratch = tempfile::tempdir()?;
        let bundle = scratch.path().join("Auricle.vst3");
        let folder = scratch.path().join("plugins");
        fs::create_dir_all(bundle.join("Contents"))?;
        fs::write(bundle.join("Contents/old.so"), "old")?;
        install(&bundle, &folder)?;
        fs::write(folder.join("Other.clap"), "other")?;
        fs::rename(
            bundle.join("Contents/old.so"),
            bundle.join("Contents/new.so"),
        )?;

        let installed = install(&bundle, &folder)?;

        assert!(installed.join("Contents/new.so").is_file());
        assert!(!installed.join("Contents/old.so").exists());
        assert_eq!(fs::read_dir(&folder)?.count(), 2);
        Ok(())
    }
}
