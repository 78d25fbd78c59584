//! The library by itself: a game's scene, and design.

use std::time::Instant;

use anyhow::Result;
use auricle::scene::{Clip, Scene, SceneConfig};
use auricle::{DesignOptions, Filters, HeadOrientation, Hrtf, Method, Order};

use crate::{RATE_HZ, Subjects, noise};

const SOURCES: usize = 256;
const BLOCK_FRAMES: usize = 512;

/// Every source and the listener move in every block; the game thread's calls are timed too.
pub fn scene(_: &Subjects) -> Result<()> {
    let (mut scene, mut processor) = Scene::new(&SceneConfig::new(RATE_HZ))?;
    let add = |seed| scene.add_source(Clip::looped(noise(seed, 48_000, 0.05)), [1.0, 0.0, 0.0]);
    let mut sources = (0..SOURCES).map(add).collect::<Result<Vec<_>, _>>()?;
    let mut stereo = [0.0; 2 * BLOCK_FRAMES];
    let mut best_s = f64::INFINITY;
    let (runs, blocks) = (40, 100);
    for run in 0..runs {
        let start = Instant::now();
        for block in run * blocks..(run + 1) * blocks {
            for (index, source) in sources.iter_mut().enumerate() {
                let (sin, cos) = (0.01 * block as f32 + index as f32).sin_cos();
                source.set_position([5.0 * cos, 3.0 * sin, sin * cos]);
            }
            let orientation = HeadOrientation::from_degrees(block as f64, 10.0, 5.0);
            scene.set_listener([(0.01 * block as f32).sin(), 0.0, 0.0], orientation);
            processor.process_interleaved(&mut stereo);
        }
        best_s = best_s.min(start.elapsed().as_secs_f64());
    }
    let percent = 100.0 * best_s * RATE_HZ / (blocks * BLOCK_FRAMES) as f64;
    println!("A scene of {SOURCES} moving sources at order 3 takes {percent:.2} % of one core.");
    Ok(())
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
