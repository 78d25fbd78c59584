//! The name, and the output: meters, clip light, gain and bypass.

use egui::{Align2, Rect, Shape, Stroke, Ui, Vec2, vec2};

use super::view::View;
use crate::editor::layout::{Cut, centred};
use crate::editor::pictures::level_bar;
use crate::editor::theme::*;
use crate::editor::widgets::{Button, explain, text};

const GAIN: &str = "The level of the headphone output.";
const BYPASS: &str = "Passes every channel through untouched.";
const METERS: &str = "Peak level in each ear, from −60 to 0 dBFS.";
const CLIP: &str = "Lights when the output has passed 0 dBFS. Lower Gain, then click to clear it.";

pub fn show(ui: &mut Ui, rect: Rect, view: &mut View) {
    let mut row = centred(rect.shrink2(vec2(PADDING, 0.0)), ROW_HEIGHT);
    show_name(ui, row.cut_left(120.0));

    let bypass = view.edits.control(&view.params.bypass, BYPASS);
    bypass.button(ui, row.cut_right(76.0), "Bypass", WARNING);
    row.cut_right(24.0);
    let mut gain = row.cut_right(232.0);
    (view.edits.control(&view.params.gain_db, GAIN))
        .labelled(ui, &mut gain, "Gain", 36.0)
        .slider(ui, gain);
    row.cut_right(24.0);

    let clip = Button::new("Clip").toggled(view.monitor.has_clipped, ERROR);
    let clip = clip.show(ui, row.cut_right(46.0));
    view.monitor.has_clipped &= !clip.on_hover_text(CLIP).clicked();
    row.cut_right(10.0);
    show_meters(ui, row.cut_right(190.0), view.monitor.ear_peaks_db);
    row.cut_right(GAP);
    let tagline = "Ambisonics to headphones";
    text(ui, row, Align2::LEFT_CENTER, tagline, BODY, TEXT_FAINT);
}

fn show_name(ui: &Ui, mut rect: Rect) {
    // An ear, as two turns of a spiral.
    let centre = rect.cut_left(22.0).center() + vec2(-1.0, -1.5);
    let spiral = (0..=64).map(|step| {
        let along = step as f32 / 64.0;
        centre + Vec2::angled(1.9 - 9.6 * along) * vec2(0.85, 1.1) * (11.0 - 9.0 * along)
    });
    (ui.painter()).add(Shape::line(spiral.collect(), Stroke::new(2.0, ACCENT)));
    rect.cut_left(9.0);
    text(ui, rect, Align2::LEFT_CENTER, "Auricle", strong(20.0), TEXT);
}

fn show_meters(ui: &Ui, rect: Rect, peaks_db: [f32; 2]) {
    explain(ui, rect, "Output meters", METERS);
    let (top, bottom) = rect.split_top_bottom_at_fraction(0.5);
    for ((mut row, ear), peak_db) in [(top, "L"), (bottom, "R")].into_iter().zip(peaks_db) {
        let label = row.cut_left(14.0).left_center();
        (ui.painter()).text(label, Align2::LEFT_CENTER, ear, SMALL, TEXT_FAINT);
        let colour = if peak_db > -3.0 { WARNING } else { ACCENT };
        level_bar(ui, centred(row, 6.0), peak_db, colour);
    }
}
