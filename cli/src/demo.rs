//! `auricle demo`: a built-in scene, for hearing that everything works.

use std::f64::consts::TAU;
use std::path::PathBuf;

use anyhow::Result;
use auricle::{Decoder, Direction, HeadOrientation, Normalisation, Order, Room, harmonics};

use crate::audio::Writer;
use crate::decoding::{DEFAULT_ORDER, DecoderOptions, write_tail};
use crate::options::{self, OutputOptions};
use crate::{console, output};

const RATE_HZ: f64 = 48_000.0;
const CIRCLE_S: f64 = 8.0;
const ARCH_S: f64 = 4.0;
/// The sound stays behind for a moment, so that the arch is heard to end.
const REST_S: f64 = 1.0;
const BEAT_S: f64 = 0.25;
/// The source moves in steps of this many frames, with its gains interpolated in between.
const STEP_FRAMES: usize = 240;

const EXAMPLES: &str = "\
The scene plays dry, and then again in the room. With --room off it plays once.

Examples:
  auricle demo
  auricle demo mine.wav --sofa my-head.sofa
  auricle demo first-order.wav --order 1
  auricle demo cinema.wav --room cinema";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The WAV or CAF file to write
    #[arg(value_name = "OUT", default_value = "demo.wav")]
    output: PathBuf,

    /// Ambisonic order of the scene
    #[arg(long, value_name = "N", value_parser = options::order, default_value_t = DEFAULT_ORDER)]
    order: Order,

    #[command(flatten)]
    decoder: DecoderOptions,

    #[command(flatten)]
    output_options: OutputOptions,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let (order, path) = (arguments.order, &arguments.output);
    output::refuse_if_input(path, arguments.decoder.files())?;
    let mut designer = arguments.decoder.load_with_default_room(Room::Studio)?;
    let mut writer = arguments.output_options.create(path, 2, RATE_HZ, None)?;
    let mut rooms = vec![Room::Off, designer.room];
    rooms.dedup();
    for &room in &rooms {
        designer.room = room;
        let mut decoder =
            designer.decoder(order, RATE_HZ, Normalisation::N3d, HeadOrientation::FRONT)?;
        play_scene(&mut decoder, order, &mut writer)?;
    }
    writer.finish()?;
    let again = rooms.get(1).map_or(String::new(), |room| {
        let start_s = CIRCLE_S + ARCH_S + REST_S;
        format!("  from {start_s} s  the same again, with --room {room}\n")
    });
    console::print(format_args!(
        "Listen to {} on headphones.\n  \
         0 to {CIRCLE_S} s   a sound circles your head: front, left, behind, right, front\n  \
         {CIRCLE_S} to {} s  it rises from the front, passes above you, and comes down behind\n\
         {again}\
         If it goes right first, your headphones are the wrong way round. If front, back and above\n\
         sound alike, this head is a poor match for yours: try another with --sofa FILE.",
        path.display(),
        CIRCLE_S + ARCH_S
    ))
}

fn play_scene(decoder: &mut Decoder, order: Order, writer: &mut Writer) -> Result<()> {
    for (step, sound) in sound().chunks(STEP_FRAMES).enumerate() {
        let [from, to] = [step, step + 1]
            .map(|step| harmonics(order, direction_at((step * STEP_FRAMES) as f64 / RATE_HZ)));
        let scene: Vec<_> = (from.into_iter().zip(to))
            .map(|(from, to)| with_gain_ramp(sound, from, to))
            .collect();
        let (mut left, mut right) = (vec![0.0; sound.len()], vec![0.0; sound.len()]);
        decoder.process(&scene, &mut left, &mut right);
        writer.write(&[left, right])?;
    }
    write_tail(decoder, decoder.tail_frames(), writer)
}

fn direction_at(time_s: f64) -> Direction {
    if time_s < CIRCLE_S {
        Direction::from_degrees(360.0 * time_s / CIRCLE_S, 0.0)
    } else {
        Direction::from_degrees(0.0, 180.0 * ((time_s - CIRCLE_S) / ARCH_S).min(1.0))
    }
}

/// A shaker over plucked notes. Front, back and above differ only in the treble, which noise fills.
fn sound() -> Vec<f32> {
    const NOTES_HZ: [f64; 4] = [261.63, 329.63, 392.0, 329.63];
    let mut random = fastrand::Rng::with_seed(1);
    let mut dull_noise = 0.0;
    let frames = ((CIRCLE_S + ARCH_S + REST_S) * RATE_HZ) as usize;
    (0..frames)
        .map(|frame| {
            let time_s = frame as f64 / RATE_HZ;
            let (beat, age_s) = ((time_s / BEAT_S) as usize, time_s % BEAT_S);
            let noise = 2.0 * random.f64() - 1.0;
            dull_noise += 0.2 * (noise - dull_noise);
            let shaker = (0.3 * noise + dull_noise) * (-age_s / 0.06).exp();
            let phase_rad = TAU * NOTES_HZ[beat % NOTES_HZ.len()] * age_s;
            let note =
                0.25 * (phase_rad.sin() + 0.4 * (2.0 * phase_rad).sin()) * (-age_s / 0.1).exp();
            let envelope = (age_s / 0.003).min((BEAT_S - age_s) / 0.03).min(1.0);
            (0.3 * envelope * (shaker + note)) as f32
        })
        .collect()
}

fn with_gain_ramp(sound: &[f32], from: f64, to: f64) -> Vec<f32> {
    let slope = (to - from) / STEP_FRAMES as f64;
    (sound.iter().enumerate())
        .map(|(frame, sample)| sample * (from + slope * frame as f64) as f32)
        .collect()
}
