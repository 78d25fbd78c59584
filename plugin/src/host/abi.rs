//! What both formats promise of the pointers that a host passes, and C's strings.

use std::mem::MaybeUninit;

/// The place for the answer to a query.
///
/// A pointer argument is *lent*: until the call returns it is null, or aligned, alive and used by no
/// other thread, and so is all that it leads to. This one is writable too, and may hold garbage.
#[repr(transparent)]
pub struct Out<'a, T>(Option<&'a mut MaybeUninit<T>>);

impl<T> Out<'_, T> {
    /// # Safety
    /// `place` is lent for writing.
    pub unsafe fn new(place: *mut T) -> Self {
        // SAFETY: it is null or ours alone, and `MaybeUninit` allows any content.
        Self(unsafe { place.cast::<MaybeUninit<T>>().as_mut() })
    }

    /// Tells whether there was an answer, and a place for it.
    pub fn answer(self, value: Option<T>) -> bool {
        let pair = self.0.zip(value);
        pair.map(|(place, value)| place.write(value)).is_some()
    }
}

/// One of the host's string fields, with ASCII `text` cut to fit.
pub fn ascii<C: TryFrom<u8> + Default, const LENGTH: usize>(text: &str) -> [C; LENGTH] {
    let mut bytes = text.bytes().take(LENGTH - 1);
    std::array::from_fn(|_| {
        bytes
            .next()
            .and_then(|byte| byte.try_into().ok())
            .unwrap_or_default()
    })
}
