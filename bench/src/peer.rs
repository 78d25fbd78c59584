//! Another decoder, in a process of its own that runs when asked.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, bail};

pub struct Peer {
    process: Child,
    replies: BufReader<ChildStdout>,
    block_frames: usize,
}

impl Peer {
    pub fn start(program: &Path, which: &str, order: usize, block_frames: usize) -> Result<Self> {
        let mut process = Command::new(program)
            .args([which, &order.to_string(), &block_frames.to_string()])
            // Or IEM's toolkit joins whatever X server runs, and dies with it.
            .env("DISPLAY", "none")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let replies = BufReader::new(process.stdout.take().context("no pipe")?);
        Ok(Self {
            process,
            replies,
            block_frames,
        })
    }

    /// Runs for about `frames`.
    pub fn ns_per_frame(&mut self, frames: usize) -> Result<f64> {
        let blocks = frames / self.block_frames;
        writeln!(self.process.stdin.as_ref().context("no pipe")?, "{blocks}")?;
        for line in (&mut self.replies).lines() {
            if let Some(ns) = line?.strip_prefix("ns ") {
                return Ok(ns.parse::<f64>()? / (blocks * self.block_frames) as f64);
            }
        }
        bail!("the peer stopped")
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.process.wait();
    }
}
