//! A field in a MATLAB file, as the Chalmers Auralization Toolbox lays it out.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use auricle::encode::Grid;

use super::geometry::{Described, Placement, Point, with_remedy};
use crate::audio::BLOCK_FRAMES;
use crate::encode::mat::{Array, MatFile};
use crate::encode::stream::{Block, Signals};

const VARIABLES: [&str; 11] = [
    "fs",
    "grid_shape",
    "layer_type",
    "sampling_points",
    "normal_vector",
    "pressure",
    "velocity",
    "sampling_points_inner",
    "sampling_points_outer",
    "pressure_inner",
    "pressure_outer",
];
/// More than the encoder takes, and few enough to read at once.
const MAX_POINTS: usize = 1 << 16;

/// A simulated field in a MATLAB file, read from start to end. Its errors name the file.
pub struct Simulation {
    pub(super) grid: Grid,
    pub(super) sample_rate_hz: f64,
    name: String,
    /// One or two, of the same size.
    quantities: Vec<Quantity>,
    position_frames: usize,
}

/// A signal at each point.
struct Quantity {
    name: &'static str,
    array: Array,
    time_runs_down: bool,
    frames: usize,
    points: usize,
}

impl Simulation {
    pub(super) fn open(path: &Path, placement: Placement) -> Result<Self> {
        let name = path.display().to_string();
        let file = MatFile::open(path, &VARIABLES);
        Self::new(&name, file, placement, |described| {
            described.announce(&name)
        })
    }

    /// Reads a file that is in memory, and prints nothing.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self> {
        let file = MatFile::from_bytes(bytes, &VARIABLES);
        Self::new(name, file, Placement::default(), |described| described.grid)
    }

    fn new(
        name: &str,
        file: Result<MatFile>,
        placement: Placement,
        announce: impl FnOnce(Described) -> Grid,
    ) -> Result<Self> {
        let read = |mut file: MatFile| {
            let (described, quantities) = read_layout(&mut file, placement)?;
            let sample_rate_hz = read_rate_hz(&mut file)?;
            let grid = announce(described);
            Ok(Self {
                grid,
                sample_rate_hz,
                name: name.to_owned(),
                quantities,
                position_frames: 0,
            })
        };
        file.and_then(read).with_context(|| name.to_owned())
    }

    /// Makes `block` the next frames of each of the encoder's inputs, and returns how many there
    /// are: 0 at the end.
    pub fn read(&mut self, block: &mut Vec<Vec<f32>>) -> Result<usize> {
        let Quantity { frames, points, .. } = self.quantities[0];
        let span = self.position_frames..frames.min(self.position_frames + BLOCK_FRAMES);
        block.resize_with(self.quantities.len() * points, Vec::new);
        for (quantity, signals) in self.quantities.iter_mut().zip(block.chunks_mut(points)) {
            let (values, per_point, per_frame) = match quantity.time_runs_down {
                true => (quantity.array.read(span.clone(), 0..points), span.len(), 1),
                false => (quantity.array.read(0..points, span.clone()), 1, points),
            };
            let values = values.with_context(|| format!("{}: `{}`", self.name, quantity.name))?;
            for (point, signal) in signals.iter_mut().enumerate() {
                signal.clear();
                signal.extend(
                    (0..span.len())
                        .map(|frame| values[point * per_point + frame * per_frame] as f32),
                );
            }
        }
        self.position_frames = span.end;
        Ok(span.len())
    }
}

impl Signals for Simulation {
    fn frames(&self) -> Option<u64> {
        Some(self.quantities[0].frames as u64)
    }

    fn next(&mut self, block: &mut Block) -> Result<usize> {
        self.read(block)
    }

    fn describe(&self, channel: usize) -> String {
        let points = self.quantities[0].points;
        let variable = self.quantities[channel / points].name;
        format!(
            "{}: point {} of `{variable}`",
            self.name,
            channel % points + 1
        )
    }
}

