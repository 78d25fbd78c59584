//! `auricle render`: a scene, a mix or a microphone to headphone stereo.

mod follower;
mod jobs;
pub mod log;
mod motion;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use auricle::{Decoder, HeadOrientation, Normalisation, Order};

use crate::audio::SourceOptions;
use crate::decoding::{DecoderOptions, Designer};
use crate::input::{InputOptions, Recording};
use crate::options::{self, OutputOptions};
use crate::{console, output};
use follower::Follower;
use jobs::Job;
use log::{Axes, Log};
use motion::Motion;

const USAGE: &str = "\
auricle render [OPTIONS] <IN> <OUT>
       auricle render [OPTIONS] <IN>... --out-dir <DIR>";

const EXAMPLES: &str = "\
Examples:
  auricle render scene.wav ears.wav
  auricle render ambix.caf ears.wav --norm sn3d --sofa my-head.sofa --eq headphones.txt
  auricle render scene.wav ears.wav --yaw -90 --format s16 --gain -3
  auricle render first-order.wav ears.wav --adaptive
  auricle render scene.wav ears.wav --motion head.csv
  auricle render mix.wav ears.wav --input 7.1.4 --room studio
  auricle render camera.360 ears.mp4
  auricle render takes/*.wav --out-dir binaural";

#[derive(clap::Args)]
#[command(override_usage = USAGE, after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// IN (an audio file or a video), then OUT (WAV or CAF; from a video, also MP4, MOV or MKV)
    #[arg(value_name = "FILES", required = true)]
    files: Vec<PathBuf>,

    /// Take every file as an input, and write DIR/NAME.wav for each
    #[arg(long, value_name = "DIR", conflicts_with = "join")]
    out_dir: Option<PathBuf>,

    /// Decode only the orders up to this [default: all that the file has]
    #[arg(long, value_name = "N", value_parser = options::order)]
    order: Option<Order>,

    /// Normalisation of IN [default: what it declares, else what the signal leans to, else N3D]
    #[arg(long, value_parser = options::normalisation(), ignore_case = true)]
    norm: Option<Normalisation>,

    #[command(flatten)]
    input: InputOptions,

    #[command(flatten)]
    source: SourceOptions,

    #[command(flatten)]
    pose: PoseOptions,

    #[command(flatten)]
    decoder: DecoderOptions,

    /// Sharpen orders 1 to 3 by following the strongest directions in the sound
    #[arg(long, help_heading = "Decoder")]
    adaptive: bool,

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

    /// The axes of the motion's quaternion [default: ambisonic]
    #[arg(
        long,
        value_name = "AXES",
        value_enum,
        ignore_case = true,
        requires = "motion"
    )]
    motion_axes: Option<Axes>,
}

impl PoseOptions {
    fn motion(&self, log: Option<&Log>, audio_s: Option<f64>) -> Result<Motion> {
        let offset = HeadOrientation::from_degrees(self.yaw, self.pitch, self.roll);
        let Some(log) = log else {
            return Ok(Motion::still(offset));
        };
        let (motion, reading) = log.motion(audio_s)?;
        console::note(reading);
        Ok(motion.after(offset))
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let jobs = jobs::plan(&arguments.files, arguments.out_dir.as_deref())?;
    for job in &jobs {
        let inputs = (jobs.iter().map(|job| job.input.as_path()))
            .chain(arguments.source.files())
            .chain(arguments.decoder.files())
            .chain(arguments.pose.motion.as_deref());
        output::refuse_if_input(&job.output, inputs)?;
    }
    let pose = &arguments.pose;
    let log = (pose.motion.as_deref()).map(|path| Log::read(path, pose.motion_axes));
    let log = log.transpose()?;
    let mut designer = arguments.decoder.load()?;
    designer.adaptive = arguments.adaptive;
    if let Some(folder) = &arguments.out_dir {
        std::fs::create_dir_all(folder)
            .with_context(|| format!("cannot create the folder {}", folder.display()))?;
    }
    let mut render = |job| render(job, arguments, log.as_ref(), &mut designer);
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
    log: Option<&Log>,
    designer: &mut Designer,
) -> Result<()> {
    let name = job.input.display();
    let request = (arguments.input).request(arguments.order, "--norm", arguments.norm);
    let recording = Recording::new(arguments.source.open(&job.input)?, request)?;
    let Recording { reader, decision } = &recording;
    let (order, rate_hz) = (decision.order(), reader.sample_rate_hz());
    let mut writer =
        (arguments.output_options).create_over(reader.picture(), &job.output, rate_hz)?;
    recording.announce();
    let motion = arguments.pose.motion(log, reader.duration_s())?;
    if let Some(heard) = decision.order_heard.filter(|&heard| heard < order) {
        console::warn(format_args!(
            "{name}: the input check hears nothing above order {heard}, which sounds dull through \
             filters of order {order}; if that is all it holds, add --order {heard}"
        ));
    }
    let adapts = arguments.adaptive && Decoder::ADAPTIVE_ORDERS.contains(&order);
    if arguments.adaptive && !adapts {
        console::warn(format_args!(
            "{name}: --adaptive does nothing at order {order}; it sharpens orders 1 to 3"
        ));
    } else if !arguments.adaptive && order.get() == 1 {
        console::note("First order sounds sharper with --adaptive");
    }
    let (format, normalisation) = (decision.format(), decision.normalisation());
    let mut decoder = (designer.decoder_for(format, order, rate_hz, normalisation, motion.at(0.0)))
        .with_context(|| name.to_string())?;
    decoder.set_head_locked(decision.head_locked_channel());
    decoder.set_lfe_gain(request.lfe_gain);
    let latency_frames = decision.input().latency_frames(rate_hz)
        + usize::from(adapts) * Decoder::adaptive_latency_frames(rate_hz);
    let mut follower = Follower::new(decoder, &motion, rate_hz, latency_frames);
    recording.for_each_block("Rendering", |block| {
        follower.play(block.channels(), block.frames(), &mut writer)
    })?;
    let rejected = follower.finish(&mut writer)?;
    if rejected > 0 {
        console::warn(format_args!(
            "{name}: {rejected} samples were NaN, infinite or huge, and were taken as silence"
        ));
    }
    writer.finish()
}
