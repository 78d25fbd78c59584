//! A widget for each kind of parameter. All have a tooltip, and reset on a double click.

use egui::text::{CCursor, CCursorRange};
use egui::{
    Align2, Color32, CursorIcon, Id, Key, PointerButton, Popup, Rangef, Rect, Response, Role,
    Sense, StrokeKind, TextEdit, Ui, UiBuilder, WidgetInfo, pos2, vec2,
};
use nice_plug::prelude::{BoolParam, Enum, EnumParam, FloatParam, Param};

use super::edits::Edits;
use super::layout::{Cut, centred, columns};
use super::theme::*;
use super::widgets::{self, Button, menu_button, show_focus, signed};

const FIELD_WIDTH: f32 = 68.0;
pub const SWITCH_WIDTH: f32 = 32.0;
/// How much slower a drag is with Shift held.
const FINE: f32 = 0.1;
/// A menu of more choices is set closer, to fit the smallest window.
const LONG_MENU: usize = 10;

/// One parameter, and what to say about it.
pub struct Control<'a, P> {
    param: &'a P,
    edits: &'a mut Edits,
    tooltip: &'a str,
}

impl Edits {
    pub fn control<'a, P>(&'a mut self, param: &'a P, tooltip: &'a str) -> Control<'a, P> {
        Control {
            param,
            edits: self,
            tooltip,
        }
    }
}

impl<P: Param> Control<'_, P> {
    /// Writes `label` in a strip cut from the left of `row`.
    pub fn labelled(mut self, ui: &Ui, row: &mut Rect, label: &str, width: f32) -> Self {
        let rect = row.cut_left(width);
        let response = ui.interact(rect, self.id(ui, "label"), Sense::CLICK);
        let name = format!("Reset {}", self.param.name());
        response.widget_info(|| WidgetInfo::labeled(Role::Label, true, &name));
        let left = rect.left_center();
        (ui.painter()).text(left, Align2::LEFT_CENTER, label, BODY, TEXT_SOFT);
        self.reset_on_double_click(&response);
        self.explain(response, "Double-click to reset.");
        self
    }

    /// A box that shows `value`, and takes a typed one.
    pub fn field(&mut self, ui: &mut Ui, rect: Rect, value: &str) {
        let id = self.id(ui, "field");
        let was_typing = ui.data(|data| data.get_temp::<String>(id));
        let mut words = was_typing.clone().unwrap_or_else(|| value.to_owned());
        (ui.painter()).rect(rect, CONTROL_RADIUS, WELL, (1.0, LINE), StrokeKind::Inside);
        let mut output = TextEdit::singleline(&mut words)
            .id(id)
            .align(Align2::CENTER_CENTER)
            .margin(vec2(2.0, 0.0))
            .background_color(Color32::TRANSPARENT)
            .min_size(rect.size())
            .desired_width(rect.width())
            .show(&mut ui.new_child(UiBuilder::new().max_rect(rect)));
        let response = output.response.response.clone();
        let name = format!("{} value", self.param.name());
        (ui.ctx()).accesskit_node_builder(id, |node| node.set_label(name));

        let double_clicked = ui.input(|input| {
            response.hovered() && input.pointer.button_double_clicked(PointerButton::Primary)
        });
        if double_clicked {
            self.edits.reset(self.param);
            response.surrender_focus();
            ui.data_mut(|data| data.remove::<String>(id));
        } else if response.has_focus() {
            if was_typing.is_none() || (response.clicked() && words == value) {
                let all = CCursorRange::two(CCursor::new(0), CCursor::new(words.chars().count()));
                output.state.cursor.set_char_range(Some(all));
                output.state.store(ui.ctx(), id);
            }
            ui.data_mut(|data| data.insert_temp(id, words));
        } else if was_typing.is_some() {
            ui.data_mut(|data| data.remove::<String>(id));
            let cancelled = words == value || ui.input(|input| input.key_pressed(Key::Escape));
            if !cancelled && let Some(typed) = self.param.string_to_normalized_value(&words) {
                self.edits.set_normalised(self.param, typed);
            }
        }
        self.explain(response, "Click to type. Double-click to reset.");
    }

    fn id(&self, ui: &Ui, part: &str) -> Id {
        ui.make_persistent_id((self.param.name(), part))
    }

    fn reset_on_double_click(&mut self, response: &Response) {
        if response.double_clicked() {
            self.edits.reset(self.param);
        }
    }

    fn explain(&self, response: Response, handling: &str) {
        response.on_hover_ui(|ui| {
            ui.label(self.tooltip);
            if !handling.is_empty() {
                ui.label(egui::RichText::new(handling).font(SMALL).color(TEXT_SOFT));
            }
        });
    }
}

