//! The library by itself: a game's scene, and design.

use std::time::Instant;

use anyhow::Result;
use auricle::scene::{Clip, Placement, Processor, Scene, SceneConfig, Source};
use auricle::{DesignOptions, Filters, HeadOrientation, Hrtf, Method, Order, Room};

use crate::{RATE_HZ, Subjects, noise};

const SOURCES: usize = 256;
const BLOCK_FRAMES: usize = 512;

/// What is turned on, each row with all of the rows before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Load {
    Dry,
    Room,
    Muffled,
    Shaped,
    Shifted,
}

const LOADS: [(Load, &str); 5] = [
    (Load::Dry, "dry"),
    (Load::Room, "+ a room"),
    (Load::Muffled, "+ occlusion and air absorption"),
    (Load::Shaped, "+ directivity and spread"),
    (Load::Shifted, "+ Doppler shift, from 44.1 kHz"),
];

pub fn scene(_: &Subjects) -> Result<()> {
    println!("A scene of {SOURCES} moving sources at order 3: per cent of one core, and over dry.");
    let mut games = (LOADS.iter().map(|row| Game::new(row.0))).collect::<Result<Vec<_>>>()?;
    // They take turns, so that all meet the same machine. The median block leaves out interruptions.
    let (turns, blocks) = (40, 50);
    let mut times = LOADS.map(|_| Vec::new());
    for turn in 0..turns {
        for (game, times) in games.iter_mut().zip(&mut times) {
            for block in turn * blocks..(turn + 1) * blocks {
                let start = Instant::now();
                game.play(block);
                times.push(start.elapsed());
            }
        }
    }
    let medians_s = times.map(|mut times| {
        times
            .select_nth_unstable(turns * blocks / 2)
            .1
            .as_secs_f64()
    });
    for ((_, name), seconds) in LOADS.iter().zip(medians_s) {
        let percent = 100.0 * seconds * RATE_HZ / BLOCK_FRAMES as f64;
        println!("{name:32}{percent:6.1}{:6.2}", seconds / medians_s[0]);
    }
    Ok(())
}

struct Game {
    load: Load,
    scene: Scene,
    processor: Processor,
    sources: Vec<Source>,
}

impl Game {
    fn new(load: Load) -> Result<Self> {
        let (mut scene, processor) = Scene::new(&SceneConfig::new(RATE_HZ))?;
        let (mut placement, mut clip_rate_hz) = (Placement::from([1.0, 0.0, 0.0]), RATE_HZ);
        if load >= Load::Room {
            scene.set_room(Room::Cinema);
        }
        if load >= Load::Muffled {
            placement.air_absorption = 1.0;
        }
        if load >= Load::Shaped {
            (placement.directivity.dipole_weight, placement.spread_deg) = (0.4, 30.0);
        }
        if load >= Load::Shifted {
            (placement.doppler, clip_rate_hz) = (1.0, 44_100.0);
        }
        let clip = |seed| Clip::looped(noise(seed, 48_000, 0.05)).at_rate(clip_rate_hz);
        let sources = (0..SOURCES).map(|seed| scene.add_source(clip(seed), placement));
        Ok(Self {
            load,
            sources: sources.collect::<Result<_, _>>()?,
            scene,
            processor,
        })
    }

    /// Every source and the listener move in every block; the game thread's calls are timed too.
    fn play(&mut self, block: usize) {
        for (index, source) in self.sources.iter_mut().enumerate() {
            let (sin, cos) = (0.01 * block as f32 + index as f32).sin_cos();
            source.set_position([5.0 * cos, 3.0 * sin, sin * cos]);
            if self.load >= Load::Muffled {
                source.set_occlusion(0.5 + 0.4 * sin);
            }
        }
        let orientation = HeadOrientation::from_degrees(block as f64, 10.0, 5.0);
        (self.scene).set_listener([(0.01 * block as f32).sin(), 0.0, 0.0], orientation);
        (self.processor).process_interleaved(&mut [0.0; 2 * BLOCK_FRAMES]);
    }
}

pub fn design(subjects: &Subjects) -> Result<()> {
    let (built_in, own) = (Hrtf::built_in(), Hrtf::from_path(&subjects.sofa)?.compact());
    println!("Design on one core, in seconds, best of 3.");
    println!("{:20}order    kHz   MagLS  perceptual", "");
    for (head, order) in [(&built_in, 4), (&built_in, 7), (&own, 4)] {
        for rate_hz in [RATE_HZ, 96_000.0, 192_000.0] {
            let best_s = |method| -> Result<f64> {
                let mut options = DesignOptions::new(Order::new(order)?, rate_hz);
                options.method = method;
                (0..3).try_fold(f64::INFINITY, |best_s, _| {
                    let start = Instant::now();
                    Filters::design(head, &options)?;
                    Ok(best_s.min(start.elapsed().as_secs_f64()))
                })
            };
            let (magls_s, perceptual_s) = (best_s(Method::MagLs)?, best_s(Method::Perceptual)?);
            println!(
                "{:20}{order:5}{:7}{magls_s:8.2}{perceptual_s:12.2}",
                head.name(),
                rate_hz / 1e3
            );
        }
    }
    Ok(())
}
