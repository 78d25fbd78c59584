//! The window, in egui.
//!
//! Everything that it needs is made when it opens and dropped when it closes, so a closed editor
//! costs nothing. [`app`] draws each frame: it reads the audio through the [`monitor`], lays out the
//! [`panels`], and sends changes to the host through [`edits`].

mod advice;
mod app;
mod controls;
mod edits;
mod files;
mod layout;
mod level;
mod monitor;
mod notices;
mod panels;
mod pictures;
mod rolling_check;
mod system;
#[cfg(test)]
mod tests;
mod theme;
mod widgets;
mod window;

use std::error::Error;
use std::sync::{Arc, Mutex};

use egui::Vec2;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug::prelude::Editor;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{EguiEditorState, Frame, NiceEguiApp, RepaintNotifier};
use raw_window_handle::HasWindowHandle;

use crate::shared::Shared;
use crate::threads::lock;
use app::App;
pub(crate) use files::settings_folder;
use system::Native;
pub(crate) use system::can_open;
use theme::{DEFAULT_SIZE, LARGEST_SIZE, SMALLEST_SIZE};
use window::{Fit, ThreadWatch};

/// Opens windows for the host.
pub struct AuricleEditor {
    shared: Arc<Shared>,
    /// Pixels per point, as the last window found it or was told.
    scale: Arc<Mutex<Option<f64>>>,
}

impl AuricleEditor {
    pub(crate) fn new(shared: &Arc<Shared>) -> Self {
        Self {
            shared: Arc::clone(shared),
            scale: Arc::default(),
        }
    }

    fn saved_size(&self) -> LogicalSize<f32> {
        let saved = lock(&self.shared.params.editor_size).map(Vec2::from);
        let size = saved.unwrap_or(DEFAULT_SIZE);
        logical(size.max(SMALLEST_SIZE).min(LARGEST_SIZE))
    }
}

impl Editor for AuricleEditor {
    type Handle = window::Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        host_context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        if !can_open() {
            return Err("the editor needs macOS 14 or later".into());
        }
        // The framework's editor keeps its app for good and never tells it of a closing, so each
        // window gets an editor of its own, whose app goes with the window.
        let (watch, thread_end) = ThreadWatch::new();
        let content = Content {
            watch: Some(watch),
            native: None,
            app: App::new(&self.shared, host_context.clone(), settings_folder()),
            shared: Arc::clone(&self.shared),
            scale: Arc::clone(&self.scale),
        };
        let settings = window::settings()
            .with_tile("Auricle")
            .with_resize_hint(self.resize_hint());
        let size = self.saved_size();
        let state = EguiEditorState::from_size(size, 1.0);
        let fallback_scale = fallback_scale.or(*lock(&self.shared.host_scale));
        let spawned =
            nice_plug_egui::create_egui_editor(state, RepaintNotifier::new(), settings, content)
                .ok_or("the editor could not be made")?
                .spawn(parent, wait_for_parent, fallback_scale, host_context, host)?;
        let fit = Fit::new(size, fallback_scale, &self.scale);
        Ok(window::watched(spawned, thread_end, fit, parent))
    }

    fn size(&self) -> NativeSize<u32> {
        let scale = lock(&self.scale).or(*lock(&self.shared.host_scale));
        NativeSize::from_size(self.saved_size().into(), scale.unwrap_or(1.0))
    }

    fn resize_hint(&self) -> ResizeHint {
        let [smallest, largest] = [SMALLEST_SIZE, LARGEST_SIZE].map(logical);
        ResizeHint::resizable().with_min_max_logical_size(Some(smallest), Some(largest))
    }
}

fn logical(size: Vec2) -> LogicalSize<f32> {
    LogicalSize::new(size.x, size.y)
}

/// What is in an open window.
struct Content {
    watch: Option<ThreadWatch>,
    native: Option<Native>,
    app: App,
    shared: Arc<Shared>,
    scale: Arc<Mutex<Option<f64>>>,
}

impl NiceEguiApp for Content {
    fn build(
        &mut self,
        context: egui::Context,
        _: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        if let Some(watch) = self.watch.take() {
            watch.hold();
        }
        theme::install(&context);
        let window = frame.baseview_window();
        *lock(&self.scale) = Some(window.scale_factor());
        self.native = (window.window_handle().ok()).and_then(|handle| Native::new(handle.as_raw()));
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut Frame) {
        let Some(native) = &mut self.native else {
            return self.app.show(ui);
        };
        // A host may move the window to another parent, so this is asked at what may open a dialog.
        if ui.input(|input| input.pointer.any_released() || !input.keys_down.is_empty())
            && let Some(parent) = native.dialog_parent()
        {
            parent.keep_in(ui.ctx());
        }
        self.app.show(ui);
        native.end_frame(ui.ctx());
    }

    fn resized(&mut self, size: WindowSize) {
        let points = [size.logical.width, size.logical.height].map(|side| side.round() as f32);
        *lock(&self.shared.params.editor_size) = Some(points);
        *lock(&self.scale) = Some(size.scale_factor);
    }
}
