//! `cargo run --release --example live [HEAD.sofa]` builds and runs `play.rs`, which is the example.
//!
//! Cargo will not turn on a feature for an example, and `cargo test` builds all that need none.

use std::process::{Command, ExitCode};

fn main() -> std::io::Result<ExitCode> {
    let status = Command::new(env!("CARGO"))
        .args(["run", "--bin=auricle-live", "--features=sound-card"])
        .args(["--manifest-path", env!("CARGO_MANIFEST_PATH")])
        .args((!cfg!(debug_assertions)).then_some("--release"))
        .arg("--")
        .args(std::env::args_os().skip(1))
        .status()?;
    Ok(ExitCode::from(u8::from(!status.success())))
}
