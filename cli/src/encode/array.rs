//! `auricle encode array`.

use std::f64::consts::{PI, TAU};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use auricle::encode::{ArrayEncoder, Baffle, MicrophoneArray};
use auricle::{Direction, Order};
use clap::builder::TypedValueParser;

use super::options::{Limit, SharedOptions};
use super::stream::Destination;
use super::{AZIMUTH, ELEVATION, print_bands};
use crate::audio::Reader;
use crate::table::{Column, Quantity, Table};
use crate::{console, options, output};

const RADIUS: Column = Column::new(&["radius", "r"], Quantity::Length);

/// Encode the capsules of a spherical or tetrahedral microphone array
#[derive(clap::Args)]
#[command(after_help = "\
The presets use nominal geometry and no maker's calibration.

Examples:
  auricle encode array capsules.wav scene.wav --array em32
  auricle encode array a-format.wav scene.wav --array ambeo --norm sn3d
  auricle encode array responses.wav room.wav --array sphere.csv --radius 0.0875 --max-gain 40")]
pub(crate) struct Arguments {
    /// An audio file with a channel for each capsule
    #[arg(value_name = "IN")]
    input: PathBuf,

    /// The ambisonic file to write: WAV, or CAF if it ends in .caf
    #[arg(value_name = "OUT")]
    destination: PathBuf,

    /// em32, em64, zm1, ambeo, h3vr, or a file with the columns azimuth,elevation in degrees
    #[arg(long, value_name = "NAME|FILE.csv")]
    array: PathBuf,

    /// Metres from the centre to the capsules; a preset has its own
    #[arg(long, value_name = "M", value_parser = options::finite, allow_hyphen_values = true)]
    radius: Option<f64>,

    /// What the capsules are mounted on [default: the preset's, or rigid]
    #[arg(long, value_parser = baffle(), ignore_case = true)]
    baffle: Option<Baffle>,

    /// Ambisonic order, 0 to 7 [default: the highest that the array samples well]
    #[arg(long, value_name = "N", value_parser = options::order)]
    order: Option<Order>,

    /// The most that a radial filter boosts. More gives more bass in the high orders, and more noise
    #[arg(long, value_name = "DB", default_value_t = 30.0)]
    #[arg(value_parser = options::finite, allow_hyphen_values = true)]
    max_gain: f64,

    #[command(flatten)]
    limit: Limit,

    #[command(flatten)]
    shared: SharedOptions,
}

fn baffle() -> impl TypedValueParser<Value = Baffle> {
    options::one_of(&[
        (
            "rigid",
            "omnidirectional capsules in a solid sphere",
            Baffle::Rigid,
        ),
        ("open", "omnidirectional capsules in free air", Baffle::Open),
        (
            "cardioid",
            "cardioids in free air, facing outward",
            Baffle::Cardioid,
        ),
    ])
}

impl Arguments {
    pub(super) fn run(self) -> Result<()> {
        output::refuse_if_input(&self.destination, [&self.input, &self.array])?;
        let array = self.load_array()?;
        let mut reader = Reader::open(&self.input)?;
        self.check_input(&reader, &array)?;
        let (natural, rate_hz) = (array.natural_order(), reader.sample_rate_hz());
        let mut options =
            self.shared
                .encode_options(self.order, natural, rate_hz, self.max_gain)?;
        options.regularisation = self.limit.regularisation;
        let mut encoder = ArrayEncoder::new(&array, &options).with_context(|| self.attempt())?;
        let mut destination = Destination::create(&self.destination, &self.shared, &options)?;
        print_bands(encoder.usable_bands())?;

        let mut has_sound = vec![false; reader.channels()];
        destination.fill(
            &mut reader,
            encoder.latency_frames(),
            &mut |input, output| {
                for (has_sound, capsule) in has_sound.iter_mut().zip(input) {
                    *has_sound = *has_sound || capsule.iter().any(|&sample| sample != 0.0);
                }
                encoder.process(input, output);
            },
        )?;
        self.warn_of_dead_capsules(&has_sound);
        destination.finish()
    }

    fn attempt(&self) -> String {
        format!(
            "cannot encode {} with --array {}",
            self.input.display(),
            self.array.display()
        )
    }

