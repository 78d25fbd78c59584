//! The credits and licence texts of everything in the plugin, the command and the C library that is not ours.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use cargo_metadata::{MetadataCommand, Package};

use crate::workspace;

const EMBEDDED: [(&str, &str); 2] = [
    ("The built-in head", "assets/README.md"),
    ("The Inter typeface", "plugin/fonts/OFL.txt"),
];

pub fn text() -> Result<String> {
    let rule = "=".repeat(78);
    let mut text = "Auricle holds the work of others, under these terms.\n".to_owned();
    for (name, path) in EMBEDDED {
        text += &format!("\n{rule}\n{name}\n{rule}\n{}", fs::read_to_string(path)?);
    }
    text += &format!(
        "\n{rule}\nRust crates\n{rule}\nThe source of each is at https://crates.io/crates/NAME. \
         Where a crate brings no licence text,\nthe standard text of the licence named here applies.\n\n"
    );
    let mut users_of_licence: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for package in shipped_packages()? {
        let name = format!("{} {}", package.name, package.version);
        let licence = package
            .license
            .as_ref()
            .with_context(|| format!("{name} names no licence"))?;
        let credit = [vec![format!("{name} ({licence})")], package.authors].concat();
        text += &format!("{}\n", credit.join(", "));
        let folder = package
            .manifest_path
            .parent()
            .context("a crate with no folder")?;
        for file in licence_files(folder.as_std_path())? {
            let terms = String::from_utf8_lossy(&fs::read(file)?).trim().to_owned();
            users_of_licence
                .entry(terms)
                .or_default()
                .push(name.clone());
        }
    }
    for (terms, users) in users_of_licence {
        text += &format!("\n{rule}\n{}\n{rule}\n{terms}\n", users.join("\n"));
    }
    Ok(text)
}

/// The crates that are linked in on this system.
fn shipped_packages() -> Result<Vec<Package>> {
    let tree = "tree -p auricle-plugin -p auricle-cli -p auricle-capi --edges normal,no-proc-macro --prefix none";
    let output = workspace::cargo().args(tree.split(' ')).output()?;
    ensure!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let tree = String::from_utf8(output.stdout)?;
    let shipped: BTreeSet<Vec<&str>> = tree
        .lines()
        .map(|line| line.split(' ').take(2).collect())
        .collect();
    let mut packages = MetadataCommand::new().exec()?.packages;
    packages.retain(|package| {
        let version = format!("v{}", package.version);
        package.source.is_some() && shipped.contains(&vec![package.name.as_str(), &version])
    });
    Ok(packages)
}

/// Those at the top of a crate, and those that come with its fonts.
fn licence_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in
        fs::read_dir(folder)?.chain(fs::read_dir(folder.join("fonts")).into_iter().flatten())
    {
        let path = entry?.path();
        let name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        let is_font_notice = path.parent() != Some(folder) && name.ends_with(".txt");
        let starts = ["licen", "copying", "copyright", "notice", "unlicense"];
        if path.is_file() && (is_font_notice || starts.iter().any(|start| name.starts_with(start)))
        {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}