fn read_layout(file: &mut MatFile, placement: Placement) -> Result<(Described, Vec<Quantity>)> {
    let grid_shape = file.text("grid_shape").unwrap_or_default().to_lowercase();
    let is_double = match file.text("layer_type") {
        Some(layer_type) if !layer_type.is_empty() => layer_type.eq_ignore_ascii_case("double"),
        _ => !file.has("pressure") && (file.has("pressure_inner") || file.has("pressure_outer")),
    };
    let (described, points, names): (_, _, &[&'static str]) = if is_double {
        let inner = read_points(file, "sampling_points_inner")?;
        let outer = read_points(file, "sampling_points_outer")?;
        (
            placement.two_layers(&inner, &outer),
            inner.len(),
            &["pressure_inner", "pressure_outer"],
        )
    } else {
        let points = read_points(file, "sampling_points")?;
        if grid_shape.contains("surface")
            || (file.has("velocity") && !grid_shape.contains("volume"))
        {
            let normals = file
                .has("normal_vector")
                .then(|| read_points(file, "normal_vector"))
                .transpose()?;
            (
                placement.surface(&points, normals.as_deref()),
                points.len(),
                &["pressure", "velocity"],
            )
        } else {
            let mut described = placement.volume(&points);
            if let (Ok(described), true) = (&mut described, file.has("velocity")) {
                described
                    .warnings
                    .push("`velocity` is not used, as `grid_shape` is a volume".to_owned());
            }
            (described, points.len(), &["pressure"])
        }
    };
    let described = described.map_err(|error| with_remedy(error, "in `normal_vector`"))?;
    let quantities: Vec<_> = names
        .iter()
        .map(|name| read_quantity(file, name, points))
        .collect::<Result<_>>()?;
    if let [first, second] = &quantities[..] {
        ensure!(
            first.frames == second.frames,
            "`{}` has {} samples but `{}` has {}; save both over the same time",
            first.name,
            first.frames,
            second.name,
            second.frames
        );
    }
    Ok((described, quantities))
}

fn read_rate_hz(file: &mut MatFile) -> Result<f64> {
    let mut array = file.take_array("fs", "the sample rate in Hz")?;
    ensure!(
        array.shape() == [1, 1],
        "`fs` is not a single number; make it the sample rate in Hz"
    );
    let rate_hz = array.read(0..1, 0..1).context("`fs`")?[0];
    ensure!(
        rate_hz.is_finite() && rate_hz >= 1.0,
        "`fs` is {rate_hz:?}; make it the sample rate in Hz"
    );
    Ok(rate_hz)
}

/// Either way up; 3 by 3 is taken as the toolbox has it.
fn read_points(file: &mut MatFile, name: &str) -> Result<Vec<Point>> {
    let mut array = file.take_array(name, "3 by L, with x, y and z for each of L points")?;
    let [rows, columns] = array.shape();
    let (points, per_point, per_axis) = match [rows, columns] {
        [3, ..=MAX_POINTS] => (columns, 3, 1),
        [..=MAX_POINTS, 3] => (rows, 1, rows),
        _ => bail!(
            "`{name}` is {rows} by {columns}; make it 3 by L, for at most a few thousand points"
        ),
    };
    let values = array
        .read(0..rows, 0..columns)
        .with_context(|| format!("`{name}`"))?;
    let point =
        |point: usize| std::array::from_fn(|axis| values[point * per_point + axis * per_axis]);
    Ok((0..points).map(point).collect())
}

/// Either way up; a square is taken as the toolbox has it.
fn read_quantity(file: &mut MatFile, name: &'static str, points: usize) -> Result<Quantity> {
    let array = file.take_array(name, "T by L, with T samples at each of L points")?;
    let [rows, columns] = array.shape();
    ensure!(
        rows == points || columns == points,
        "`{name}` is {rows} by {columns}, but there are {points} points; give a column for each point"
    );
    let time_runs_down = columns == points;
    let frames = if time_runs_down { rows } else { columns };
    Ok(Quantity {
        name,
        array,
        time_runs_down,
        frames,
        points,
    })
}
