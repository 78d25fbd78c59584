//! A column of times, with angles beside it: a head's turns, or a source's path.

use anyhow::{Context, Result};

use super::column::Column;
use super::parse::Table;
use super::units::{Angles, settle_angles};

pub struct Track {
    /// Of each row.
    pub lines: Vec<usize>,
    /// As the file has them, for [`settle_times`](super::units::settle_times).
    pub times: Vec<f64>,
    pub time_has_unit: bool,
    /// Degrees, a column for each angle.
    pub angles: Vec<Vec<f64>>,
    /// How the angles were read.
    pub reading: &'static str,
}

impl Track {
    /// The first of `columns` is the time.
    pub fn of<const N: usize>(table: &Table, columns: [Column; N]) -> Result<Self> {
        let (rows, has_unit) = table.rows_and_units(columns)?;
        let values = |slot: usize| Vec::from_iter(rows.iter().map(|row| row.values[slot]));
        let mut angles = Vec::from_iter((1..N).map(|slot| Angles {
            name: columns[slot].name(),
            values: values(slot),
            has_unit: has_unit[slot] || !columns[slot].is_angle(),
        }));
        Ok(Self {
            reading: settle_angles(&mut angles).with_context(|| table.name().to_owned())?,
            lines: rows.iter().map(|row| row.line).collect(),
            times: values(0),
            time_has_unit: has_unit[0],
            angles: angles.into_iter().map(|column| column.values).collect(),
        })
    }
}
