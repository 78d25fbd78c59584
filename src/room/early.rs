//! Early reflections, by the method of images (Allen and Berkley 1979).

use super::shoebox::{SPEED_OF_SOUND_M_S, Shoebox};
use crate::sh::Direction;

/// How many walls an image's sound may have met. The late part takes over from there.
const MOST_REFLECTIONS: i32 = 2;

/// A loudspeaker's distance from the listener, as a fraction of the room's width.
const DISTANCE_IN_WIDTHS: f64 = 0.36;
/// No loudspeaker is nearer to a wall, so that no reflection comes within 3 ms and smears the
/// direct sound.
const CLEARANCE_M: f64 = 0.6;

pub(super) struct Reflection {
    pub direction: Direction,
    /// After the direct sound.
    pub delay_s: f64,
    pub amplitude: f64,
}

/// The reflections of a loudspeaker that stands in `direction`, with an energy of 1 in all.
pub(super) fn reflections(room: &Shoebox, direction: Direction) -> Vec<Reflection> {
    let (listener_m, towards) = (room.listener_m(), direction.to_vector());
    let to_wall_m = |axis: usize| {
        let wall_m = if towards[axis] > 0.0 {
            room.size_m[axis]
        } else {
            0.0
        };
        ((wall_m - listener_m[axis]) / towards[axis]).abs()
    };
    let distance_m = (0..3)
        .map(|axis| to_wall_m(axis) - CLEARANCE_M)
        .fold(DISTANCE_IN_WIDTHS * room.size_m[1], f64::min);

    let reflection = |cell: [i32; 3]| {
        let image_m: [f64; 3] = std::array::from_fn(|axis| {
            let source_m = listener_m[axis] + distance_m * towards[axis];
            let within_m = match cell[axis] % 2 {
                0 => source_m,
                _ => room.size_m[axis] - source_m,
            };
            f64::from(cell[axis]) * room.size_m[axis] + within_m - listener_m[axis]
        });
        let path_m = image_m[0].hypot(image_m[1]).hypot(image_m[2]);
        let delay_s = (path_m - distance_m) / SPEED_OF_SOUND_M_S;
        Some(Reflection {
            direction: Direction::from_vector(image_m)?,
            delay_s,
            amplitude: room.decay(delay_s) / path_m,
        })
    };
    let range = || -MOST_REFLECTIONS..=MOST_REFLECTIONS;
    let cells = range().flat_map(|x| range().flat_map(move |y| range().map(move |z| [x, y, z])));
    let mut reflections: Vec<Reflection> = cells
        .filter(|cell| (1..=MOST_REFLECTIONS).contains(&cell.map(i32::abs).iter().sum()))
        .filter_map(reflection)
        .collect();
    let energy: f64 = reflections.iter().map(|it| it.amplitude.powi(2)).sum();
    (reflections.iter_mut()).for_each(|it| it.amplitude /= energy.sqrt());
    // In a huge dry room, the far walls return nothing but denormal numbers.
    reflections.retain(|it| it.amplitude > 1e-4);
    reflections
}
