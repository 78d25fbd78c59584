//! The headphone EQ's response.

use auricle::HeadphoneEq;
use egui::{Align2, Color32, Rect, Stroke, Ui, pos2, vec2};

use crate::editor::theme::*;

const LOWEST_HZ: f32 = 20.0;
const DECADES: f32 = 3.0;
const POINTS: usize = 160;
const LINE_STEP_DB: f32 = 6.0;
const WIDEST_RANGE_DB: f32 = 30.0;
const LEAST_HEIGHT: f32 = 28.0;

pub fn eq_curve(ui: &Ui, rect: Rect, eq: Option<&HeadphoneEq>, colour: Color32) {
    if rect.height() < LEAST_HEIGHT {
        return;
    }
    let painter = ui.painter().with_clip_rect(rect);
    painter.rect_filled(rect, CONTROL_RADIUS, WELL);
    let gains_db = eq.map(response_db).unwrap_or_default();
    // The preamp puts most curves below zero, and a filter's skirts may fall a long way further.
    let highest_db = gains_db.iter().copied().fold(0.0, f32::max);
    let lowest_db = gains_db
        .iter()
        .copied()
        .fold(0.0, f32::min)
        .max(highest_db - WIDEST_RANGE_DB);
    let (middle_db, range_db) = (
        (highest_db + lowest_db) / 2.0,
        (highest_db - lowest_db).max(LINE_STEP_DB),
    );
    let plot = rect.with_max_y(rect.bottom() - 12.0);
    let y_of =
        |gain_db: f32| plot.center().y - (gain_db - middle_db) / range_db * 0.75 * plot.height();
    let x_of = |along: f32| rect.left() + along * rect.width();

    let faint = Stroke::new(1.0, Color32::from_white_alpha(8));
    for step in -6..=6 {
        let ink = if step == 0 { (1.0, LINE).into() } else { faint };
        painter.hline(rect.x_range(), y_of(LINE_STEP_DB * step as f32), ink);
    }
    for (frequency_hz, name) in [(100.0, "100"), (1_000.0, "1k"), (10_000.0, "10k")] {
        let x = x_of((frequency_hz / LOWEST_HZ).log10() / DECADES);
        painter.vline(x, rect.y_range(), faint);
        if rect.height() > 2.0 * LEAST_HEIGHT {
            let corner = pos2(x, rect.bottom()) + vec2(-3.0, -2.0);
            painter.text(corner, Align2::RIGHT_BOTTOM, name, SMALL, TEXT_FAINT);
        }
    }
    let points = (gains_db.iter().enumerate())
        .map(|(point, &gain_db)| pos2(x_of(point as f32 / POINTS as f32), y_of(gain_db)));
    painter.line(points.collect(), Stroke::new(1.6, colour));
}

fn response_db(eq: &HeadphoneEq) -> Vec<f32> {
    let gain_db = |point: usize| {
        let frequency_hz = LOWEST_HZ * 10f32.powf(DECADES * point as f32 / POINTS as f32);
        (eq.response_db(frequency_hz.into()) as f32).clamp(-100.0, 100.0)
    };
    (0..=POINTS).map(gain_db).collect()
}
