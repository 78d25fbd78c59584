//! The bundled CLAP, playing live with its final filters.

use std::path::Path;
use std::time::Instant;

use anyhow::{Result, ensure};
use test_host::{Audio, Library, Plugin, Setup, Wiring};

use crate::noise;

#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub order: usize,
    pub block_frames: usize,
    /// `None` is the built-in head.
    pub sofa: Option<&'a Path>,
    /// These angles rest away from the front.
    pub turned: &'a [&'a str],
    /// These change in every block.
    pub turning: &'a [&'a str],
    /// Of the noise in every channel.
    pub peak: f32,
}

impl Case<'_> {
    pub fn still(order: usize, block_frames: usize) -> Self {
        Self {
            order,
            block_frames,
            sofa: None,
            turned: &[],
            turning: &[],
            peak: 0.05,
        }
    }
}

pub struct Player {
    pub plugin: Plugin,
    audio: Audio,
    turning: Vec<u32>,
    turn: f64,
}

impl Player {
    pub fn new(library: &Library, case: Case) -> Result<Self> {
        let channels = (case.order + 1).pow(2);
        let mut plugin = library.instantiate();
        if let Some(sofa) = case.sofa {
            let state =
                serde_json::json!({"version": 1, "sofa_path": std::fs::canonicalize(sofa)?});
            ensure!(
                plugin.controller.load(state.to_string().as_bytes()),
                "the state was refused"
            );
        }
        case.turned.iter().for_each(|name| plugin.set(name, "20"));
        plugin.activate(Setup {
            max_frames: case.block_frames,
            ..Setup::offline(channels)
        });
        let inputs = (0..channels)
            .map(|seed| noise(seed, case.block_frames, case.peak))
            .collect();
        let mut player = Self {
            turning: case.turning.iter().map(|name| plugin.id(name)).collect(),
            audio: Audio::new(inputs, channels, Wiring::Separate),
            turn: 0.0,
            plugin,
        };
        // An offline block waits for the design.
        player.play_block();
        player.plugin.controller.set_offline(false);
        player.ns_per_frame(8_192);
        let sounds = player.audio.output(1).iter().any(|&sample| sample != 0.0);
        ensure!(sounds || !case.peak.is_normal(), "the plugin is silent");
        Ok(player)
    }

    pub fn play_block(&mut self) {
        let frames = self.audio.frames();
        // 180 degrees a second.
        self.turn = (self.turn + 0.5 * frames as f64 / crate::RATE_HZ).fract();
        let processor = self.plugin.active();
        self.turning
            .iter()
            .for_each(|&id| processor.set(id, self.turn));
        processor.process(&mut self.audio, 0..frames);
    }

    /// Runs for about `frames`.
    pub fn ns_per_frame(&mut self, frames: usize) -> f64 {
        let blocks = frames / self.audio.frames();
        let start = Instant::now();
        (0..blocks).for_each(|_| self.play_block());
        start.elapsed().as_nanos() as f64 / (blocks * self.audio.frames()) as f64
    }
}
