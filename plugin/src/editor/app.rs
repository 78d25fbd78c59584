//! One frame of the window.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use egui::{CursorIcon, Rect, Role, Sense, Stroke, Ui, Vec2, ViewportCommand, WidgetInfo, vec2};
use nice_plug::context::gui::GuiContext;

use super::advice;
use super::edits::Edits;
use super::files::FileChooser;
use super::layout::Cut;
use super::monitor::Monitor;
use super::notices::{Notice, NoticeBoard};
use super::panels::{self, View};
use super::pictures::HeadModel;
use super::theme::*;
use crate::shared::Shared;
use crate::status::Status;

/// Nothing tells the window of automation or of the audio, so it keeps looking.
const FRAME_PERIOD: Duration = Duration::from_millis(40);
const HEADER_HEIGHT: f32 = 56.0;
/// The cards keep this much, however many notices there are.
const LEAST_CARD_HEIGHT: f32 = 410.0;

pub struct App {
    /// First, so that its gestures end while the parameters are still there.
    edits: Edits,
    shared: Arc<Shared>,
    monitor: Monitor,
    notices: NoticeBoard,
    head_model: HeadModel,
    head_files: FileChooser,
    eq_files: FileChooser,
    last_frame_s: f64,
    size_before_drag: Vec2,
}

impl App {
    pub fn new(shared: &Arc<Shared>, host: GuiContext, settings_folder: Option<PathBuf>) -> Self {
        Self {
            edits: Edits::new(host),
            shared: Arc::clone(shared),
            monitor: Monitor::new(shared),
            notices: NoticeBoard::default(),
            head_model: HeadModel::new(),
            head_files: FileChooser::new(&panels::head::FILES, settings_folder.as_deref()),
            eq_files: FileChooser::new(&panels::eq::FILES, settings_folder.as_deref()),
            last_frame_s: 0.0,
            size_before_drag: Vec2::ZERO,
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let (status, now_s) = (self.shared.status(), ui.input(|input| input.time));
        let elapsed_s = (now_s - std::mem::replace(&mut self.last_frame_s, now_s)) as f32;
        (self.monitor).update(&self.shared, status.bus, now_s, elapsed_s);

        let window = ui.max_rect();
        ui.painter().rect_filled(ui.clip_rect(), 0.0, BACKGROUND);
        // A host may make the window smaller than it was told it can be.
        let mut room = Rect::from_min_size(window.min, window.size().max(SMALLEST_SIZE));
        room = room.shrink2(vec2(GAP, 0.0));
        room.cut_bottom(GAP);
        let header = room.cut_top(HEADER_HEIGHT);
        let notices = self.gather_notices(&status, now_s);
        let notice_room = room.with_max_y(room.bottom() - LEAST_CARD_HEIGHT - GAP);
        let edits = &mut self.edits;
        room.cut_top((self.notices).show(ui, notice_room, notices, &self.shared, edits));

        self.show_panels(ui, header, room, &status);
        self.show_resize_corner(ui, window);
        self.edits.end_frame();
        ui.ctx().request_repaint_after(FRAME_PERIOD);
    }

    #[cfg(test)]
    pub fn monitor(&self) -> &Monitor {
        &self.monitor
    }

    fn gather_notices(&self, status: &Status, now_s: f64) -> Vec<Notice> {
        let mut notices = advice::on_input(&self.shared, status.bus, &self.monitor, now_s);
        notices.extend(advice::on_tracker(&self.shared, &self.monitor));
        notices.extend(status.messages.iter().map(Notice::from));
        if self.head_files.dialog_failed || self.eq_files.dialog_failed {
            notices.push(Notice::error(
                "No file dialog could be opened. Type or paste the file's path under Recent, or \
                 install xdg-desktop-portal or zenity.",
            ));
        }
        notices
    }

    /// Left to right as the sound goes: input, room and rotation, head, headphones.
    fn show_panels(&mut self, ui: &mut Ui, header: Rect, mut room: Rect, status: &Status) {
        let width = room.width() - 2.0 * GAP;
        let input = room.cut_left((0.39 * width).round());
        room.cut_left(GAP);
        let mut rotation = room.cut_left((0.315 * width).round());
        let listening_room = rotation.cut_top(panels::room::height(&self.shared.params));
        rotation.cut_top(GAP);
        room.cut_left(GAP);
        let eq = room.cut_bottom(
            (0.62 * room.height() - 150.0)
                .min(0.4 * room.height())
                .round(),
        );
        room.cut_bottom(GAP);

        let mut view = View {
            shared: &self.shared,
            params: &self.shared.params,
            status,
            monitor: &mut self.monitor,
            edits: &mut self.edits,
        };
        panels::header::show(ui, header, &mut view);
        panels::input::show(ui, input, &mut view);
        panels::room::show(ui, listening_room, &mut view);
        panels::rotation::show(ui, rotation, &mut view, &self.head_model);
        panels::head::show(ui, room, &mut view, &mut self.head_files);
        panels::eq::show(ui, eq, &mut view, &mut self.eq_files);
    }

    /// Not every host gives a plugin's window a frame to pull.
    fn show_resize_corner(&mut self, ui: &Ui, window: Rect) {
        let corner = Rect::from_min_max(window.max - Vec2::splat(16.0), window.max);
        let response = ui.interact(corner, ui.make_persistent_id("resize"), Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, "Resize"));
        if response.drag_started() {
            self.size_before_drag = window.size();
        }
        if response.dragged()
            && let Some(pull) = response.total_drag_delta()
        {
            let size = (self.size_before_drag + pull).clamp(SMALLEST_SIZE, LARGEST_SIZE);
            ui.send_viewport_cmd(ViewportCommand::InnerSize(size.round()));
        }
        let tip = window.max - Vec2::splat(3.0);
        let colour = if response.dragged() {
            ACCENT
        } else {
            TEXT_FAINT
        };
        for reach in [4.0, 8.0] {
            let ends = [tip - vec2(reach, 0.0), tip - vec2(0.0, reach)];
            (ui.painter()).line_segment(ends, Stroke::new(1.0, colour));
        }
        response.on_hover_cursor(CursorIcon::ResizeNwSe);
    }
}
