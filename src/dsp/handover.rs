//! Passing boxes to the audio thread, fading between them there, and passing them back to be freed.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use atomicbox::AtomicOptionBox;

/// Every send empties the return ring. Before the next one, at most three boxes can retire, each
/// with up to seven reserves: the one that plays, the one that is fading in, and the one that was
/// taken during the send.
const RETURN_SLOTS: usize = 32;

pub(crate) fn handover<T>(playing: Option<T>) -> (Sender<T>, Crossfade<T>) {
    let mailbox = Arc::new(AtomicOptionBox::none());
    let (retire, retired) = rtrb::RingBuffer::new(RETURN_SLOTS);
    let sender = Sender {
        mailbox: Arc::clone(&mailbox),
        retired,
    };
    let playing = playing.map(Box::new);
    (
        sender,
        Crossfade {
            playing,
            incoming: None,
            mailbox,
            retire,
            position: 0,
            length: 1,
        },
    )
}

pub(crate) struct Sender<T> {
    mailbox: Arc<AtomicOptionBox<T>>,
    retired: rtrb::Consumer<Box<T>>,
}

impl<T> Sender<T> {
    /// Replaces, and frees, whatever the audio thread has not taken yet.
    pub fn send(&mut self, value: T) {
        self.collect_garbage();
        self.mailbox.store(Some(Box::new(value)), Ordering::AcqRel);
    }

    pub fn collect_garbage(&mut self) {
        while self.retired.pop().is_ok() {}
    }
}

/// The audio thread's end. One fade ends before the next begins.
pub(crate) struct Crossfade<T> {
    pub playing: Option<Box<T>>,
    pub incoming: Option<Box<T>>,
    mailbox: Arc<AtomicOptionBox<T>>,
    retire: rtrb::Producer<Box<T>>,
    /// Frames into the fade; negative while it waits to begin.
    position: i32,
    length: i32,
}

impl<T> Crossfade<T> {
    /// Starts a fade if something new has come. `wait_frames` sees the old and the new.
    pub fn poll(&mut self, fade_frames: usize, wait_frames: impl FnOnce(Option<&T>, &T) -> usize) {
        self.poll_or_promote(fade_frames, |_| None, wait_frames);
    }

    /// The same, but what `promote` takes out of the newest box is played in that box's place.
    pub fn poll_or_promote(
        &mut self,
        fade_frames: usize,
        promote: impl FnOnce(&mut T) -> Option<Box<T>>,
        wait_frames: impl FnOnce(Option<&T>, &T) -> usize,
    ) {
        if self.incoming.is_some() {
            return;
        }
        self.incoming = self.mailbox.take(Ordering::AcqRel);
        let newest = self.incoming.as_mut().or(self.playing.as_mut());
        if let Some(promoted) = newest.and_then(|newest| promote(newest))
            && let Some(passed_over) = self.incoming.replace(promoted)
        {
            self.retire(passed_over);
        }
        if let Some(incoming) = &self.incoming {
            self.position = -(wait_frames(self.playing.as_deref(), incoming) as i32);
            self.length = fade_frames as i32;
        }
    }

    /// Plays the newest that was sent, or what `promote` takes out of it, with no fade.
    pub fn skip_to_newest(&mut self, promote: impl FnOnce(&mut T) -> Option<Box<T>>) {
        self.finish();
        self.poll_or_promote(1, promote, |_, _| 0);
        self.finish();
    }

    /// The weight of `incoming` in each of the next frames. Linear, as the two are correlated.
    pub fn weights(&self) -> impl Iterator<Item = f32> + Clone + use<T> {
        let per_frame = 1.0 / self.length as f32;
        (self.position + 1..i32::MAX).map(move |at| (at as f32 * per_frame).clamp(0.0, 1.0))
    }

    pub fn advance(&mut self, frames: usize) {
        if self.incoming.is_some() {
            self.position += frames as i32;
            if self.position >= self.length {
                self.finish();
            }
        }
    }

    /// What plays and what fades in.
    pub fn both(&self) -> impl Iterator<Item = &T> {
        self.playing
            .as_deref()
            .into_iter()
            .chain(self.incoming.as_deref())
    }

    fn finish(&mut self) {
        if let Some(old) = self
            .incoming
            .take()
            .and_then(|new| self.playing.replace(new))
        {
            self.retire(old);
        }
    }

    fn retire(&mut self, old: Box<T>) {
        // The ring cannot be full; if it were, a leak would be better than freeing here.
        std::mem::forget(self.retire.push(old));
    }
}
