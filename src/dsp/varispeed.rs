//! Playing a signal at another speed, which may change as it plays: band-limited interpolation
//! from a table (Smith and Gossett 1984).

use std::sync::{Arc, Mutex, Weak};

use bytemuck::cast_slice;
use pulp::Simd;

use super::aligned::Aligned;
use super::resample::sinc_within;
use super::sync::lock;

/// How many samples, at the lower rate, the interpolator reaches to either side. It is flat up to
/// 83 % of the Nyquist frequency.
const HALF_WIDTH: f64 = 16.0;
/// Those of every input that is not above the output's rate.
const USUAL_TAPS: usize = 2 * HALF_WIDTH as usize;
/// The table has a row for each 64th of a sample. Between two rows it is taken as straight.
const PHASE_BITS: u32 = 6;
/// Positions count in fixed point, so that the input that a block needs is known exactly.
const FRACTION_BITS: u32 = 32;
const ONE: f64 = (1u64 << FRACTION_BITS) as f64;

/// The most that the speed may be raised by. The band is limited for the nominal speed alone.
pub(crate) const MAX_PITCH: f32 = 2.0;

struct Table {
    /// How much wider than a sample the sinc's lobes are.
    stretch: f64,
    taps: usize,
    rows: Aligned,
}

impl Table {
    /// One table serves all who ask for it, so that it stays in the cache.
    fn shared(stretch: f64) -> Arc<Self> {
        static IN_USE: Mutex<Vec<Weak<Table>>> = Mutex::new(Vec::new());
        let mut in_use = lock(&IN_USE);
        in_use.retain(|table| table.strong_count() > 0);
        let found = (in_use.iter().filter_map(Weak::upgrade)).find(|it| it.stretch == stretch);
        found.unwrap_or_else(|| {
            let table = Arc::new(Self::new(stretch));
            in_use.push(Arc::downgrade(&table));
            table
        })
    }

    fn new(stretch: f64) -> Self {
        let taps = ((2.0 * HALF_WIDTH * stretch).ceil() as usize).next_multiple_of(16);
        let (phases, half) = (1 << PHASE_BITS, taps as f64 / 2.0);
        let mut rows = Aligned::zeros((phases + 1) * taps);
        for (index, weight) in rows.iter_mut().enumerate() {
            let centre = half - 1.0 + (index / taps) as f64 / phases as f64;
            let offset = (index % taps) as f64 - centre;
            *weight = (sinc_within(offset / stretch, half / stretch) / stretch) as f32;
        }
        Self {
            stretch,
            taps,
            rows,
        }
    }
}

/// The signal at `fraction` of a sample past the one before the middle of `window`, by the `rows` of
/// a table with as many taps.
#[inline(always)]
fn interpolate<S: Simd>(simd: S, rows: &[f32], window: &[f32], fraction: u32) -> f32 {
    let (taps, phase) = (
        window.len(),
        (fraction >> (FRACTION_BITS - PHASE_BITS)) as usize,
    );
    let between = simd.splat_f32s((fraction << PHASE_BITS) as f32 / ONE as f32);
    let (below, above) = rows[phase * taps..][..2 * taps].split_at(taps);
    let window: &[S::f32s] = cast_slice(window);
    let (below, above): (&[S::f32s], &[S::f32s]) = (cast_slice(below), cast_slice(above));
    let (mut low, mut high) = (simd.splat_f32s(0.0), simd.splat_f32s(0.0));
    for ((&samples, &below), &above) in window.iter().zip(below).zip(above) {
        low = simd.mul_add_e_f32s(samples, below, low);
        high = simd.mul_add_e_f32s(samples, above, high);
    }
    simd.reduce_sum_f32s(simd.mul_add_e_f32s(between, simd.sub_f32s(high, low), low))
}

/// It reads ahead, and so adds no delay. At a speed of 1 it starts as a plain copy.
pub(crate) struct Varispeed {
    table: Arc<Table>,
    channels: usize,
    /// Input frames for each output frame, at a pitch of 1.
    nominal_speed: f64,
    /// A row of input for each channel, of which `held_frames` are there.
    rows: Vec<f32>,
    held_frames: usize,
    interleaved: Vec<f32>,
    /// Once the input has ended, how many of the held frames are not padding.
    frames_left: Option<usize>,
    fraction: i64,
    speed: i64,
}

