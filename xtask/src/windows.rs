//! `cargo xtask windows`: builds for Windows with MinGW, and tests that under Wine.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, bail, ensure};

use crate::bundle::{self, Bundles};
use crate::cross::Cross;
use crate::{debian, hosts, workspace};

const WINE: &str = "/usr/lib/wine/wine64";
const WINE_SERVER: &str = "/usr/lib/wine/wineserver64";
const C_COMPILER: &str = "x86_64-w64-mingw32-gcc";

/// The same for every call, so that nothing is built twice. Only the library needs optimising.
const PACKAGES: &str = "--locked -p auricle -p auricle-cli -p auricle-plugin -p auricle-capi -p test-host \
    --config profile.dev.package.auricle-cli.opt-level=0 \
    --config profile.dev.package.auricle-plugin.opt-level=0";
/// Those that meet the system: through hosts, files and sockets.
const RUST_TESTS: &str = "--test built --test command --test tracking";

/// `rust` or `python` runs only those tests, and gives them any further arguments.
pub fn run(arguments: &[String]) -> Result<()> {
    ensure!(cfg!(target_os = "linux"), "this runs on Linux only");
    let (only, arguments) = match arguments {
        [] => (None, arguments),
        [only, rest @ ..] if only == "rust" || only == "python" => (Some(only.as_str()), rest),
        _ => bail!("name `rust` or `python` first, or nothing for both"),
    };
    debian::install_list("tests/windows/debian-packages.txt")?;
    let windows = Windows::build()?;
    windows.prepare_wine()?;
    if only != Some("python") {
        windows.run_rust_tests(arguments)?;
    }
    if only != Some("rust") {
        windows.run_python_tests(arguments)?;
    }
    Ok(())
}

struct Windows {
    cross: Cross,
    /// Holds the bundles, and Wine's own files.
    folder: PathBuf,
    bundles: Bundles,
}

impl Windows {
    fn build() -> Result<Self> {
        let cross = Cross::to("x86_64-pc-windows-gnu")?;
        let build = format!("build {PACKAGES} {RUST_TESTS} --lib --bins");
        workspace::run(&mut cross.cargo(&build))?;
        let folder = workspace::target()?.join("windows");
        let library = cross.products()?.join("auricle_plugin.dll");
        let bundles = bundle::lay_out(&library, "windows", "x86_64", &folder)?;
        Ok(Self {
            cross,
            folder,
            bundles,
        })
    }

    fn wine_settings(&self) -> [(&str, OsString); 4] {
        [
            ("WINEPREFIX", self.folder.join("wine").into()),
            ("WINEDEBUG", "-all".into()),
            // Otherwise Wine would fetch .NET and a browser, and add to the user's menus.
            (
                "WINEDLLOVERRIDES",
                "mscoree,mshtml,winemenubuilder.exe=".into(),
            ),
            // Wine reads names in the locale's encoding.
            ("LC_ALL", "C.UTF-8".into()),
        ]
    }

    /// Runs `command` away from the user's screen, and waits for Wine to end, which remembers the first that it sees.
    fn run_with_wine(&self, command: &mut Command) -> Result<()> {
        let result = workspace::run(command.envs(self.wine_settings()).env_remove("DISPLAY"));
        workspace::run(
            Command::new(WINE_SERVER)
                .arg("-w")
                .envs(self.wine_settings()),
        )?;
        result
    }

    fn prepare_wine(&self) -> Result<()> {
        let system = self.folder.join("wine/drive_c/windows/system32");
        let random = system.join("bcryptprimitives.dll");
        if !system.exists() {
            self.run_with_wine(Command::new(WINE).arg("wineboot"))?;
        }
        if !random.exists() {
            let source = Path::new("tests/windows/bcryptprimitives.c");
            workspace::run(
                Command::new(C_COMPILER)
                    .arg("-shared")
                    .arg(source)
                    .arg("-o")
                    .arg(random),
            )?;
        }
        Ok(())
    }

    fn run_rust_tests(&self, arguments: &[String]) -> Result<()> {
        let test = format!("test --no-fail-fast {PACKAGES} {RUST_TESTS}");
        let cargo = self.cross.cargo(&test);
        let settings = cargo
            .get_envs()
            .filter_map(|(name, value)| Some((name, value?)));
        // The VST3 makes a hidden window, and Wine makes none without a screen.
        self.run_with_wine(
            Command::new("xvfb-run")
                .arg("--auto-servernum")
                .arg(cargo.get_program())
                .args(cargo.get_args())
                .arg("--")
                .args(arguments)
                .envs(settings)
                .env(self.cross.setting("RUNNER"), WINE)
                .env("AURICLE_VST3", &self.bundles.vst3)
                .env("AURICLE_CLAP", &self.bundles.clap),
        )
    }

    /// They compare with Linux's builds, in the dev profile as well.
    fn run_python_tests(&self, arguments: &[String]) -> Result<()> {
        let build = "build --locked --workspace --lib --bins --test built";
        workspace::run(workspace::cargo().args(build.split(' ')))?;
        let linux = workspace::target()?.join("debug");
        self.run_with_wine(
            hosts::pytest("tests/windows", arguments)?
                .env("AURICLE_BIN", linux.join("auricle"))
                .env("AURICLE_SCRIPTED_HOST", linux.join("scripted-host"))
                .env("AURICLE_VST3", linux.join("libauricle_plugin.so"))
                .env("AURICLE_CLAP", linux.join("libauricle_plugin.so"))
                .env("AURICLE_WINE", WINE)
                .env("AURICLE_WINE_SERVER", WINE_SERVER)
                .env("AURICLE_WINDOWS_BUNDLES", &self.folder)
                .env("AURICLE_WINDOWS_PRODUCTS", self.cross.products()?),
        )
    }
}
