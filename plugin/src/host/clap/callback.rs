//! Lets the functions that a host calls take references, so that they need no `unsafe` of their own.

use std::ffi::{CStr, c_char};
use std::mem::transmute;

use crate::host::abi::Out;

/// What a function takes in place of the C type `Raw`. CLAP promises that a pointer argument is lent
/// (see [`Out`]), that a string ends with a zero, and that the plugin is a live one of our factory's.
///
/// # Safety
/// It is passed as `Raw` is, and every `Raw` that keeps those promises is a valid one of these.
pub unsafe trait Argument {
    type Raw;
}

/// A string that is lent.
#[repr(transparent)]
pub struct Text(*const c_char);

impl Text {
    pub fn get(&self) -> Option<&CStr> {
        // SAFETY: only the host makes one, as an argument, and CLAP's strings end with a zero.
        (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0) })
    }
}

macro_rules! arguments {
    ($($(for<$generic:ident>)? ($ours:ty, $raw:ty)),*) => {$(
        // SAFETY: it is `Raw` itself, a transparent wrapper of it, or a reference that may be null.
        unsafe impl$(<$generic>)? Argument for $ours {
            type Raw = $raw;
        }
    )*};
}

arguments!(
    (bool, bool), (i32, i32), (u32, u32), (u64, u64), (f64, f64),
    (Text, *const c_char),
    for<T> (*const T, *const T),
    for<T> (*mut T, *mut T),
    for<T> (Option<&T>, *const T),
    for<T> (Out<'_, T>, *mut T)
);

macro_rules! callbacks {
    ($($name:ident($($argument:ident),*)),*) => {$(
        /// A function of so many arguments, as an entry of one of CLAP's tables.
        #[allow(clippy::type_complexity, clippy::missing_transmute_annotations)]
        pub const fn $name<$($argument: Argument,)* R>(
            function: extern "C" fn($($argument),*) -> R,
        ) -> Option<unsafe extern "C" fn($($argument::Raw),*) -> R> {
            // SAFETY: each `Argument` is passed as its `Raw` is.
            Some(unsafe { transmute(function) })
        }
    )*};
}

callbacks!(
    of_1(A),
    of_2(A, B),
    of_3(A, B, C),
    of_4(A, B, C, D),
    of_5(A, B, C, D, E)
);
