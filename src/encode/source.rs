//! A mono signal as a plane wave or a near source.

use super::error::check_range;
use super::fir::{FirMaker, subsonic_fade};
use super::{EncodeError, EncodeOptions, Trajectory, bessel, check_output};
use crate::dsp::{Complex64, MatrixConvolver};
use crate::sh::{MAX_CHANNELS, Order, degree_and_index, harmonics_into};

const DEFAULT_MAX_GAIN_DB: f64 = 20.0;
/// The gains are exact this often, and move in straight lines between.
const STEP_FRAMES: usize = 32;

/// Encodes a mono signal from a fixed or moving direction. W is the signal itself.
///
/// ```
/// use auricle::encode::{EncodeOptions, SourceEncoder};
/// use auricle::{Direction, Order};
///
/// let options = EncodeOptions::new(Order::new(1)?, 48_000.0);
/// let mut encoder = SourceEncoder::plane_wave(Direction::from_degrees(90.0, 0.0), &options)?;
/// let mut output = [[0.0; 2]; 4];
/// encoder.process(&[1.0, 0.5], &mut output);
/// assert_eq!(output[0], [1.0, 0.5]);
/// assert_eq!(output[1][0], 3f32.sqrt());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct SourceEncoder {
    trajectory: Trajectory,
    order: Order,
    sample_rate_hz: f64,
    near_field: Option<MatrixConvolver>,
    latency_frames: usize,
    frames_done: u64,
    /// The signal as each order has it, from a near source.
    by_order: Vec<Vec<f32>>,
}

impl SourceEncoder {
    /// A distant source, at a [`Direction`](crate::Direction) or on a [`Trajectory`].
    /// It has no latency.
    pub fn plane_wave(
        trajectory: impl Into<Trajectory>,
        options: &EncodeOptions,
    ) -> Result<Self, EncodeError> {
        options.check()?;
        Ok(Self {
            trajectory: trajectory.into(),
            order: options.order,
            sample_rate_hz: options.sample_rate_hz,
            near_field: None,
            latency_frames: 0,
            frames_done: 0,
            by_order: vec![Vec::new(); options.order.get() + 1],
        })
    }

    /// A point source at `distance_m`. The curvature of its wave boosts the bass of orders above
    /// 0, by no more than the options' maximum gain. Distance adds no delay and costs no level.
    pub fn near_field(
        trajectory: impl Into<Trajectory>,
        distance_m: f64,
        options: &EncodeOptions,
    ) -> Result<Self, EncodeError> {
        let mut encoder = Self::plane_wave(trajectory, options)?;
        check_range("distance", distance_m, [0.01, 1e4], "m")?;
        let max_gain = options.max_gain_or_db(DEFAULT_MAX_GAIN_DB);
        let mut maker = FirMaker::for_radial_filters(options.sample_rate_hz);
        let frequencies_hz = maker.frequencies_hz(options.sample_rate_hz);
        let (orders, taps) = (encoder.by_order.len(), maker.taps());
        let filter = |degree: usize, _: usize, filter: &mut [f32]| {
            maker.add_to(filter, |bin| {
                let kr = options.wavenumber(frequencies_hz[bin]) * distance_m;
                let boost = bounded(curvature(degree, kr), max_gain);
                (boost - 1.0) * subsonic_fade(frequencies_hz[bin]) + 1.0
            });
        };
        encoder.near_field = Some(MatrixConvolver::new(1, orders, taps, taps / 4, filter));
        encoder.latency_frames = taps / 2;
        Ok(encoder)
    }

    /// How far the output lags the input. The trajectory lags with it.
    pub fn latency_frames(&self) -> usize {
        self.latency_frames
    }

    /// Encodes the next block.
    ///
    /// # Panics
    /// Unless `output` has the order's channels, each as long as `input`.
    pub fn process(&mut self, input: &[f32], output: &mut [impl AsMut<[f32]>]) {
        check_output(output, self.order.channels(), input.len());
        if let Some(filters) = &mut self.near_field {
            for signal in &mut self.by_order {
                signal.resize(input.len(), 0.0);
            }
            filters.process(&[input], &mut self.by_order);
        }
        let mut start = 0;
        while start < input.len() {
            // Steps are counted from the start of the signal, so block lengths do not matter.
            let into_step = (self.frames_done % STEP_FRAMES as u64) as usize;
            let end = input.len().min(start + STEP_FRAMES - into_step);
            let step_start = self.frames_done - into_step as u64;
            let from = self.gains_at(step_start);
            let to = self.gains_at(step_start + STEP_FRAMES as u64);
            for (acn, channel) in output.iter_mut().enumerate() {
                let signal = match self.near_field {
                    Some(_) => &self.by_order[degree_and_index(acn).0],
                    None => input,
                };
                let per_frame = (to[acn] - from[acn]) / STEP_FRAMES as f32;
                let samples = channel.as_mut()[start..end]
                    .iter_mut()
                    .zip(&signal[start..end]);
                for (frame, (encoded, sample)) in (into_step as u16..).zip(samples) {
                    *encoded = sample * (from[acn] + per_frame * f32::from(frame));
                }
            }
            self.frames_done += (end - start) as u64;
            start = end;
        }
    }

    fn gains_at(&self, output_frame: u64) -> [f32; MAX_CHANNELS] {
        let time_s = (output_frame as f64 - self.latency_frames as f64) / self.sample_rate_hz;
        let mut gains = [0.0; MAX_CHANNELS];
        harmonics_into(
            self.trajectory.direction_at(time_s),
            &mut gains[..self.order.channels()],
        );
        gains.map(|gain| gain as f32)
    }
}

/// One order of a spherical wave over that of a plane wave: i⁻ⁿ hₙ(kr) / h₀(kr).
/// Its magnitude is never under 1.
fn curvature(degree: usize, kr: f64) -> Complex64 {
    let hankel = |n| {
        bessel::hankel(kr)
            .nth(n)
            .map_or(Complex64::ONE, |(value, _)| value)
    };
    hankel(degree) / hankel(0) * Complex64::I.powi(-(degree as i32))
}

/// Keeps the phase, leaves a magnitude of 1 as it is, and levels off at `max_gain`.
fn bounded(boost: Complex64, max_gain: f64) -> Complex64 {
    let magnitude = boost.norm();
    let (inverse, floor) = (magnitude.powi(-4), max_gain.powi(-4));
    boost / magnitude * (inverse + floor - inverse * floor).powf(-0.25)
}
