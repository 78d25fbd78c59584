//! Decodes a third-order bus while the head turns, and prints the level at each ear.
//!
//! `cargo run --release --example decode [HEAD.sofa]`

use std::error::Error;

use auricle::{
    Decoder, DesignOptions, Direction, Filters, HeadOrientation, Hrtf, Order, harmonics,
};

const BLOCK_FRAMES: usize = 4_800;

fn main() -> Result<(), Box<dyn Error>> {
    let head = std::env::args()
        .nth(1)
        .map_or(Ok(Hrtf::built_in()), Hrtf::from_path)?;
    let order = Order::new(3)?;
    let filters = Filters::design(&head, &DesignOptions::new(order, 48_000.0))?;
    let (_control, mut decoder) = Decoder::from_filters(&filters);

    // A 3 kHz tone from the front, as ACN/N3D.
    let tone = |frame: usize| 0.1 * (std::f64::consts::TAU * frame as f64 / 16.0).sin();
    let bus: Vec<Vec<f32>> = harmonics(order, Direction::FRONT)
        .iter()
        .map(|gain| {
            (0..BLOCK_FRAMES)
                .map(|frame| (gain * tone(frame)) as f32)
                .collect()
        })
        .collect();

    let (mut left, mut right) = (vec![0.0; BLOCK_FRAMES], vec![0.0; BLOCK_FRAMES]);
    println!("{}\n  yaw   left dB  right dB", head.name());
    for yaw_deg in (-90..=90).step_by(30) {
        decoder.set_orientation(HeadOrientation::from_degrees(yaw_deg.into(), 0.0, 0.0));
        // The first block holds the turn; the second is measured.
        for _ in 0..2 {
            decoder.process(&bus, &mut left, &mut right);
        }
        println!(
            "{yaw_deg:5} {:9.1} {:9.1}",
            level_db(&left),
            level_db(&right)
        );
    }
    Ok(())
}

fn level_db(samples: &[f32]) -> f32 {
    10.0 * (samples.iter().map(|sample| sample * sample).sum::<f32>() / samples.len() as f32)
        .log10()
}
