//! Plays a [`RoomPlan`]: early reflections, and a feedback delay network (Jot and Chaigne 1991).

use bytemuck::cast_slice_mut;
use pulp::Simd;

use super::lines::{DelayLines, STEP_FRAMES};
use super::plan::{
    BEAMS, DIFFUSER_LINES, FEEDBACK_LINES, PATHS, RETURN_CHANNELS, RoomPlan, SEND_CHANNELS, Tap,
};
use crate::dsp::{Aligned, Biquad, Kernel, with_lanes};
use crate::engine::bus::Bus;
use crate::engine::intake::is_silent;
use crate::engine::layout::{MAX_PARTITION_FRAMES, set_bits};

/// Filter states under this are silence. Left alone, they would become denormal.
const FLOOR: f64 = 1e-20;

pub(in crate::engine) struct Network {
    plan: RoomPlan,
    filters: [[Biquad; 2]; SEND_CHANNELS],
    sends: Bus,
    beams: Bus,
    lines: DelayLines,
    /// A step of each path.
    paths: Aligned,
    outputs: Bus,
    /// No step may be longer than the shortest way round the loop.
    step_frames: usize,
    /// How much longer it sounds if it hears nothing more. At 0 it holds only zeros.
    ringing_frames: usize,
}

impl Network {
    pub fn new(plan: &RoomPlan) -> Self {
        let stages = [&plan.diffuser, &plan.feedback, &plan.outputs];
        let looping = plan.feedback.iter().flatten();
        let looping = looping.filter(|tap| tap.line >= FEEDBACK_LINES);
        Self {
            plan: plan.clone(),
            filters: std::array::from_fn(|_| plan.send_filters.map(Biquad::new)),
            sends: Bus::new(SEND_CHANNELS),
            beams: Bus::new(BEAMS),
            lines: DelayLines::new(stages.into_iter().flatten().flatten()),
            paths: Aligned::zeros(PATHS * STEP_FRAMES),
            outputs: Bus::new(PATHS),
            step_frames: looping.fold(STEP_FRAMES, |step, tap| step.min(tap.delay_frames)),
            ringing_frames: 0,
        }
    }

    pub fn tail_frames(&self) -> usize {
        self.plan.tail_frames
    }

    pub fn is_idle(&self) -> bool {
        self.ringing_frames == 0
    }

    pub fn reset(&mut self) {
        if !self.is_idle() {
            self.lines.clear();
        }
        self.ringing_frames = 0;
        (self.filters.iter_mut().flatten()).for_each(|filter| filter.state = [0.0; 2]);
    }

    /// Takes in a piece of `bus`, after `shape` has had each of its channels.
    pub fn listen(
        &mut self,
        kernel: Kernel,
        bus: &Bus,
        frames: usize,
        shape: impl Fn(usize, &mut [f32]),
    ) {
        let has_sound = bus.sounding & ((1 << SEND_CHANNELS) - 1) != 0;
        if !has_sound && self.is_idle() {
            return;
        }
        let mut rows = [[0.0; MAX_PARTITION_FRAMES]; SEND_CHANNELS];
        for (acn, row) in rows.iter_mut().enumerate() {
            bus.copy_to(acn, &mut row[..frames]);
            shape(acn, &mut row[..frames]);
        }
        with_lanes!(kernel, |_| filter(&mut self.filters, &mut rows, frames));
        let states = self
            .filters
            .iter_mut()
            .flatten()
            .flat_map(|it| &mut it.state);
        (states.filter(|state| state.abs() < FLOOR)).for_each(|state| *state = 0.0);

        // What the filters stop, such as an offset, must not keep the lines decaying for ever.
        self.sends.sounding = 0;
        for (acn, row) in rows.iter().enumerate() {
            if !is_silent(&row[..frames]) {
                self.sends.write(acn)[..frames].copy_from_slice(&row[..frames]);
            }
        }
        if has_sound && self.sends.sounding != 0 {
            self.ringing_frames = self.plan.tail_frames + frames;
        }
    }

    /// Adds its answer to that piece to the first `channels` of `bus`, after `shape` has had each
    /// of its outputs.
    pub fn answer(
        &mut self,
        kernel: Kernel,
        frames: usize,
        (bus, channels): (&mut Bus, usize),
        shape: impl Fn(&mut [f32]),
    ) {
        if self.is_idle() {
            return;
        }
        with_lanes!(kernel, |simd| self.reverberate(simd, frames));
        for output in set_bits(self.outputs.sounding) {
            shape(&mut self.outputs.write(output)[..frames]);
        }
        with_lanes!(kernel, |simd| {
            for (acn, weights) in self.plan.returns.iter().enumerate().take(channels) {
                bus.mix(simd, acn, (&self.outputs, 0), weights, frames);
            }
        });
        if self.ringing_frames <= frames {
            self.reset();
        } else {
            self.ringing_frames -= frames;
        }
    }

