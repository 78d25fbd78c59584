//! `auricle convert`: from any input to ambisonics in a given normalisation.

use std::path::PathBuf;

use anyhow::{Context, Result};
use auricle::{Normalisation, Order};

use crate::audio::SourceOptions;
use crate::input::{Block, InputOptions, Recording, Scene};
use crate::options::{self, OutputOptions};
use crate::output;

const EXAMPLES: &str = "\
A head-locked pair is kept, untouched, after the ambisonic channels. An LFE becomes one.

Examples:
  auricle convert ambix.wav n3d.wav --from sn3d --to n3d
  auricle convert old.amb ambix.caf --to sn3d
  auricle convert fifth-order.wav first-order.amb --from n3d --to fuma --order 1
  auricle convert mix.wav scene.wav --input 7.1.4 --to sn3d --order 3";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// Ambisonics, a loudspeaker mix or raw capsules
    #[arg(value_name = "IN")]
    file: PathBuf,

    /// The WAV or CAF file to write
    #[arg(value_name = "OUT")]
    output: PathBuf,

    /// Normalisation of IN [default: what it declares, else what the signal leans to, else N3D]
    #[arg(long, value_name = "NORM", value_parser = options::normalisation(), ignore_case = true)]
    from: Option<Normalisation>,

    /// Normalisation of OUT
    #[arg(long, value_name = "NORM", value_parser = options::normalisation(), ignore_case = true)]
    to: Normalisation,

    /// Keep only the orders up to this
    #[arg(long, value_name = "N", value_parser = options::order)]
    order: Option<Order>,

    #[command(flatten)]
    input: InputOptions,

    #[command(flatten)]
    source: SourceOptions,

    #[command(flatten)]
    output_options: OutputOptions,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let inputs = arguments.source.files().chain([&*arguments.file]);
    output::refuse_if_input(&arguments.output, inputs)?;
    let request = (arguments.input).request(arguments.order, "--from", arguments.from);
    let recording = Recording::new(arguments.source.open(&arguments.file)?, request)?;
    let (decision, rate_hz) = (&recording.decision, recording.reader.sample_rate_hz());
    let (order, to) = (decision.order(), arguments.to);
    let sources = sources(order, decision.normalisation(), to).with_context(|| {
        let (path, limit) = (arguments.file.display(), to.max_order());
        let input = decision.input();
        format!(
            "{path} is order {order}, and {to} ends at order {limit}; to drop the rest, add \
             --order {limit}{}",
            decision
                .choice()
                .map_or(format!(" --input {input}"), |_| String::new())
        )
    })?;
    recording.announce();
    let mut scene = Scene::new(decision, order, rate_hz, request.lfe_gain)?;
    let mut writer = (arguments.output_options).create(
        &arguments.output,
        scene.channels(),
        rate_hz,
        Some(to),
    )?;
    let mut converted = vec![Vec::new(); sources.len()];
    let mut write = |block: &Block| {
        for (plane, &(source, gain)) in converted.iter_mut().zip(&sources) {
            plane.clear();
            plane.extend(block.ambisonic()[source].iter().map(|sample| gain * sample));
        }
        let pair = block.head_locked().into_iter().flatten();
        writer.write(
            &converted
                .iter()
                .map(Vec::as_slice)
                .chain(pair)
                .collect::<Vec<_>>(),
        )
    };
    recording.for_each_block("Converting", |block| write(scene.of(block)))?;
    write(scene.rest())?;
    writer.finish()
}

/// For each output channel, the input channel and its gain. `None` if FuMa lacks the order.
fn sources(order: Order, from: Normalisation, to: Normalisation) -> Option<Vec<(usize, f32)>> {
    let mut sources = vec![(0, 0.0); order.channels()];
    for acn in 0..order.channels() {
        let (input, input_to_n3d) = from.source_of(acn)?;
        let (output, output_to_n3d) = to.source_of(acn)?;
        sources[output] = (input, (input_to_n3d / output_to_n3d) as f32);
    }
    Some(sources)
}
