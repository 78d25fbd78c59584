//! The strip of warnings and errors across the top of the window.

use std::sync::atomic::Ordering;

use auricle::tracking::Sender;
use auricle::{Input, Normalisation, Order};
use egui::style::ScrollStyle;
use egui::{
    Align2, Color32, Rect, Role, ScrollArea, Sense, Stroke, Ui, UiBuilder, WidgetInfo, vec2,
};

use super::edits::Edits;
use super::layout::{Cut, centred};
use super::theme::*;
use super::widgets::{Button, describe, show_focus};
use crate::params::{AuricleParams, InputChoice, TrackerChoice};
use crate::shared::Shared;
use crate::status::{Message, Severity, Topic};

const SMALLEST_HEIGHT: f32 = 38.0;
const SIDE_WIDTH: f32 = 40.0;
const SPACING: f32 = 6.0;

/// Something to tell the user, in whole sentences.
pub struct Notice {
    text: String,
    severity: Severity,
    fixes: Vec<Fix>,
    closing: Closing,
}

/// What closing a notice must clear, so that it stays closed in the next window too.
#[derive(Clone, Copy)]
pub enum Closing {
    Nothing,
    /// The worker's errors stay until it is told that they were read.
    Errors(Topic),
    Correction,
    Bounce,
}

/// A change of setting that one click makes.
#[derive(Clone, Copy)]
pub enum Fix {
    Normalisation(Normalisation),
    /// Takes back what following did.
    Undo,
    Order(Order),
    Input(Input),
    HeadLocked,
    /// Turns the switch the other way.
    SwapEars,
    /// The sender, and the port that it was heard on.
    Tracker(Sender, u16),
    MidiQuaternion(bool),
}

impl Notice {
    pub fn warning(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            severity: Severity::Warning,
            fixes: Vec::new(),
            closing: Closing::Nothing,
        }
    }

    pub fn error(text: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            ..Self::warning(text)
        }
    }

    pub fn report(text: impl Into<String>) -> Self {
        Self {
            severity: Severity::Report,
            ..Self::warning(text)
        }
    }

    pub fn closed_by(self, closing: Closing) -> Self {
        Self { closing, ..self }
    }

    pub fn with_fix(mut self, fix: Fix) -> Self {
        self.fixes.push(fix);
        self
    }
}

impl From<&Message> for Notice {
    fn from(message: &Message) -> Self {
        match message.severity {
            Severity::Error => Self::error(&message.text).closed_by(Closing::Errors(message.topic)),
            _ if message.topic == Topic::Ears => {
                Self::warning(&message.text).with_fix(Fix::SwapEars)
            }
            severity => Self {
                severity,
                ..Self::warning(&message.text)
            },
        }
    }
}

impl Fix {
    fn label(self) -> String {
        match self {
            Self::Normalisation(normalisation) => format!("Switch to {normalisation}"),
            Self::Undo => "Undo".into(),
            Self::Order(order) => format!("Switch to order {order}"),
            Self::Input(input) => format!("Play as {}", InputChoice::name_of(input)),
            Self::HeadLocked => "Play as head-locked".into(),
            Self::SwapEars => "Swap the ears".into(),
            Self::Tracker(sender, _) => format!("Switch to {sender}"),
            Self::MidiQuaternion(true) => "Switch to quaternions".into(),
            Self::MidiQuaternion(false) => "Switch to angles".into(),
        }
    }

    fn apply(self, params: &AuricleParams, edits: &mut Edits) {
        match self {
            Self::Normalisation(chosen) => edits.set(&params.normalisation, chosen.into()),
            Self::Undo => edits.reset(&params.normalisation),
            Self::Order(order) => edits.set(&params.order, order.into()),
            Self::Input(input) => edits.set(&params.input, input.into()),
            Self::HeadLocked => edits.set(&params.head_locked, true),
            Self::SwapEars => edits.set(&params.swap_ears, !params.swap_ears.value()),
            Self::MidiQuaternion(is_on) => edits.set(&params.midi_quaternion, is_on),
            Self::Tracker(sender, port) => {
                // Port 0 would follow the sender away from where its packets are arriving.
                if sender.usual_port() != port {
                    edits.set(&params.tracker_port, port.into());
                }
                if let Some(choice) = TrackerChoice::of(sender) {
                    edits.set(&params.tracker, choice);
                }
            }
        }
    }
}

