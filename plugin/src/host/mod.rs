//! The entry points that hosts call, in place of the framework's export macros.
//!
//! The framework describes the parameters and runs the editor's window. Buses, activation, audio,
//! MIDI and state are ours, because as it comes it drops inputs that have no output, gives VST3
//! masks that make hosts reorder the channels, learns of offline rendering late, refuses damaged
//! state without a word, and copies every channel in every block.

mod clap;
mod vst3;

/// Fills one of the host's string fields, cutting ASCII `text` to fit.
fn write_ascii<C: TryFrom<u8> + Default>(field: &mut [C], text: &str) {
    let room = field.len().saturating_sub(1);
    let mut bytes = text.bytes().take(room);
    field.fill_with(|| {
        bytes
            .next()
            .and_then(|byte| byte.try_into().ok())
            .unwrap_or_default()
    });
}

/// Writes the answer to a query, if there is one and a place for it.
///
/// # Safety
/// `place` is null or writable.
unsafe fn answer<T>(place: *mut T, value: Option<T>) -> bool {
    // SAFETY: the caller's promise.
    let write = |value| unsafe { place.write(value) };
    value.filter(|_| !place.is_null()).map(write).is_some()
}
