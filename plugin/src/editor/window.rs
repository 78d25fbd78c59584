//! The framework's window, made to have gone by the time that closing it returns.
//!
//! On X11 a window runs on a thread of its own, which the framework does not wait for. That thread
//! would then be drawing into a parent that the host has destroyed, and holding on to the plugin.

use std::cell::Cell;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, ThreadId};
use std::time::Duration;

use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{EditorHandle, ParentWindowHandle, SpawnedEditor};
use nice_plug_egui::{EguiEditorHandle, baseview};

/// A window that is stuck in its driver must not take the host with it.
const LONGEST_WAIT: Duration = Duration::from_secs(5);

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

/// Passes everything on.
pub struct Handle(EguiEditorHandle);

pub fn watched(spawned: SpawnedEditor<EguiEditorHandle>, end: ThreadEnd) -> SpawnedEditor<Handle> {
    SpawnedEditor {
        handle: Handle(spawned.handle),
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
        self.0.set_parent(parent, &window.inner)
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
        self.0.set_fallback_scale_factor(scale, &window.inner)
    }

    fn host_main_thread_callback(&self, window: &Window) {
        self.0.host_main_thread_callback(&window.inner);
    }

    // The window redraws steadily, and needs no telling.
    fn param_value_changed(&self, _: &str, _: f32) {}

    fn param_modulation_changed(&self, _: &str, _: f32) {}
}