    /// From the sends to the outputs.
    #[inline(always)]
    fn reverberate<S: Simd>(&mut self, simd: S, frames: usize) {
        self.beams.sounding = 0;
        for (beam, weights) in self.plan.beams.iter().enumerate() {
            self.beams
                .mix(simd, beam, (&self.sends, 0), weights, frames);
            if !self.beams.has_sound(beam) {
                self.beams.write(beam).fill(0.0);
            }
        }
        let mut done = 0;
        while done < frames {
            let step = self.step_frames.min(frames - done);
            self.step(simd, done, step);
            done += step;
        }
    }

    #[inline(always)]
    fn step<S: Simd>(&mut self, simd: S, first_frame: usize, frames: usize) {
        let Self {
            plan, lines, paths, ..
        } = self;
        for beam in 0..BEAMS {
            lines.write(beam, &self.beams.rows_from(beam)[first_frame..][..frames]);
        }
        let stages: [(&[Vec<Tap>; PATHS], usize); 2] = [
            (&plan.diffuser, DIFFUSER_LINES),
            (&plan.feedback, FEEDBACK_LINES),
        ];
        for (taps, first_line) in stages {
            for (taps, path) in taps.iter().zip(paths.chunks_exact_mut(STEP_FRAMES)) {
                lines.sum(simd, taps, frames, path);
            }
            hadamard(simd, paths, frames);
            for (path, samples) in paths.chunks_exact(STEP_FRAMES).enumerate() {
                lines.write(first_line + path, &samples[..frames]);
            }
        }
        for (output, taps) in plan.outputs.iter().enumerate() {
            lines.sum(simd, taps, frames, paths);
            self.outputs.write(output)[first_frame..][..frames].copy_from_slice(&paths[..frames]);
        }
        lines.advance(frames);
    }
}

/// The channels take turns, so that none waits for its own last result.
#[inline(always)]
fn filter(
    filters: &mut [[Biquad; 2]; SEND_CHANNELS],
    rows: &mut [[f32; MAX_PARTITION_FRAMES]; SEND_CHANNELS],
    frames: usize,
) {
    for frame in 0..frames.min(MAX_PARTITION_FRAMES) {
        for (row, [first, second]) in rows.iter_mut().zip(&mut *filters) {
            row[frame] = second.tick(first.tick(row[frame].into())) as f32;
        }
    }
}

/// Multiplies each frame of the paths by the orthogonal Hadamard matrix.
#[inline(always)]
fn hadamard<S: Simd>(simd: S, paths: &mut [f32], frames: usize) {
    let paths: &mut [S::f32s] = cast_slice_mut(&mut paths[..PATHS * STEP_FRAMES]);
    let (stride, scale) = (STEP_FRAMES / S::F32_LANES, simd.splat_f32s(0.25));
    for at in 0..frames.div_ceil(S::F32_LANES).min(stride) {
        // The matrix of 16 is that of 4, once along the rows of a square and once down its columns.
        let mut square = [[scale; 4]; 4];
        for (row, values) in square.iter_mut().enumerate() {
            for (column, value) in values.iter_mut().enumerate() {
                *value = simd.mul_f32s(scale, paths[(4 * row + column) * stride + at]);
            }
            *values = hadamard_of_4(simd, *values);
        }
        for column in 0..4 {
            let [a, b, c, d] = &square;
            let mixed = hadamard_of_4(simd, [a[column], b[column], c[column], d[column]]);
            for (row, value) in mixed.into_iter().enumerate() {
                paths[(4 * row + column) * stride + at] = value;
            }
        }
    }
}

#[inline(always)]
fn hadamard_of_4<S: Simd>(simd: S, [a, b, c, d]: [S::f32s; 4]) -> [S::f32s; 4] {
    let (a, b) = (simd.add_f32s(a, b), simd.sub_f32s(a, b));
    let (c, d) = (simd.add_f32s(c, d), simd.sub_f32s(c, d));
    [
        simd.add_f32s(a, c),
        simd.add_f32s(b, d),
        simd.sub_f32s(a, c),
        simd.sub_f32s(b, d),
    ]
}

/// The body of what the room adds to each ACN channel for an impulse in one of its sends.
pub(crate) fn impulse_response(plan: &RoomPlan, send: usize) -> Vec<Vec<f32>> {
    let (mut network, mut bus) = (Network::new(plan), Bus::new(RETURN_CHANNELS));
    let mut responses = vec![vec![0.0; plan.body_frames]; RETURN_CHANNELS];
    let kernel = Kernel::fastest();
    bus.write(send)[0] = 1.0;
    for start in (0..plan.body_frames).step_by(MAX_PARTITION_FRAMES) {
        let frames = MAX_PARTITION_FRAMES.min(plan.body_frames - start);
        network.listen(kernel, &bus, frames, |_, _| ());
        bus.sounding = 0;
        network.answer(kernel, frames, (&mut bus, RETURN_CHANNELS), |_| ());
        for (acn, response) in responses.iter_mut().enumerate() {
            bus.copy_to(acn, &mut response[start..][..frames]);
        }
        bus.sounding = 0;
    }
    responses
}
