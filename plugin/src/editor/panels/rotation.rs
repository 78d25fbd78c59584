//! Which way the listener faces: by hand, and by tracker.

use auricle::HeadOrientation;
use egui::{Align2, Color32, CursorIcon, Rect, Role, Sense, Ui, WidgetInfo, vec2};
use nice_plug::prelude::Param;

use super::view::View;
use crate::editor::controls::switch_with_note;
use crate::editor::layout::{Cut, columns};
use crate::editor::pictures::HeadModel;
use crate::editor::theme::*;
use crate::editor::widgets::{Button, card, enabled_if, signed, text};
use crate::params::TrackerChoice;

pub(super) const LABEL_WIDTH: f32 = 68.0;
const DRAG_TURNS_PER_POINT: f32 = 0.6 / 360.0;

const HEAD: &str = "You, as in a mirror. Drag to turn, with Shift to tilt. Double-click to face \
    the front.";
const YAW: &str =
    "Turns your head to the left (+) or the right (−). The scene turns the other way.";
const PITCH: &str = "Lifts (+) or lowers (−) your nose.";
const ROLL: &str = "Tilts your head towards the right (+) or the left (−) shoulder.";
const TRACKER: &str = "The format that your head tracker's software sends. If it offers several, \
    choose SPARTA at both ends. An offline render ignores the tracker.";
const RECENTRE: &str = "Face the screen, then click: that becomes the front.";
const PORT: &str = "The UDP port that the tracker sends to. 0 follows the format's usual one.";
const NETWORK: &str = "Accepts packets from other devices, such as a phone. Otherwise only this \
    computer is heard.";
const INVERT: &str = "Reverses one axis of the tracker, if the head above moves the wrong way.";
const QUATERNION: &str = "On if a MrHeadTracker is set to send quaternions, off for angles. A \
    Supperware tracker needs no setting.";
const REVERSED: &str = "On if a MrHeadTracker is mounted back to front.";

pub fn show(ui: &mut Ui, rect: Rect, view: &mut View, model: &HeadModel) {
    let (heading, mut body) = card(ui, rect, "Rotation");
    show_state(ui, heading, view);
    show_tracker(ui, body.cut_rows(), view);
    let rule = body.cut_bottom(13.0);
    (ui.painter()).hline(rule.x_range(), rule.center().y + 3.0, (1.0, LINE));

    let params = view.params;
    let angles = [
        (&params.yaw_deg, YAW),
        (&params.pitch_deg, PITCH),
        (&params.roll_deg, ROLL),
    ];
    for ((param, tooltip), mut row) in angles.into_iter().zip(body.cut_rows::<3>()) {
        (view.edits.control(param, tooltip))
            .labelled(ui, &mut row, param.name(), LABEL_WIDTH - 6.0)
            .slider(ui, row);
    }
    show_readout(ui, &mut body, view);
    show_head(ui, body, view, model);
}

fn show_state(ui: &Ui, rect: Rect, view: &View) {
    let (words, colour) = tracker_state(view);
    let place = text(ui, rect, Align2::RIGHT_CENTER, &words, BODY, TEXT_SOFT);
    (ui.painter()).circle_filled(place.left_center() - vec2(10.0, 0.0), 3.5, colour);
}

fn tracker_state(view: &View) -> (String, Color32) {
    let (tracking, rate) = (&view.shared.tracking, &view.monitor.tracker_rate);
    if view.params.tracker.value() == TrackerChoice::Off {
        ("No tracker".into(), CONTROL_HOVERED)
    } else if tracking.port_error().is_some() {
        ("Port not available".into(), ERROR)
    } else if rate.per_second() > 0.0 {
        (format!("Tracking at {:.0} Hz", rate.per_second()), ACCENT)
    } else if rate.has_moved() {
        ("Stopped, holding the pose".into(), WARNING)
    } else if let Some(port) = tracking.port() {
        (format!("Waiting on port {port}"), WARNING)
    } else {
        ("Waiting for MIDI".into(), WARNING)
    }
}

/// What the tracker says, and the last thing on its port that made no sense.
fn show_readout(ui: &Ui, body: &mut Rect, view: &View) {
    let tracking = &view.shared.tracking;
    let mut line = |words: &str, colour| {
        let rect = body.cut_bottom(17.0);
        text(ui, rect, Align2::CENTER_CENTER, words, SMALL, colour);
    };
    if let Some(stranger) = tracking.last_unrecognised() {
        let address = stranger
            .address
            .as_deref()
            .unwrap_or("data that is not OSC");
        let owner = stranger.understood_by.first();
        let owner = owner.map_or(String::new(), |sender| format!(" ({sender}?)"));
        line(&format!("Not understood: {address}{owner}"), WARNING);
    }
    if let Some(head) = tracking.head(view.params).filter(|head| {
        view.monitor.tracker_rate.has_moved() || head.orientation() != HeadOrientation::FRONT
    }) {
        let [yaw, pitch, roll] = (head.orientation().to_degrees()).map(|deg| signed(deg as f32, 0));
        let angles = format!("Tracker: yaw {yaw}°, pitch {pitch}°, roll {roll}°");
        line(&angles, TEXT_FAINT);
    }
}

