//! Text, buttons and cards, each drawn into a given rectangle.

use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align2, Color32, FontId, Rect, Response, Role, Sense, Shape, Stroke, StrokeKind, Ui,
    WidgetInfo, vec2,
};

use super::layout::Cut;
use super::theme::{self, *};

const BUTTON_PADDING: f32 = 12.0;

/// One line, cut short with an ellipsis if it must be, and then whole in a tooltip.
pub fn text(
    ui: &Ui,
    rect: Rect,
    align: Align2,
    words: &str,
    font: FontId,
    colour: Color32,
) -> Rect {
    let mut job = LayoutJob::simple_singleline(words.to_owned(), font, colour);
    job.wrap = TextWrapping::truncate_at_width(rect.width());
    let galley = ui.painter().layout_job(job);
    let place = align.align_size_within_rect(galley.size(), rect);
    let response = describe(ui, rect, words);
    if galley.elided {
        response.on_hover_text(words);
    }
    ui.painter().galley(place.min, galley, colour);
    place
}

/// A quiet line at the left of `rect`.
pub fn caption(ui: &Ui, rect: Rect, words: &str) {
    text(ui, rect, Align2::LEFT_CENTER, words, SMALL, TEXT_SOFT);
}

/// Tells screen readers, and tests, what has been painted in `rect`.
pub fn describe(ui: &Ui, rect: Rect, words: &str) -> Response {
    let place = [rect.left(), rect.top()].map(f32::to_bits);
    let response = ui.interact(rect, ui.make_persistent_id(("text", place)), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, words));
    response
}

/// Gives a picture its name and its tooltip.
pub fn explain(ui: &Ui, rect: Rect, name: &str, tooltip: &str) {
    let response = ui.interact(rect, ui.make_persistent_id(name), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, name));
    response.on_hover_text(tooltip);
}

/// Draws a card. Returns the room to the right of its title, and the room below.
pub fn card(ui: &Ui, rect: Rect, title: &str) -> (Rect, Rect) {
    ui.painter().rect_filled(rect, CARD_RADIUS, CARD);
    let mut body = rect.shrink(PADDING);
    body.min.y -= 4.0;
    let mut heading = body.cut_top(22.0);
    body.cut_top(8.0);
    let title = text(ui, heading, Align2::LEFT_CENTER, title, strong(14.0), TEXT);
    heading.cut_left(title.width() + GAP);
    (heading, body)
}

/// A push button or a toggle. `name` is unique in its `Ui`.
#[derive(Clone, Copy)]
pub struct Button<'a> {
    label: &'a str,
    name: &'a str,
    lit: Option<Color32>,
    is_on: Option<bool>,
}

impl<'a> Button<'a> {
    pub fn new(label: &'a str) -> Self {
        Self {
            label,
            name: label,
            lit: None,
            is_on: None,
        }
    }

    /// A fuller name than the label, for screen readers.
    pub fn named(self, name: &'a str) -> Self {
        Self { name, ..self }
    }

    pub fn lit(self, colour: Color32) -> Self {
        let lit = Some(colour);
        Self { lit, ..self }
    }

    pub fn toggled(self, is_on: bool, colour: Color32) -> Self {
        let (lit, is_on) = (is_on.then_some(colour), Some(is_on));
        Self { lit, is_on, ..self }
    }

    pub fn width(&self, ui: &Ui) -> f32 {
        text_width(ui, self.label) + 2.0 * BUTTON_PADDING
    }

    pub fn show(self, ui: &Ui, rect: Rect) -> Response {
        let response = ui.interact(rect, ui.make_persistent_id(self.name), Sense::click());
        response.widget_info(|| match self.is_on {
            Some(is_on) => WidgetInfo::selected(Role::Button, ui.is_enabled(), is_on, self.name),
            None => WidgetInfo::labeled(Role::Button, ui.is_enabled(), self.name),
        });
        let fill = match (self.lit, response.hovered()) {
            (Some(colour), false) => theme::tint(colour, 0.24),
            (Some(colour), true) => theme::tint(colour, 0.33),
            (None, false) => CONTROL,
            (None, true) => CONTROL_HOVERED,
        };
        let unlit = if self.is_on.is_some() {
            TEXT_SOFT
        } else {
            TEXT
        };
        let (painter, ink) = (ui.painter(), self.lit.unwrap_or(unlit));
        painter.rect_filled(rect, CONTROL_RADIUS, fill);
        painter.text(rect.center(), Align2::CENTER_CENTER, self.label, BODY, ink);
        show_focus(ui, &response);
        response
    }
}

/// A button that shows `label` and opens a menu.
pub fn menu_button(ui: &Ui, rect: Rect, name: &str, label: &str) -> Response {
    let response = Button::new("").named(name).show(ui, rect);
    let left = rect.left_center() + vec2(10.0, 0.0);
    let painter = ui.painter();
    painter.text(left, Align2::LEFT_CENTER, label, BODY, TEXT);
    let tip = rect.right_center() + vec2(-13.0, 2.0);
    let chevron = vec![tip + vec2(-4.0, -4.0), tip, tip + vec2(4.0, -4.0)];
    painter.add(Shape::line(chevron, Stroke::new(1.4, TEXT_SOFT)));
    response
}

/// Rings the widget that the keyboard is on.
pub fn show_focus(ui: &Ui, response: &Response) {
    if response.has_focus() {
        let ring = Stroke::new(1.0, ACCENT);
        (ui.painter()).rect_stroke(response.rect, CONTROL_RADIUS, ring, StrokeKind::Inside);
    }
}

pub fn text_width(ui: &Ui, words: &str) -> f32 {
    let galley = ui.painter().layout_no_wrap(words.to_owned(), BODY, TEXT);
    galley.size().x.ceil()
}

/// Runs `contents` greyed out and deaf unless `enabled`.
pub fn enabled_if<T>(ui: &mut Ui, enabled: bool, contents: impl FnOnce(&mut Ui) -> T) -> T {
    let mut child = ui.new_child(egui::UiBuilder::new());
    if !enabled {
        child.disable();
    }
    contents(&mut child)
}

/// A number with a true minus sign, and none on zero.
pub fn signed(value: f32, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    let is_zero = digits.chars().all(|digit| matches!(digit, '0' | '.'));
    let sign = if value < 0.0 && !is_zero { "−" } else { "" };
    format!("{sign}{digits}")
}
