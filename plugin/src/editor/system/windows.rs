//! The framework hooks the thread's messages, and takes out every key that is addressed to its window.
//!
//! Our hook is younger, and so runs first. It readdresses the host's keys to the parent window, where
//! the host's own loop finds them as if the editor had never had the focus.

use std::ptr;
use std::sync::Mutex;

use nice_plug::editor::ParentWindowHandle;
use raw_window_handle::RawWindowHandle;
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::HiDpi::GetDpiForWindow;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;

use super::DialogParent;
use super::keys::{Attention, Key, Router};
use crate::threads::lock;

/// The bit of a key message that marks an automatic repeat.
const WAS_DOWN: LPARAM = 1 << 30;

/// Each open editor, by its window.
static ROUTERS: Mutex<Vec<(isize, Router)>> = Mutex::new(Vec::new());

pub fn can_open() -> bool {
    true
}

pub fn scale_of(parent: &ParentWindowHandle) -> Option<f64> {
    let ParentWindowHandle::Win32Hwnd(parent) = parent else {
        return None;
    };
    // SAFETY: this takes any handle, and gives 0 for a bad one.
    let dpi = unsafe { GetDpiForWindow(parent.get() as HWND) };
    (dpi > 0).then(|| f64::from(dpi) / f64::from(USER_DEFAULT_SCREEN_DPI))
}

pub struct Native {
    handle: RawWindowHandle,
    window: isize,
    hook: isize,
}

// SAFETY: the fields are only names, which Windows lets any thread use.
unsafe impl Send for Native {}

impl Native {
    /// Call on the window's thread.
    pub fn new(handle: RawWindowHandle) -> Option<Self> {
        let RawWindowHandle::Win32(window) = handle else {
            return None;
        };
        let window = window.hwnd.get();
        lock(&ROUTERS).push((window, Router::new()));
        // SAFETY: the function is a hook of this kind, and is unhooked when the window closes.
        let hook = unsafe {
            let thread = GetCurrentThreadId();
            SetWindowsHookExW(WH_GETMESSAGE, Some(on_message), ptr::null_mut(), thread)
        };
        Some(Self {
            handle,
            window,
            hook: hook as isize,
        })
    }

    pub fn dialog_parent(&self) -> Option<DialogParent> {
        Some(DialogParent(self.handle))
    }

    pub fn end_frame(&mut self, context: &egui::Context) {
        let attention = Attention::of(context);
        with_router(self.window, |router| router.attention = attention);
    }
}

impl Drop for Native {
    fn drop(&mut self) {
        // SAFETY: the hook is ours, or null.
        unsafe { UnhookWindowsHookEx(self.hook as HHOOK) };
        lock(&ROUTERS).retain(|(window, _)| *window != self.window);
    }
}

fn with_router<T>(window: isize, work: impl FnOnce(&mut Router) -> T) -> Option<T> {
    let mut routers = lock(&ROUTERS);
    let found = routers.iter_mut().find(|(other, _)| *other == window);
    found.map(|(_, router)| work(router))
}

unsafe extern "system" fn on_message(code: i32, removal: WPARAM, message: LPARAM) -> LRESULT {
    if code == HC_ACTION as i32 {
        // SAFETY: with this code, Windows lends a message for us to change.
        readdress(unsafe { &mut *(message as *mut MSG) });
    }
    // SAFETY: these are the arguments that we were given.
    unsafe { CallNextHookEx(ptr::null_mut(), code, removal, message) }
}

/// With several editors open, one message comes here once for each.
fn readdress(message: &mut MSG) {
    let is_press = match message.message {
        WM_KEYDOWN | WM_SYSKEYDOWN => message.lParam & WAS_DOWN == 0,
        WM_KEYUP | WM_SYSKEYUP => false,
        _ => return,
    };
    let code = message.wParam as u8;
    let is_the_hosts = with_router(message.hwnd as isize, |router| {
        if is_press {
            router.press(code, key_of(code.into()));
        }
        router.is_the_hosts(code)
    });
    if is_the_hosts == Some(true) {
        // SAFETY: this takes any handle. The standalone has no parent.
        let parent = unsafe { GetParent(message.hwnd) };
        if !parent.is_null() {
            message.hwnd = parent;
        }
    }
}

fn key_of(code: VIRTUAL_KEY) -> Key {
    match code {
        VK_TAB => Key::Tab,
        VK_ESCAPE => Key::Escape,
        VK_RETURN | VK_SPACE | VK_LEFT..=VK_DOWN => Key::Operating,
        _ => Key::Other,
    }
}
