//! Cocoa counts in points, and passes the keys that a view ignores up to the host by itself.

use nice_plug::editor::ParentWindowHandle;
use raw_window_handle::RawWindowHandle;

use super::DialogParent;

/// The framework draws from `NSView`'s display link, and asking an older system for one crashes.
pub fn can_open() -> bool {
    objc2::available!(macos = 14.0)
}

pub fn scale_of(_: &ParentWindowHandle) -> Option<f64> {
    None
}

pub struct Native(DialogParent);

impl Native {
    pub fn new(window: RawWindowHandle) -> Option<Self> {
        Some(Self(DialogParent(window)))
    }

    pub fn dialog_parent(&self) -> Option<DialogParent> {
        Some(self.0)
    }

    pub fn end_frame(&mut self, _: &egui::Context) {}
}
