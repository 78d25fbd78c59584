//! Codes, the message that goes with them, and the guard that keeps panics out of C.

use std::cell::Cell;
use std::ffi::c_char;
use std::fmt::{self, Display, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use auricle::scene::SceneError;
use auricle::{DesignError, EngineError, EqError, SofaError};

/// AURICLE_OK, or an AURICLE_ERROR_ code. Later releases may add codes.
pub type auricle_status = i32;

pub const AURICLE_OK: auricle_status = 0;
/// A pointer is NULL.
pub const AURICLE_ERROR_NULL: auricle_status = 1;
/// An argument is NaN, infinite or out of range.
pub const AURICLE_ERROR_ARGUMENT: auricle_status = 2;
/// A head or an EQ cannot be read or used.
pub const AURICLE_ERROR_FILE: auricle_status = 3;
/// The scene has no room for another sound, or a feed for more samples.
pub const AURICLE_ERROR_FULL: auricle_status = 4;
/// The system refused a port or a thread.
pub const AURICLE_ERROR_SYSTEM: auricle_status = 5;
/// A bug in Auricle. Free the handles that the call was given.
pub const AURICLE_ERROR_INTERNAL: auricle_status = 6;

const MESSAGE_BYTES: usize = 2048;

thread_local! {
    // Of fixed size, so that the audio thread can fail without allocating.
    static MESSAGE: Cell<[u8; MESSAGE_BYTES]> = const { Cell::new([0; MESSAGE_BYTES]) };
}

/// [audio] Why the last call that failed on this thread did so; "" if none has. The text belongs to
/// the thread, and holds until its next failure.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_last_error() -> *const c_char {
    MESSAGE.with(|message| message.as_ptr().cast_const().cast())
}

/// A code whose message has been left for [`auricle_last_error`].
pub(crate) struct Failure(auricle_status);

pub(crate) type Outcome<T = ()> = Result<T, Failure>;

impl Failure {
    pub fn new(status: auricle_status, message: impl Display) -> Self {
        let mut text = Text([0; MESSAGE_BYTES], 0);
        // It fails only by running out of room, and the start of the message is kept.
        let _ = write!(text, "{message}");
        MESSAGE.set(text.0);
        Self(status)
    }

    pub fn argument(message: impl Display) -> Self {
        Self::new(AURICLE_ERROR_ARGUMENT, message)
    }
}

/// Bytes that always end in a zero, and how many come before it.
struct Text([u8; MESSAGE_BYTES], usize);

impl Write for Text {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let fitting = text.floor_char_boundary(MESSAGE_BYTES - 1 - self.1);
        self.0[self.1..][..fitting].copy_from_slice(&text.as_bytes()[..fitting]);
        self.1 += fitting;
        (fitting == text.len()).then_some(()).ok_or(fmt::Error)
    }
}

/// Runs the body of an exported function.
pub(crate) fn guard(body: impl FnOnce() -> Outcome) -> auricle_status {
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied());
        let message = format_args!(
            "a bug in Auricle ({}); please report it",
            text.unwrap_or("?")
        );
        Err(Failure::new(AURICLE_ERROR_INTERNAL, message))
    });
    outcome.map_or_else(|failure| failure.0, |()| AURICLE_OK)
}

pub(crate) fn free<T>(handle: Option<Box<T>>) {
    guard(|| {
        drop(handle);
        Ok(())
    });
}

impl From<SceneError> for Failure {
    fn from(error: SceneError) -> Self {
        match error {
            SceneError::Sofa(error) => error.into(),
            SceneError::Design(error) => error.into(),
            SceneError::Full(_) => Self::new(AURICLE_ERROR_FULL, error),
            SceneError::Thread(_) => Self::new(AURICLE_ERROR_SYSTEM, error),
            _ => Self::argument(error),
        }
    }
}

impl From<DesignError> for Failure {
    fn from(error: DesignError) -> Self {
        match error {
            DesignError::Unusable(_) => Self::new(AURICLE_ERROR_FILE, error),
            _ => Self::argument(error),
        }
    }
}

impl From<EngineError> for Failure {
    fn from(error: EngineError) -> Self {
        Self::argument(error)
    }
}

impl From<SofaError> for Failure {
    fn from(error: SofaError) -> Self {
        Self::new(AURICLE_ERROR_FILE, error)
    }
}

impl From<EqError> for Failure {
    fn from(error: EqError) -> Self {
        Self::new(AURICLE_ERROR_FILE, error)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_code_and_a_long_message_is_cut_between_characters() {
        let status = guard(|| panic!("{}", "€".repeat(MESSAGE_BYTES)));
        assert_eq!(status, AURICLE_ERROR_INTERNAL);
        let bytes = MESSAGE.get();
        let message = std::ffi::CStr::from_bytes_until_nul(&bytes).unwrap();
        assert!(
            message
                .to_str()
                .unwrap()
                .starts_with("a bug in Auricle (€€")
        );
    }
}
