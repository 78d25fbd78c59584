//! Turns loudspeakers, capsules or TBE into ACN/N3D: a matrix, and for capsules a filter per channel.

use pulp::Simd;

use super::bus::{Bus, Weights, channel_from};
use super::layout::MAX_PARTITION_FRAMES;
use crate::dsp::{Kernel, MatrixConvolver, Ramp, with_lanes};
use crate::sh::BATCH;

/// How one kind of input becomes ambisonics.
pub(crate) struct InputPlan {
    /// For each ACN channel, the gain of each input.
    pub gains: Vec<Vec<f64>>,
    /// For each degree, a filter of one length for all; or none at all.
    pub radial_filters: Vec<Vec<f32>>,
    pub lfe_channel: Option<usize>,
}

pub(super) struct InputMatrix {
    pub inputs: usize,
    pub lfe_channel: Option<usize>,
    pub tail_frames: usize,
    /// The piece that was last taken in, a row for each input.
    pub admitted: Bus,
    /// By ACN channel, then by batch of inputs.
    weights: Vec<Vec<Weights>>,
    radial_filters: Vec<MatrixConvolver>,
    /// How much longer the radial filters ring.
    ringing_frames: usize,
}

impl InputMatrix {
    pub fn new(plan: &InputPlan, partition_frames: usize) -> Self {
        let inputs = plan.gains.first().map_or(0, Vec::len);
        let batches = |gains: &Vec<f64>| {
            let batches = gains.chunks(BATCH);
            batches.map(|it| Weights::new(it.iter().copied())).collect()
        };
        let radial_filter = |acn: usize| {
            let filter = plan.radial_filters.get(acn.isqrt())?;
            let copy = |_, _, taps: &mut [f32]| taps.copy_from_slice(filter);
            Some(MatrixConvolver::new(
                1,
                1,
                filter.len(),
                partition_frames,
                copy,
            ))
        };
        Self {
            inputs,
            lfe_channel: plan.lfe_channel,
            tail_frames: plan.radial_filters.first().map_or(0, |it| it.len() - 1),
            admitted: Bus::new(inputs),
            weights: plan.gains.iter().map(batches).collect(),
            radial_filters: (0..plan.gains.len()).map_while(radial_filter).collect(),
            ringing_frames: 0,
        }
    }

    /// The gain from one input to one ACN channel, before any radial filter.
    pub fn gain(&self, acn: usize, input: usize) -> f32 {
        (self.weights.get(acn)).map_or(0.0, |row| row[input / BATCH].gains[input % BATCH])
    }

    pub fn is_idle(&self) -> bool {
        self.ringing_frames == 0
    }

    pub fn reset(&mut self) {
        self.radial_filters
            .iter_mut()
            .for_each(MatrixConvolver::reset);
        self.ringing_frames = 0;
    }

    #[inline(always)]
    pub fn admit(
        &mut self,
        input: &[&[f32]],
        first_frame: usize,
        frames: usize,
        rejected_samples: &mut u64,
    ) {
        self.admitted.sounding = 0;
        for channel in 0..self.inputs {
            let samples = channel_from(input, channel, first_frame);
            self.admitted
                .admit(channel, samples, frames, rejected_samples);
        }
    }

    /// From what was admitted to at least the first `channels` of an empty `bus`.
    #[inline(always)]
    pub fn encode<S: Simd>(&mut self, simd: S, channels: usize, frames: usize, bus: &mut Bus) {
        // A radial filter that rested would lack its past when a higher order came to need it.
        let rows = self
            .weights
            .iter()
            .take(channels.max(self.radial_filters.len()));
        for (acn, batches) in rows.enumerate() {
            for (batch, weights) in batches.iter().enumerate() {
                bus.mix(simd, acn, (&self.admitted, batch * BATCH), weights, frames);
            }
        }
        if !self.radial_filters.is_empty() {
            self.filter(frames, bus);
        }
    }

    fn filter(&mut self, frames: usize, bus: &mut Bus) {
        if bus.sounding != 0 {
            self.ringing_frames = self.tail_frames + frames;
        } else if self.is_idle() {
            return;
        }
        let mixed = &mut [0.0; MAX_PARTITION_FRAMES][..frames];
        for (acn, filter) in self.radial_filters.iter_mut().enumerate() {
            bus.copy_to(acn, mixed);
            filter.process(&[&*mixed], &mut [&mut bus.write(acn)[..frames]]);
        }
        // By the time they rest, the filters hold only what has left their reach.
        self.ringing_frames = self.ringing_frames.saturating_sub(frames);
        if self.is_idle() {
            self.reset();
        }
    }
}

/// An [`InputMatrix`] with no decoder after it.
pub(crate) struct StandaloneMatrix {
    kernel: Kernel,
    matrix: InputMatrix,
    bus: Bus,
    channels: usize,
    pub lfe_gain: f32,
    pub rejected_samples: u64,
}

impl StandaloneMatrix {
    /// The most frames that [`process`](Self::process) takes.
    pub const PIECE_FRAMES: usize = MAX_PARTITION_FRAMES;

    pub fn new(plan: &InputPlan) -> Self {
        Self {
            kernel: Kernel::fastest(),
            matrix: InputMatrix::new(plan, Self::PIECE_FRAMES),
            bus: Bus::new(plan.gains.len()),
            channels: plan.gains.len(),
            lfe_gain: 1.0,
            rejected_samples: 0,
        }
    }

    pub fn tail_frames(&self) -> usize {
        self.matrix.tail_frames
    }

    pub fn process(&mut self, input: &[&[f32]], first_frame: usize, frames: usize) {
        self.bus.sounding = 0;
        with_lanes!(self.kernel, |simd| {
            (self.matrix).admit(input, first_frame, frames, &mut self.rejected_samples);
            (self.matrix).encode(simd, self.channels, frames, &mut self.bus);
        });
    }

    /// One channel of the piece that was just processed.
    pub fn copy_channel(&self, acn: usize, output: &mut [f32]) {
        self.bus.copy_to(acn, output);
    }

    /// Its LFE, or silence.
    pub fn copy_lfe(&self, output: &mut [f32]) {
        match self.matrix.lfe_channel {
            Some(channel) => self.matrix.admitted.copy_to(channel, output),
            None => output.fill(0.0),
        }
        Ramp::at(self.lfe_gain).scale(output);
    }
}