#[derive(Default)]
pub struct NoticeBoard {
    /// The texts that the user has closed. Each comes back if it goes away and arises again.
    hidden: Vec<String>,
}

impl NoticeBoard {
    /// Shows the notices, errors first, at the top of `room`. Returns the height taken.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        room: Rect,
        mut notices: Vec<Notice>,
        shared: &Shared,
        edits: &mut Edits,
    ) -> f32 {
        (self.hidden).retain(|text| notices.iter().any(|notice| notice.text == *text));
        notices.retain(|notice| !self.hidden.contains(&notice.text));
        notices.sort_by_key(|notice| notice.severity != Severity::Error);
        if notices.is_empty() {
            return 0.0;
        }
        let mut ui = ui.new_child(UiBuilder::new().id_salt("notices").max_rect(room));
        ui.spacing_mut().item_spacing.y = SPACING;
        ui.spacing_mut().scroll = ScrollStyle {
            foreground_color: true,
            ..ScrollStyle::solid()
        };
        let scrolled = ScrollArea::vertical()
            .min_scrolled_height(0.0)
            .show(&mut ui, |ui| {
                for notice in notices {
                    match ui.push_id(&notice.text, |ui| show_one(ui, &notice)).inner {
                        Some(Click::Fix(fix)) => fix.apply(&shared.params, edits),
                        Some(Click::Close) => self.close(notice, shared),
                        None => {}
                    }
                }
            });
        scrolled.content_size.y.min(room.height()) + GAP
    }

    fn close(&mut self, notice: Notice, shared: &Shared) {
        let following = &shared.following;
        match notice.closing {
            Closing::Nothing => self.hidden.push(notice.text),
            Closing::Errors(topic) => shared.dismiss(topic),
            Closing::Correction => following.correction_is_news.store(false, Ordering::SeqCst),
            Closing::Bounce => following.changed_a_bounce.store(false, Ordering::SeqCst),
        }
    }
}

enum Click {
    Fix(Fix),
    Close,
}

fn show_one(ui: &mut Ui, notice: &Notice) -> Option<Click> {
    let (colour, sign) = match notice.severity {
        Severity::Report => (ACCENT, "i"),
        Severity::Warning => (WARNING, "!"),
        Severity::Error => (ERROR, "!"),
    };
    let labels = Vec::from_iter(notice.fixes.iter().map(|fix| fix.label()));
    let buttons = labels.iter().map(|label| Button::new(label).lit(colour));
    let buttons_width: f32 = buttons.clone().map(|button| button.width(ui) + GAP).sum();
    let width = ui.available_width();
    let text_width = width - 2.0 * SIDE_WIDTH - buttons_width;
    let galley = (ui.painter()).layout(notice.text.clone(), BODY, TEXT, text_width);
    let (_, mut rect) = ui.allocate_space(vec2(width, SMALLEST_HEIGHT.max(galley.size().y + 16.0)));

    let painter = ui.painter();
    painter.rect_filled(rect, CARD_RADIUS, tint(colour, 0.09));
    let icon = rect.cut_left(SIDE_WIDTH).center() + vec2(3.0, 0.0);
    painter.circle_filled(icon, 8.0, colour);
    painter.text(icon, Align2::CENTER_CENTER, sign, strong(12.0), BACKGROUND);
    let mut click = close_button(ui, rect.cut_right(SIDE_WIDTH)).then_some(Click::Close);

    let words = centred(rect.cut_left(galley.size().x), galley.size().y);
    painter.galley(words.min, galley, Color32::PLACEHOLDER);
    describe(ui, words, &notice.text);
    for (button, &fix) in buttons.zip(&notice.fixes) {
        rect.cut_left(GAP);
        let place = centred(rect.cut_left(button.width(ui)), ROW_HEIGHT);
        if button.show(ui, place).clicked() {
            click = Some(Click::Fix(fix));
        }
    }
    click
}

fn close_button(ui: &Ui, rect: Rect) -> bool {
    let response = ui.interact(rect, ui.make_persistent_id("close"), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, "Dismiss"));
    let ink = Stroke::new(1.3, if response.hovered() { TEXT } else { TEXT_FAINT });
    for arm in [vec2(4.0, 4.0), vec2(4.0, -4.0)] {
        (ui.painter()).line_segment([rect.center() - arm, rect.center() + arm], ink);
    }
    show_focus(ui, &response);
    response.on_hover_text("Dismiss").clicked()
}
