//! Playing enough of a file to the input check, without a whole extra pass over it.

use anyhow::Result;
use auricle::analysis::{Finding, InputCheck};

use super::layout::{Layout, is_silent};
use super::{Block, block_frames};
use crate::audio::Reader;

/// A long file is judged by excerpts from its whole length, not by how it happens to begin.
const EXCERPTS: u64 = 40;
const EXCERPT_S: f64 = 0.25;
/// How much is heard at a time when excerpts cannot be taken, or tell nothing.
const STRETCH_S: f64 = 30.0;

pub(super) fn listen(file: &Reader, layout: &Layout) -> Result<Finding> {
    let mut layout = layout.clone();
    // Orders that will not be used still tell of the normalisation.
    layout.order = layout.available;
    let finding = excerpts(&mut file.reopen()?, &mut layout)?;
    if finding.order.is_some() {
        return Ok(finding);
    }
    from_start(&mut file.reopen()?, &mut layout)
}

/// Finds nothing in a file that is short or compressed.
fn excerpts(reader: &mut Reader, layout: &mut Layout) -> Result<Finding> {
    let rate_hz = reader.sample_rate_hz();
    let mut check = InputCheck::new(rate_hz);
    let total_frames = reader.frames().unwrap_or(0);
    if (total_frames as f64) < STRETCH_S * rate_hz {
        return Ok(check.finding());
    }
    let block_frames = block_frames(reader.channels());
    let blocks = (EXCERPT_S * rate_hz / block_frames as f64).ceil() as usize;
    let gap_frames = (total_frames / EXCERPTS).saturating_sub((blocks * block_frames) as u64);
    let mut block = Block::default();
    for _ in 0..EXCERPTS {
        for _ in 0..blocks {
            layout.read(reader, &mut block, block_frames)?;
            check.feed(block.ambisonic());
        }
        if !reader.try_skip(gap_frames)? {
            return Ok(Finding::default());
        }
    }
    Ok(check.finding())
}

/// Goes on, a stretch at a time, until there is a finding or plenty of sound without one.
fn from_start(reader: &mut Reader, layout: &mut Layout) -> Result<Finding> {
    let mut check = InputCheck::new(reader.sample_rate_hz());
    let block_frames = block_frames(reader.channels());
    let stretch_blocks =
        (STRETCH_S * reader.sample_rate_hz() / block_frames as f64).ceil() as usize;
    let mut block = Block::default();
    let mut blocks_heard = 0;
    while blocks_heard < stretch_blocks && check.finding().order.is_none() {
        for _ in 0..stretch_blocks {
            if layout.read(reader, &mut block, block_frames)? == 0 {
                return Ok(check.finding());
            }
            if !is_silent(&block.ambisonic()[0]) {
                blocks_heard += 1;
                check.feed(block.ambisonic());
            }
        }
    }
    Ok(check.finding())
}
