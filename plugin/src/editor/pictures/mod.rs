//! The pictures. All are meshes and paths, so they are sharp at any scale.

mod eq_curve;
mod globe;
mod head_model;
mod head_shape;
mod sound_map;

use egui::{Color32, Rect, Ui};

use super::layout::Cut;
use super::theme::CONTROL;
pub use eq_curve::eq_curve;
pub use globe::measured_directions;
pub use head_model::HeadModel;
pub use sound_map::{Mark, SoundMap};

const METER_RANGE_DB: f32 = 60.0;

/// How far up a meter a level is, from 0 to 1.
pub fn meter_fraction(level_db: f32) -> f32 {
    (1.0 + level_db / METER_RANGE_DB).clamp(0.0, 1.0)
}

/// A meter that fills along the longer side of `rect`.
pub fn level_bar(ui: &Ui, mut rect: Rect, level_db: f32, colour: Color32) {
    ui.painter().rect_filled(rect, 2.0, CONTROL);
    let fraction = meter_fraction(level_db);
    if fraction > 0.0 {
        let filled = if rect.width() > rect.height() {
            rect.cut_left(fraction * rect.width())
        } else {
            rect.cut_bottom(fraction * rect.height())
        };
        ui.painter().rect_filled(filled, 2.0, colour);
    }
}
