//! How soon an instance sounds, and how soon it goes in the middle of a design.

use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use test_host::{Audio, Format, Library, Setup, Wiring};

use crate::{RATE_HZ, Subjects, noise};

const TRIALS: u64 = 20;
const CHANNELS: usize = 64;
const BLOCK_FRAMES: usize = 128;

pub fn run(subjects: &Subjects) -> Result<()> {
    let library = Library::load(Format::Clap, &subjects.clap)?;
    let inputs = (0..CHANNELS).map(|seed| noise(seed, BLOCK_FRAMES, 0.05));
    let inputs: Vec<_> = inputs.collect();
    let (mut to_sound, mut to_close) = (Duration::ZERO, Duration::ZERO);
    for trial in 0..TRIALS {
        let mut audio = Audio::new(inputs.clone(), CHANNELS, Wiring::Separate);
        let start = Instant::now();
        let mut plugin = library.instantiate();
        plugin.activate(Setup {
            // A rate of its own, or it would find the last trial's filters.
            sample_rate_hz: RATE_HZ - 1.0 - trial as f64,
            ..Setup::live(CHANNELS)
        });
        loop {
            plugin.active().process(&mut audio, 0..BLOCK_FRAMES);
            if audio.output(0).iter().any(|&sample| sample != 0.0) {
                break;
            }
            ensure!(start.elapsed().as_secs() < 10, "the plugin is silent");
            sleep(Duration::from_millis(1));
        }
        to_sound = to_sound.max(start.elapsed());

        sleep(Duration::from_millis(7 * trial));
        let start = Instant::now();
        drop(plugin);
        to_close = to_close.max(start.elapsed());
    }
    println!("At order 7, worst of {TRIALS}: sound starts {to_sound:.0?} after insertion,");
    println!("and an instance closes in {to_close:.0?} during its design.");
    Ok(())
}
