//! The framework's window takes every key while it has the focus or the pointer, and passes none on.
//!
//! A second connection hears the same keys, and sends the host's to the host's top-level window.

use nice_plug::editor::ParentWindowHandle;
use raw_window_handle::{RawWindowHandle, XlibWindowHandle};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ConnectionExt, EventMask, KeyPressEvent, Window,
};
use x11rb::rust_connection::RustConnection;

use super::DialogParent;
use super::keys::{Attention, Key, Router};

/// The bit of an event's type that marks it as sent by a program.
const IS_SENT: u8 = 0x80;

pub fn can_open() -> bool {
    true
}

/// The framework reads `Xft.dpi` itself.
pub fn scale_of(_: &ParentWindowHandle) -> Option<f64> {
    None
}

pub struct Native {
    connection: RustConnection,
    window: Window,
    router: Router,
}

impl Native {
    pub fn new(handle: RawWindowHandle) -> Option<Self> {
        let window = match handle {
            RawWindowHandle::Xlib(handle) => handle.window.try_into().ok()?,
            RawWindowHandle::Xcb(handle) => handle.window.get(),
            _ => return None,
        };
        let (connection, _) = RustConnection::connect(None).ok()?;
        let keys = EventMask::KEY_PRESS | EventMask::KEY_RELEASE;
        let listening = ChangeWindowAttributesAux::new().event_mask(keys);
        let request = connection.change_window_attributes(window, &listening);
        request.ok()?.check().ok()?;
        Some(Self {
            connection,
            window,
            router: Router::new(),
        })
    }

    pub fn dialog_parent(&self) -> Option<DialogParent> {
        let handle = XlibWindowHandle::new(self.top_level()?.into());
        Some(DialogParent(handle.into()))
    }

    /// The keys of this frame are judged by what the user was doing before it.
    pub fn end_frame(&mut self, context: &egui::Context) {
        let attention = Attention::of(context);
        if attention != self.router.attention {
            // The key that made the change may still be on its way here. It comes before a reply.
            let _ = (self.connection.get_input_focus()).map(|request| request.reply());
        }
        for (is_press, event) in self.keys_heard() {
            if is_press {
                let key = self.key_of(event.detail).unwrap_or(Key::Other);
                self.router.press(event.detail, key);
            }
            // A key that the host sent us would go round for ever.
            if event.response_type & IS_SENT == 0 && self.router.is_the_hosts(event.detail) {
                self.send_to_host(event);
            }
        }
        self.router.attention = attention;
    }

    /// Each with whether it is a press.
    fn keys_heard(&self) -> Vec<(bool, KeyPressEvent)> {
        let mut keys: Vec<(bool, KeyPressEvent)> = Vec::new();
        while let Ok(Some(event)) = self.connection.poll_for_event() {
            match event {
                Event::KeyRelease(release) => keys.push((false, release)),
                Event::KeyPress(press) => {
                    // The server makes up a release before a repeat and, for a second listener, before any press.
                    keys.pop_if(|(is_press, last)| {
                        !*is_press && (last.detail, last.time) == (press.detail, press.time)
                    });
                    keys.push((true, press));
                }
                _ => {}
            }
        }
        keys
    }

    fn key_of(&self, code: u8) -> Option<Key> {
        const SPACE: u32 = 0x20;
        const TAB: u32 = 0xff09;
        const RETURN: u32 = 0xff0d;
        const ESCAPE: u32 = 0xff1b;
        const LEFT: u32 = 0xff51;
        const DOWN: u32 = 0xff54;
        const KEYPAD_ENTER: u32 = 0xff8d;
        let mapping = self.connection.get_keyboard_mapping(code, 1).ok()?;
        Some(match *mapping.reply().ok()?.keysyms.first()? {
            TAB => Key::Tab,
            ESCAPE => Key::Escape,
            SPACE | RETURN | KEYPAD_ENTER | LEFT..=DOWN => Key::Operating,
            _ => Key::Other,
        })
    }

    fn send_to_host(&self, event: KeyPressEvent) -> Option<()> {
        // The standalone's window is its own top level.
        let host = self.top_level().filter(|&top| top != self.window)?;
        let event = KeyPressEvent {
            event: host,
            child: x11rb::NONE,
            ..event
        };
        // With no mask it goes to the window's maker, however that listens for keys.
        let request = (self.connection).send_event(false, host, EventMask::NO_EVENT, event);
        request.ok()?.check().ok()
    }

    /// The nearest window that the window manager has marked (ICCCM 4.1.3.1), or else the outermost.
    fn top_level(&self) -> Option<Window> {
        let x = &self.connection;
        let mark = x.intern_atom(false, b"WM_STATE").ok()?.reply().ok()?.atom;
        let mut window = self.window;
        loop {
            let state = x.get_property(false, window, mark, AtomEnum::ANY, 0, 0);
            let is_marked = state.ok()?.reply().ok()?.type_ != x11rb::NONE;
            let tree = x.query_tree(window).ok()?.reply().ok()?;
            if is_marked || tree.parent == tree.root {
                return Some(window);
            }
            window = tree.parent;
        }
    }
}
