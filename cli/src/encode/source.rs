//! `auricle encode source`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use auricle::encode::{SourceEncoder, Trajectory, Waypoint};
use auricle::{Direction, Order};

use super::options::SharedOptions;
use super::stream::Destination;
use super::{AZIMUTH, ELEVATION, in_table};
use crate::audio::Reader;
use crate::table::{Column, Quantity, Table, Track, settle_times};
use crate::{console, options, output};

const DEFAULT_ORDER: usize = 3;
const DISTANCE: Column = Column::new(&["distance", "dist", "radius", "r"], Quantity::Length);

/// Place a mono file in a direction, or move it along a path
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  auricle encode source voice.wav scene.wav --azimuth -30 --elevation 10
  auricle encode source bee.wav scene.wav --motion path.csv --order 5
  auricle encode source whisper.wav scene.wav --azimuth 90 --distance 0.4")]
pub(crate) struct Arguments {
    /// A mono audio file
    #[arg(value_name = "IN")]
    input: PathBuf,

    /// The ambisonic file to write: WAV, or CAF if it ends in .caf
    #[arg(value_name = "OUT")]
    destination: PathBuf,

    /// Degrees to the left of the front
    #[arg(long, value_name = "DEG", default_value_t = 0.0)]
    #[arg(value_parser = options::finite, allow_hyphen_values = true)]
    azimuth: f64,

    /// Degrees above the horizon
    #[arg(long, value_name = "DEG", default_value_t = 0.0)]
    #[arg(value_parser = options::finite, allow_hyphen_values = true)]
    elevation: f64,

    /// A path to follow, with the columns time,azimuth,elevation in seconds and degrees
    #[arg(long, value_name = "FILE.csv", conflicts_with_all = ["azimuth", "elevation"])]
    motion: Option<PathBuf>,

    /// Make it a near source, so many metres away. This adds no delay and costs no level
    #[arg(long, value_name = "M", value_parser = options::finite, allow_hyphen_values = true)]
    distance: Option<f64>,

    /// The most that --distance boosts the bass of any order
    #[arg(long, value_name = "DB", default_value_t = 20.0, requires = "distance")]
    #[arg(value_parser = options::finite, allow_hyphen_values = true)]
    max_gain: f64,

    /// Ambisonic order, 0 to 7 [default: 3]
    #[arg(long, value_name = "N", value_parser = options::order)]
    order: Option<Order>,

    #[command(flatten)]
    shared: SharedOptions,
}

impl Arguments {
    pub(super) fn run(self) -> Result<()> {
        output::refuse_if_input(
            &self.destination,
            [&self.input].into_iter().chain(&self.motion),
        )?;
        let mut reader = Reader::open(&self.input)?;
        ensure!(
            reader.channels() == 1,
            "{}: it has {} channels, and a source is mono; mix it down first (ffmpeg's option is \
             -ac 1), or use `auricle encode array` for a microphone array",
            self.input.display(),
            reader.channels()
        );
        let trajectory = match &self.motion {
            Some(path) => read_trajectory(path, reader.duration_s())?,
            None => Direction::from_degrees(self.azimuth, self.elevation).into(),
        };
        let (natural, rate_hz) = (Order::new(DEFAULT_ORDER)?, reader.sample_rate_hz());
        let options = self
            .shared
            .encode_options(self.order, natural, rate_hz, self.max_gain)?;
        let mut encoder = match self.distance {
            Some(distance_m) => SourceEncoder::near_field(trajectory, distance_m, &options)?,
            None => SourceEncoder::plane_wave(trajectory, &options)?,
        };
        let mut destination = Destination::create(&self.destination, &self.shared, &options)?;
        destination.fill(
            &mut reader,
            encoder.latency_frames(),
            &mut |input, output| {
                encoder.process(&input[0], output);
            },
        )?;
        destination.finish()
    }
}

fn read_trajectory(path: &Path, audio_s: Option<f64>) -> Result<Trajectory> {
    let name = path.display().to_string();
    let mut table = Table::read(path, &[Column::TIME, AZIMUTH, ELEVATION, DISTANCE])?;
    table.name_columns_if_bare(&[
        &[Column::TIME, AZIMUTH, ELEVATION],
        &[Column::TIME, AZIMUTH],
    ])?;
    if table.has(DISTANCE) {
        console::warn(format_args!(
            "{name}: its distances are not used; --distance sets one for the whole path"
        ));
    }
    let mut track = if table.has(ELEVATION) {
        Track::of(&table, [Column::TIME, AZIMUTH, ELEVATION])?
    } else {
        console::note(format_args!(
            "{name}: no column \"elevation\", so the path is on the horizon"
        ));
        Track::of(&table, [Column::TIME, AZIMUTH])?
    };
    let of_times =
        settle_times(&mut track.times, track.time_has_unit, audio_s).context(name.clone())?;
    console::note(format_args!(
        "{name}: read as {of_times}; {}",
        track.reading
    ));
    let waypoints = Vec::from_iter(track.times.iter().enumerate().map(|(row, &time_s)| {
        let angle = |axis: usize| track.angles.get(axis).map_or(0.0, |column| column[row]);
        Waypoint::new(time_s, angle(0), angle(1))
    }));
    Trajectory::new(&waypoints).map_err(|error| in_table(error, &table, &track.lines, &name))
}
