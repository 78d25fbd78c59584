//! A recorded head, and a decoder that follows it.

use std::path::Path;

use anyhow::Result;
use auricle::{Decoder, HeadOrientation};

use crate::console;
use crate::input::Block;
use crate::table::{Column, Quantity, Row, Table};

const TIME: Column = Column::TIME;
const YAW: Column = Column::new(&["yaw", "headyaw"], Quantity::Angle);
const PITCH: Column = Column::new(&["pitch", "headpitch"], Quantity::Angle);
const ROLL: Column = Column::new(&["roll", "headroll"], Quantity::Angle);
const W: Column = Column::new(&["w", "qw", "q0", "quatw", "quaternionw"], Quantity::Plain);
const X: Column = Column::new(&["x", "qx", "q1", "quatx", "quaternionx"], Quantity::Plain);
const Y: Column = Column::new(&["y", "qy", "q2", "quaty", "quaterniony"], Quantity::Plain);
const Z: Column = Column::new(&["z", "qz", "q3", "quatz", "quaternionz"], Quantity::Plain);
const ANGLES: [Column; 4] = [TIME, YAW, PITCH, ROLL];
const QUATERNION: [Column; 5] = [TIME, W, X, Y, Z];
const KNOWN: [Column; 8] = [TIME, YAW, PITCH, ROLL, W, X, Y, Z];

/// Head orientations at times that never decrease. There is at least one.
#[derive(Debug, PartialEq)]
pub struct Motion(Vec<(f64, HeadOrientation)>);

impl Motion {
    pub fn read(path: &Path) -> Result<Self> {
        Self::from_table(Table::read(path, &KNOWN)?)
    }

    /// Reads a file that is in memory.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self> {
        Self::from_table(Table::parse(name, bytes, &KNOWN)?)
    }

    fn from_table(mut table: Table) -> Result<Self> {
        table.name_columns_if_bare(&[&ANGLES, &QUATERNION])?;
        if table.has(W) && !table.has(YAW) {
            Self::from_rows(&table, QUATERNION, |[_, w, x, y, z]| {
                HeadOrientation::from_quaternion([w, x, y, z])
            })
        } else {
            Self::from_rows(&table, ANGLES, |[_, yaw, pitch, roll]| {
                Some(HeadOrientation::from_degrees(yaw, pitch, roll))
            })
        }
    }

    /// The first of `columns` is the time.
    fn from_rows<const N: usize>(
        table: &Table,
        columns: [Column; N],
        orientation: impl Fn([f64; N]) -> Option<HeadOrientation>,
    ) -> Result<Self> {
        let mut last_s = f64::NEG_INFINITY;
        let poses = table
            .rows(columns)?
            .into_iter()
            .map(|Row { line, values }| {
                let time_s = values[0];
                if time_s < last_s {
                    let cause = format!(
                        "time goes back from {last_s} s to {time_s} s; sort the rows by time"
                    );
                    return Err(table.error_at(line, cause));
                }
                last_s = time_s;
                let orientation = orientation(values).ok_or_else(|| {
                    table.error_at(
                        line,
                        "the quaternion is no rotation; correct or remove the row",
                    )
                })?;
                Ok((time_s, orientation))
            });
        poses.collect::<Result<_>>().map(Self)
    }

    pub(super) fn still(orientation: HeadOrientation) -> Self {
        Self(vec![(0.0, orientation)])
    }

    /// The same movements, made by a listener who has first turned to `offset`.
    pub(super) fn after(mut self, offset: HeadOrientation) -> Self {
        for (_, orientation) in &mut self.0 {
            *orientation = offset.then(*orientation);
        }
        self
    }

    /// Between rows the head turns at constant speed, the short way; outside them it is still.
    /// Of rows with the same time, the first holds at that time and the last just after it.
    pub fn at(&self, time_s: f64) -> HeadOrientation {
        let next = self.0.partition_point(|&(row_s, _)| row_s < time_s);
        let (from_s, from) = self.0[next.saturating_sub(1)];
        match self.0.get(next) {
            Some(&(to_s, to)) if next > 0 && to != from => {
                from.towards(to, (time_s - from_s) / (to_s - from_s))
            }
            _ => from,
        }
    }

    fn next_row_s(&self, time_s: f64) -> Option<f64> {
        let next = self.0.partition_point(|&(row_s, _)| row_s <= time_s);
        self.0.get(next).map(|&(row_s, _)| row_s)
    }
}

/// A decoder whose head follows a [`Motion`], with no lag: the future is known.
pub(super) struct Follower<'a> {
    decoder: Decoder,
    motion: &'a Motion,
    sample_rate_hz: f64,
    position_frames: u64,
    /// What is left of the glide under way.
    glide_frames: usize,
}

impl<'a> Follower<'a> {
    /// A glide ends at the next row, within these bounds. The upper one is how long a jump takes.
    const GLIDE_S: (f64, f64) = (0.001, 0.010);

    pub fn new(decoder: Decoder, motion: &'a Motion, sample_rate_hz: f64) -> Self {
        Self {
            decoder,
            motion,
            sample_rate_hz,
            position_frames: 0,
            glide_frames: 0,
        }
    }

    /// Replaces `ears` with the sound of `block`.
    pub fn process(&mut self, block: &Block, ears: &mut [Vec<f32>; 2]) {
        let [left, right] = ears;
        left.resize(block.frames(), 0.0);
        right.resize(block.frames(), 0.0);
        let mut done = 0;
        while done < block.frames() {
            if self.glide_frames == 0 {
                self.start_glide();
            }
            let frames = self.glide_frames.min(block.frames() - done);
            let part = done..done + frames;
            let scene: Vec<&[f32]> = block
                .channels()
                .iter()
                .map(|it| &it[part.clone()])
                .collect();
            self.decoder
                .process(&scene, &mut left[part.clone()], &mut right[part]);
            done += frames;
            self.glide_frames -= frames;
            self.position_frames += frames as u64;
        }
    }

    /// Gives the decoder back, with a warning if the motion's clock is evidently not the audio's.
    pub fn finish(self) -> Decoder {
        let (start_s, end_s) = (self.motion.0[0].0, self.now_s());
        if self.motion.0.len() > 1 && start_s >= end_s {
            console::warn(format_args!(
                "the motion starts at {start_s} s, after the audio ends at {end_s:.2} s, so the \
                 head never moved; give times in seconds from the start of the audio"
            ));
        }
        self.decoder
    }

    fn now_s(&self) -> f64 {
        self.position_frames as f64 / self.sample_rate_hz
    }

    fn start_glide(&mut self) {
        let now_s = self.now_s();
        // Rows are met at the nearest frame.
        let next_row_s = self.motion.next_row_s(now_s + 0.5 / self.sample_rate_hz);
        let (shortest_s, longest_s) = Self::GLIDE_S;
        let glide_s = next_row_s.map_or(longest_s, |row_s| {
            (row_s - now_s).clamp(shortest_s, longest_s)
        });
        let frames = (glide_s * self.sample_rate_hz).round() as usize;
        let target = self.motion.at(now_s + frames as f64 / self.sample_rate_hz);
        self.decoder.glide_to(target, frames);
        self.glide_frames = if next_row_s.is_some() {
            frames
        } else {
            usize::MAX
        };
    }
}
