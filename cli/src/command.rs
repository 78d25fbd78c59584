//! The subcommands, and how the process ends.

use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use crate::{analyze, console, convert, demo, encode, filters, info, output, render};

const EXAMPLES: &str = "\
Examples:
  auricle demo
  auricle render scene.wav ears.wav
  auricle render scene.wav ears.wav --sofa my-head.sofa --yaw -30
  auricle info scene.wav

Each command has its own options and examples: auricle render --help";

/// Ambisonics to headphone stereo, through any SOFA file
#[derive(Parser)]
#[command(name = "auricle", version, max_term_width = 100, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Render a built-in scene, to hear that everything works
    Demo(demo::Arguments),
    /// Render ambisonics, a loudspeaker mix or raw capsules to headphone stereo
    Render(render::Arguments),
    /// Describe an audio file or a SOFA file
    Info(info::Arguments),
    /// Find which order and method a head needs, and what each loses
    Analyze(analyze::Arguments),
    /// Write the decoder's filters, for use in another convolver
    Filters(filters::Arguments),
    /// Convert ambisonics, a mix or capsules to N3D, SN3D or FuMa
    Convert(convert::Arguments),
    /// Make ambisonics from a mono source, a microphone array or a simulated sound field
    #[command(subcommand)]
    Encode(encode::Encode),
    /// Print a script that completes commands and options in your shell
    #[command(after_help = "\
Examples:
  auricle completions bash > ~/.local/share/bash-completion/completions/auricle
  auricle completions zsh > ~/.zfunc/_auricle
  auricle completions fish > ~/.config/fish/completions/auricle.fish")]
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn run(self) -> Result<()> {
        match self {
            Self::Demo(arguments) => demo::run(&arguments),
            Self::Render(arguments) => render::run(&arguments),
            Self::Info(arguments) => info::run(&arguments),
            Self::Analyze(arguments) => analyze::run(&arguments),
            Self::Filters(arguments) => filters::run(&arguments),
            Self::Convert(arguments) => convert::run(&arguments),
            Self::Encode(encode) => encode.run(),
            Self::Completions { shell } => print_completions(shell),
        }
    }
}

/// Runs the command line. Every failure, a usage error included, has status 1.
pub fn main() -> ExitCode {
    let words = std::env::args_os();
    #[cfg(windows)]
    let words = crate::wildcards::expand(words);
    let arguments = match Arguments::try_parse_from(words) {
        Ok(arguments) => arguments,
        Err(usage) => {
            // There is nowhere left to report a failure to print.
            let _ = usage.print();
            return ExitCode::from(u8::from(usage.use_stderr()));
        }
    };
    match output::clean_up_on_signals().and_then(|()| arguments.command.run()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console::error(&error);
            ExitCode::FAILURE
        }
    }
}

fn print_completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "auricle", &mut script);
    console::print(String::from_utf8_lossy(&script).trim_end())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_options_are_consistent() {
        Arguments::command().debug_assert();
    }
}
