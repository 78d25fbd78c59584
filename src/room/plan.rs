//! Puts a room together: what it hears, its reflections and tail, and where they come from.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use super::shoebox::Shoebox;
use super::{early, late};
use crate::engine::{BEAMS, PATHS, RETURN_CHANNELS, RoomPlan, SEND_CHANNELS, Tap, Weights};
use crate::sh::{Direction, harmonics_into};

/// Below this the room is dry. There its reflections would add up in phase, to peaks and holes
/// that are wider than an auditory band.
const HIGH_PASS_HZ: f64 = 220.0;
/// Loudspeakers send little treble to the walls.
const LOW_PASS_HZ: f64 = 10_000.0;

/// The sound field is played into the room by six loudspeakers: azimuth, elevation and polarity.
/// In one polarity their reflections from the floor, which arrive together, would colour every source.
const LOUDSPEAKERS: [[f64; 3]; BEAMS] = [
    [45.0, 0.0, 1.0],
    [-45.0, 0.0, -1.0],
    [135.0, 0.0, 1.0],
    [-135.0, 0.0, -1.0],
    [0.0, 90.0, 1.0],
    [0.0, -90.0, -1.0],
];

pub(crate) fn of(room: &Shoebox, sample_rate_hz: f64) -> RoomPlan {
    let energy = 10f64.powf(-room.direct_db / 10.0);
    let frames = |seconds: f64| (seconds * sample_rate_hz).round() as usize;
    let directions = output_directions();
    let mut tail = late::tail(room, (1.0 - room.early_fraction) * energy, sample_rate_hz);
    for (beam, [azimuth_deg, elevation_deg, polarity]) in LOUDSPEAKERS.into_iter().enumerate() {
        let gain = polarity * (room.early_fraction * energy).sqrt();
        for it in early::reflections(room, Direction::from_degrees(azimuth_deg, elevation_deg)) {
            let closeness = |&output: &usize| directions[output].dot(it.direction);
            let nearest = (0..PATHS).max_by(|a, b| closeness(a).total_cmp(&closeness(b)));
            tail.outputs[nearest.unwrap_or(0)].push(Tap {
                line: beam,
                delay_frames: frames(it.delay_s),
                gain: (gain * it.amplitude) as f32,
            });
        }
    }
    let plane_waves = directions.map(gains_of::<RETURN_CHANNELS>);
    // Hypercardioids on an octahedron: their energies add up to 1 for a plane wave from anywhere.
    let beam_gain = ((BEAMS * SEND_CHANNELS) as f64).sqrt().recip();
    let onset_s = 2.0 * room.mean_free_time_s();
    RoomPlan {
        send_filters: [high_pass(sample_rate_hz), low_pass(sample_rate_hz)],
        beams: LOUDSPEAKERS.map(|[azimuth_deg, elevation_deg, _]| {
            let direction = Direction::from_degrees(azimuth_deg, elevation_deg);
            Weights::new(gains_of::<SEND_CHANNELS>(direction).map(|gain| gain * beam_gain))
        }),
        diffuser: tail.diffuser,
        feedback: tail.feedback,
        outputs: tail.outputs,
        returns: std::array::from_fn(|acn| Weights::new(plane_waves.map(|gains| gains[acn]))),
        body_frames: frames(onset_s + 0.55 * room.decay_s),
        tail_frames: frames(onset_s + 1.5 * room.decay_s),
    }
}

fn gains_of<const CHANNELS: usize>(direction: Direction) -> [f64; CHANNELS] {
    let mut gains = [0.0; CHANNELS];
    harmonics_into(direction, &mut gains);
    gains
}

/// A golden spiral round the axis of the ears. No two lie equally far to the side, so their time
/// differences sample the head's evenly, and the ears are as coherent as in a diffuse field.
/// The sides take turns as in the Thue-Morse sequence, which balances them.
fn output_directions() -> [Direction; PATHS] {
    let mut leftward: [f64; PATHS] = std::array::from_fn(|step| {
        let side = 1.0 - 2.0 * f64::from(step.count_ones() % 2);
        side * (step as f64 + 0.5) / PATHS as f64
    });
    leftward.sort_by(f64::total_cmp);
    std::array::from_fn(|step| {
        let (sin, cos) = (step as f64 * PI * (3.0 - 5f64.sqrt())).sin_cos();
        let (y, radius) = (leftward[step], (1.0 - leftward[step].powi(2)).sqrt());
        Direction::from_vector([radius * cos, y, radius * sin]).unwrap_or(Direction::FRONT)
    })
}

/// Butterworth's, of second order (the Audio EQ Cookbook).
fn high_pass(sample_rate_hz: f64) -> [f64; 5] {
    let (sin, cos) = (TAU * HIGH_PASS_HZ / sample_rate_hz).sin_cos();
    let (alpha, side) = (sin * FRAC_1_SQRT_2, (1.0 + cos) / 2.0);
    [side, -2.0 * side, side, -2.0 * cos, 1.0 - alpha].map(|it| it / (1.0 + alpha))
}

/// One pole.
fn low_pass(sample_rate_hz: f64) -> [f64; 5] {
    let pole = (-TAU * LOW_PASS_HZ / sample_rate_hz).exp();
    [1.0 - pole, 0.0, 0.0, -pole, 0.0]
}