fn show_head(ui: &Ui, rect: Rect, view: &mut View, model: &HeadModel) {
    let params = view.params;
    let response = ui.interact(
        rect,
        ui.make_persistent_id("head"),
        Sense::CLICK | Sense::DRAG,
    );
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, "Listener's head"));
    if response.dragged() {
        let turns = response.drag_delta() * DRAG_TURNS_PER_POINT;
        // Each range is one whole turn, so its ends meet.
        let turned = |turn: f32| move |value: f32| (value + turn).rem_euclid(1.0);
        if ui.input(|input| input.modifiers.shift) {
            view.edits.drag(&params.roll_deg, turned(turns.x));
        } else {
            view.edits.drag(&params.yaw_deg, turned(-turns.x));
            view.edits.drag(&params.pitch_deg, turned(-turns.y));
        }
    }
    if response.double_clicked() {
        for angle in [&params.yaw_deg, &params.pitch_deg, &params.roll_deg] {
            view.edits.reset(angle);
        }
    }
    (response.on_hover_cursor(CursorIcon::Grab)).on_hover_text(HEAD);
    model.show(ui, rect, view.orientation());
}

fn show_tracker(ui: &mut Ui, [mut choice, link, mut inverts]: [Rect; 3], view: &mut View) {
    let params = view.params;
    let (tracker, head) = (params.tracker.value(), view.shared.tracking.head(params));
    let recentre = choice.cut_right(80.0);
    choice.cut_right(8.0);
    (view.edits.control(&params.tracker, TRACKER))
        .labelled(ui, &mut choice, "Tracker", LABEL_WIDTH)
        .menu(ui, choice, describe_tracker);

    enabled_if(ui, head.is_some(), |ui| {
        let recentre = Button::new("Recentre").show(ui, recentre);
        if let (true, Some(head)) = (recentre.on_hover_text(RECENTRE).clicked(), head) {
            head.recentre();
        }
    });
    if tracker == TrackerChoice::Midi {
        show_midi(ui, link, view);
    } else {
        show_port(ui, link, view);
    }
    enabled_if(ui, head.is_some(), |ui| {
        let label = inverts.cut_left(LABEL_WIDTH);
        text(ui, label, Align2::LEFT_CENTER, "Invert", BODY, TEXT_SOFT);
        let axes = [
            (&params.invert_yaw, "Yaw"),
            (&params.invert_pitch, "Pitch"),
            (&params.invert_roll, "Roll"),
        ];
        for ((param, axis), cell) in axes.into_iter().zip(columns(inverts, 3, 2.0)) {
            (view.edits.control(param, INVERT)).button(ui, cell, axis, ACCENT);
        }
    });
}

fn show_port(ui: &mut Ui, mut row: Rect, view: &mut View) {
    let params = view.params;
    let port = match (params.tracker_port.value(), params.tracker.value().sender()) {
        (0, Some(sender)) => sender.usual_port().to_string(),
        (0, None) => "Usual".into(),
        (port, _) => port.to_string(),
    };
    (view.edits.control(&params.tracker_port, PORT))
        .labelled(ui, &mut row, "Port", LABEL_WIDTH)
        .field(ui, row.cut_left(58.0), &port);
    row.cut_left(10.0);
    let network = view.edits.control(&params.accept_network, NETWORK);
    switch_with_note(ui, network, row, "From network");
}

fn show_midi(ui: &Ui, mut row: Rect, view: &mut View) {
    let label = row.cut_left(LABEL_WIDTH);
    text(ui, label, Align2::LEFT_CENTER, "MIDI", BODY, TEXT_SOFT);
    let switches = [
        (&view.params.midi_quaternion, "Quaternion", QUATERNION),
        (&view.params.midi_reversed, "Reversed", REVERSED),
    ];
    for ((param, label, tooltip), cell) in switches.into_iter().zip(columns(row, 2, 2.0)) {
        (view.edits.control(param, tooltip)).button(ui, cell, label, ACCENT);
    }
}

fn describe_tracker(choice: TrackerChoice) -> &'static str {
    match choice {
        TrackerChoice::Off => "",
        TrackerChoice::Sparta => "/ypr on port 9000",
        TrackerChoice::Iem => "/SceneRotator on 9000",
        TrackerChoice::Ambix => "/head_pose on 7120",
        TrackerChoice::AdmOsc => "/adm/lis/ypr on 4001",
        TrackerChoice::Bridgehead => "generic, and phones, on 8000",
        TrackerChoice::Opentrack => "UDP on 4242",
        TrackerChoice::Midi => "Supperware, MrHeadTracker",
    }
}
