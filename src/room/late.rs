//! The reverberant tail: the taps of a diffuser and of a feedback delay network.
//!
//! Every long delay loses what the room would take in that time (Jot and Chaigne 1991), so all
//! modes decay alike and none is left ringing.

use std::f64::consts::TAU;

use super::shoebox::Shoebox;
use crate::dsp::noise;
use crate::engine::{BEAMS, DIFFUSER_LINES, FEEDBACK_LINES, PATHS, Tap};

/// The mean length of a feedback line, in decay times. The 16 lines then add up to nearly three
/// decay times, which gives six modes within the width of one: too many to be told apart.
const LINE_IN_DECAYS: f64 = 0.18;
/// Longer lines would leave a gap before the tail. These still give a mode in every 0.35 Hz.
const LONGEST_LINE_S: f64 = 0.18;
/// The spread of the delays into the diffuser, and out of the network, in mean lines.
const INPUT_SPREAD: f64 = 0.2;
const OUTPUT_SPREAD: f64 = 0.25;

/// The decay time that is aimed for in the treble, over that in the middle.
const TREBLE_DECAY: f64 = 0.7;
const TREBLE_HZ: f64 = 8_000.0;

pub(super) struct Tail {
    pub diffuser: [Vec<Tap>; PATHS],
    pub feedback: [Vec<Tap>; PATHS],
    pub outputs: [Vec<Tap>; PATHS],
}

/// A tail that gives `energy` for a unit of energy in any beam.
pub(super) fn tail(room: &Shoebox, energy: f64, sample_rate_hz: f64) -> Tail {
    let line_s = (LINE_IN_DECAYS * room.decay_s).min(LONGEST_LINE_S);
    let tap = |line, delay_s: f64, gain: f64| Tap {
        line,
        delay_frames: (delay_s * sample_rate_hz).round() as usize,
        gain: gain as f32,
    };

    // Lines are from 0.5 to 1.5 mean lines long. If the diffuser's delays are distributed as the
    // ages of the samples in them, the network starts as full as it will stay, and does not flutter.
    let age = |quantile: f64| match quantile {
        ..0.5 => quantile,
        _ => 1.5 - (2.0 * (1.0 - quantile)).sqrt(),
    };
    let diffuser = draw(1).map(|(quantile, sign)| (age(quantile) * line_s, sign));
    let loops = draw(2).map(|(quantile, sign)| ((0.5 + quantile) * line_s, sign));
    let passed = |lines: &[(f64, f64); PATHS]| {
        lines.iter().map(|it| room.decay(it.0).powi(2)).sum::<f64>() / PATHS as f64
    };
    let output_gain = (energy * (1.0 - passed(&loops)) / passed(&diffuser)).sqrt();

    let (inputs, outputs) = (draw(3), draw(4));
    Tail {
        diffuser: std::array::from_fn(|path| {
            let (beam, (quantile, sign)) = (path % BEAMS, inputs[path]);
            let paths_of_beam = (PATHS - beam).div_ceil(BEAMS) as f64;
            let delay_s = room.mean_free_time_s() + quantile * INPUT_SPREAD * line_s;
            vec![tap(beam, delay_s, sign / paths_of_beam.sqrt())]
        }),
        feedback: std::array::from_fn(|path| {
            let lines = [
                (DIFFUSER_LINES, diffuser[path]),
                (FEEDBACK_LINES, loops[path]),
            ];
            let lossy = lines.map(|(first_line, (delay_s, sign))| {
                let centre = tap(first_line + path, delay_s, sign * room.decay(delay_s));
                let treble_gain = room.decay(delay_s * (1.0 / TREBLE_DECAY - 1.0));
                dulled(centre, treble_gain, sample_rate_hz)
            });
            lossy.concat()
        }),
        // Straight from the mix, all outputs would hold the same echoes, and the ears would hear
        // them as too much alike.
        outputs: std::array::from_fn(|path| {
            let (quantile, sign) = outputs[path];
            let delay_s = quantile * OUTPUT_SPREAD * line_s;
            vec![tap(FEEDBACK_LINES + path, delay_s, sign * output_gain)]
        }),
    }
}

/// A tap as three, which come as near to `treble_gain` as they can with no zero below 22 kHz.
fn dulled(centre: Tap, treble_gain: f64, sample_rate_hz: f64) -> [Tap; 3] {
    let spacing = (sample_rate_hz / 44_100.0).max(1.0) as usize;
    let treble_rad = TAU * (TREBLE_HZ * spacing as f64 / sample_rate_hz).min(0.5);
    // Below twice the treble's frequency there is no treble to take.
    let loss = (1.0 - treble_gain) * (sample_rate_hz / (2.0 * TREBLE_HZ)).min(1.0).powi(2);
    let side = (loss / (2.0 - 2.0 * treble_rad.cos())).min(0.25) as f32;
    let first = centre.delay_frames.saturating_sub(spacing);
    [(0, side), (1, 1.0 - 2.0 * side), (2, side)].map(|(step, gain)| Tap {
        delay_frames: first + step * spacing,
        gain: centre.gain * gain,
        ..centre
    })
}

/// For each path, a sign and a number from 0 to 1: one from each sixteenth, in a shuffled order.
fn draw(seed: u64) -> [(f64, f64); PATHS] {
    let random = noise(seed, 3 * PATHS);
    let (keys, rest) = random.split_at(PATHS);
    std::array::from_fn(|path| {
        let rank = keys.iter().filter(|&&key| key < keys[path]).count();
        let quantile = (rank as f64 + 0.5 + 0.5 * f64::from(rest[path])) / PATHS as f64;
        (quantile, rest[PATHS + path].signum().into())
    })
}
