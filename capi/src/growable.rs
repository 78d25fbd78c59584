//! Structs that begin with their size, so that later releases can add fields at their end.

use crate::arguments::extent;
use crate::status::{Failure, Outcome};

/// # Safety
/// It is `repr(C)`, begins with a `usize`, and is valid with any bits in its fields.
pub(crate) unsafe trait Growable: Copy {
    /// The name in C.
    const NAME: &str;
    /// Its size in each release that changed it. A new field must change the size.
    const SIZES: &[usize] = &[size_of::<Self>()];

    fn defaults() -> Self;
}

fn check_size<T: Growable>(size: usize) -> Outcome {
    match T::SIZES.contains(&size) {
        true => Ok(()),
        false => Err(Failure::argument(format_args!(
            "this library knows no {0} of {size} bytes; fill it with {0}_init, and use a library \
             that is no older than the header",
            T::NAME
        ))),
    }
}

/// # Safety
/// `place` is null, or has room for `size` bytes.
pub(crate) unsafe fn init<T: Growable>(name: &str, place: *mut T, size: usize) -> Outcome {
    extent(name, place.cast::<usize>(), 1, 1)?;
    check_size::<T>(size)?;
    let defaults = T::defaults();
    // SAFETY: Both have `size` bytes, of which the first are an aligned `usize`.
    unsafe {
        (place.cast::<u8>()).copy_from_nonoverlapping((&raw const defaults).cast(), size);
        place.cast::<usize>().write(size);
    }
    Ok(())
}

/// Fields that the caller's header lacks get their defaults.
///
/// # Safety
/// `from` is null, or has as many bytes as its first field says.
pub(crate) unsafe fn read<T: Growable>(name: &str, from: *const T) -> Outcome<T> {
    extent(name, from.cast::<usize>(), 1, 1)?;
    // SAFETY: It is aligned and not null, and begins with a `usize`.
    let size = unsafe { from.cast::<usize>().read() };
    check_size::<T>(size)?;
    let mut whole = T::defaults();
    // SAFETY: Both have `size` bytes, and any bits are a valid `T`.
    unsafe { ((&raw mut whole).cast::<u8>()).copy_from_nonoverlapping(from.cast(), size) };
    Ok(whole)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[repr(C)]
    #[derive(Clone, Copy)]
    struct Grown([usize; 3]);

    // SAFETY: It is three `usize`s.
    unsafe impl Growable for Grown {
        const NAME: &str = "grown";
        const SIZES: &[usize] = &[size_of::<[usize; 2]>(), size_of::<Self>()];

        fn defaults() -> Self {
            Self([0, 7, 8])
        }
    }

    #[test]
    fn an_older_program_is_read_and_written_only_as_far_as_it_knows() {
        let (mut memory, old_size) = (Grown([99; 3]), Grown::SIZES[0]);
        // SAFETY: `memory` is larger than `old_size`.
        assert!(unsafe { init("memory", &raw mut memory, old_size) }.is_ok());
        assert_eq!(memory.0, [old_size, 7, 99]);
        memory.0[1] = 5;
        // SAFETY: As above.
        let whole = unsafe { read("memory", &raw const memory) };
        assert!(whole.is_ok_and(|whole| whole.0[1..] == [5, 8]));
    }
}
