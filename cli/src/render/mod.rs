//! `auricle render`: ambisonic files to headphone stereo.

mod jobs;
pub mod motion;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use auricle::{HeadOrientation, Normalisation, Order};

use crate::audio::Reader;
use crate::decoding::{DecoderOptions, Designer, write_tail};
use crate::input::{Input, Request};
use crate::options::{self, OutputOptions};
use crate::{console, output};
use jobs::Job;
use motion::{Follower, Motion};

const USAGE: &str = "\
auricle render [OPTIONS] <IN> <OUT>
       auricle render [OPTIONS] <IN>... --out-dir <DIR>";

const EXAMPLES: &str = "\
Examples:
  auricle render scene.wav ears.wav
  auricle render ambix.caf ears.wav --norm sn3d --sofa my-head.sofa --eq headphones.txt
  auricle render scene.wav ears.wav --yaw -90 --format s16 --gain -3
  auricle render scene.wav ears.wav --motion head.csv
  auricle render takes/*.wav --out-dir binaural";

#[derive(clap::Args)]
#[command(override_usage = USAGE, after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// IN (WAV, RF64, W64, CAF, AMB, FLAC or Ogg Vorbis), then OUT (WAV or CAF)
    #[arg(value_name = "FILES", required = true)]
    files: Vec<PathBuf>,

    /// Take every file as an input, and write DIR/NAME.wav for each
    #[arg(long, value_name = "DIR")]
    out_dir: Option<PathBuf>,

    /// Decode only the orders up to this [default: all that the file has]
    #[arg(long, value_name = "N", value_parser = options::order)]
    order: Option<Order>,

    /// Normalisation of IN [default: what it declares, else SN3D if clearly heard, else N3D]
    #[arg(long, value_parser = options::normalisation(), ignore_case = true)]
    norm: Option<Normalisation>,

    #[command(flatten)]
    pose: PoseOptions,

    #[command(flatten)]
    decoder: DecoderOptions,

    #[command(flatten)]
    output_options: OutputOptions,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Head orientation")]
struct PoseOptions {
    /// Turn the head to the left
    #[arg(long, value_name = "DEG", default_value_t = 0.0)]
    #[arg(value_parser = options::finite, allow_hyphen_values = true)]
    yaw: f64,

    /// Then lift the nose
    #[arg(long, value_name = "DEG", default_value_t = 0.0)]
    #[arg(value_parser = options::finite, allow_hyphen_values = true)]
    pitch: f64,

    /// Then tilt to the right
    #[arg(long, value_name = "DEG", default_value_t = 0.0)]
    #[arg(value_parser = options::finite, allow_hyphen_values = true)]
    roll: f64,

    /// Then follow a recorded head: columns time,yaw,pitch,roll or time,w,x,y,z
    #[arg(long, value_name = "FILE.csv")]
    motion: Option<PathBuf>,
}

impl PoseOptions {
    fn load(&self) -> Result<Motion> {
        let offset = HeadOrientation::from_degrees(self.yaw, self.pitch, self.roll);
        Ok(match &self.motion {
            Some(path) => Motion::read(path)?.after(offset),
            None => Motion::still(offset),
        })
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let jobs = jobs::plan(&arguments.files, arguments.out_dir.as_deref())?;
    for job in &jobs {
        let inputs = (jobs.iter().map(|job| job.input.as_path()))
            .chain(arguments.decoder.files())
            .chain(arguments.pose.motion.as_deref());
        output::refuse_if_input(&job.output, inputs)?;
    }
    let motion = arguments.pose.load()?;
    let mut designer = arguments.decoder.load()?;
    if let Some(folder) = &arguments.out_dir {
        std::fs::create_dir_all(folder)
            .with_context(|| format!("cannot create the folder {}", folder.display()))?;
    }
    let mut render = |job| render(job, arguments, &motion, &mut designer);
    if let [job] = &jobs[..] {
        return render(job);
    }
    // One bad file does not hold up the rest.
    let failures = (jobs.iter().filter_map(|job| render(job).err()))
        .inspect(console::error)
        .count();
    ensure!(
        failures == 0,
        "{failures} of {} files could not be rendered",
        jobs.len()
    );
    Ok(())
}

fn render(
    job: &Job,
    arguments: &Arguments,
    motion: &Motion,
    designer: &mut Designer,
) -> Result<()> {
    let name = job.input.display();
    let request = Request {
        order: arguments.order,
        normalisation: arguments.norm,
        normalisation_flag: "--norm",
    };
    let input = Input::new(Reader::open(&job.input)?, request)?;
    let (order, rate_hz) = (input.order(), input.sample_rate_hz());
    let mut writer = arguments
        .output_options
        .create(&job.output, 2, rate_hz, None)?;
    input.announce();
    if let Some(heard) = input.order_heard().filter(|&heard| heard < order) {
        console::warn(format_args!(
            "{name}: the input check hears nothing above order {heard}, which sounds dull through \
             filters of order {order}; if that is all it holds, add --order {heard}"
        ));
    }
    let normalisation = input.normalisation().normalisation;
    let mut decoder = (designer.decoder(order, rate_hz, normalisation, motion.at(0.0)))
        .with_context(|| name.to_string())?;
    decoder.set_head_locked(input.head_locked_channel());
    let mut follower = Follower::new(decoder, motion, rate_hz);
    let mut ears = [Vec::new(), Vec::new()];
    input.for_each_block("Rendering", |block| {
        follower.process(block, &mut ears);
        writer.write(&ears)
    })?;
    let mut decoder = follower.finish();
    write_tail(&mut decoder, &mut writer)?;
    if decoder.rejected_samples() > 0 {
        console::warn(format_args!(
            "{name}: {} samples were NaN, infinite or huge, and were taken as silence",
            decoder.rejected_samples()
        ));
    }
    writer.finish()
}
