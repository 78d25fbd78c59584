//! Where the head was measured.

use auricle::analysis::Comparison;
use auricle::{Direction, Hrtf};

use super::each;
use super::plot::{Axis, Plot};

pub(super) fn figure(head: &Hrtf, comparison: &Comparison) -> String {
    // Left is on the left, as the listener sees it.
    let plot = Plot {
        x: Axis::linear("Azimuth (°, positive to the left)", [185.0, -185.0], 45.0),
        y: Axis::linear("Elevation (°)", [-95.0, 95.0], 30.0),
        size: [520.0, 260.0],
    };
    let count = head.directions().len();
    let width = (110.0 / (count as f64).sqrt()).clamp(1.0, 7.0);
    let dots = |colour: &str, directions: &mut dyn Iterator<Item = Direction>| {
        let dots = each(directions, |direction| {
            let point = plot.point(direction.azimuth_deg(), direction.elevation_deg());
            format!("M{point}h0")
        });
        format!(
            r#"<path stroke="{colour}" stroke-width="{width:.1}" stroke-linecap="round" d="{dots}"/>"#
        )
    };
    let mut horizon = comparison.horizon.iter().map(|point| point.direction);
    let content = plot.grid()
        + &dots("#0072b2", &mut head.directions().iter().copied())
        + &dots("#d55e00", &mut horizon);
    let title = format!("{count} directions; the maps use those in orange");
    plot.svg(&title, &content, 12.0)
}
