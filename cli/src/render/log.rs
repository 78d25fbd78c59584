//! What trackers and headsets log, as a [`Motion`].

use std::path::Path;

use anyhow::{Context, Result, bail};
use auricle::HeadOrientation;

use super::motion::Motion;
use crate::table::{Column, Quantity, Table, Track, settle_times};

const fn angle(names: &'static [&'static str]) -> Column {
    Column::new(names, Quantity::Angle)
}

const fn plain(names: &'static [&'static str]) -> Column {
    Column::new(names, Quantity::Plain)
}

const TIME: Column = Column::TIME;
const STEP: Column = Column::new(&["dt", "deltatime", "delta", "timestep"], Quantity::Time);
const YAW: Column = angle(&["yaw", "headyaw"]);
const PITCH: Column = angle(&["pitch", "headpitch"]);
const ROLL: Column = angle(&["roll", "headroll"]);
/// What opentrack sends, after its filter and its curves. They are always degrees.
const OPENTRACK: [Column; 3] = [
    plain(&["mappedyaw"]),
    plain(&["mappedpitch"]),
    plain(&["mappedroll"]),
];
const W: Column = plain(&[
    "w",
    "qw",
    "q0",
    "quatw",
    "quaternionw",
    "rotw",
    "rotationw",
    "orientationw",
    "rw",
]);
/// Beside these, a bare x, y and z are the position.
const NAMED_XYZ: [Column; 3] = [
    plain(&[
        "qx",
        "q1",
        "quatx",
        "quaternionx",
        "rotx",
        "rotationx",
        "orientationx",
        "rx",
    ]),
    plain(&[
        "qy",
        "q2",
        "quaty",
        "quaterniony",
        "roty",
        "rotationy",
        "orientationy",
        "ry",
    ]),
    plain(&[
        "qz",
        "q3",
        "quatz",
        "quaternionz",
        "rotz",
        "rotationz",
        "orientationz",
        "rz",
    ]),
];
const XYZ: [Column; 3] = [plain(&["x"]), plain(&["y"]), plain(&["z"])];
const HEIGHT: Column = plain(&["y", "py", "posy", "positiony", "ty"]);

/// The axes of a logged quaternion.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Axes {
    /// x to the front, y to the left, z up
    Ambisonic,
    /// x to the right, y up, z to the back: also WebXR, ARKit and Godot
    Openxr,
    /// x to the right, y up, z to the front
    Unity,
}

/// A log whose times have yet to be laid against some audio.
#[derive(Debug)]
pub struct Log {
    name: String,
    times: Vec<f64>,
    time_has_unit: bool,
    poses: Vec<HeadOrientation>,
    /// How the poses were read.
    reading: String,
}

impl Log {
    pub fn read(path: &Path, axes: Option<Axes>) -> Result<Self> {
        Self::of(Table::read(path, &known_columns())?, axes)
    }

    /// Reads a file that is in memory.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self> {
        Self::of(Table::parse(name, bytes, &known_columns())?, None)
    }

    /// The motion over audio that lasts `audio_s`, and a line that says how it was read.
    pub fn motion(&self, audio_s: Option<f64>) -> Result<(Motion, String)> {
        let mut times = self.times.clone();
        let of_times = settle_times(&mut times, self.time_has_unit, audio_s)
            .with_context(|| self.name.clone())?;
        let line = format!("{}: read as {of_times}; {}", self.name, self.reading);
        Ok((
            Motion::through(times.into_iter().zip(self.poses.clone()).collect()),
            line,
        ))
    }

    fn of(mut table: Table, axes: Option<Axes>) -> Result<Self> {
        let ([x, y, z], [qx, qy, qz]) = (XYZ, NAMED_XYZ);
        table.name_columns_if_bare(&[
            &[TIME, YAW, PITCH, ROLL],
            &[TIME, W, x, y, z],
            &[TIME, YAW],
            &[TIME, x, y, z, qx, qy, qz, W],
        ])?;
        let has_steps = !table.has(TIME) && table.has(STEP);
        let time = if has_steps { STEP } else { TIME };
        let (mut track, poses, mut reading) = match table.has(W) && !table.has(YAW) {
            true => quaternions(&table, time, axes)?,
            false => angles(&table, time)?,
        };
        if has_steps {
            // Each step is the time since the row before, and the first row has none before it.
            let mut now = -track.times[0];
            for time in &mut track.times {
                now += *time;
                *time = now;
            }
            reading.insert_str(0, "the times are steps; ");
        }
        for (pair, &line) in track.times.windows(2).zip(&track.lines[1..]) {
            let (last, time) = (pair[0], pair[1]);
            if !(0.0..f64::INFINITY).contains(&(time - last)) {
                let cause = format!("time goes back from {last} to {time}; sort the rows by time");
                return Err(table.error_at(line, cause));
            }
        }
        Ok(Self {
            name: table.name().to_owned(),
            times: track.times,
            time_has_unit: track.time_has_unit,
            poses,
            reading,
        })
    }
}

