//! `cargo xtask bundle`: the plugin in the folders and under the names that hosts look for.

use std::path::PathBuf;

use anyhow::Result;

use crate::workspace;

/// Where the two bundles are.
pub struct Bundles {
    pub vst3: PathBuf,
    pub clap: PathBuf,
}

pub fn run(arguments: &[String]) -> Result<()> {
    bundler("bundle", arguments)
}

pub fn run_universal(arguments: &[String]) -> Result<()> {
    bundler("bundle-universal", arguments)
}

/// Builds the bundles as they are shipped.
pub fn release() -> Result<Bundles> {
    run(&["auricle-plugin".into(), "--release".into()])?;
    let folder = workspace::target()?.join("bundled");
    Ok(Bundles {
        vst3: folder.join("Auricle.vst3"),
        clap: folder.join("Auricle.clap"),
    })
}

fn bundler(task: &str, arguments: &[String]) -> Result<()> {
    nice_plug_xtask::main_with_args("cargo xtask", [&[task.to_owned()], arguments].concat())
}
