//! Heads and headphone EQs, from files or from bytes.

use std::ffi::{CString, c_char, c_void};
use std::fmt::Display;
use std::mem::MaybeUninit;

use auricle::{HeadphoneEq, Hrtf};

use crate::arguments::{Slot, answer, array, given, text};
use crate::status::{Outcome, auricle_status, free, guard};

/// A listener's head-related transfer functions. It never changes.
pub struct auricle_head {
    pub(crate) head: Hrtf,
    warnings: CString,
}

/// A headphone EQ. It never changes.
pub struct auricle_eq {
    eq: HeadphoneEq,
    warnings: CString,
}

impl auricle_head {
    fn new(head: Hrtf) -> Self {
        Self {
            warnings: lines(head.warnings()),
            head: head.compact(),
        }
    }
}

impl auricle_eq {
    fn new(eq: HeadphoneEq) -> Self {
        Self {
            warnings: lines(eq.warnings()),
            eq,
        }
    }

    pub(crate) fn at(&self, sample_rate_hz: f64) -> Outcome<&HeadphoneEq> {
        self.eq.check_at(sample_rate_hz)?;
        Ok(&self.eq)
    }
}

fn lines(warnings: &[impl Display]) -> CString {
    let text: String = warnings.iter().map(|it| format!("{it}\n")).collect();
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

/// [any] The MIT KEMAR dummy head, which plays unless another is chosen.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_head_built_in(
    head: Option<&mut MaybeUninit<*mut auricle_head>>,
) -> auricle_status {
    guard(|| Slot::new("head", head)?.fill(auricle_head::new(Hrtf::built_in())))
}

/// [any] Reads a SOFA file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_head_from_file(
    path: *const c_char,
    head: Option<&mut MaybeUninit<*mut auricle_head>>,
) -> auricle_status {
    guard(|| {
        let slot = Slot::new("head", head)?;
        // SAFETY: The caller's text is terminated.
        let path = unsafe { text("path", path) }?;
        slot.fill(auricle_head::new(Hrtf::from_path(path)?))
    })
}

/// [any] Reads the contents of such a file. `name` is for messages.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_head_from_bytes(
    name: *const c_char,
    bytes: *const c_void,
    size: usize,
    head: Option<&mut MaybeUninit<*mut auricle_head>>,
) -> auricle_status {
    guard(|| {
        let slot = Slot::new("head", head)?;
        // SAFETY: The caller's text is terminated, and it has `size` bytes.
        let (name, bytes) =
            unsafe { (text("name", name)?, array("bytes", bytes.cast(), size, 1)?) };
        slot.fill(auricle_head::new(Hrtf::from_bytes(name, bytes)?))
    })
}

/// [any] What the user should be told of the file, a line for each thing; "" if nothing. The text
/// lasts as long as the handle.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_head_get_warnings(
    head: Option<&auricle_head>,
    warnings: Option<&mut MaybeUninit<*const c_char>>,
) -> auricle_status {
    guard(|| answer("warnings", warnings, given("head", head)?.warnings.as_ptr()))
}

/// [game] Frees the handle. Whatever was given it keeps it.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_head_free(head: Option<Box<auricle_head>>) {
    free(head);
}

/// [any] Reads an AutoEq or Equalizer APO text file, or a WAV impulse response.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_eq_from_file(
    path: *const c_char,
    eq: Option<&mut MaybeUninit<*mut auricle_eq>>,
) -> auricle_status {
    guard(|| {
        let slot = Slot::new("eq", eq)?;
        // SAFETY: The caller's text is terminated.
        let path = unsafe { text("path", path) }?;
        slot.fill(auricle_eq::new(HeadphoneEq::from_path(path)?))
    })
}

/// [any] Reads the contents of such a file. `name` is for messages.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn auricle_eq_from_bytes(
    name: *const c_char,
    bytes: *const c_void,
    size: usize,
    eq: Option<&mut MaybeUninit<*mut auricle_eq>>,
) -> auricle_status {
    guard(|| {
        let slot = Slot::new("eq", eq)?;
        // SAFETY: The caller's text is terminated, and it has `size` bytes.
        let (name, bytes) =
            unsafe { (text("name", name)?, array("bytes", bytes.cast(), size, 1)?) };
        slot.fill(auricle_eq::new(HeadphoneEq::from_bytes(name, bytes)?))
    })
}

/// [any] What the user should be told of the file, a line for each thing; "" if nothing. The text
/// lasts as long as the handle.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_eq_get_warnings(
    eq: Option<&auricle_eq>,
    warnings: Option<&mut MaybeUninit<*const c_char>>,
) -> auricle_status {
    guard(|| answer("warnings", warnings, given("eq", eq)?.warnings.as_ptr()))
}

/// [game] Frees the handle. Whatever was given it keeps it.
#[unsafe(no_mangle)]
pub extern "C" fn auricle_eq_free(eq: Option<Box<auricle_eq>>) {
    free(eq);
}