    fn load_array(&self) -> Result<MicrophoneArray> {
        let (capsules, radius_m, baffle) =
            match self.array.to_str().and_then(MicrophoneArray::preset) {
                Some(preset) => (
                    preset.capsules().to_vec(),
                    self.radius.unwrap_or(preset.radius_m()),
                    preset.baffle(),
                ),
                None => {
                    let (capsules, radius_m) = read_capsules(&self.array, self.radius)?;
                    (capsules, radius_m, Baffle::Rigid)
                }
            };
        MicrophoneArray::new(capsules, radius_m, self.baffle.unwrap_or(baffle))
            .with_context(|| self.attempt())
    }

    fn check_input(&self, reader: &Reader, array: &MicrophoneArray) -> Result<()> {
        let (input, channels) = (self.input.display(), reader.channels());
        if channels != array.capsules().len() {
            let fits = |name: &&str| {
                MicrophoneArray::preset(name).is_some_and(|it| it.capsules().len() == channels)
            };
            let fitting: Vec<_> = MicrophoneArray::preset_names().filter(fits).collect();
            let remedy = match fitting.is_empty() {
                true => "give the raw recording, with one channel for each capsule".to_owned(),
                false => format!(
                    "if it is from another array, try --array {}",
                    fitting.join(" or ")
                ),
            };
            bail!(
                "{input}: it has {channels} channels, but {} has {} capsules; {remedy}",
                self.array.display(),
                array.capsules().len()
            );
        }
        if let Some(normalisation) = reader.declared_normalisation() {
            console::warn(format_args!(
                "{input} says that it is ambisonics already ({normalisation}); only raw capsule \
                 signals (A-format) need encoding"
            ));
        }
        Ok(())
    }

    fn warn_of_dead_capsules(&self, has_sound: &[bool]) {
        let silent = (1..).zip(has_sound).filter(|&(_, &has_sound)| !has_sound);
        let silent: Vec<_> = silent
            .map(|(channel, _): (usize, _)| channel.to_string())
            .collect();
        if !silent.is_empty() && silent.len() < has_sound.len() {
            console::warn(format_args!(
                "{}: some capsules are silent throughout (channel {}), which bends every \
                 direction; leave them out of the recording and of an --array file",
                self.input.display(),
                console::excerpt(&silent.join(", "))
            ));
        }
    }
}

/// The directions in a file, and the radius: the one given, or else the file's.
fn read_capsules(path: &Path, radius_m: Option<f64>) -> Result<(Vec<Direction>, f64)> {
    let name = path.display();
    ensure!(
        path.exists(),
        "--array {name} is neither a preset nor a file; give a CSV file or one of {}",
        MicrophoneArray::preset_names()
            .collect::<Vec<_>>()
            .join(", ")
    );
    let mut table = Table::read(path, &[AZIMUTH, ELEVATION, RADIUS])?;
    table.name_columns_if_bare(&[&[AZIMUTH, ELEVATION]])?;
    let rows = table.rows([AZIMUTH, ELEVATION])?;
    ensure!(
        rows.len() < 4
            || rows
                .iter()
                .any(|row| row.values[0].abs() > TAU + 0.01 || row.values[1].abs() > PI + 0.01),
        "{name}: its angles look like radians; give degrees, or head the columns \"azimuth (rad)\" \
         and \"elevation (rad)\""
    );
    if let Some(row) = rows.iter().find(|row| row.values[1].abs() > 90.1) {
        let cause =
            "the elevation is past 90 degrees; if the column is colatitude, take it from 90";
        return Err(table.error_at(row.line, cause));
    }
    let radius_m = match radius_m {
        Some(radius_m) => radius_m,
        None if table.has(RADIUS) => common_radius_m(&table)?,
        None => bail!("{name}: the size of the array is not known; give --radius in metres"),
    };
    let capsules = rows
        .iter()
        .map(|row| Direction::from_degrees(row.values[0], row.values[1]));
    Ok((capsules.collect(), radius_m))
}

fn common_radius_m(table: &Table) -> Result<f64> {
    let rows = table.rows([RADIUS])?;
    let radius_m = rows[0].values[0];
    match rows
        .iter()
        .find(|row| (row.values[0] - radius_m).abs() > 0.01 * radius_m.abs())
    {
        None => Ok(radius_m),
        Some(row) => Err(table.error_at(
            row.line,
            "the radius differs from the first, and an array is one sphere; give --radius, or, \
             for capsules in free air, use `auricle encode field`",
        )),
    }
}
