//! Sample buffers that start on a cache line, so that no vector straddles two.

use std::ops::{Deref, DerefMut};

const CACHE_LINE_BYTES: usize = 64;

pub(crate) struct Aligned {
    storage: Vec<f32>,
    start: usize,
}

impl Aligned {
    pub fn zeros(len: usize) -> Self {
        let mut storage = Vec::<f32>::with_capacity(len + CACHE_LINE_BYTES / size_of::<f32>());
        let address = storage.as_ptr().addr();
        let start = (address.next_multiple_of(CACHE_LINE_BYTES) - address) / size_of::<f32>();
        // Writing the zeros maps the pages now, and not on the audio thread.
        storage.resize(start + len, 0.0);
        Self { storage, start }
    }

    pub fn from_slice(samples: &[f32]) -> Self {
        let mut aligned = Self::zeros(samples.len());
        aligned.copy_from_slice(samples);
        aligned
    }
}

impl Deref for Aligned {
    type Target = [f32];

    #[inline(always)]
    fn deref(&self) -> &[f32] {
        &self.storage[self.start..]
    }
}

impl DerefMut for Aligned {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.storage[self.start..]
    }
}
