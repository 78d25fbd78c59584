//! What is coming in, and how it is read.

use auricle::Order;
use egui::{Align2, Color32, Rect, Ui};

use super::view::View;
use crate::editor::controls::switch_with_note;
use crate::editor::layout::{Cut, centred, columns};
use crate::editor::monitor::SILENCE_DB;
use crate::editor::pictures::level_bar;
use crate::editor::theme::*;
use crate::editor::widgets::{Button, caption, card, enabled_if, explain, text};

const LABEL_WIDTH: f32 = 102.0;

const ORDER: &str = "The ambisonic order to decode. Auto takes the highest that has \
    been heard, or without Follow Input the highest that fits the bus. Too high an order sounds dull.";
const NORMALISATION: &str = "How the encoder or the file scales its channels. Most encoders send \
    SN3D (ambiX). FuMa is the older B-format.";
const HEAD_LOCKED: &str = "Plays the two channels after the ambisonic ones as plain stereo that \
    does not turn with the head, for music or narration.";
const FOLLOW: &str = "Listens to the input, and sets Normalisation once and the order of Auto by \
    what it hears, whether or not this window is open.";
const LISTEN_AGAIN: &str = "Forgets the order that was heard, and lets Normalisation be decided \
    again. For when the material on this bus has changed.";
const MAP: &str = "Where the input's sound comes from, on the whole sphere laid flat. The ring \
    marks where the nose points.";
const METERS: &str = "The level of each order, from −60 to 0 dBFS. With the right normalisation, \
    panned sources make them all equal. Grey orders are not decoded.";

pub fn show(ui: &mut Ui, rect: Rect, view: &mut View) {
    let (heading, mut body) = card(ui, rect, "Input");
    let summary = summary(view);
    text(ui, heading, Align2::RIGHT_CENTER, &summary, BODY, TEXT_SOFT);
    show_settings(ui, body.cut_rows(), view);
    body.cut_bottom(8.0);

    let meters = body.cut_bottom((0.29 * body.height()).clamp(72.0, 150.0).round());
    show_meters(ui, meters, view);
    body.cut_bottom(8.0);
    explain(ui, body, "Sound map", MAP);
    view.monitor.map.show(ui, body, view.orientation());
}

fn summary(view: &View) -> String {
    let (Some(bus), Some(routing)) = (view.status.bus, view.shared.routing()) else {
        return "The host has not started audio".into();
    };
    let order = (view.status.playing.as_ref()).map_or(routing.order, |playing| playing.order);
    let plural = if bus.inputs == 1 { "" } else { "s" };
    format!("{} channel{plural}  ·  decoding order {order}", bus.inputs)
}

fn show_settings(
    ui: &mut Ui,
    [follow, mut order, mut normalisation, mut pair]: [Rect; 4],
    view: &mut View,
) {
    let params = view.params;
    show_following(ui, follow, view);
    (view.edits.control(&params.order, ORDER))
        .labelled(ui, &mut order, "Order", LABEL_WIDTH)
        .segments(ui, order, 22.0);
    (view.edits.control(&params.normalisation, NORMALISATION))
        .labelled(ui, &mut normalisation, "Normalisation", LABEL_WIDTH)
        .segments(ui, normalisation, 0.0);
    let note = match view.shared.routing().and_then(|used| used.head_locked) {
        Some(first) => format!("Stereo on channels {} and {}", first + 1, first + 2),
        None => "Stereo after the last order".into(),
    };
    let switch = view.edits.control(&params.head_locked, HEAD_LOCKED);
    let switch = switch.labelled(ui, &mut pair, "Head-locked", LABEL_WIDTH);
    switch_with_note(ui, switch, pair, &note);
}

fn show_following(ui: &mut Ui, mut row: Rect, view: &mut View) {
    let (is_on, memory) = (
        view.params.follow_input.value(),
        view.shared.following.memory(),
    );
    let heard = (view.status.bus).and_then(|bus| memory.heard.order_on(bus.inputs));
    let place = row.cut_right(96.0);
    let again = enabled_if(ui, is_on, |ui| Button::new("Listen Again").show(ui, place));
    if again.on_hover_text(LISTEN_AGAIN).clicked() {
        view.shared.listen_again();
    }
    let note = match (is_on, heard, memory.is_settled) {
        (false, ..) => "",
        (true, Some(_), true) => "Settled",
        (true, ..) => "Listening",
    };
    let switch = view.edits.control(&view.params.follow_input, FOLLOW);
    let switch = switch.labelled(ui, &mut row, "Follow Input", LABEL_WIDTH);
    switch_with_note(ui, switch, row, note);
}

fn show_meters(ui: &Ui, mut rect: Rect, view: &View) {
    let mut heading = rect.cut_top(18.0);
    caption(ui, heading.cut_left(LABEL_WIDTH), "Level per order");
    let heard = what_is_heard(view);
    text(ui, heading, Align2::RIGHT_CENTER, &heard, SMALL, TEXT_SOFT);
    rect.cut_top(6.0);
    explain(ui, rect, "Order meters", METERS);

    let routing = view.shared.routing();
    let used = routing.map_or(0, |routing| routing.order.get());
    let has_pair = routing.is_some_and(|routing| routing.head_locked.is_some());
    let levels_db = view.monitor.order_levels_db;
    let mut cells = columns(rect, levels_db.len() + usize::from(has_pair), 6.0);
    for (order, (level_db, cell)) in levels_db.into_iter().zip(&mut cells).enumerate() {
        let (bar, ink) = if order <= used {
            (ACCENT, TEXT_SOFT)
        } else {
            (TEXT_FAINT, tint(TEXT_FAINT, 0.65))
        };
        show_meter(ui, cell, &order.to_string(), level_db, bar, ink);
    }
    if let Some(cell) = cells.next() {
        let level_db = view.monitor.pair_level_db;
        show_meter(ui, cell, "Stereo", level_db, ACCENT, TEXT_SOFT);
    }
}

fn show_meter(ui: &Ui, mut cell: Rect, name: &str, level_db: f32, bar: Color32, ink: Color32) {
    let label = centred(cell.cut_bottom(18.0), 0.0).center();
    (ui.painter()).text(label, Align2::CENTER_CENTER, name, SMALL, ink);
    let column = Rect::from_center_size(cell.center(), egui::vec2(12.0, cell.height()));
    level_bar(ui, column, level_db, bar);
}

/// The input check's finding, right or wrong. The notices speak up only when it is wrong.
fn what_is_heard(view: &View) -> String {
    let finding = view.monitor.check.finding();
    let order = match finding.order {
        None if view.monitor.order_levels_db[0] <= SILENCE_DB => return "No signal".into(),
        None => return String::new(),
        Some(Order::MIN) => return "Sounds like mono".into(),
        Some(order) => order,
    };
    match finding.normalisation {
        Some(normalisation) => format!("Sounds like order {order}, {normalisation}"),
        None if finding.could_be_fuma => format!("Sounds like order {order}, N3D or FuMa"),
        None => format!("Sounds like order {order}"),
    }
}
