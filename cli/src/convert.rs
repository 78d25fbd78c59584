//! `auricle convert`: from one normalisation and channel order to another.

use std::path::PathBuf;

use anyhow::{Context, Result};
use auricle::{Normalisation, Order};

use crate::audio::Reader;
use crate::input::{Input, Request};
use crate::options::{self, OutputOptions};
use crate::output;

const EXAMPLES: &str = "\
A head-locked pair is kept, untouched, after the ambisonic channels.

Examples:
  auricle convert ambix.wav n3d.wav --from sn3d --to n3d
  auricle convert old.amb ambix.caf --to sn3d
  auricle convert fifth-order.wav first-order.amb --from n3d --to fuma --order 1";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// An ambisonic file
    #[arg(value_name = "IN")]
    input: PathBuf,

    /// The WAV or CAF file to write
    #[arg(value_name = "OUT")]
    output: PathBuf,

    /// Normalisation of IN [default: what it declares, else SN3D if clearly heard, else N3D]
    #[arg(long, value_name = "NORM", value_parser = options::normalisation(), ignore_case = true)]
    from: Option<Normalisation>,

    /// Normalisation of OUT
    #[arg(long, value_name = "NORM", value_parser = options::normalisation(), ignore_case = true)]
    to: Normalisation,

    /// Keep only the orders up to this
    #[arg(long, value_name = "N", value_parser = options::order)]
    order: Option<Order>,

    #[command(flatten)]
    output_options: OutputOptions,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    output::refuse_if_input(&arguments.output, [&arguments.input])?;
    let request = Request {
        order: arguments.order,
        normalisation: arguments.from,
        normalisation_flag: "--from",
    };
    let input = Input::new(Reader::open(&arguments.input)?, request)?;
    let (order, to) = (input.order(), arguments.to);
    let sources = sources(order, input.normalisation().normalisation, to).with_context(|| {
        let (path, limit) = (arguments.input.display(), to.max_order());
        format!("{path} is order {order}, and {to} ends at order {limit}; add --order {limit} to drop the rest")
    })?;
    input.announce();
    let channels = sources.len() + input.head_locked_channel().map_or(0, |_| 2);
    let rate_hz = input.sample_rate_hz();
    let mut writer =
        (arguments.output_options).create(&arguments.output, channels, rate_hz, Some(to))?;
    let mut converted = vec![Vec::new(); sources.len()];
    input.for_each_block("Converting", |block| {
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
    })?;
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
