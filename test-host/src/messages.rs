//! The main thread's message loop on Windows, by which a plugin gets back to that thread.

use std::ptr;

use windows_sys::Win32::UI::WindowsAndMessaging::*;

pub(crate) fn dispatch() {
    let mut message = MSG::default();
    // SAFETY: the message lives through the calls.
    unsafe {
        while PeekMessageW(&mut message, ptr::null_mut(), 0, 0, PM_REMOVE) != 0 {
            TranslateMessage(&message);
            DispatchMessageW(&message);
        }
    }
}
