//! The classic decode to virtual loudspeakers.

use super::least_squares::LeastSquares;
use super::spectra::Spectra;
use super::target::Target;
use crate::progress::{Cancelled, Progress};
use crate::sh::{Direction, Nearest, Order};

/// Skeide 2017, eq. 2.21 and 2.24: the pseudo-inverse of the loudspeakers' harmonics, times their
/// responses. That is least squares in which only the loudspeakers count, and all alike.
///
/// Each stands on the nearest direction for which there is a response.
pub(super) fn fit(
    target: &Target,
    order: Order,
    progress: &Progress,
) -> Result<Spectra, Cancelled> {
    let mut speakers = layout(order);
    if target.symmetric {
        speakers.retain(|speaker| speaker.azimuth_deg() > 0.0);
    }
    let nearest = Nearest::new(&target.directions);
    let mut weights = vec![0.0; target.directions.len()];
    for &speaker in &speakers {
        weights[nearest.to(speaker).0] += 1.0 / speakers.len() as f32;
    }
    LeastSquares::new(target, &weights).fit(target, progress)
}

/// N + 1 rings of left-right pairs, at most 180 / (N + 1) degrees apart: a box at order 1.
fn layout(order: Order) -> Vec<Direction> {
    let rings = order.get() + 1;
    let mut speakers = Vec::new();
    for ring in 0..rings {
        let elevation_deg = 180.0 * (ring as f64 + 0.5) / rings as f64 - 90.0;
        let pairs = (rings as f64 * elevation_deg.to_radians().cos()).ceil() as usize;
        for pair in 0..pairs {
            let azimuth_deg = 180.0 * (pair as f64 + 0.5) / pairs as f64;
            let sides = [azimuth_deg, -azimuth_deg];
            speakers.extend(sides.map(|side| Direction::from_degrees(side, elevation_deg)));
        }
    }
    speakers
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_layouts_have_the_sizes_in_the_manual() {
        let sizes = [0, 1, 2, 3, 4, 5, 6, 7].map(|order| layout(Order::new(order).unwrap()).len());
        assert_eq!(sizes, [2, 8, 14, 24, 38, 52, 70, 88]);
    }
}
