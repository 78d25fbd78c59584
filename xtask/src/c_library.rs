//! `cargo xtask c-library`: the C API in the folders that C programs look in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};

use crate::{install, workspace};

const LIBRARIES: &[&str] = if cfg!(target_env = "msvc") {
    &[
        "auricle_capi.dll",
        "auricle_capi.dll.lib",
        "auricle_capi.lib",
    ]
} else if cfg!(windows) {
    &[
        "auricle_capi.dll",
        "libauricle_capi.dll.a",
        "libauricle_capi.a",
    ]
} else if cfg!(target_os = "macos") {
    &["libauricle_capi.dylib", "libauricle_capi.a"]
} else {
    &["libauricle_capi.so", "libauricle_capi.a"]
};

pub fn run(arguments: &[String]) -> Result<()> {
    let built = match arguments {
        [] => release()?,
        [folder] => folder.into(),
        _ => bail!("c-library takes a folder of libraries that are built already, or nothing"),
    };
    let folder = workspace::target()?.join("c");
    lay_out(&built, &folder)?;
    println!("Wrote {}", folder.display());
    Ok(())
}

/// Builds the libraries as they are shipped, and returns their folder. With the command beside
/// them, the two share one build of all that they are made from.
pub fn release() -> Result<PathBuf> {
    let build = "build --release --lib --package auricle-capi --package auricle-cli";
    workspace::run(workspace::cargo().args(build.split(' ')))?;
    Ok(workspace::target()?.join("release"))
}

/// Fills `folder` with the libraries in `built`, and all that goes with them.
pub fn lay_out(built: &Path, folder: &Path) -> Result<()> {
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    fs::create_dir_all(folder.join("lib/pkgconfig"))?;
    for name in LIBRARIES {
        install::copy(&built.join(name), &folder.join("lib").join(name))
            .with_context(|| format!("cannot copy {name} from {}", built.display()))?;
    }
    for name in ["include", "examples"] {
        install::copy(&Path::new("capi").join(name), &folder.join(name))?;
    }
    let package = fs::read_to_string("capi/auricle.pc.in")?
        .replace("@VERSION@", env!("CARGO_PKG_VERSION"))
        .replace("@SYSTEM_LIBRARIES@", &system_libraries()?);
    Ok(fs::write(folder.join("lib/pkgconfig/auricle.pc"), package)?)
}

/// What Rust's standard library needs beside a static library. Auricle needs no more.
fn system_libraries() -> Result<String> {
    let scratch = tempfile::tempdir()?;
    let output = Command::new("rustc")
        .args([
            "-",
            "--crate-type=staticlib",
            "--print=native-static-libs",
            "--color=never",
            "--out-dir",
        ])
        .arg(scratch.path())
        .stdin(Stdio::null())
        .output()
        .context("cannot start rustc")?;
    let notes = String::from_utf8_lossy(&output.stderr);
    let list = notes
        .lines()
        .find_map(|line| line.split_once("native-static-libs: "));
    Ok(list
        .with_context(|| format!("rustc named no libraries: {notes}"))?
        .1
        .to_owned())
}
