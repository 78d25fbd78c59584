//! Checking what C hands over. Nothing here allocates, but to make a handle.

use std::ffi::{CStr, c_char};
use std::fmt::Display;
use std::mem::MaybeUninit;
use std::ops::RangeInclusive;

use crate::status::{AURICLE_ERROR_NULL, Failure, Outcome};

pub(crate) fn given<T>(name: &str, pointer: Option<T>) -> Outcome<T> {
    pointer.ok_or_else(|| Failure::new(AURICLE_ERROR_NULL, format_args!("`{name}` is NULL")))
}

pub(crate) fn within<T: PartialOrd + Display>(
    name: &str,
    value: T,
    range: RangeInclusive<T>,
) -> Outcome<T> {
    if range.contains(&value) {
        return Ok(value);
    }
    let (low, high) = range.into_inner();
    Err(Failure::argument(format_args!(
        "`{name}` is {value}; give {low} to {high}"
    )))
}

pub(crate) fn finite(name: &str, value: f32) -> Outcome<f32> {
    match value.is_finite() {
        true => Ok(value),
        false => Err(Failure::argument(format_args!(
            "`{name}` is {value}; give a finite number"
        ))),
    }
}

pub(crate) fn flag(name: &str, value: i32) -> Outcome<bool> {
    Ok(within(name, value, 0..=1)? == 1)
}

/// Where a new handle goes. It holds NULL until it is filled.
pub(crate) struct Slot<'a, T>(&'a mut *mut T);

impl<'a, T> Slot<'a, T> {
    pub fn new(name: &str, place: Option<&'a mut MaybeUninit<*mut T>>) -> Outcome<Self> {
        Ok(Self(given(name, place)?.write(std::ptr::null_mut())))
    }

    pub fn fill(self, value: T) -> Outcome {
        *self.0 = Box::into_raw(Box::new(value));
        Ok(())
    }
}

pub(crate) fn answer<T>(name: &str, place: Option<&mut MaybeUninit<T>>, value: T) -> Outcome {
    given(name, place)?.write(value);
    Ok(())
}

/// How many items `rows` of `width` make, if an array at `start` could hold them.
pub(crate) fn extent<T>(name: &str, start: *const T, rows: usize, width: usize) -> Outcome<usize> {
    given(name, (!start.is_null()).then_some(()))?;
    if !start.is_aligned() {
        return Err(Failure::argument(format_args!(
            "`{name}` is not aligned for its type"
        )));
    }
    // Half of the address space, so that a negative count is caught.
    match rows <= isize::MAX as usize / size_of::<T>() / width {
        true => Ok(rows * width),
        false => Err(Failure::argument(format_args!(
            "`{name}` cannot be {rows} long"
        ))),
    }
}

/// # Safety
/// `start` is null, or has `rows * width` items that nothing changes during `'a`.
pub(crate) unsafe fn array<'a, T>(
    name: &str,
    start: *const T,
    rows: usize,
    width: usize,
) -> Outcome<&'a [T]> {
    let count = extent(name, start, rows, width)?;
    // SAFETY: `extent` has ruled out null, misalignment and overflow; the caller vouches for the items.
    Ok(unsafe { std::slice::from_raw_parts(start, count) })
}

/// # Safety
/// `start` is null, or has a terminator, and nothing changes the text during `'a`.
pub(crate) unsafe fn text<'a>(name: &str, start: *const c_char) -> Outcome<&'a str> {
    given(name, (!start.is_null()).then_some(()))?;
    // SAFETY: It is not null; the caller vouches for the terminator.
    let text = unsafe { CStr::from_ptr(start) }.to_str();
    text.map_err(|_| Failure::argument(format_args!("`{name}` is not UTF-8; convert it")))
}
