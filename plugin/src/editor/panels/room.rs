//! The room that the input is heard in.

use egui::{Rect, Ui};

use super::view::View;
use crate::editor::layout::{Cut, centred};
use crate::editor::theme::*;
use crate::editor::widgets::card;
use crate::params::{AuricleParams, RoomChoice};

const ROOM: &str = "Adds the reflections of a room, which bring the sound outside the head. Tone \
    and loudness stay as they are. Switch it off for a bounce that should be dry.";
const LEVEL: &str = "The room's level against the direct sound.";

/// The level is shown only while there is a room.
pub fn height(params: &AuricleParams) -> f32 {
    match params.room.value() {
        RoomChoice::Off => 50.0,
        _ => 58.0 + ROW_HEIGHT,
    }
}

pub fn show(ui: &mut Ui, rect: Rect, view: &mut View) {
    let (mut heading, mut body) = card(ui, rect, "Room");
    heading.min.x = body.left() + super::rotation::LABEL_WIDTH;
    heading = centred(heading, ROW_HEIGHT);
    (view.edits.control(&view.params.room, ROOM)).menu(ui, heading, describe);
    if view.params.room.value() != RoomChoice::Off {
        let mut row = body.cut_bottom(ROW_HEIGHT);
        (view.edits.control(&view.params.room_level_db, LEVEL))
            .labelled(ui, &mut row, "Level", super::rotation::LABEL_WIDTH - 6.0)
            .slider(ui, row);
    }
}

fn describe(choice: RoomChoice) -> &'static str {
    match choice {
        RoomChoice::Off => "",
        RoomChoice::Studio => "a control room, 0.25 s",
        RoomChoice::Living => "0.45 s",
        RoomChoice::Cinema => "0.8 s",
    }
}
