//! Sound fields from FDTD, FEM and BEM simulations: Ahrens 2023.

mod cardioid;
mod design;
mod grid;
mod inverse;
mod model;
mod velocity_check;

use std::collections::VecDeque;

use self::cardioid::PressurePair;
use self::design::{Design, LONG_CHANNELS};
use self::grid::Sampling;
use self::velocity_check::VelocityCheck;
use super::{EncodeError, EncodeOptions, UsableBand, block_frames, check_output};
use crate::progress::Progress;

pub use grid::Grid;

/// Encodes a field that was sampled on a [`Grid`].
///
/// ```
/// use auricle::encode::{EncodeOptions, FieldEncoder, Grid};
///
/// // The origin, and a point 5 cm along each axis in each direction.
/// let mut points_m = vec![[0.0; 3]; 7];
/// for axis in 0..3 {
///     (points_m[1 + axis][axis], points_m[4 + axis][axis]) = (0.05, -0.05);
/// }
/// let grid = Grid::volume(&points_m)?;
/// let mut encoder = FieldEncoder::new(&grid, &EncodeOptions::new(grid.max_order(), 48_000.0))?;
/// let pressures = vec![vec![0.0; 512]; grid.inputs()];
/// let mut ambisonics = vec![vec![0.0; 512]; 4];
/// encoder.process(&pressures, &mut ambisonics);
/// # Ok::<(), auricle::encode::EncodeError>(())
/// ```
pub struct FieldEncoder {
    design: Design,
    inputs: usize,
    channels: usize,
    sensors: Sensors,
    cardioids: Vec<Vec<f32>>,
    /// Holds the channels with short filters back to the latency of the rest.
    delays: Vec<VecDeque<f32>>,
}

enum Sensors {
    Pressure,
    Velocity {
        impedance: f64,
        check: Option<VelocityCheck>,
    },
    Pairs(Vec<PressurePair>),
}

impl FieldEncoder {
    /// Designs the filters, which takes about a second for a few hundred points.
    pub fn new(grid: &Grid, options: &EncodeOptions) -> Result<Self, EncodeError> {
        Self::with_progress(grid, options, &Progress::new())
    }

    /// As [`new`](Self::new), to be watched or cancelled from another thread.
    pub fn with_progress(
        grid: &Grid,
        options: &EncodeOptions,
        progress: &Progress,
    ) -> Result<Self, EncodeError> {
        options.check()?;
        let (order, highest) = (options.order, grid.max_order());
        if order > highest {
            let sensors = grid.different_points();
            return Err(EncodeError::TooFewSensors {
                sensors,
                order,
                highest,
            });
        }
        let design = design::design(grid, options, progress)?;
        let sensors = match &grid.sampling {
            Sampling::Pressure => Sensors::Pressure,
            Sampling::Velocity { normals } => Sensors::Velocity {
                impedance: options.density_kg_m3 * options.speed_of_sound_m_s,
                check: VelocityCheck::new(grid, normals, options),
            },
            Sampling::SecondLayer { outer } => {
                Sensors::Pairs(PressurePair::all(&grid.points, outer, options))
            }
        };
        let delay = VecDeque::from(vec![0.0; (design.long_taps - design.short_taps) / 2]);
        Ok(Self {
            design,
            inputs: grid.inputs(),
            channels: order.channels(),
            sensors,
            cardioids: vec![Vec::new(); grid.inputs() - grid.points.len()],
            delays: vec![delay; order.channels().saturating_sub(LONG_CHANNELS)],
        })
    }

    /// How far the output lags the sound at the origin.
    pub fn latency_frames(&self) -> usize {
        self.design.long_taps / 2
    }

    /// The band of each order, from 0 up, for a simulation without errors of its own.
    pub fn usable_bands(&self) -> &[UsableBand] {
        &self.design.usable_bands
    }

    /// The velocity so far, over what the conservation of mass implies from the pressure.
    ///
    /// About 1 is right. About -1 means that velocity is counted the other way, and several
    /// hundred that it is already multiplied by ρc. `None` if the grid has no velocity, or the
    /// sound has too little bass to tell.
    pub fn velocity_ratio(&self) -> Option<f64> {
        match &self.sensors {
            Sensors::Velocity { check, .. } => check.as_ref()?.ratio(),
            Sensors::Pressure | Sensors::Pairs(_) => None,
        }
    }

    /// Encodes the next block. The [`Grid`]'s constructors give the order of the inputs.
    ///
    /// # Panics
    /// Unless there are [`Grid::inputs`] inputs and an output per channel, all of one length.
    pub fn process(&mut self, input: &[impl AsRef<[f32]>], output: &mut [impl AsMut<[f32]>]) {
        check_output(output, self.channels, block_frames(input, self.inputs));
        let input: Vec<&[f32]> = input.iter().map(AsRef::as_ref).collect();
        let mut output: Vec<&mut [f32]> = output.iter_mut().map(AsMut::as_mut).collect();
        self.process_slices(&input, &mut output);
    }

    fn process_slices(&mut self, input: &[&[f32]], output: &mut [&mut [f32]]) {
        for cardioid in &mut self.cardioids {
            cardioid.resize(input[0].len(), 0.0);
        }
        let (first, second) = input.split_at(self.cardioids.len());
        let signals = first.iter().zip(second).zip(&mut self.cardioids);
        match &mut self.sensors {
            Sensors::Pressure => {}
            Sensors::Velocity { impedance, check } => {
                for ((pressure, velocity), cardioid) in signals {
                    cardioid::from_velocity(pressure, velocity, *impedance, cardioid);
                }
                if let Some(check) = check {
                    check.feed(first, second);
                }
            }
            Sensors::Pairs(pairs) => {
                for (((inner, outer), cardioid), pair) in signals.zip(pairs) {
                    pair.process(inner, outer, cardioid);
                }
            }
        }
        let cardioids: Vec<&[f32]> = self.cardioids.iter().map(Vec::as_slice).collect();
        let sensors = if cardioids.is_empty() {
            input
        } else {
            &cardioids
        };

        let (low_orders, high_orders) = output.split_at_mut(self.channels.min(LONG_CHANNELS));
        self.design.long.process(sensors, low_orders);
        if let Some(short) = &mut self.design.short {
            short.process(sensors, high_orders);
        }
        for (channel, delay) in high_orders.iter_mut().zip(&mut self.delays) {
            for sample in channel.iter_mut() {
                delay.push_back(*sample);
                *sample = delay.pop_front().unwrap_or_default();
            }
        }
    }
}
