//! `auricle filters`: the decoder as a matrix of impulse responses.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use auricle::{Decoder, HeadOrientation, Normalisation, Order};

use crate::decoding::{DEFAULT_ORDER, DecoderOptions};
use crate::options::{self, OutputOptions};
use crate::output;

const EXAMPLES: &str = "\
The file has 2(N+1)^2 channels: input channel 1 to the left ear, then to the right ear, then input
channel 2, and so on. An ear's signal is the sum of each input convolved with its filter.

Examples:
  auricle filters filters.wav --order 3 --rate 48000
  auricle filters filters.wav --sofa my-head.sofa --order 1 --norm sn3d --eq headphones.txt
  auricle filters studio.wav --room studio";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The WAV or CAF file to write
    #[arg(value_name = "OUT")]
    output: PathBuf,

    /// Ambisonic order [default: 4, or 3 for FuMa]
    #[arg(long, value_name = "N", value_parser = options::order)]
    order: Option<Order>,

    /// Normalisation of the signal that the filters will be given
    #[arg(long, value_parser = options::normalisation(), ignore_case = true, default_value = "n3d")]
    norm: Normalisation,

    /// Sample rate [default: that of the SOFA file]
    #[arg(long, value_name = "HZ")]
    rate: Option<u32>,

    #[command(flatten)]
    decoder: DecoderOptions,

    #[command(flatten)]
    output_options: OutputOptions,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let (norm, path) = (arguments.norm, &arguments.output);
    let order = (arguments.order).unwrap_or(DEFAULT_ORDER.min(norm.max_order()));
    ensure!(
        order <= norm.max_order(),
        "{norm} ends at order {0}; use --order {0} or lower, or another --norm",
        norm.max_order()
    );
    output::refuse_if_input(path, arguments.decoder.files())?;
    let mut designer = arguments.decoder.load()?;
    // A WAV file's rate is a whole number.
    let rate_hz = (arguments.rate).map_or(designer.head().sample_rate_hz().round(), f64::from);
    let mut writer =
        (arguments.output_options).create(path, 2 * order.channels(), rate_hz, None)?;
    let mut decoder = designer.decoder(order, rate_hz, norm, HeadOrientation::FRONT)?;
    let responses: Vec<Vec<f32>> = (0..order.channels())
        .flat_map(|channel| impulse_response(&mut decoder, channel))
        .collect();
    writer.write(&responses)?;
    writer.finish()
}

/// Measured through the engine, so that it is what `render` applies, room, headphone EQ and all.
fn impulse_response(decoder: &mut Decoder, channel: usize) -> [Vec<f32>; 2] {
    decoder.reset();
    let silence = vec![0.0; decoder.tail_frames() + 1];
    let mut impulse = silence.clone();
    impulse[0] = 1.0;
    let mut input = vec![&silence; channel];
    input.push(&impulse);
    let (mut left, mut right) = (silence.clone(), silence.clone());
    decoder.process(&input, &mut left, &mut right);
    [left, right]
}
