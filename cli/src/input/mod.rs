//! An audio file, understood: whether it holds a scene, a mix or capsules, and in which channels.

mod block;
mod decision;
mod feeds;
mod judgement;
mod layout;
mod normalisation;
mod refusal;
mod request;
mod scene;
mod signs;
mod survey;

use std::sync::mpsc;
use std::thread;

use anyhow::Result;

use crate::audio::Reader;
use crate::console;
use crate::progress::Bar;
pub use block::Block;
use block::block_frames;
pub use decision::Decision;
pub use refusal::Unplayable;
pub use request::{InputOptions, Request};
pub use scene::Scene;

/// A file that is ready to be read.
pub struct Recording {
    pub reader: Reader,
    pub decision: Decision,
}

impl Recording {
    /// Listens to as much of the file as it takes to tell what it holds.
    pub fn new(reader: Reader, request: Request) -> Result<Self> {
        let decision = Decision::make(&reader, request).map_err(|error| {
            // The reader's own errors name the file already.
            match error.is::<Unplayable>() {
                true => error.context(reader.path().display().to_string()),
                false => error,
            }
        })?;
        Ok(Self { reader, decision })
    }

    /// Tells the user how the file is taken, and why.
    pub fn announce(&self) {
        let (path, decision) = (self.reader.path().display(), &self.decision);
        console::note(format_args!("{path}: {decision}"));
        for note in decision.notes() {
            console::note(format_args!("{path}: {note}"));
        }
        for warning in &decision.warnings {
            console::warn(format_args!("{path}: {warning}"));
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
                    let layout = &mut self.decision.layout;
                    let frames = layout.read(&mut self.reader, &mut block, block_frames)?;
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
