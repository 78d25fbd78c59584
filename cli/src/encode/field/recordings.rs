//! A field as audio files, with its points in a table.

use std::path::Path;

use anyhow::{Result, ensure};
use auricle::encode::{EncodeError, Grid};

use super::geometry::{Placement, Point, with_remedy};
use crate::audio::Reader;
use crate::console;
use crate::encode::stream::{Block, Signals};
use crate::table::{Column, Quantity, Table};

const POSITION: [Column; 3] = [
    Column::new(&["x"], Quantity::Length),
    Column::new(&["y"], Quantity::Length),
    Column::new(&["z"], Quantity::Length),
];
const NORMAL: [Column; 3] = [
    Column::new(&["nx", "normalx"], Quantity::Plain),
    Column::new(&["ny", "normaly"], Quantity::Plain),
    Column::new(&["nz", "normalz"], Quantity::Plain),
];

pub(super) struct Recordings {
    pressure: Reader,
    velocity: Option<Reader>,
    /// The channel of the pressure file that each input of the encoder is.
    channels: Vec<usize>,
    spare: Block,
}

impl Recordings {
    pub fn open(
        pressure: &Path,
        velocity: Option<&Path>,
        points: &Path,
        placement: Placement,
    ) -> Result<(Self, Grid)> {
        let name = points.display().to_string();
        let all_columns = [POSITION, NORMAL].concat();
        let mut table = Table::read(points, &all_columns)?;
        table.name_columns_if_bare(&[&POSITION, &all_columns])?;
        let (lines, points): (Vec<_>, Vec<Point>) = table
            .rows(POSITION)?
            .iter()
            .map(|row| (row.line, row.values))
            .unzip();
        let has_normals = NORMAL.iter().any(|&column| table.has(column));

        let pressure = open_signals(pressure, points.len(), &name)?;
        let velocity = velocity
            .map(|path| open_signals(path, points.len(), &name))
            .transpose()?;
        let mut channels: Vec<usize> = (0..points.len()).collect();
        let described = if let Some(velocity) = &velocity {
            ensure!(
                velocity.sample_rate_hz() == pressure.sample_rate_hz(),
                "{}: it is at {} Hz and the pressure at {} Hz; export both at one rate",
                velocity.path().display(),
                velocity.sample_rate_hz(),
                pressure.sample_rate_hz()
            );
            let rows = has_normals.then(|| table.rows(NORMAL)).transpose()?;
            let normals: Option<Vec<Point>> =
                rows.map(|rows| rows.iter().map(|row| row.values).collect());
            placement.surface(&points, normals.as_deref())
        } else if let Some(layered) = placement.find_layers(&points) {
            channels = layered;
            let sorted: Vec<Point> = channels.iter().map(|&channel| points[channel]).collect();
            let (inner, outer) = sorted.split_at(sorted.len() / 2);
            placement.two_layers(inner, outer)
        } else {
            if has_normals {
                console::warn(format_args!(
                    "{name}: its normals are not used without --velocity FILE"
                ));
            }
            placement.volume(&points)
        };
        let described = described.map_err(|error| match error {
            EncodeError::Point { index, problem } => {
                table.error_at(lines[channels[index]], problem)
            }
            error => with_remedy(error, "in the columns nx,ny,nz").context(name.clone()),
        })?;
        let recordings = Self {
            pressure,
            velocity,
            channels,
            spare: Block::new(),
        };
        Ok((recordings, described.announce(&name)))
    }

    pub fn sample_rate_hz(&self) -> f64 {
        self.pressure.sample_rate_hz()
    }
}

fn open_signals(path: &Path, points: usize, table_name: &str) -> Result<Reader> {
    let reader = Reader::open(path)?;
    ensure!(
        reader.channels() == points,
        "{}: it has {} channels, but {table_name} has {points} points; give one channel for each \
         point, in the same order",
        path.display(),
        reader.channels()
    );
    Ok(reader)
}

impl Signals for Recordings {
    fn frames(&self) -> Option<u64> {
        self.pressure.frames()
    }

    fn next(&mut self, block: &mut Block) -> Result<usize> {
        let points = self.channels.len();
        block.resize_with(
            if self.velocity.is_some() {
                2 * points
            } else {
                points
            },
            Vec::new,
        );
        let frames = self.pressure.next(&mut self.spare)?;
        for (signal, &channel) in block.iter_mut().zip(&self.channels) {
            std::mem::swap(signal, &mut self.spare[channel]);
        }
        if let Some(velocity) = &mut self.velocity {
            ensure!(
                velocity.next(&mut self.spare)? == frames,
                "{}: it is not as long as {}; export both over the same time",
                velocity.path().display(),
                self.pressure.path().display()
            );
            block[points..].swap_with_slice(&mut self.spare);
        }
        Ok(frames)
    }

    fn describe(&self, channel: usize) -> String {
        match (&self.velocity, channel.checked_sub(self.channels.len())) {
            (Some(velocity), Some(channel)) => velocity.describe(channel),
            _ => self.pressure.describe(self.channels[channel]),
        }
    }
}
