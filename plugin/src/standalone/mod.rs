//! The plugin as an application, on JACK or on the system's audio.
//!
//! The framework has a standalone wrapper, but it tells the plugin 48 kHz whatever JACK runs at, and
//! needs as many outputs as inputs. This one is a small host for the same instance and editor.

mod jack;
mod settings;
mod system;

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow};
use clap::Parser;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::EditorHandle;
use nice_plug::prelude::Editor;

use crate::audio::MAX_CHANNELS;
use crate::editor::{AuricleEditor, settings_folder};
use crate::instance::Instance;
use settings::Settings;

const EXAMPLES: &str = "Examples:
  auricle-standalone                  25 inputs (order 4) on JACK or PipeWire
  auricle-standalone --channels 16    16 inputs (order 3)
  auricle-standalone --input 'BlackHole 16ch' --output Headphones";

/// Decodes live ambisonics to headphones. It runs on JACK unless --input names a device.
#[derive(Parser)]
#[command(name = "auricle-standalone", version, after_help = EXAMPLES)]
struct Arguments {
    /// How many inputs [default: 25 on JACK, else the device's own count]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_CHANNELS as i64))]
    channels: Option<u16>,
    /// The system audio device that carries the ambisonics
    #[arg(long, value_name = "DEVICE")]
    input: Option<String>,
    /// The system audio device for the headphones [default: the system's]
    #[arg(long, value_name = "DEVICE", requires = "input")]
    output: Option<String>,
    /// List the system's audio devices
    #[arg(long, exclusive = true)]
    list_devices: bool,
    /// Where settings are kept between runs [default: in your settings folder]
    #[arg(long, value_name = "FILE")]
    settings: Option<PathBuf>,
}

/// Runs the application until its window is closed.
pub fn main() -> ExitCode {
    match run(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: Arguments) -> Result<()> {
    if arguments.list_devices {
        return system::list_devices();
    }
    let instance = Arc::new(Instance::new());
    let path = (arguments.settings)
        .or_else(|| Some(settings_folder()?.join("standalone.json")))
        .context("there is no settings folder; name a file with --settings")?;
    let settings = Settings::open(path, &instance)?;
    let host = settings.as_host();
    match &arguments.input {
        Some(input) => {
            let output = arguments.output.as_deref();
            let _streams = system::start(&instance, input, output, arguments.channels)?;
            show_window(&instance, host)
        }
        None => {
            let _client = jack::start(&instance, arguments.channels)?;
            show_window(&instance, host)
        }
    }
}

fn show_window(instance: &Instance, host: GuiContext) -> Result<()> {
    // SAFETY: this program is no plugin, and has opened no window yet. Without this, Windows would
    // draw the editor small and stretch it.
    unsafe { nice_plug_egui::baseview::assume_standalone_in_process() };
    let editor = (AuricleEditor::new(instance.shared()).spawn(None, false, None, host, None))
        .map_err(|error| anyhow!("the window cannot be opened: {error}"))?;
    <AuricleEditor as Editor>::Handle::run_until_closed(editor.window)
        .map_err(|error| anyhow!("the window has failed: {error}"))
}
