//! What is coming in, and how it is read.

use auricle::{Input, InputFormat};
use egui::{Align2, Rect, Ui};

use super::meters;
use super::view::View;
use crate::editor::controls::switch_with_note;
use crate::editor::layout::{Cut, centred};
use crate::editor::pictures::{Mark, meter_fraction};
use crate::editor::theme::*;
use crate::editor::widgets::{Button, card, enabled_if, explain, text};
use crate::params::InputChoice;

const LABEL_WIDTH: f32 = 102.0;

const INPUT: &str = "What the bus carries: ambisonics, a mix for loudspeakers, or the raw capsules \
    of a microphone.";
const ORDER: &str = "The ambisonic order to decode. Auto takes the highest that has been heard, or \
    without Follow Input the highest that fits. Too high an order makes ambisonics dull.";
const CHANNEL_ORDER: &str = "Which channel is which loudspeaker. Host follows the bus's own \
    arrangement, or else WAV's. The meters above name each channel.";
const LFE: &str = "The gain of the LFE, which goes to both ears as it is. Loudspeakers play it at \
    +10 dB.";
const NORMALISATION: &str = "How the encoder or the file scales its channels. Most encoders send \
    SN3D (ambiX). FuMa is the older B-format.";
const HEAD_LOCKED: &str = "Plays the two channels after the others as plain stereo that \
    does not turn with the head, for music or narration.";
const FOLLOW: &str = "Listens to the input, and sets Normalisation once and the order of Auto by \
    what it hears, whether or not this window is open.";
const LISTEN_AGAIN: &str = "Forgets the order that was heard, and lets Normalisation be decided \
    again. For when the material on this bus has changed.";
const MAP: &str = "Where the input's sound comes from, on the whole sphere laid flat. The ring \
    marks where the nose points, and dots mark loudspeakers or the sources that Adaptive follows.";

type Row = fn(&mut Ui, Rect, &mut View);

pub fn show(ui: &mut Ui, rect: Rect, view: &mut View) {
    let (mut heading, mut body) = card(ui, rect, "Input");
    let menu = centred(heading.cut_left(112.0), ROW_HEIGHT);
    (view.edits.control(&view.params.input, INPUT)).menu(ui, menu, describe_input);
    text(
        ui,
        heading,
        Align2::RIGHT_CENTER,
        &summary(view),
        BODY,
        TEXT_SOFT,
    );
    let format = match &view.status.bus {
        Some(bus) => view.shared.format(bus),
        None => view.params.delays().input.into(),
    };
    for show_row in rows(view, format).into_iter().rev() {
        let [row] = body.cut_rows();
        show_row(ui, row, view);
    }
    body.cut_bottom(8.0);

    let meters = body.cut_bottom((0.29 * body.height()).clamp(60.0, 150.0).round());
    match format.input() {
        Input::Ambisonics => meters::of_orders(ui, meters, view),
        _ => meters::of_channels(ui, meters, view, format),
    }
    body.cut_bottom(8.0);
    body.cut_top(4.0);
    explain(ui, body, "Sound map", MAP);
    let speakers = format.loudspeakers().zip(view.monitor.channel_levels_db);
    let mut marks = Vec::from_iter(speakers.filter_map(|((speaker, direction), level_db)| {
        Some(Mark {
            direction: direction?,
            name: speaker.to_string(),
            strength: meter_fraction(level_db),
        })
    }));
    if marks.is_empty() {
        marks.extend(view.monitor.found.iter().map(|&(direction, part)| Mark {
            direction,
            name: String::new(),
            strength: part.sqrt(),
        }));
    }
    view.monitor.map.show(ui, body, view.orientation(), &marks);
}

