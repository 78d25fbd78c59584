//! `auricle encode`: ambisonics from a mono source, a microphone array or a simulated field.

mod array;
mod field;
mod mat;
mod options;
mod source;
mod stream;

use anyhow::Result;
use auricle::encode::{EncodeError, UsableBand};

pub use field::Simulation;

use crate::console;
use crate::table::{Column, Quantity, Table};

const AZIMUTH: Column = Column::new(&["azimuth", "az", "azi", "azim"], Quantity::Angle);
const ELEVATION: Column = Column::new(&["elevation", "el", "ele", "elev"], Quantity::Angle);

#[derive(clap::Subcommand)]
pub(crate) enum Encode {
    Source(source::Arguments),
    Array(array::Arguments),
    Field(field::Arguments),
}

impl Encode {
    pub(crate) fn run(self) -> Result<()> {
        match self {
            Self::Source(arguments) => arguments.run(),
            Self::Array(arguments) => arguments.run(),
            Self::Field(arguments) => arguments.run(),
        }
    }
}

/// Names the line of a table where the library names a point. `lines` has the line of each point.
fn in_table(error: EncodeError, table: &Table, lines: &[usize], name: &str) -> anyhow::Error {
    match error {
        EncodeError::Point { index, problem } => table.error_at(lines[index], problem),
        error => anyhow::Error::new(error).context(name.to_owned()),
    }
}

fn print_bands(bands: &[UsableBand]) -> Result<()> {
    console::print("Usable band of each order (error under -10 dB):")?;
    for band in bands {
        let range = match &band.band_hz {
            Some(hz) => format!("{} to {}", frequency(*hz.start()), frequency(*hz.end())),
            None => "none".to_owned(),
        };
        console::print(format_args!("  order {}: {range}", band.order))?;
    }
    if let Some(band) = bands.iter().find(|band| band.band_hz.is_none()) {
        console::warn(format_args!(
            "order {} is usable at no frequency; raise --max-gain, lower --order, or sample the \
             sound at more points, all around the listener",
            band.order
        ));
    }
    Ok(())
}

fn frequency(hz: f64) -> String {
    match hz {
        ..995.0 => format!("{:.0} Hz", (hz / 10.0).round() * 10.0),
        _ => format!("{:.1} kHz", hz / 1000.0),
    }
}
