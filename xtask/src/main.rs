//! Auricle's build, test and benchmark tasks: `cargo xtask TASK`.

mod bench;
mod bench_render;
mod build;
mod bundle;
mod c_library;
mod cross;
mod cross_check;
mod debian;
mod dist;
mod hosts;
mod install;
mod neon;
mod notices;
mod semver;
mod windows;
mod workspace;

use anyhow::{Result, bail};

/// A task's name, what it does, and its code, which takes the remaining arguments.
type Task = (&'static str, &'static str, fn(&[String]) -> Result<()>);

#[rustfmt::skip]
const TASKS: &[Task] = &[
    ("bundle", "auricle-plugin --release: write the VST3 and the CLAP to target/bundled", bundle::run),
    ("bundle-universal", "the same on macOS, for both Intel and Apple silicon", bundle::run_universal),
    ("install", "bundle, then copy the plugin to your plugin folders", install::run),
    ("hosts", "test the plugin in real hosts; further arguments go to pytest", hosts::run),
    ("c-library", "[BUILT]: write the C library, its header and a pkg-config file to target/c", c_library::run),
    ("dist", "pack the bundles, the command, the C library and all notices into target/dist", dist::run),
    ("semver", "check the library's public API against the release's", semver::run),
    ("cross-check", "[windows|apple|wasm]...: type-check for other systems", cross_check::run),
    ("windows", "[rust|python]: build for Windows, and test that under Wine", windows::run),
    ("neon", "test the ARM kernels under qemu", neon::run),
    ("bench", "[HEAD.sofa] [memory|reaction|speed|spikes|scene|design]...: time the plugin beside its peers", bench::run),
    ("bench-render", "time auricle render against ffmpeg's afir, and measure its memory", bench_render::run),
];

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let name = arguments.first().map_or("help", String::as_str);
    if matches!(name, "help" | "-h" | "--help") {
        println!("{}", usage());
        return Ok(());
    }
    let Some((_, _, run)) = TASKS.iter().find(|task| task.0 == name) else {
        bail!("there is no task called {name}\n\n{}", usage());
    };
    std::env::set_current_dir(workspace::root())?;
    run(&arguments[1..])
}

fn usage() -> String {
    let lines = TASKS
        .iter()
        .map(|(name, purpose, _)| format!("\n  {name:18}{purpose}"));
    format!("Usage: cargo xtask TASK\n{}", lines.collect::<String>())
}
