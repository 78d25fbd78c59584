//! Heads whose right ear is the mirror image of the left.
//!
//! Such a head is fitted on the left half of the sphere only, where its two ears between them
//! hold all that there is to know. [`tie_ears`] then pools the two fits.

use crate::dsp::{Matrix, peak};
use crate::filters::Ear;
use crate::hrtf::Hrtf;
use crate::progress::{Cancelled, Progress};
use crate::sh::{Direction, Nearest, degree_and_index};

const ANGLE_TOLERANCE_DEG: f64 = 0.1;
/// Of the response's peak: more than rounding, and far less than any measurement's noise.
const SAMPLE_TOLERANCE: f32 = 1e-4;

/// The direction with left and right exchanged.
pub(super) fn mirror(direction: Direction) -> Direction {
    let [x, y, z] = direction.to_vector();
    Direction::from_vector([x, -y, z]).unwrap_or(direction)
}

/// Whether every response is also what the other ear gets from the other side.
pub(super) fn is_symmetric(
    hrtf: &Hrtf,
    directions: &[Direction],
    progress: &Progress,
) -> Result<bool, Cancelled> {
    let nearest = Nearest::new(directions);
    for (index, &direction) in directions.iter().enumerate() {
        progress.check()?;
        let (opposite, cosine) = nearest.to(mirror(direction));
        let left = hrtf.response(index, Ear::Left);
        let right = hrtf.response(opposite, Ear::Right);
        let tolerance = SAMPLE_TOLERANCE * peak(left);
        let differs = |(left, right): (&f32, &f32)| (left - right).abs() > tolerance;
        if cosine < ANGLE_TOLERANCE_DEG.to_radians().cos() || left.iter().zip(right).any(differs) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// What mirroring does to a channel.
pub(super) fn mirror_sign(acn: usize) -> f32 {
    if degree_and_index(acn).1 < 0 {
        -1.0
    } else {
        1.0
    }
}

/// Makes filters exactly symmetric, by averaging each ear with the image of the other.
/// A row is a channel: the left ear's taps or spectrum, then the right's.
pub(super) fn tie_ears(filters: &mut Matrix) {
    for (acn, row) in filters.iter_rows_mut().enumerate() {
        let sign = mirror_sign(acn);
        let (left, right) = row.split_at_mut(row.len() / 2);
        for (left, right) in left.iter_mut().zip(right) {
            *left = 0.5 * (*left + sign * *right);
            *right = sign * *left;
        }
    }
}

/// Makes filters exactly symmetric, by replacing the right ear with the image of the left.
pub(super) fn mirror_left_ear(filters: &mut Matrix) {
    for (acn, row) in filters.iter_rows_mut().enumerate() {
        let sign = mirror_sign(acn);
        let (left, right) = row.split_at_mut(row.len() / 2);
        for (left, right) in left.iter().zip(right) {
            *right = sign * left;
        }
    }
}
