//! The sphere laid flat, with the front in the middle and left on the left.

use auricle::Direction;
use egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, Ui, Vec2, vec2};

use crate::editor::theme::*;

/// A smaller globe would show nothing.
const LEAST_HEIGHT: f32 = 36.0;

/// Hammer's projection, which keeps areas, in the largest ellipse of about 2:1 that fits.
pub struct Globe {
    centre: Pos2,
    radii: Vec2,
}

impl Globe {
    pub fn fitting(rect: Rect) -> Option<Self> {
        let height = rect.height().min(rect.width() / 1.75);
        (height >= LEAST_HEIGHT).then(|| Self {
            centre: rect.center(),
            radii: vec2(rect.width().min(2.0 * height), height) / 2.0,
        })
    }

    pub fn height(&self) -> f32 {
        2.0 * self.radii.y
    }

    /// Azimuth runs from -180 to 180.
    pub fn place(&self, azimuth_deg: f32, elevation_deg: f32) -> Pos2 {
        let (sin_half, cos_half) = (azimuth_deg.to_radians() / 2.0).sin_cos();
        let (sin_up, cos_up) = elevation_deg.to_radians().sin_cos();
        let unit = vec2(cos_up * sin_half, sin_up) / (1.0 + cos_up * cos_half).sqrt();
        self.centre - unit * self.radii
    }

    pub fn place_of(&self, direction: Direction) -> Pos2 {
        let (azimuth_deg, elevation_deg) = (direction.azimuth_deg(), direction.elevation_deg());
        self.place(azimuth_deg as f32, elevation_deg as f32)
    }

    pub fn fill(&self, painter: &Painter) {
        painter.add(Shape::ellipse_filled(self.centre, self.radii, WELL));
    }

    pub fn outline(&self, painter: &Painter) {
        painter.add(Shape::ellipse_stroke(self.centre, self.radii, (1.5, LINE)));
    }

    /// Lines every 45° of azimuth and 30° of elevation.
    pub fn graticule(&self, painter: &Painter) {
        let ink =
            |is_main| Stroke::new(1.0, Color32::from_white_alpha(if is_main { 22 } else { 9 }));
        let sweep = |half_deg: f32| (-24..=24).map(move |step| half_deg * step as f32 / 24.0);
        for step in -3..=3 {
            let meridian = sweep(90.0).map(|up| self.place(45.0 * step as f32, up));
            painter.line(meridian.collect(), ink(step % 2 == 0));
        }
        for step in -2..=2 {
            let parallel = sweep(180.0).map(|left| self.place(left, 30.0 * step as f32));
            painter.line(parallel.collect(), ink(step == 0));
        }
    }
}

/// A dot for each direction that a head was measured from.
pub fn measured_directions(ui: &Ui, rect: Rect, directions: &[Direction]) {
    let Some(globe) = Globe::fitting(rect) else {
        return;
    };
    globe.fill(ui.painter());
    globe.outline(ui.painter());
    let radius = (0.24 * globe.height() / (directions.len() as f32).sqrt()).clamp(0.4, 2.2);
    let dot =
        |&direction| Shape::circle_filled(globe.place_of(direction), radius, tint(ACCENT, 0.8));
    ui.painter().extend(directions.iter().map(dot));
}
