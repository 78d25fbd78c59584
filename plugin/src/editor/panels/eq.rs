//! Correction for the listener's headphones.

use egui::{Align2, Rect, Ui};

use super::file_row::{self, Request, Wording};
use super::view::View;
use crate::editor::controls::SWITCH_WIDTH;
use crate::editor::files::{FileChooser, FileKind};
use crate::editor::layout::Cut;
use crate::editor::pictures::eq_curve;
use crate::editor::theme::*;
use crate::editor::widgets::{card, enabled_if, explain, text};

pub static FILES: FileKind = FileKind {
    noun: "EQ",
    description: "EQ text, AutoEq CSV or impulse responses",
    extensions: &["txt", "csv", "wav", "TXT", "CSV", "WAV"],
    recent_file_name: "recent-eqs.json",
};

const WORDING: Wording = Wording {
    load_tooltip: "Loads a correction for your headphones: text or CSV from AutoEq, Equalizer \
        APO or Room EQ Wizard, or an impulse response as WAV. It is saved in the project.",
    unload: "Clear",
    unload_tooltip: "Removes the headphone EQ.",
};

const SWITCH: &str = "Switches the headphone EQ on and off. Switch it off for a bounce that others \
    will hear on their own headphones.";
const CURVE: &str = "What the EQ does from 20 Hz to 20 kHz. The lines are 6 dB apart.";

pub fn show(ui: &mut Ui, rect: Rect, view: &mut View, files: &mut FileChooser) {
    let (mut heading, mut body) = card(ui, rect, "Headphone EQ");
    let (eq, is_on) = (view.status.eq.as_ref(), view.params.headphone_eq.value());
    enabled_if(ui, eq.is_some(), |ui| {
        let switch = view.edits.control(&view.params.headphone_eq, SWITCH);
        switch.switch(ui, heading.cut_right(SWITCH_WIDTH));
    });
    let [buttons] = body.cut_rows();
    match file_row::show(
        ui,
        buttons,
        &WORDING,
        files,
        view.status.eq_path.as_deref(),
        view.status.holds_eq,
    ) {
        Some(Request::Load(path)) => view.shared.choose_eq(Some(path)),
        Some(Request::Unload) => view.shared.choose_eq(None),
        None => {}
    }

    let colour = if is_on { ACCENT } else { TEXT_FAINT };
    let name = body.cut_top(20.0);
    match eq {
        Some(eq) => text(
            ui,
            name,
            Align2::LEFT_CENTER,
            eq.name(),
            strong(13.0),
            colour,
        ),
        None => text(
            ui,
            name,
            Align2::LEFT_CENTER,
            "None loaded",
            BODY,
            TEXT_SOFT,
        ),
    };
    body.cut_top(6.0);
    body.cut_bottom(4.0);
    explain(ui, body, "EQ curve", CURVE);
    eq_curve(ui, body, eq, colour);
}
