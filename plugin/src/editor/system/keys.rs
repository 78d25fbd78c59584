//! Which keys are the editor's. All others are the host's, whose transport is on the space bar.

/// What the user is doing in the editor.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Attention {
    #[default]
    Mouse,
    OpenMenu,
    /// A control was reached with Tab.
    FocusedControl,
    Typing,
}

#[derive(Debug, Clone, Copy)]
pub enum Key {
    Tab,
    Escape,
    /// Enter, the space bar or an arrow.
    Operating,
    Other,
}

impl Attention {
    pub fn of(context: &egui::Context) -> Self {
        if context.text_edit_focused() {
            Self::Typing
        } else if context.egui_wants_keyboard_input() {
            Self::FocusedControl
        } else if egui::Popup::is_any_open(context) {
            Self::OpenMenu
        } else {
            Self::Mouse
        }
    }

    fn uses(self, key: Key) -> bool {
        match key {
            Key::Tab => true,
            Key::Escape => self != Self::Mouse,
            Key::Operating => matches!(self, Self::FocusedControl | Self::Typing),
            Key::Other => self == Self::Typing,
        }
    }
}

/// Sends each key's release where its press went, so that neither side thinks it still held.
pub struct Router {
    pub attention: Attention,
    /// By the system's number for the key.
    went_to_editor: [bool; 256],
}

impl Router {
    pub fn new() -> Self {
        Self {
            attention: Attention::default(),
            went_to_editor: [false; 256],
        }
    }

    pub fn press(&mut self, code: u8, key: Key) {
        self.went_to_editor[usize::from(code)] = self.attention.uses(key);
    }

    pub fn is_the_hosts(&self, code: u8) -> bool {
        !self.went_to_editor[usize::from(code)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_enter_that_ends_typing_is_released_in_the_editor_and_the_next_is_the_hosts() {
        const ENTER: u8 = 13;
        let mut router = Router::new();
        router.attention = Attention::Typing;
        router.press(ENTER, Key::Operating);
        router.attention = Attention::Mouse;
        assert!(!router.is_the_hosts(ENTER));
        router.press(ENTER, Key::Operating);
        assert!(router.is_the_hosts(ENTER));
    }
}
