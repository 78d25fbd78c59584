//! A bare window for the editor, which notes the keys that reach it.

use std::cell::RefCell;
use std::{mem, ptr};

use anyhow::{Result, bail, ensure};
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::UI::HiDpi::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

thread_local!(static KEYS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) });

pub struct Window {
    handle: HWND,
    size: [u32; 2],
}

impl Window {
    /// `dpi_mode` holds for the whole process.
    pub fn new(dpi_mode: &str) -> Result<Self> {
        let awareness = match dpi_mode {
            "unaware" => DPI_AWARENESS_CONTEXT_UNAWARE,
            "system" => DPI_AWARENESS_CONTEXT_SYSTEM_AWARE,
            "per-monitor" => DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE,
            _ => bail!("{dpi_mode} is no DPI mode"),
        };
        let (name, style, none) = (w!("Scripted host"), WS_POPUP | WS_VISIBLE, ptr::null_mut());
        let class = WNDCLASSW {
            lpfnWndProc: Some(on_message),
            lpszClassName: name,
            ..WNDCLASSW::default()
        };
        // SAFETY: the name is static, and the other pointers may be null.
        let handle = unsafe {
            ensure!(SetProcessDpiAwarenessContext(awareness) != 0, "no DPI mode");
            RegisterClassW(&class);
            CreateWindowExW(0, name, name, style, 0, 0, 64, 64, none, none, none, none)
        };
        ensure!(!handle.is_null(), "no window");
        Ok(Self {
            handle,
            size: [0; 2],
        })
    }

    pub fn handle(&self) -> HWND {
        self.handle
    }

    pub fn fit(&mut self, size: [u32; 2]) {
        if mem::replace(&mut self.size, size) != size {
            let [width, height] = size.map(|side| side as i32);
            // SAFETY: the window is ours.
            unsafe { SetWindowPos(self.handle, HWND_TOP, 0, 0, width, height, SWP_NOMOVE) };
        }
    }
}

/// So far, as `+` for a press or `-` for a release, and the virtual key's number.
pub fn keys_received() -> Vec<String> {
    KEYS.with_borrow(Vec::clone)
}

unsafe extern "system" fn on_message(
    window: HWND,
    kind: u32,
    key: WPARAM,
    rest: LPARAM,
) -> LRESULT {
    match kind {
        WM_KEYDOWN => KEYS.with_borrow_mut(|keys| keys.push(format!("+{key}"))),
        WM_KEYUP => KEYS.with_borrow_mut(|keys| keys.push(format!("-{key}"))),
        _ => {}
    }
    // SAFETY: these are the arguments that we were given.
    unsafe { DefWindowProcW(window, kind, key, rest) }
}
