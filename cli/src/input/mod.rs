//! An audio file understood as ambisonics: which channels are what, and in which normalisation.

mod layout;
mod normalisation;
mod survey;

use std::sync::mpsc;
use std::thread;

use anyhow::{Context, Result};
use auricle::analysis::Finding;
use auricle::{Normalisation, Order};

use crate::audio::{BLOCK_FRAMES, Reader};
use crate::console;
use crate::progress::Bar;
use layout::Layout;
pub use layout::NotAmbisonic;
pub use normalisation::Choice;

/// What the user has said about a file.
#[derive(Debug, Clone, Copy)]
pub struct Request {
    pub order: Option<Order>,
    pub normalisation: Option<Normalisation>,
    /// The option that gives the normalisation, for messages.
    pub normalisation_flag: &'static str,
}

/// Some frames of a scene.
#[derive(Default)]
pub struct Block {
    planes: Vec<Vec<f32>>,
    ambisonic_channels: usize,
    head_locked: Option<usize>,
}

impl Block {
    pub fn frames(&self) -> usize {
        self.planes.first().map_or(0, Vec::len)
    }

    /// Whole orders first, and the head-locked pair where [`Input::head_locked_channel`] says.
    pub fn channels(&self) -> &[Vec<f32>] {
        &self.planes
    }

    /// Whole orders, in the normalisation of the file.
    pub fn ambisonic(&self) -> &[Vec<f32>] {
        &self.planes[..self.ambisonic_channels]
    }

    /// Left and right.
    pub fn head_locked(&self) -> Option<[&[f32]; 2]> {
        (self.head_locked).map(|left| [left, left + 1].map(|channel| &self.planes[channel][..]))
    }
}

/// An ambisonic file that is ready to be read.
pub struct Input {
    reader: Reader,
    layout: Layout,
    finding: Finding,
    choice: Choice,
}

impl Input {
    /// Works out the channels, and listens to enough of the file to check its normalisation.
    pub fn new(reader: Reader, request: Request) -> Result<Self> {
        let layout = Layout::of(reader.header(), request)
            .with_context(|| reader.path().display().to_string())?;
        let finding = survey::listen(&reader, &layout)?;
        let choice = Choice::make(reader.header(), &layout, finding, request);
        Ok(Self {
            reader,
            layout,
            finding,
            choice,
        })
    }

    /// The order that is read.
    pub fn order(&self) -> Order {
        self.layout.order
    }

    /// The highest order in which the input check heard sound.
    pub fn order_heard(&self) -> Option<Order> {
        self.finding.order_so_far
    }

    /// The left channel of the head-locked pair, if there is one.
    pub fn head_locked_channel(&self) -> Option<usize> {
        self.layout.head_locked
    }

    pub fn normalisation(&self) -> &Choice {
        &self.choice
    }

    pub fn sample_rate_hz(&self) -> f64 {
        self.reader.sample_rate_hz()
    }

    /// What is done with channels that are not plainly whole orders.
    pub fn notes(&self) -> &[String] {
        &self.layout.notes
    }

    /// Tells the user how the file is taken, and why.
    pub fn announce(&self) {
        let (path, choice) = (self.reader.path().display(), &self.choice);
        console::note(format_args!("{path}: order {}, {choice}", self.order()));
        for note in self.notes() {
            console::note(format_args!("{path}: {note}"));
        }
        if let Some(doubt) = &choice.doubt {
            console::warn(format_args!("{path}: {doubt}"));
        }
    }

    /// Streams the file through `consume`, under a progress bar. A second thread reads ahead.
    pub fn for_each_block(
        mut self,
        label: &str,
        mut consume: impl FnMut(&Block) -> Result<()>,
    ) -> Result<()> {
        const BLOCKS_IN_FLIGHT: usize = 4;
        let bar = Bar::new(label, self.reader.frames());
        let block_frames = block_frames(self.reader.channels());
        thread::scope(|scope| {
            // Each side ends when the other drops its sender.
            let (give_back, empty) = mpsc::channel();
            let (hand_over, full) = mpsc::channel();
            let reading = scope.spawn(move || {
                let fresh = std::iter::repeat_with(Block::default).take(BLOCKS_IN_FLIGHT);
                for mut block in fresh.chain(empty) {
                    let frames = self
                        .layout
                        .read(&mut self.reader, &mut block, block_frames)?;
                    if frames == 0 || hand_over.send(block).is_err() {
                        break;
                    }
                }
                Ok(())
            });
            for block in full {
                consume(&block)?;
                bar.advance(block.frames());
                // The reader is gone once it has reached the end.
                let _ = give_back.send(block);
            }
            (reading.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }
}

/// Blocks are shorter in very wide files, to keep memory small.
fn block_frames(channels: usize) -> usize {
    if channels > 128 {
        BLOCK_FRAMES / 8
    } else {
        BLOCK_FRAMES
    }
}
