//! The host's buffers.

use std::ops::Range;
use std::ptr;

/// How the host's channel pointers relate to each other.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wiring {
    Separate,
    /// Each output is the input of the same number.
    InPlace,
    /// The first output is the last input, and so on.
    Crossed,
    /// Every third channel after the second has a null pointer, in and out.
    Gaps,
}

/// Channels of any length, of which each block is a part.
#[derive(Debug, Clone)]
pub struct Audio {
    pub inputs: Vec<Vec<f32>>,
    /// These start as NaN, so that one which the plugin leaves unwritten shows.
    outputs: Vec<Vec<f32>>,
    wiring: Wiring,
}

/// The channel pointers of one block, in and out.
pub(crate) struct Pointers {
    pub inputs: Vec<*mut f32>,
    pub outputs: Vec<*mut f32>,
}

// SAFETY: the pointers are used only while the `Audio` that they came from is borrowed.
unsafe impl Send for Pointers {}

impl Default for Pointers {
    fn default() -> Self {
        Self {
            inputs: Vec::with_capacity(64),
            outputs: Vec::with_capacity(64),
        }
    }
}

impl Audio {
    pub fn new(inputs: Vec<Vec<f32>>, outputs: usize, wiring: Wiring) -> Self {
        Self {
            outputs: vec![vec![f32::NAN; inputs[0].len()]; outputs],
            inputs,
            wiring,
        }
    }

    pub fn frames(&self) -> usize {
        self.inputs[0].len()
    }

    /// What the plugin wrote to an output. Empty for a gap.
    pub fn output(&self, channel: usize) -> &[f32] {
        match self.shared_input(channel) {
            Some(input) => &self.inputs[input],
            None if self.is_gap(channel) => &[],
            None => &self.outputs[channel],
        }
    }

    pub fn outputs(&self) -> impl Iterator<Item = &[f32]> {
        (0..self.outputs.len()).map(|channel| self.output(channel))
    }

    pub(crate) fn point(&mut self, frames: &Range<usize>, pointers: &mut Pointers) {
        let start = |channel: &mut Vec<f32>| channel[frames.clone()].as_mut_ptr();
        pointers.inputs.clear();
        pointers.inputs.extend(self.inputs.iter_mut().map(start));
        pointers.outputs.clear();
        pointers.outputs.extend(self.outputs.iter_mut().map(start));
        if self.wiring == Wiring::Separate {
            return;
        }
        for (channel, output) in pointers.outputs.iter_mut().enumerate() {
            if let Some(input) = self.shared_input(channel) {
                *output = pointers.inputs[input];
            }
        }
        for side in [&mut pointers.inputs, &mut pointers.outputs] {
            let gaps = side
                .iter_mut()
                .enumerate()
                .filter(|(at, _)| self.is_gap(*at));
            gaps.for_each(|(_, pointer)| *pointer = ptr::null_mut());
        }
    }

    fn shared_input(&self, output: usize) -> Option<usize> {
        match self.wiring {
            Wiring::InPlace if output < self.inputs.len() => Some(output),
            Wiring::Crossed => self.inputs.len().checked_sub(output + 1),
            _ => None,
        }
    }

    fn is_gap(&self, channel: usize) -> bool {
        self.wiring == Wiring::Gaps && channel % 3 == 2
    }
}
