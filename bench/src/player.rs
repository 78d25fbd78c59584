//! The bundled CLAP, playing live with its final filters.

use std::path::Path;
use std::time::Instant;

use anyhow::{Result, ensure};
use auricle::{Direction, Order, harmonics};
use test_host::{Audio, Library, Plugin, Setup, Wiring};

use crate::{RATE_HZ, noise};

/// What the host announces. Few hosts promise the blocks that they send.
const MAX_FRAMES: usize = 4096;
/// Short blocks walk through this much input.
const LEAST_INPUT_FRAMES: usize = 128;

#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub order: usize,
    /// Those above the order are silent.
    pub channels: usize,
    pub block_frames: usize,
    pub rate_hz: f64,
    /// `None` is the built-in head.
    pub sofa: Option<&'a Path>,
    /// Parameters and their values, as a host shows them.
    pub settings: &'a [(&'a str, &'a str)],
    /// These angles change in every block.
    pub turning: &'a [&'a str],
    /// How many channels have noise, and its peak.
    pub noise: (usize, f32),
}

impl Case<'_> {
    pub fn still(order: usize, block_frames: usize) -> Self {
        let channels = (order + 1).pow(2);
        Self {
            order,
            channels,
            block_frames,
            rate_hz: RATE_HZ,
            sofa: None,
            settings: &[],
            turning: &[],
            noise: (channels, 0.05),
        }
    }
}

pub struct Player {
    pub plugin: Plugin,
    audio: Audio,
    block_frames: usize,
    position: usize,
    turning: Vec<u32>,
    turn: f64,
}

impl Player {
    pub fn new(library: &Library, case: Case) -> Result<Self> {
        let mut plugin = library.instantiate();
        if let Some(sofa) = case.sofa {
            let state =
                serde_json::json!({"version": 1, "sofa_path": std::fs::canonicalize(sofa)?});
            ensure!(
                plugin.controller.load(state.to_string().as_bytes()),
                "the state was refused"
            );
        }
        (case.settings.iter()).for_each(|(name, value)| plugin.set(name, value));
        plugin.activate(Setup {
            max_frames: MAX_FRAMES,
            sample_rate_hz: case.rate_hz,
            ..Setup::offline(case.channels)
        });
        convince(&mut plugin, case)?;
        plugin.controller.set_offline(false);

        let (loud_channels, peak) = case.noise;
        let frames = LEAST_INPUT_FRAMES.next_multiple_of(case.block_frames);
        let input = |at| noise(at, frames, if at < loud_channels { peak } else { 0.0 });
        let inputs = (0..case.channels).map(input).collect();
        let mut player = Self {
            turning: case.turning.iter().map(|name| plugin.id(name)).collect(),
            audio: Audio::new(inputs, case.channels, Wiring::Separate),
            block_frames: case.block_frames,
            position: 0,
            turn: 0.0,
            plugin,
        };
        player.ns_per_frame(8_192);
        let sounds = player.audio.output(1).iter().any(|&sample| sample != 0.0);
        ensure!(sounds || !peak.is_normal(), "the plugin is silent");
        Ok(player)
    }

    pub fn play_block(&mut self) {
        let frames = self.position..self.position + self.block_frames;
        self.position = if frames.end < self.audio.frames() {
            frames.end
        } else {
            0
        };
        let processor = self.plugin.active();
        for &id in &self.turning {
            // 180 degrees a second.
            let step = 0.5 * frames.len() as f64 / RATE_HZ / self.turning.len() as f64;
            self.turn = (self.turn + step).fract();
            processor.set(id, self.turn);
        }
        processor.process(&mut self.audio, frames);
    }

    /// Runs for about `frames`.
    pub fn ns_per_frame(&mut self, frames: usize) -> f64 {
        let blocks = frames / self.block_frames;
        let start = Instant::now();
        (0..blocks).for_each(|_| self.play_block());
        start.elapsed().as_nanos() as f64 / (blocks * self.block_frames) as f64
    }
}

/// Plays three seconds of a panned source, which leaves the input check sure. Being offline, it
/// also waits for the design.
fn convince(plugin: &mut Plugin, case: Case) -> Result<()> {
    let mut gains = harmonics(Order::new(case.order)?, Direction::from_degrees(37.0, 21.0));
    gains.resize(case.channels, 0.0);
    for block in 0..(3.0 * case.rate_hz) as usize / MAX_FRAMES {
        let source = noise(block, MAX_FRAMES, 0.05);
        let panned = |&gain: &f64| source.iter().map(|it| it * gain as f32).collect();
        let inputs = gains.iter().map(panned).collect();
        let mut audio = Audio::new(inputs, case.channels, Wiring::Separate);
        plugin.active().process(&mut audio, 0..MAX_FRAMES);
    }
    Ok(())
}
