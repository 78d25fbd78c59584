//! `cargo xtask cross-check`: type-checks the workspace for Windows and macOS, and the library for the web.

use anyhow::{Result, ensure};

use crate::cross::Cross;
use crate::workspace;

const EVERYTHING: &str =
    "check --locked --workspace --all-targets --features standalone,sound-card";
const BARE_LIBRARY: &str = "check --locked --package auricle --no-default-features";

const CHECKS: [(&str, &str); 3] = [
    ("x86_64-pc-windows-msvc", EVERYTHING),
    ("aarch64-apple-darwin", EVERYTHING),
    ("wasm32-unknown-unknown", BARE_LIBRARY),
];

/// With arguments, only the targets whose names hold one of them.
pub fn run(wanted: &[String]) -> Result<()> {
    let mut checks = CHECKS.to_vec();
    if !wanted.is_empty() {
        checks.retain(|(target, _)| wanted.iter().any(|part| target.contains(part)));
    }
    ensure!(!checks.is_empty(), "name windows, apple or wasm");
    for (target, check) in checks {
        workspace::run(&mut Cross::to(target)?.cargo(check))?;
    }
    Ok(())
}
