//! Playing enough of a file to the input check, without a whole extra pass over it.

use anyhow::Result;
use auricle::analysis::{Finding, InputCheck};

use super::block::{Block, block_frames, is_silent};
use super::layout::Layout;
use super::signs::Signs;
use crate::audio::Reader;

/// A long file is judged by excerpts from its whole length, not by how it happens to begin.
const EXCERPTS: u64 = 40;
const EXCERPT_S: f64 = 0.25;
/// How much is heard at a time when excerpts cannot be taken, or tell nothing.
const STRETCH_S: f64 = 30.0;

pub(super) struct Survey {
    check: InputCheck,
    pub signs: Signs,
}

impl Survey {
    /// Listens to the file as the ambisonics of `layout`.
    pub fn of(file: &Reader, layout: &Layout) -> Result<Self> {
        let mut layout = layout.clone();
        // Orders that will not be used still tell of the normalisation.
        (layout.order, layout.padding) = (layout.available, None);
        let (mut survey, rate_hz) = (Self::new(file.sample_rate_hz()), file.sample_rate_hz());
        let is_long = file.frames().unwrap_or(0) as f64 >= STRETCH_S * rate_hz;
        if is_long && survey.hear_excerpts(&mut file.reopen()?, &mut layout)? && survey.has_heard()
        {
            return Ok(survey);
        }
        survey = Self::new(rate_hz);
        survey.hear_from_start(&mut file.reopen()?, &mut layout)?;
        Ok(survey)
    }

    pub fn finding(&self) -> Finding {
        self.check.finding()
    }

    fn new(sample_rate_hz: f64) -> Self {
        Self {
            check: InputCheck::new(sample_rate_hz),
            signs: Signs::new(sample_rate_hz),
        }
    }

    fn hear(&mut self, block: &Block) {
        self.check.feed(block.ambisonic());
        self.signs.hear(block.channels());
    }

    fn has_heard(&self) -> bool {
        let finding = self.finding();
        finding.order.is_some() || finding.suspicion.is_some()
    }

    /// False if the file is compressed, and so cannot be skipped through.
    fn hear_excerpts(&mut self, reader: &mut Reader, layout: &mut Layout) -> Result<bool> {
        let block_frames = block_frames(reader.channels());
        let blocks = (EXCERPT_S * reader.sample_rate_hz() / block_frames as f64).ceil() as usize;
        let step_frames = reader.frames().unwrap_or(0) / EXCERPTS;
        let mut block = Block::default();
        for _ in 0..EXCERPTS {
            for _ in 0..blocks {
                layout.read(reader, &mut block, block_frames)?;
                self.hear(&block);
            }
            if !reader.try_skip(step_frames.saturating_sub((blocks * block_frames) as u64))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Goes on, a stretch at a time, until there is a finding or plenty of sound without one.
    fn hear_from_start(&mut self, reader: &mut Reader, layout: &mut Layout) -> Result<()> {
        let block_frames = block_frames(reader.channels());
        let stretch_blocks =
            (STRETCH_S * reader.sample_rate_hz() / block_frames as f64).ceil() as usize;
        let mut block = Block::default();
        let mut blocks_heard = 0;
        while blocks_heard < stretch_blocks && !self.has_heard() {
            for _ in 0..stretch_blocks {
                if layout.read(reader, &mut block, block_frames)? == 0 {
                    return Ok(());
                }
                if !block
                    .channels()
                    .iter()
                    .take(16)
                    .all(|plane| is_silent(plane))
                {
                    blocks_heard += 1;
                    self.hear(&block);
                }
            }
        }
        Ok(())
    }
}
