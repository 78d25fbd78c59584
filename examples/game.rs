//! A bee circles the listener, in a y-up game world. Writes `game.wav`.
//!
//! `cargo run --release --example game [HEAD.sofa]`

use std::error::Error;

use auricle::Room;
use auricle::scene::{Axes, Clip, Scene, SceneConfig};

const RATE_HZ: u32 = 48_000;
const GAME_FRAMES_PER_SECOND: u32 = 60;

fn main() -> Result<(), Box<dyn Error>> {
    let (mut scene, mut processor) = Scene::new(&SceneConfig::new(RATE_HZ.into()))?;
    if let Some(path) = std::env::args().nth(1) {
        // A game would look at `is_finished` each frame, and not wait.
        let head = scene.load_head(&path, std::fs::read(&path)?).wait()?;
        head.warnings()
            .iter()
            .for_each(|warning| eprintln!("warning: {warning}"));
    }
    scene.set_room(Room::Studio);
    let buzz: Vec<f32> = (0..240).map(|frame| frame as f32 / 480.0 - 0.25).collect();
    let mut bee = scene.add_source(Clip::looped(buzz), [1.5, 0.0, 0.0])?;

    let format = hound::SampleFormat::Float;
    let spec = hound::WavSpec {
        channels: 2,
        sample_rate: RATE_HZ,
        bits_per_sample: 32,
        sample_format: format,
    };
    let mut file = hound::WavWriter::create("game.wav", spec)?;
    let mut stereo = [0.0; (2 * RATE_HZ / GAME_FRAMES_PER_SECOND) as usize];
    for game_frame in 0..8 * GAME_FRAMES_PER_SECOND {
        // The game thread's part.
        let (sin, cos) = (1.5 * game_frame as f32 / GAME_FRAMES_PER_SECOND as f32).sin_cos();
        bee.set_position(Axes::YUpRightHanded.position([-1.5 * sin, 0.0, -1.5 * cos]));

        // The audio callback's part: move `processor` there.
        processor.process_interleaved(&mut stereo);
        stereo
            .iter()
            .try_for_each(|&sample| file.write_sample(sample))?;
    }
    file.finalize()?;
    println!("Wrote game.wav. On headphones, the bee starts in front and flies to the left.");
    Ok(())
}
