//! Where things are, and running other programs. Tasks start in [`root`].

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// The checkout.
pub fn root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}

/// Cargo's target folder, wherever it was configured to be: this program is `PROFILE/xtask` in it.
pub fn target() -> Result<PathBuf> {
    let program = env::current_exe()?;
    let target = program.ancestors().nth(2).context("no target folder")?;
    Ok(target.to_owned())
}

/// The cargo that started this task.
pub fn cargo() -> Command {
    Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
}

/// Runs a command, and fails if it does.
pub fn run(command: &mut Command) -> Result<()> {
    let status = command
        .status()
        .with_context(|| format!("cannot start {}", command.get_program().display()))?;
    ensure!(status.success(), "{command:?} failed with {status}");
    Ok(())
}

/// The path in an environment variable, if it is set.
pub fn given(variable: &str) -> Option<PathBuf> {
    std::path::absolute(env::var_os(variable)?).ok()
}

/// Builds the command as it is shipped.
pub fn release_command() -> Result<PathBuf> {
    run(cargo().args(["build", "--release", "--package", "auricle-cli"]))?;
    let name = format!("auricle{}", env::consts::EXE_SUFFIX);
    Ok(target()?.join("release").join(name))
}

/// `AURICLE_BIN`, or else a fresh release build.
pub fn command_under_test() -> Result<PathBuf> {
    given("AURICLE_BIN").map_or_else(release_command, Ok)
}