impl Control<'_, FloatParam> {
    /// A slider that fills from the default, and a field for its value.
    pub fn slider(mut self, ui: &mut Ui, mut rect: Rect) {
        let (param, field) = (self.param, rect.cut_right(FIELD_WIDTH));
        rect.cut_right(8.0);
        let response = ui.interact(rect, self.id(ui, "slider"), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::slider(true, param.value().into(), param.name()));
        let track = centred(rect.shrink2(vec2(6.0, 0.0)), 4.0);
        if response.dragged() {
            let speed = ui.input(|input| if input.modifiers.shift { FINE } else { 1.0 });
            let change = speed * response.drag_delta().x / track.width();
            self.edits.drag(param, |value| value + change);
        }
        self.reset_on_double_click(&response);

        let [from, to] = [
            param.default_normalized_value(),
            param.modulated_normalized_value(),
        ]
        .map(|value| track.left() + value * track.width());
        let filled = Rect::from_x_y_ranges(Rangef::new(from, to).as_positive(), track.y_range());
        let is_live = response.hovered() || response.dragged();
        let painter = ui.painter();
        painter.rect_filled(track, 2.0, CONTROL_HOVERED);
        painter.rect_filled(filled, 2.0, ACCENT);
        let radius = if is_live { 7.0 } else { 6.0 };
        painter.circle_filled(pos2(to, track.center().y), radius, TEXT);
        show_focus(ui, &response);
        self.explain(
            response.on_hover_cursor(CursorIcon::ResizeHorizontal),
            "Drag, with Shift for fine steps. Double-click to reset.",
        );
        let value = format!("{}{}", signed(param.value(), 1), param.unit());
        self.field(ui, field, &value);
    }
}

impl Control<'_, BoolParam> {
    /// A sliding switch at the left of `rect`.
    pub fn switch(self, ui: &Ui, mut rect: Rect) {
        let (rect, is_on) = (rect.cut_left(SWITCH_WIDTH), self.param.value());
        let response = ui.interact(rect, self.id(ui, "switch"), Sense::click());
        let name = self.param.name();
        response.widget_info(|| WidgetInfo::selected(Role::Switch, ui.is_enabled(), is_on, name));
        let travel = ui.ctx().animate_bool_responsive(response.id, is_on);
        let track = centred(rect, 18.0);
        let knob = track.left_center() + vec2(9.0 + travel * (SWITCH_WIDTH - 18.0), 0.0);
        let painter = ui.painter();
        painter.rect_filled(track, 9.0, CONTROL_HOVERED.lerp_to_gamma(ACCENT, travel));
        painter.circle_filled(knob, 6.0, TEXT_SOFT.lerp_to_gamma(BACKGROUND, travel));
        show_focus(ui, &response);
        self.toggle_on_click(response);
    }

    /// A button that is lit while the parameter is on.
    pub fn button(self, ui: &Ui, rect: Rect, label: &str, colour: Color32) {
        let button = Button::new(label).named(self.param.name());
        let response = button.toggled(self.param.value(), colour).show(ui, rect);
        self.toggle_on_click(response);
    }

    fn toggle_on_click(self, response: Response) {
        if response.double_clicked() {
            self.edits.reset(self.param);
        } else if response.clicked() {
            self.edits.set(self.param, !self.param.value());
        }
        self.explain(response, "");
    }
}

impl<T: Enum + PartialEq + 'static> Control<'_, EnumParam<T>> {
    /// Every choice side by side. The first may be given more room than the rest.
    pub fn segments(self, ui: &Ui, mut rect: Rect, first_extra_width: f32) {
        rect.cut_left(first_extra_width);
        let (choices, chosen) = (T::variants(), self.param.value().to_index());
        for (index, mut cell) in columns(rect, choices.len(), 2.0).enumerate() {
            if index == 0 {
                cell.min.x -= first_extra_width;
            }
            let name = format!("{} {}", self.param.name(), choices[index]);
            let button = Button::new(choices[index]).named(&name);
            let response = button.toggled(index == chosen, ACCENT).show(ui, cell);
            if response.clicked() && index != chosen {
                self.edits.set(self.param, T::from_index(index));
            }
            self.explain(response, "Double-click the name to reset.");
        }
    }

    /// A menu of the choices, each with what `describe` says of it.
    pub fn menu(mut self, ui: &Ui, rect: Rect, describe: impl Fn(T) -> &'static str) {
        let (choices, chosen) = (T::variants(), self.param.value().to_index());
        let response = menu_button(ui, rect, self.param.name(), choices[chosen]);
        Popup::menu(&response).gap(4.0).show(|ui| {
            ui.set_min_width(rect.width() - 16.0);
            if choices.len() > LONG_MENU {
                let spacing = ui.spacing_mut();
                (spacing.item_spacing.y, spacing.interact_size.y) = (0.0, 22.0);
            }
            for (index, &choice) in choices.iter().enumerate() {
                let note = egui::RichText::new(describe(T::from_index(index))).font(SMALL);
                let item = egui::Button::selectable(index == chosen, choice)
                    .right_text(note.color(TEXT_SOFT));
                if ui.add(item).clicked() {
                    self.edits.set(self.param, T::from_index(index));
                }
            }
        });
        self.reset_on_double_click(&response);
        self.explain(response, "Double-click to reset.");
    }
}

/// A switch, and a few words beside it on what it does now.
pub fn switch_with_note(ui: &Ui, control: Control<BoolParam>, mut row: Rect, note: &str) {
    control.switch(ui, row.cut_left(SWITCH_WIDTH + 10.0));
    widgets::text(ui, row, Align2::LEFT_CENTER, note, SMALL, TEXT_FAINT);
}
