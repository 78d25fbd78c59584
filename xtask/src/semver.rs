//! `cargo xtask semver`: fails if a program written against the released library would not build.

use anyhow::{Context, Result};

use crate::workspace::{self, cargo};

/// The commit of the last release.
const RELEASE: &str = "28ee8b3";

pub fn run(_: &[String]) -> Result<()> {
    workspace::run(cargo().args(["semver-checks", "--version"]))
        .context("install it with `cargo install --locked cargo-semver-checks`")?;
    // Below version 1 the tool would let a change of the minor number excuse any break.
    let check = "semver-checks --package auricle --release-type minor --baseline-rev";
    workspace::run(cargo().args(check.split(' ')).arg(RELEASE))
}
