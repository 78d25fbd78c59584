//! `auricle info`: what a file is.

mod levels;
mod report;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::Result;
use auricle::{Normalisation, Order};

use crate::audio::SourceOptions;
use crate::input::InputOptions;
use crate::{console, options, sofa_info};
use report::Report;

const EXAMPLES: &str = "\
Examples:
  auricle info scene.wav
  auricle info old-recording.wav --norm fuma --json
  auricle info my-head.sofa";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// An audio file or a SOFA file
    file: PathBuf,

    /// Print JSON
    #[arg(long)]
    json: bool,

    /// Take the audio as this order
    #[arg(long, value_name = "N", value_parser = options::order)]
    order: Option<Order>,

    /// Take the audio as this normalisation
    #[arg(long, value_parser = options::normalisation(), ignore_case = true)]
    norm: Option<Normalisation>,

    #[command(flatten)]
    input: InputOptions,

    #[command(flatten)]
    source: SourceOptions,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let reader = match arguments.source.open(&arguments.file) {
        Ok(reader) => reader,
        Err(_) if is_meant_as_sofa(&arguments.file) => {
            return sofa_info::run(&arguments.file, arguments.json);
        }
        Err(error) => return Err(error),
    };
    let request = (arguments.input).request(arguments.order, "--norm", arguments.norm);
    let report = Report::of(reader, request)?;
    if arguments.json {
        console::print(serde_json::to_string_pretty(&report)?)
    } else {
        console::print(report)
    }
}

/// By its content, or else by its name, so that a failed download gets the SOFA loader's advice.
fn is_meant_as_sofa(path: &Path) -> bool {
    let mut magic = [0; 4];
    let is_hdf5 = path.is_file()
        && File::open(path).is_ok_and(|mut file| file.read_exact(&mut magic).is_ok())
        && &magic == b"\x89HDF";
    is_hdf5 || (path.extension()).is_some_and(|extension| extension.eq_ignore_ascii_case("sofa"))
}