fn known_columns() -> Vec<Column> {
    [
        &[TIME, STEP, YAW, PITCH, ROLL, W][..],
        &XYZ,
        &NAMED_XYZ,
        &OPENTRACK,
    ]
    .concat()
}

type Poses = (Track, Vec<HeadOrientation>, String);

fn angles(table: &Table, time: Column) -> Result<Poses> {
    let [yaw, pitch, roll] = OPENTRACK;
    let (mut signs, mut note) = ([1.0; 3], "");
    let track = if table.has(yaw) {
        // Its yaw is to the right, and its roll to the left.
        signs = [-1.0, 1.0, -1.0];
        Track {
            reading: "opentrack's mapped angles, in degrees",
            ..Track::of(table, [time, yaw, pitch, roll])?
        }
    } else if !table.has(PITCH) && !table.has(ROLL) {
        note = ", yaw alone";
        Track::of(table, [time, YAW])?
    } else if !table.has(ROLL) && table.width() == 3 {
        note = ", with no roll";
        Track::of(table, [time, YAW, PITCH])?
    } else {
        Track::of(table, [time, YAW, PITCH, ROLL])?
    };
    let pose = |row: usize| {
        let angle = |axis: usize| {
            track
                .angles
                .get(axis)
                .map_or(0.0, |it| signs[axis] * it[row])
        };
        HeadOrientation::from_degrees(angle(0), angle(1), angle(2))
    };
    let poses = (0..track.lines.len()).map(pose).collect();
    let reading = format!("{}{note}", track.reading);
    Ok((track, poses, reading))
}

fn quaternions(table: &Table, time: Column, axes: Option<Axes>) -> Result<Poses> {
    let is_named = table.has(NAMED_XYZ[0]);
    let [x, y, z] = if is_named { NAMED_XYZ } else { XYZ };
    let track = Track::of(table, [time, W, x, y, z])?;
    let has_position = is_named && table.has(HEIGHT);
    if axes.is_none() && turns_about_y(&track, has_position) {
        bail!(
            "{}: its head turns about y, which is up in a headset and left in ambisonics; name its \
             axes with --motion-axes openxr, unity or ambisonic",
            table.name()
        );
    }
    let axes = axes.unwrap_or(Axes::Ambisonic);
    let pose = |(row, &line): (usize, &usize)| {
        let [w, x, y, z] = [0, 1, 2, 3].map(|part| track.angles[part][row]);
        let ours = match axes {
            Axes::Ambisonic => [w, x, y, z],
            Axes::Openxr => [w, -z, -x, y],
            // Unity's axes are left-handed, which reverses every turn.
            Axes::Unity => [w, -z, x, -y],
        };
        let cause = "the quaternion is no rotation; correct or remove the row";
        HeadOrientation::from_quaternion(ours).ok_or_else(|| table.error_at(line, cause))
    };
    let poses = track
        .lines
        .iter()
        .enumerate()
        .map(pose)
        .collect::<Result<_>>()?;
    let reading = format!(
        "a quaternion with {}{}",
        match axes {
            Axes::Ambisonic => "x to the front, y to the left and z up",
            Axes::Openxr => "x to the right, y up and z to the back",
            Axes::Unity => "x to the right, y up and z to the front",
        },
        if has_position {
            "; the position is not used"
        } else {
            ""
        }
    );
    Ok((track, poses, reading))
}

/// Heads turn far more than they nod. Without a headset's position, it takes a nod that no neck allows.
fn turns_about_y(track: &Track, has_position: bool) -> bool {
    let turn_deg = |axis: usize| {
        let parts = track.angles[axis].iter().zip(&track.angles[0]);
        let turns = parts.map(|(part, w)| 2.0 * part.abs().atan2(w.abs()).to_degrees());
        turns.fold(0.0, f64::max)
    };
    let least_deg = if has_position { 10.0 } else { 91.0 };
    turn_deg(2) > least_deg && turn_deg(2) > turn_deg(3)
}
