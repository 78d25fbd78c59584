//! Text, in whatever encoding it was saved.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Text whose lines end in `\n`. The error is a clause that says what the bytes are instead.
///
/// Names and numbers are ASCII, so a wrong guess at a code page does no harm.
pub fn text(bytes: &[u8]) -> Result<String, &'static str> {
    let unmarked = match bytes {
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            return Err("it is a spreadsheet's or a word processor's own format");
        }
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    // A byte-order mark overrides the guess.
    let (text, ..) = unmarked.decode(bytes);
    // DOS ends a file with Ctrl-Z, and a logger that crashed leaves zeros.
    let text = text.trim_end_matches(['\x1A', '\0']);
    if text.starts_with("{\\rtf") {
        Err("it is rich text (RTF), and must be saved as plain text")
    } else if text.contains('\0') {
        Err("it is not text")
    } else {
        Ok((text.replace("\r\r\n", "\n").replace("\r\n", "\n")).replace('\r', "\n"))
    }
}

/// The start of some text from a file, made safe to show.
pub fn excerpt(text: &str) -> String {
    let mut letters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = letters.by_ref().take(70).collect();
    start + letters.next().map_or("", |_| "...")
}

/// Whether a row of a table is a comment. A spreadsheet's errors, such as `#DIV/0!` and `####`,
/// open as one does, but are bad cells. They are one word, and never all in small letters.
pub fn is_comment(first_cell: &str) -> bool {
    let is_small =
        first_cell.contains(char::is_lowercase) && !first_cell.contains(char::is_uppercase);
    let is_prose = is_small || first_cell.contains(' ');
    let is_marked = first_cell.ends_with(['!', '?', '#']) && first_cell.len() > 1;
    let is_error = is_marked && !is_prose || ["#N/A", "#NV"].contains(&first_cell);
    first_cell.starts_with('#') && !is_error
}
