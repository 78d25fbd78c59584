//! The slowest blocks, which are what makes a host drop out.

use std::time::Instant;

use anyhow::Result;
use test_host::{Format, Library};

use crate::player::{Case, Player};
use crate::{RATE_HZ, Subjects};

const BLOCKS: usize = 300_000;
const BLOCK_FRAMES: usize = 128;
/// The blocks that a 20 ms fade lasts.
const FADE_BLOCKS: usize = 7;

pub fn run(subjects: &Subjects) -> Result<()> {
    let library = Library::load(Format::Clap, &subjects.clap)?;
    let still = Case::still(4, BLOCK_FRAMES);
    let block_us = 1e6 * BLOCK_FRAMES as f64 / RATE_HZ;
    println!("Time per block of {BLOCK_FRAMES} at order 4, in µs; the block lasts {block_us:.0}.");
    println!("{:20}   mean  99.9 %", "");
    for (name, case) in [
        ("still", still),
        (
            "yaw every block",
            Case {
                turning: &["Yaw"],
                ..still
            },
        ),
    ] {
        let mut player = Player::new(&library, case)?;
        report(name, (0..BLOCKS).map(|_| time_us(&mut player)).collect());
    }
    report("filter swap", swap_times_us(Player::new(&library, still)?));
    Ok(())
}

/// Changes the method again and again, and times each swap from the block that takes the filters.
fn swap_times_us(mut player: Player) -> Vec<f64> {
    let mut times_us = Vec::new();
    for method in ["LS", "MagLS"].into_iter().cycle().take(200) {
        player.plugin.set("Method", method);
        player.play_block();
        // Long enough for the design, which also leaves the caches cold, as they would be.
        std::thread::sleep(std::time::Duration::from_millis(100));
        times_us.extend((0..FADE_BLOCKS).map(|_| time_us(&mut player)));
        (0..FADE_BLOCKS).for_each(|_| player.play_block());
    }
    times_us
}

fn time_us(player: &mut Player) -> f64 {
    let start = Instant::now();
    player.play_block();
    1e6 * start.elapsed().as_secs_f64()
}

fn report(name: &str, mut times_us: Vec<f64>) {
    times_us.sort_by(f64::total_cmp);
    let mean_us = times_us.iter().sum::<f64>() / times_us.len() as f64;
    println!(
        "{name:20}{mean_us:7.1}{:8.1}",
        times_us[times_us.len() * 999 / 1000]
    );
}
