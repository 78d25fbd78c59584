//! The buttons that choose a file, for the head and for the EQ.

use std::path::{Path, PathBuf};

use egui::{Key, Popup, PopupCloseBehavior, Rect, TextEdit, Ui};

use crate::editor::files::FileChooser;
use crate::editor::layout::columns;
use crate::editor::widgets::{Button, enabled_if, menu_button};

pub enum Request {
    Load(PathBuf),
    Unload,
}

/// The words of a row.
pub struct Wording {
    pub load_tooltip: &'static str,
    pub unload: &'static str,
    pub unload_tooltip: &'static str,
}

/// `loaded` is the file in use. The project may hold one though none is in use, if it is unreadable.
pub fn show(
    ui: &mut Ui,
    row: Rect,
    wording: &Wording,
    files: &mut FileChooser,
    loaded: Option<&Path>,
    is_held: bool,
) -> Option<Request> {
    files.confirm(loaded);
    let noun = files.kind.noun;
    let cells = Vec::from_iter(columns(row, 3, 6.0));
    let load = enabled_if(ui, !files.dialog_is_open(), |ui| {
        let name = format!("Load {noun}");
        Button::new("Load…").named(&name).show(ui, cells[0])
    });
    if load.on_hover_text(wording.load_tooltip).clicked() {
        files.open_dialog(ui.ctx());
    }
    let recent = menu_button(ui, cells[1], &format!("Recent {noun} files"), "Recent");
    let menu = Popup::menu(&recent)
        .gap(4.0)
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        .show(|ui| show_recent(ui, files));
    recent.on_hover_text("Files that you have loaded before, and a place to type a path.");
    let unload = enabled_if(ui, is_held, |ui| {
        let name = format!("{} {noun}", wording.unload);
        Button::new(wording.unload).named(&name).show(ui, cells[2])
    });

    if unload.on_hover_text(wording.unload_tooltip).clicked() {
        return Some(Request::Unload);
    }
    let path = (menu.and_then(|menu| menu.inner)).or_else(|| files.poll_dialog())?;
    files.ask_for(&path);
    Some(Request::Load(path))
}

fn show_recent(ui: &mut Ui, files: &mut FileChooser) -> Option<PathBuf> {
    ui.set_width(280.0);
    let mut chosen = None;
    for path in &files.recent {
        let item = ui.add(egui::Button::new(file_name(path)).truncate());
        if item.on_hover_text(path.display().to_string()).clicked() {
            chosen = Some(path.clone());
        }
    }
    let field = TextEdit::singleline(&mut files.typed_path)
        .hint_text("Type or paste a path, then Enter")
        .margin(egui::vec2(6.0, 5.0))
        .desired_width(f32::INFINITY);
    let field = ui.add(field);
    (ui.ctx()).accesskit_node_builder(field.id, |node| node.set_label("Path"));
    if field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
        chosen = typed_path(&std::mem::take(&mut files.typed_path));
    }
    if chosen.is_some() {
        ui.close();
    }
    chosen
}

/// File managers copy a path with quotes around it.
fn typed_path(typed: &str) -> Option<PathBuf> {
    let typed = typed.trim().trim_matches(['"', '\'']);
    match typed.strip_prefix("~/") {
        Some(rest) => Some(std::env::home_dir()?.join(rest)),
        None => std::path::absolute(typed).ok(),
    }
}

pub fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or(path.as_os_str());
    name.to_string_lossy().into_owned()
}