impl Varispeed {
    pub fn new(nominal_speed: f64, channels: usize, max_frames: usize) -> Self {
        let table = Table::shared(nominal_speed.max(1.0));
        let fastest = f64::from(MAX_PITCH) * nominal_speed;
        let row_frames = table.taps + (fastest * max_frames as f64) as usize + 2;
        Self {
            channels,
            nominal_speed,
            rows: vec![0.0; channels * row_frames],
            held_frames: table.taps / 2 - 1,
            interleaved: vec![0.0; channels * row_frames * usize::from(channels > 1)],
            frames_left: None,
            fraction: 0,
            speed: (nominal_speed * ONE) as i64,
            table,
        }
    }

    /// Forgets all past input and pitch.
    pub fn restart(&mut self) {
        self.rows.fill(0.0);
        (self.held_frames, self.frames_left) = (self.table.taps / 2 - 1, None);
        (self.fraction, self.speed) = (0, (self.nominal_speed * ONE) as i64);
    }

    /// How much input it takes before its time.
    pub fn lookahead_frames(&self) -> usize {
        self.table.taps / 2
    }

    /// Overwrites interleaved frames, while the speed glides to `pitch` times the nominal one.
    ///
    /// `fill` writes input, and ends it by returning fewer samples than it was asked for. This
    /// returns false once all of that has been played.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        pitch: f32,
        output: &mut [f32],
        fill: impl FnOnce(&mut [f32]) -> usize,
    ) -> bool {
        let frames = (output.len() / self.channels) as i64;
        if frames == 0 {
            return true;
        }
        let pitch = f64::from(pitch.clamp(0.0, MAX_PITCH));
        let slope = ((pitch * self.nominal_speed * ONE) as i64 - self.speed) / frames;
        let (start, speed) = (self.fraction, self.speed);
        let position = |frame: i64| start + frame * speed + slope * (frame * (frame + 1) / 2);
        let whole = |position: i64| (position >> FRACTION_BITS) as usize;
        self.hold(whole(position(frames - 1)) + self.table.taps, fill);

        let (row_frames, used) = (self.rows.len() / self.channels, whole(position(frames)));
        let (table, taps) = (&*self.table.rows, self.table.taps);
        for (channel, row) in self.rows.chunks_exact_mut(row_frames).enumerate() {
            let (mut at, mut speed) = (start, speed);
            for sample in output[channel..].iter_mut().step_by(self.channels) {
                let input = &row[whole(at)..];
                // A length that is known here unrolls the loop.
                *sample = match taps {
                    USUAL_TAPS => interpolate(simd, table, &input[..USUAL_TAPS], at as u32),
                    _ => interpolate(simd, table, &input[..taps], at as u32),
                };
                speed += slope;
                at += speed;
            }
            row.copy_within(used..self.held_frames, 0);
        }
        self.held_frames -= used;
        self.fraction = i64::from(position(frames) as u32);
        self.speed += slope * frames;
        self.frames_left = self.frames_left.map(|left| left.saturating_sub(used));
        self.frames_left != Some(0)
    }

    /// Takes input until `frames` are held.
    fn hold(&mut self, frames: usize, fill: impl FnOnce(&mut [f32]) -> usize) {
        let (held, channels) = (self.held_frames, self.channels);
        if frames <= held {
            return;
        }
        let new = match channels {
            1 => &mut self.rows[held..frames],
            _ => &mut self.interleaved[..channels * (frames - held)],
        };
        let filled = match self.frames_left {
            None => fill(new).min(new.len()),
            Some(_) => 0,
        };
        if filled < new.len() {
            new[filled..].fill(0.0);
            self.frames_left.get_or_insert(held + filled / channels);
        }
        if channels > 1 {
            let row_frames = self.rows.len() / channels;
            for (channel, row) in self.rows.chunks_exact_mut(row_frames).enumerate() {
                let new = self.interleaved[channel..].iter().step_by(channels);
                (row[held..frames].iter_mut().zip(new)).for_each(|(held, new)| *held = *new);
            }
        }
        self.held_frames = frames;
    }
}
