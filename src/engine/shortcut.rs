//! A short way from loudspeakers to the ears, for as long as the head is still.
//!
//! Matrix, rotation and filters then make one response for each loudspeaker and ear, so stereo
//! takes 2 convolutions in place of 64. Each frame of input goes one way or the other, and both
//! ring out: the sum is that of the long way alone.

use super::bus::Bus;
use super::input_matrix::InputMatrix;
use super::layout::{Layout, MAX_PARTITION_FRAMES};
use crate::dsp::{Kernel, MatrixConvolver, add_scaled, with_lanes};
use crate::filters::{Ear, Filters};
use crate::sh::{BATCH, MAX_CHANNELS, Rotation};

/// Summing longer responses would take too much of one block.
const MOST_TAPS: usize = 4096;

pub(super) struct Shortcut {
    kernel: Kernel,
    convolver: MatrixConvolver,
    inputs: usize,
    /// How many of the inputs have the responses of the present pose and filters.
    prepared: usize,
    /// How much longer what was taken in goes on sounding.
    ringing_frames: usize,
    response: Vec<f32>,
    silence: [f32; MAX_PARTITION_FRAMES],
    ears: [[f32; MAX_PARTITION_FRAMES]; 2],
}

impl Shortcut {
    pub fn new(inputs: usize, taps: usize, layout: Layout) -> Option<Self> {
        (inputs <= BATCH && taps <= MOST_TAPS).then(|| Self {
            kernel: layout.kernel,
            convolver: MatrixConvolver::new(inputs, 2, taps, layout.partition_frames, |_, _, _| ()),
            inputs,
            prepared: 0,
            ringing_frames: 0,
            response: vec![0.0; taps],
            silence: [0.0; MAX_PARTITION_FRAMES],
            ears: [[0.0; MAX_PARTITION_FRAMES]; 2],
        })
    }

    pub fn taps(&self) -> usize {
        self.response.len()
    }

    pub fn is_open(&self) -> bool {
        self.prepared == self.inputs
    }

    pub fn is_idle(&self) -> bool {
        self.ringing_frames == 0
    }

    /// The pose or the filters change: input must go the long way.
    pub fn close(&mut self) {
        self.prepared = 0;
    }

    pub fn reset(&mut self) {
        self.close();
        self.convolver.reset();
        self.ringing_frames = 0;
    }

    /// Works out one more loudspeaker's responses, so that no block pays for them all.
    pub fn prepare(&mut self, matrix: &InputMatrix, rotation: &Rotation, filters: &Filters) {
        let channels = filters.order().channels();
        // A channel costs about twice as much here as on the long way.
        if self.is_open() || !self.is_idle() || 2 * (self.inputs + 1) > channels {
            return;
        }
        let mut gains = [0.0; MAX_CHANNELS];
        for (acn, gain) in gains[..channels].iter_mut().enumerate() {
            let degree = acn.isqrt();
            let row = rotation
                .row(acn)
                .iter()
                .zip(degree * degree..(degree + 1).pow(2));
            *gain = row
                .map(|(it, from)| it * matrix.gain(from, self.prepared))
                .sum();
        }
        for ear in Ear::BOTH {
            self.response.fill(0.0);
            with_lanes!(self.kernel, |_| {
                for (acn, &gain) in gains[..channels].iter().enumerate() {
                    add_scaled(&mut self.response, gain, filters.response(acn, ear));
                }
            });
            (self.convolver).set_response(ear as usize, self.prepared, &self.response);
        }
        self.prepared += 1;
    }

    /// Adds to the ears. It takes in `admitted` only if it is open.
    pub fn add_to(&mut self, admitted: &Bus, ears: [&mut [f32]; 2]) {
        let frames = ears[0].len();
        let sounding = if self.is_open() { admitted.sounding } else { 0 };
        if sounding != 0 {
            self.ringing_frames = self.taps() + frames;
        } else if self.is_idle() {
            return;
        }
        let input: [&[f32]; BATCH] = std::array::from_fn(|row| match sounding >> row & 1 {
            1 => &admitted.rows_from(row)[..frames],
            _ => &self.silence[..frames],
        });
        let mut output = self.ears.each_mut().map(|ear| &mut ear[..frames]);
        self.convolver.process(&input[..self.inputs], &mut output);
        for (ear, new) in ears.into_iter().zip(output) {
            add_scaled(ear, 1.0, new);
        }
        self.ringing_frames = self.ringing_frames.saturating_sub(frames);
        if self.is_idle() {
            self.convolver.reset();
        }
    }
}
