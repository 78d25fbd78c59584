//! What the framework leaves to us on each window system: keys for the host, a parent for dialogs,
//! the screen's scale, and whether a window can be opened at all.

#[cfg(not(target_os = "macos"))]
mod keys;
#[cfg(target_os = "macos")]
mod macos;
#[cfg(windows)]
mod windows;
#[cfg(all(unix, not(target_os = "macos")))]
mod x11;

use raw_window_handle::{
    DisplayHandle, HandleError, HasDisplayHandle, HasWindowHandle, RawWindowHandle, WindowHandle,
};

#[cfg(target_os = "macos")]
pub use macos::{Native, can_open, scale_of};
#[cfg(windows)]
pub use windows::{Native, can_open, scale_of};
#[cfg(all(unix, not(target_os = "macos")))]
pub use x11::{Native, can_open, scale_of};

/// The window that a dialog must stay in front of.
#[derive(Clone, Copy)]
pub struct DialogParent(RawWindowHandle);

// SAFETY: this is only a window's name. Whoever uses it heeds the system's rules for threads.
unsafe impl Send for DialogParent {}
// SAFETY: as for `Send`.
unsafe impl Sync for DialogParent {}

impl DialogParent {
    pub fn of(context: &egui::Context) -> Option<Self> {
        context.data(|data| data.get_temp(egui::Id::NULL))
    }

    pub fn keep_in(self, context: &egui::Context) {
        context.data_mut(|data| data.insert_temp(egui::Id::NULL, self));
    }
}

impl HasWindowHandle for DialogParent {
    fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
        // SAFETY: it is kept in the window's own context, and so is found only while that is open.
        Ok(unsafe { WindowHandle::borrow_raw(self.0) })
    }
}

impl HasDisplayHandle for DialogParent {
    /// Only Wayland's dialogs need one.
    fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> {
        Err(HandleError::NotSupported)
    }
}
