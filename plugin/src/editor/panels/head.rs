//! Whose ears the listener hears with.

use auricle::{Decoder, Method};
use egui::{Align2, Rect, Ui};

use super::file_row::{self, Request, Wording, file_name};
use super::view::View;
use crate::editor::controls::{SWITCH_WIDTH, switch_with_note};
use crate::editor::files::{FileChooser, FileKind};
use crate::editor::layout::{Cut, centred};
use crate::editor::pictures::measured_directions;
use crate::editor::theme::*;
use crate::editor::widgets::{caption, card, explain, signed, text};
use crate::params::MethodChoice;
use crate::status::{Playing, Status};

pub static FILES: FileKind = FileKind {
    noun: "head",
    description: "SOFA files",
    extensions: &["sofa", "SOFA"],
    recent_file_name: "recent-heads.json",
};

const WORDING: Wording = Wording {
    load_tooltip: "Loads a head from a SOFA file: your own ears, or ones that suit you. It is \
        saved in the project.",
    unload: "Reset",
    unload_tooltip: "Goes back to the built-in head.",
};
const LABEL_WIDTH: f32 = 80.0;

const METHOD: &str = "How the filters are made from the head. Perceptual is the most accurate; the \
    others are there to compare with.";
const ADAPTIVE: &str = "Sharpens orders 1 to 3 by following the strongest directions in each band. \
    It delays the sound by 11 ms, but not the turns of your head.";
const RAW: &str = "Plays the head just as it was measured. Otherwise its overall colour is removed, \
    its bass restored and its loudness matched.";
const SWAP: &str = "Exchanges the head's ears, for a SOFA file that sounds mirrored.";
const DIRECTIONS: &str = "The directions from which this head was measured. Sound from the gaps is \
    less accurate.";

pub fn show(ui: &mut Ui, rect: Rect, view: &mut View, files: &mut FileChooser) {
    let (heading, mut body) = card(ui, rect, "Head (HRTF)");
    show_activity(ui, heading, view.status);
    let [buttons, mut method, mut adaptive, mut raw] = body.cut_rows();
    let playing = view.status.playing.as_ref();

    let loaded = playing.and_then(|playing| playing.path.as_deref());
    match file_row::show(ui, buttons, &WORDING, files, loaded, view.status.holds_head) {
        Some(Request::Load(path)) => view.shared.choose_head(Some(path)),
        Some(Request::Unload) => view.shared.choose_head(None),
        None => {}
    }
    (view.edits.control(&view.params.method, METHOD))
        .labelled(ui, &mut method, "Method", LABEL_WIDTH)
        .menu(ui, method, describe_method);
    let switch = view.edits.control(&view.params.adaptive, ADAPTIVE);
    let switch = switch.labelled(ui, &mut adaptive, "Adaptive", LABEL_WIDTH);
    let note = adaptive_note(view.params.adaptive.value(), playing);
    switch_with_note(ui, switch, adaptive, note);
    let switch = view.edits.control(&view.params.raw_hrtf, RAW);
    switch
        .labelled(ui, &mut raw, "Raw HRTF", LABEL_WIDTH)
        .switch(ui, raw);
    let mut swap = raw.cut_right(76.0 + SWITCH_WIDTH);
    let switch = view.edits.control(&view.params.swap_ears, SWAP);
    switch
        .labelled(ui, &mut swap, "Swap Ears", 76.0)
        .switch(ui, swap);

    match playing {
        Some(playing) => show_playing(ui, body, playing),
        None => caption(ui, body.cut_top(20.0), "Nothing is playing yet."),
    }
}

fn adaptive_note(is_on: bool, playing: Option<&Playing>) -> &'static str {
    match playing.map(|playing| playing.order) {
        Some(order) if is_on && order > *Decoder::ADAPTIVE_ORDERS.end() => "Only delays this order",
        Some(order) if !is_on && order.get() == 1 => "Sharpens first order",
        _ => "",
    }
}

fn show_activity(ui: &Ui, mut rect: Rect, status: &Status) {
    let words = match (&status.loading, &status.design, &status.playing) {
        (Some(path), _, _) => format!("Reading {}", file_name(path)),
        (None, Some(design), playing) => {
            let mut bar = centred(rect.cut_right(56.0), 4.0);
            ui.painter().rect_filled(bar, 2.0, CONTROL_HOVERED);
            let done = bar.cut_left(design.fraction() * bar.width());
            ui.painter().rect_filled(done, 2.0, ACCENT);
            let progress = "The new filters are being made. Sound goes on meanwhile.";
            explain(ui, rect, "Design progress", progress);
            rect.cut_right(8.0);
            match playing.as_ref().map(|playing| playing.method) {
                Some(Method::MagLs) => "Refining".into(),
                _ => "Designing".into(),
            }
        }
        (None, None, Some(_)) => "Ready".into(),
        (None, None, None) => return,
    };
    text(ui, rect, Align2::RIGHT_CENTER, &words, BODY, TEXT_SOFT);
}

fn show_playing(ui: &Ui, mut rect: Rect, playing: &Playing) {
    let (head, line) = (&playing.head, rect.cut_top(20.0));
    let name = match playing.path {
        Some(_) => head.name().to_owned(),
        None => format!("{} (built in)", head.name()),
    };
    text(ui, line, Align2::LEFT_CENTER, &name, strong(13.0), ACCENT);
    explain(ui, line, "About the head", &about(playing));

    let coverage = &head.info().coverage;
    let [lowest, highest] = [
        coverage.lowest_elevation_deg,
        coverage.highest_elevation_deg,
    ]
    .map(|elevation_deg| signed(elevation_deg as f32, 0));
    let count = head.directions().len();
    let extent = format!("{count} directions, elevation {lowest}° to {highest}°");
    caption(ui, rect.cut_top(18.0), &extent);

    rect.cut_top(8.0);
    rect.cut_bottom(4.0);
    explain(ui, rect, "Measured directions", DIRECTIONS);
    measured_directions(ui, rect, head.directions());
}

fn about(playing: &Playing) -> String {
    const LONGEST: usize = 300;
    let info = playing.head.info();
    let path = playing.path.as_ref().map(|path| path.display().to_string());
    let facts = [
        ("File", path.as_deref().unwrap_or("built in")),
        ("Subject", &info.subject),
        ("Database", &info.database),
        ("Licence", &info.licence),
    ];
    let lines = (facts.iter().filter(|(_, fact)| !fact.is_empty()))
        .map(|(name, fact)| format!("{name}: {fact:.LONGEST$}"));
    Vec::from_iter(lines).join("\n")
}

fn describe_method(choice: MethodChoice) -> &'static str {
    match choice {
        MethodChoice::Perceptual => "most accurate",
        MethodChoice::MagLs => "as in other decoders",
        MethodChoice::Ls => "least squares; dull",
        MethodChoice::Speakers => "virtual loudspeakers",
    }
}
