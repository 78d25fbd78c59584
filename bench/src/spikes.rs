//! The slowest blocks, which are what makes a host drop out.

use std::time::Instant;

use anyhow::Result;
use test_host::{Format, Library};

use crate::player::{Case, Player};
use crate::{RATE_HZ, Subjects};

const BLOCKS: usize = 300_000;
const BLOCK_FRAMES: usize = 128;
/// The blocks in which new filters build up a past, and then fade in for 20 ms.
const FADE_BLOCKS: usize = 9;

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

/// The work repeats with the adaptive stage's hop. The median over many hops, at each place in the
/// hop, is what that block costs without the machine's interruptions.
pub fn evenness(subjects: &Subjects) -> Result<()> {
    const HOP_FRAMES: usize = 128;
    const HOPS: usize = 2_000;
    let library = Library::load(Format::Clap, &subjects.clap)?;
    println!("Adaptive, in µs per block, from the median at each place in a hop.");
    println!("order block   lasts    mean  dearest");
    for (order, block_frames) in [(1, 128), (1, 32), (1, 16), (3, 128), (3, 32), (3, 16)] {
        let case = Case {
            settings: &[("Adaptive", "On")],
            ..Case::still(order, block_frames)
        };
        let (mut player, places) = (Player::new(&library, case)?, HOP_FRAMES / block_frames);
        let times_us = Vec::from_iter((0..HOPS * places).map(|_| time_us(&mut player)));
        let at_place = |place| Vec::from_iter(times_us.iter().copied().skip(place).step_by(places));
        let medians_us = Vec::from_iter((0..places).map(|place| quantile(at_place(place), 0.5)));
        let mean_us = medians_us.iter().sum::<f64>() / places as f64;
        let dearest_us = quantile(medians_us, 1.0);
        let lasts_us = 1e6 * block_frames as f64 / RATE_HZ;
        println!("{order:5}{block_frames:6}{lasts_us:8.0}{mean_us:8.1}{dearest_us:9.1}");
    }
    Ok(())
}

fn quantile(mut values: Vec<f64>, fraction: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(fraction * (values.len() - 1) as f64) as usize]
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

fn report(name: &str, times_us: Vec<f64>) {
    let mean_us = times_us.iter().sum::<f64>() / times_us.len() as f64;
    println!("{name:20}{mean_us:7.1}{:8.1}", quantile(times_us, 0.999));
}
