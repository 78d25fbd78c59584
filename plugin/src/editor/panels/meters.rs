//! The input's levels: of each order, or of each loudspeaker or capsule.

use auricle::{InputFormat, Order};
use egui::{Align2, Color32, Rect, Ui};

use super::view::View;
use crate::editor::layout::{Cut, centred, columns};
use crate::editor::level::SILENCE_DB;
use crate::editor::pictures::level_bar;
use crate::editor::theme::*;
use crate::editor::widgets::{caption, explain, text};

const CAPTION_WIDTH: f32 = 110.0;

const ORDERS: &str = "The level of each order, from −60 to 0 dBFS. With the right normalisation, \
    panned sources make them all equal. Grey orders are not decoded.";

const CHANNELS: &str = "The level of each channel, in the order of the bus, from −60 to 0 dBFS.";

pub fn of_channels(ui: &Ui, mut rect: Rect, view: &View, format: InputFormat) {
    let (input, count) = (format.input(), format.input().channels().unwrap_or(0));
    let noun = if input.is_capsules() {
        "capsule"
    } else {
        "channel"
    };
    caption(ui, rect.cut_top(18.0), &format!("Level per {noun}"));
    rect.cut_top(6.0);
    explain(ui, rect, "Channel meters", CHANNELS);
    let mut speakers = format.loudspeakers();
    let cells = columns(rect, count, 1.0).zip(view.monitor.channel_levels_db);
    for (number, (cell, level_db)) in (1..).zip(cells) {
        let is_numbered = count <= 8 || number == 1 || number % count.div_ceil(8) == 0;
        let name = match speakers.next() {
            Some((speaker, _)) => speaker.to_string(),
            None if is_numbered => number.to_string(),
            None => String::new(),
        };
        show_meter(ui, cell, &name, level_db, ACCENT, TEXT_SOFT);
    }
}

pub fn of_orders(ui: &Ui, mut rect: Rect, view: &View) {
    let mut heading = rect.cut_top(18.0);
    caption(ui, heading.cut_left(CAPTION_WIDTH), "Level per order");
    let heard = what_is_heard(view);
    text(ui, heading, Align2::RIGHT_CENTER, &heard, SMALL, TEXT_SOFT);
    rect.cut_top(6.0);
    explain(ui, rect, "Order meters", ORDERS);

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
    let column = Rect::from_center_size(
        cell.center(),
        egui::vec2(cell.width().min(12.0), cell.height()),
    );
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
