//! A piece of several signals on its way from one stage to the next.

use pulp::Simd;

use super::intake::admit;
use super::layout::set_bits;
use super::mixer::{MIXER_STRIDE, Mix};
use crate::dsp::{Aligned, Ramp};
use crate::sh::BATCH;

/// Rows of at most a partition, with room to spill.
pub(super) struct Bus {
    samples: Aligned,
    /// A bit for each row that has sound. The others hold anything, and count as silence.
    pub sounding: u64,
}

impl Bus {
    pub fn new(rows: usize) -> Self {
        Self {
            samples: Aligned::zeros(rows * MIXER_STRIDE),
            sounding: 0,
        }
    }

    /// What spills from a row is never heard, but it changes the rounding.
    pub fn reset(&mut self) {
        self.samples.fill(0.0);
    }

    #[inline(always)]
    pub fn has_sound(&self, row: usize) -> bool {
        self.sounding >> row & 1 == 1
    }

    /// This row and all after it.
    #[inline(always)]
    pub fn rows_from(&self, row: usize) -> &[f32] {
        &self.samples[row * MIXER_STRIDE..]
    }

    /// A row that the caller is about to fill.
    #[inline(always)]
    pub fn write(&mut self, row: usize) -> &mut [f32] {
        self.sounding |= 1 << row;
        &mut self.samples[row * MIXER_STRIDE..][..MIXER_STRIDE]
    }

    /// Copies the start of a row out, or silence.
    #[inline(always)]
    pub fn copy_to(&self, row: usize, output: &mut [f32]) {
        if self.has_sound(row) {
            output.copy_from_slice(&self.rows_from(row)[..output.len()]);
        } else {
            output.fill(0.0);
        }
    }

    /// Takes a row from outside, through the intake. Returns it if it has sound.
    #[inline(always)]
    pub fn admit(
        &mut self,
        row: usize,
        samples: &[f32],
        frames: usize,
        rejected_samples: &mut u64,
    ) -> Option<&mut [f32]> {
        let clean = &mut self.samples[row * MIXER_STRIDE..][..frames];
        let has_sound = admit(samples, clean, rejected_samples);
        self.sounding |= u64::from(has_sound) << row;
        has_sound.then_some(clean)
    }

    #[inline(always)]
    pub fn scale(&mut self, gain: &Ramp, frames: usize) {
        for row in set_bits(self.sounding) {
            gain.scale(&mut self.write(row)[..frames]);
        }
    }

    /// Adds the rows of `source` from `first_row` on, each times its gain, to one row.
    #[inline(always)]
    pub fn mix<S: Simd>(
        &mut self,
        simd: S,
        row: usize,
        (source, first_row): (&Self, usize),
        weights: &Weights,
        frames: usize,
    ) {
        let mix = Mix {
            inputs: source.rows_from(first_row),
            used: source.sounding >> first_row & weights.used,
            start_gains: &weights.gains,
            end_gains: &weights.gains,
            move_frames: 0,
            move_frames_left: 0,
        };
        if mix.used != 0 && self.has_sound(row) {
            mix.run::<_, false, true>(simd, frames, self.write(row));
        } else if mix.used != 0 {
            mix.run::<_, false, false>(simd, frames, self.write(row));
        }
    }
}

/// The gains of up to [`BATCH`] rows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Weights {
    pub gains: [f32; BATCH],
    /// A bit for each gain that is more than rounding noise.
    used: u64,
}

impl Weights {
    pub fn new(gains: impl IntoIterator<Item = f64>) -> Self {
        let mut weights = Self {
            gains: [0.0; BATCH],
            used: 0,
        };
        for (row, gain) in gains.into_iter().enumerate() {
            weights.gains[row] = gain as f32;
            weights.used |= u64::from(gain.abs() > 1e-12) << row;
        }
        weights
    }
}

/// What is left of a channel from `first_frame` on. One that `input` lacks is empty.
#[inline(always)]
pub(super) fn channel_from<'a>(
    input: &[&'a [f32]],
    channel: usize,
    first_frame: usize,
) -> &'a [f32] {
    let samples = input.get(channel).and_then(|it| it.get(first_frame..));
    samples.unwrap_or_default()
}
