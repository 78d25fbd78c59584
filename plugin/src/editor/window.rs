//! The framework's window, made to fit its scale, and to have gone by the time that closing it returns.
//!
//! On X11 a window runs on a thread of its own, which the framework does not wait for. That thread
//! would then be drawing into a parent that the host has destroyed, and holding on to the plugin.

use std::cell::Cell;
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId};
use std::time::Duration;

use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{EditorHandle, ParentWindowHandle, SpawnedEditor};
use nice_plug_egui::{EguiEditorHandle, EguiNiceSettings, baseview};

use super::system;
use crate::threads::lock;

/// A window that is stuck in its driver must not take the host with it.
const LONGEST_WAIT: Duration = Duration::from_secs(5);

const IS_X11: bool = cfg!(all(unix, not(target_os = "macos")));

/// An X11 window that is asked for a frame before it is mapped stays black for good: the framework
/// waits for an answer that it has not yet subscribed to. Its timer would ask after 16 ms, and the
/// editor, which asks for its own frames, does not need that timer.
pub fn settings() -> EguiNiceSettings {
    let settings = EguiNiceSettings::new();
    match IS_X11 {
        true => settings.with_repaint_poll_interval(Duration::from_secs(24 * 3600)),
        false => settings,
    }
}

/// Goes to the window, which calls [`hold`](Self::hold) on its own thread.
pub struct ThreadWatch {
    opener: ThreadId,
    alive: Sender<()>,
}

/// Returns when the watched thread has ended, or at once if there is none.
pub struct ThreadEnd(Receiver<()>);

impl ThreadWatch {
    pub fn new() -> (Self, ThreadEnd) {
        let (alive, end) = mpsc::channel();
        let opener = thread::current().id();
        (Self { opener, alive }, ThreadEnd(end))
    }

    pub fn hold(self) {
        thread_local!(static ALIVE: Cell<Option<Sender<()>>> = const { Cell::new(None) });
        if thread::current().id() != self.opener {
            ALIVE.set(Some(self.alive));
        }
    }
}

impl Drop for ThreadEnd {
    fn drop(&mut self) {
        let _ = self.0.recv_timeout(LONGEST_WAIT);
    }
}

/// The fields are dropped in this order.
pub struct Window {
    inner: baseview::Window,
    _thread_end: ThreadEnd,
}

/// Where the framework goes by the host's scale, it may size a new window by one scale and draw it
/// at another: on X11 without `Xft.dpi`, and on Windows in a host with the older per-monitor mode.
pub struct Fit {
    size: LogicalSize<f32>,
    host_scale: Mutex<Option<f64>>,
    /// The scale by which the host is told the editor's size.
    editor_scale: Arc<Mutex<Option<f64>>>,
}

impl Fit {
    pub fn new(
        size: LogicalSize<f32>,
        host_scale: Option<f64>,
        editor_scale: &Arc<Mutex<Option<f64>>>,
    ) -> Self {
        Self {
            size,
            host_scale: Mutex::new(host_scale),
            editor_scale: Arc::clone(editor_scale),
        }
    }

    /// For a window that has just been made. One that refuses still works, so that is no error.
    fn apply(&self, window: &baseview::Window, parent: Option<&ParentWindowHandle>) {
        let host_scale = *lock(&self.host_scale);
        if let Some(scale) = host_scale.or_else(|| system::scale_of(parent?)) {
            let _ = window.suggest_fallback_scale_factor(scale);
            let _ = window.resize(self.size);
        }
    }
}

/// Passes everything on.
pub struct Handle(EguiEditorHandle, Fit);

pub fn watched(
    spawned: SpawnedEditor<EguiEditorHandle>,
    end: ThreadEnd,
    fit: Fit,
    parent: Option<ParentWindowHandle>,
) -> SpawnedEditor<Handle> {
    // Windows makes no window until it has a parent.
    if parent.is_some() || !cfg!(windows) {
        fit.apply(&spawned.window, parent.as_ref());
    }
    SpawnedEditor {
        handle: Handle(spawned.handle, fit),
        window: Window {
            inner: spawned.window,
            _thread_end: end,
        },
    }
}

type Outcome = Result<(), baseview::Error>;

impl EditorHandle for Handle {
    type Window = Window;
    type Error = baseview::Error;

    fn run_until_closed(window: Window) -> Outcome {
        EguiEditorHandle::run_until_closed(window.inner)
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Window) -> Outcome {
        self.0.set_parent(parent, &window.inner)?;
        if cfg!(windows) {
            self.1.apply(&window.inner, Some(&parent));
        } else if IS_X11 {
            // At once, since a change of the parent's size also asks for a frame. See `settings`.
            window.inner.show()?;
        }
        Ok(())
    }

    fn show(&self, window: &Window) -> Outcome {
        self.0.show(&window.inner)
    }

    fn hide(&self, window: &Window) -> Outcome {
        self.0.hide(&window.inner)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Window) -> Outcome {
        self.0.set_size(size, &window.inner)
    }

    fn adjust_size(&self, size: NativeSize<u32>, window: &Window) -> Option<NativeSize<u32>> {
        self.0.adjust_size(size, &window.inner)
    }

    fn set_fallback_scale_factor(&self, scale: f64, window: &Window) -> Outcome {
        *lock(&self.1.host_scale) = Some(scale);
        // A window that exists has set this, and sets it again if it takes the scale.
        lock(&self.1.editor_scale).get_or_insert(scale);
        self.0.set_fallback_scale_factor(scale, &window.inner)
    }

    fn host_main_thread_callback(&self, window: &Window) {
        self.0.host_main_thread_callback(&window.inner);
    }

    // The window redraws steadily, and needs no telling.
    fn param_value_changed(&self, _: &str, _: f32) {}

    fn param_modulation_changed(&self, _: &str, _: f32) {}
}
