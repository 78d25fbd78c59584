//! `auricle encode field`.

mod geometry;
mod recordings;
mod toolbox;

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use auricle::Order;
use auricle::encode::{FieldEncoder, Grid};

use self::geometry::Placement;
use self::recordings::Recordings;
pub use self::toolbox::Simulation;
use super::options::{Limit, SharedOptions};
use super::stream::{Destination, Signals};
use super::{mat, print_bands};
use crate::{console, options, output, progress};

/// A velocity this many times too large or small is in another unit.
const VELOCITY_TOLERANCE: f64 = 20.0;

/// Encode a sound field from an FDTD, FEM or BEM simulation
#[derive(clap::Args)]
#[command(after_help = "\
Points are in metres from the listener: x front, y left, z up.

Examples:
  auricle encode field room.mat room.wav
  auricle encode field pressure.wav room.wav --points cube.csv --order 4
  auricle encode field pressure.wav room.wav --points surface.csv --velocity velocity.wav")]
pub(crate) struct Arguments {
    /// A MATLAB file in the Chalmers Auralization Toolbox's layout, or audio with the pressure at
    /// each point
    #[arg(value_name = "IN")]
    input: PathBuf,

    /// The ambisonic file to write: WAV, or CAF if it ends in .caf
    #[arg(value_name = "OUT")]
    destination: PathBuf,

    /// For audio: a row for each channel, with the columns x,y,z, and nx,ny,nz on a surface that
    /// is not a sphere
    #[arg(long, value_name = "FILE.csv")]
    points: Option<PathBuf>,

    /// For audio: the velocity along each normal, in m/s if the pressure is in Pa
    #[arg(long, value_name = "FILE", requires = "points")]
    velocity: Option<PathBuf>,

    /// The velocity is counted against the normals, or inward on a sphere
    #[arg(long)]
    invert_velocity: bool,

    /// Where the listener is among the points [default: 0,0,0]
    #[arg(long, alias = "center", value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    centre: Option<[f64; 3]>,

    /// Ambisonic order, 0 to 7 [default: the highest that there are enough points for]
    #[arg(long, value_name = "N", value_parser = options::order)]
    order: Option<Order>,

    /// The most that any order is boosted. More gives more bass in the high orders, and magnifies
    /// the simulation's errors
    #[arg(long, value_name = "DB", default_value_t = 45.0)]
    #[arg(value_parser = options::finite, allow_hyphen_values = true)]
    max_gain: f64,

    #[command(flatten)]
    limit: Limit,

    /// Of the air in the simulation, in kilograms per cubic metre
    #[arg(long, value_name = "KG/M3", default_value_t = 1.2, value_parser = options::finite)]
    density: f64,

    #[command(flatten)]
    shared: SharedOptions,
}

fn point(text: &str) -> Result<[f64; 3], String> {
    let parts: Result<Vec<_>, _> = text
        .split(',')
        .map(|part| options::finite(part.trim()))
        .collect();
    (parts.ok().and_then(|parts| parts.try_into().ok()))
        .ok_or_else(|| "give three numbers in metres, such as 2.5,-1,1.6".to_owned())
}

impl Arguments {
    pub(super) fn run(self) -> Result<()> {
        let inputs = [&self.input]
            .into_iter()
            .chain(&self.points)
            .chain(&self.velocity);
        output::refuse_if_input(&self.destination, inputs)?;
        let placement = Placement {
            centre_m: self.centre.unwrap_or_default(),
            inverts_velocity: self.invert_velocity,
        };
        let input = self.input.display();
        match (mat::is_matlab(&self.input), &self.points) {
            (true, None) => {
                let mut simulation = Simulation::open(&self.input, placement)?;
                let (grid, rate_hz) = (simulation.grid.clone(), simulation.sample_rate_hz);
                self.encode(&mut simulation, &grid, rate_hz)
            }
            (false, Some(points)) => {
                let (mut recordings, grid) =
                    Recordings::open(&self.input, self.velocity.as_deref(), points, placement)?;
                let rate_hz = recordings.sample_rate_hz();
                self.encode(&mut recordings, &grid, rate_hz)
            }
            (true, Some(_)) => {
                bail!("{input}: a MATLAB file holds its own points; leave out --points")
            }
            (false, None) => {
                crate::audio::Reader::open(&self.input)?;
                bail!("{input}: audio does not say where its channels are; give --points FILE.csv")
            }
        }
    }

    fn encode(&self, signals: &mut dyn Signals, grid: &Grid, rate_hz: f64) -> Result<()> {
        let mut options =
            self.shared
                .encode_options(self.order, grid.max_order(), rate_hz, self.max_gain)?;
        options.regularisation = self.limit.regularisation;
        options.density_kg_m3 = self.density;
        let mut destination = Destination::create(&self.destination, &self.shared, &options)?;
        let mut encoder = progress::watch("Designing", |progress| {
            FieldEncoder::with_progress(grid, &options, progress)
        })
        .with_context(|| format!("cannot encode {}", self.input.display()))?;
        print_bands(encoder.usable_bands())?;
        destination.fill(signals, encoder.latency_frames(), &mut |input, output| {
            encoder.process(input, output);
        })?;
        if let Some(ratio) = encoder.velocity_ratio() {
            self.check_velocity(ratio)?;
        }
        destination.finish()
    }

    /// With the wrong sign or unit, the result would be plausible and wrong.
    fn check_velocity(&self, ratio: f64) -> Result<()> {
        let file = self.velocity.as_ref().unwrap_or(&self.input).display();
        ensure!(
            ratio > 0.0,
            "{file}: the velocity has the wrong sign for the pressure, as air flows out of the \
             surface while the pressure in it rises; {} --invert-velocity, unless a source is \
             inside the surface, which cannot be encoded",
            if self.invert_velocity {
                "leave out"
            } else {
                "add"
            }
        );
        let (factor, size) = if ratio > 1.0 {
            (ratio, "larger")
        } else {
            (1.0 / ratio, "smaller")
        };
        ensure!(
            factor < VELOCITY_TOLERANCE,
            "{file}: the velocity is about {factor:.0} times {size} than the pressure implies; \
             give it in m/s for pressure in Pa, without normalising either alone, or set \
             --density and --speed-of-sound to the simulation's"
        );
        if !(0.25..4.0).contains(&ratio) {
            console::warn(format_args!(
                "{file}: the velocity seems about {factor:.0} times {size} than the pressure \
                 implies; check its unit, and that the points are in metres"
            ));
        }
        Ok(())
    }
}