/// Only what this input needs.
fn rows(view: &View, format: InputFormat) -> Vec<Row> {
    let (params, input) = (view.params, format.input());
    let has_lfe = format.loudspeakers().any(|(_, place)| place.is_none());
    let width = view.status.bus.map_or(0, |bus| bus.inputs);
    let has_room_for_pair = input.channels().is_none_or(|used| used + 2 <= width);
    let all: [(bool, Row); 6] = [
        (
            params.input.value() == InputChoice::Ambisonics,
            show_following,
        ),
        (true, show_order),
        (input == Input::Ambisonics, show_normalisation),
        (has_lfe, show_channel_order),
        (has_lfe, show_lfe),
        (has_room_for_pair || params.head_locked.value(), show_pair),
    ];
    Vec::from_iter(
        all.into_iter()
            .filter_map(|(is_shown, row)| is_shown.then_some(row)),
    )
}

fn summary(view: &View) -> String {
    let Some(bus) = &view.status.bus else {
        return "No audio from the host".into();
    };
    let request = view.shared.request(bus);
    let order = (view.status.playing.as_ref()).map_or(request.routing().order, |it| it.order);
    let (width, plural) = (bus.inputs, if bus.inputs == 1 { "" } else { "s" });
    match request.input.channels().filter(|&used| used < width) {
        Some(used) => format!("{used} of {width} channels  ·  order {order}"),
        None => format!("{width} channel{plural}  ·  order {order}"),
    }
}

fn describe_input(choice: InputChoice) -> &'static str {
    match choice {
        InputChoice::Stereo => "loudspeakers",
        InputChoice::Ambeo => "raw capsules",
        InputChoice::Tbe => "Facebook's 8 channels",
        _ => "",
    }
}

fn show_order(ui: &mut Ui, mut row: Rect, view: &mut View) {
    (view.edits.control(&view.params.order, ORDER))
        .labelled(ui, &mut row, "Order", LABEL_WIDTH)
        .segments(ui, row, 22.0);
}

fn show_normalisation(ui: &mut Ui, mut row: Rect, view: &mut View) {
    (view
        .edits
        .control(&view.params.normalisation, NORMALISATION))
    .labelled(ui, &mut row, "Normalisation", LABEL_WIDTH)
    .segments(ui, row, 0.0);
}

fn show_channel_order(ui: &mut Ui, mut row: Rect, view: &mut View) {
    (view
        .edits
        .control(&view.params.channel_order, CHANNEL_ORDER))
    .labelled(ui, &mut row, "Channel Order", LABEL_WIDTH)
    .menu(ui, row, |_| "");
}

fn show_lfe(ui: &mut Ui, mut row: Rect, view: &mut View) {
    (view.edits.control(&view.params.lfe_gain_db, LFE))
        .labelled(ui, &mut row, "LFE Gain", LABEL_WIDTH - 6.0)
        .slider(ui, row);
}

fn show_pair(ui: &mut Ui, mut row: Rect, view: &mut View) {
    let note = match view.shared.routing().and_then(|used| used.head_locked) {
        Some(first) => format!("Stereo on channels {} and {}", first + 1, first + 2),
        None => "Stereo after the other channels".into(),
    };
    let switch = view.edits.control(&view.params.head_locked, HEAD_LOCKED);
    let switch = switch.labelled(ui, &mut row, "Head-locked", LABEL_WIDTH);
    switch_with_note(ui, switch, row, &note);
}

fn show_following(ui: &mut Ui, mut row: Rect, view: &mut View) {
    let (is_on, memory) = (
        view.params.follow_input.value(),
        view.shared.following.memory(),
    );
    let heard = (view.status.bus).and_then(|bus| memory.heard.order_on(bus.inputs));
    let is_stereo = view.status.bus.is_some_and(|bus| bus.inputs == 2);
    let place = row.cut_right(96.0);
    let again = enabled_if(ui, is_on && !is_stereo, |ui| {
        Button::new("Listen Again").show(ui, place)
    });
    if again.on_hover_text(LISTEN_AGAIN).clicked() {
        view.shared.listen_again();
    }
    let note = match (is_on, heard, memory.is_settled) {
        (false, ..) => "",
        _ if is_stereo => "As Stereo",
        (true, Some(_), true) => "Settled",
        (true, ..) => "Listening",
    };
    let switch = view.edits.control(&view.params.follow_input, FOLLOW);
    let switch = switch.labelled(ui, &mut row, "Follow Input", LABEL_WIDTH);
    switch_with_note(ui, switch, row, note);
}
