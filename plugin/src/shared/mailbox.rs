//! How the other threads talk to the worker, and wait for it.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use auricle::DecoderControl;

use crate::bus::Bus;
use crate::status::{Message, Status, Topic};
use crate::threads::{Wake, lock};

/// A stand-in takes a few tenths of a second at most. This is for a file that does not come.
const LONGEST_WAIT_FOR_SOUND: Duration = Duration::from_secs(5);

/// What saved state holds of one file. With neither field, there is no such file.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct SavedFile {
    pub path: Option<PathBuf>,
    /// As the state has it, which should be Base64.
    pub copy: Option<Arc<str>>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct SavedFiles {
    pub head: SavedFile,
    pub eq: SavedFile,
}

/// How far the decoder has caught up with the settings.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd)]
pub(crate) enum Readiness {
    Stale,
    /// It has the right head, order and EQ, though better filters follow.
    StandIn,
    /// It has all that it will get.
    Final,
}

pub(crate) enum Command {
    /// Feed this decoder from now on. There is none if the engine cannot run on the bus.
    Activate(Bus, Result<Box<DecoderControl>, String>),
    Deactivate,
    /// Read a SOFA file, or go back to the built-in head.
    Head(Option<PathBuf>),
    /// Read a headphone EQ, or drop it.
    Eq(Option<PathBuf>),
    /// Take the head and the EQ of a saved state.
    Restore(SavedFiles),
    /// Say what was wrong with the state last loaded, in place of what was said before.
    StateMessages(Vec<Message>),
    Dismiss(Topic),
}

pub(crate) struct Mailbox {
    pub wake: Arc<Wake>,
    /// Whether the host is rendering, and so would rather wait than hear a stand-in.
    offline: AtomicBool,
    /// The count of changes up to which the decoder has its final filters.
    final_changes: AtomicU64,
    contents: Mutex<Contents>,
    reported: Condvar,
}

#[derive(Default)]
struct Contents {
    commands: VecDeque<Command>,
    /// Commands were taken, and `files` and `status` do not show them yet.
    busy: bool,
    render_is_waiting: bool,
    /// The count of changes up to which the decoder has at least a stand-in.
    sounding_changes: u64,
    closed: bool,
    files: SavedFiles,
    status: Status,
}

/// What the host's threads and the editor call.
impl Mailbox {
    pub fn new(wake: Arc<Wake>) -> Self {
        Self {
            wake,
            offline: AtomicBool::new(false),
            final_changes: AtomicU64::new(0),
            contents: Mutex::default(),
            reported: Condvar::new(),
        }
    }

    pub fn send(&self, command: Command) {
        let mut contents = lock(&self.contents);
        if matches!(command, Command::Restore(_)) {
            // A host may load states faster than the worker can decode them.
            let superseded = |c: &Command| matches!(c, Command::Restore(_));
            contents.commands.retain(|queued| !superseded(queued));
        }
        contents.commands.push_back(command);
        drop(contents);
        self.wake.changed();
    }

    pub fn status(&self) -> Status {
        lock(&self.contents).status.clone()
    }

    pub fn bus(&self) -> Option<Bus> {
        lock(&self.contents).status.bus
    }

    /// The head and the EQ, once every file asked for so far has been read.
    pub fn files(&self) -> SavedFiles {
        let contents = lock(&self.contents);
        self.wait_while(contents, |contents| {
            contents.busy || !contents.commands.is_empty()
        })
        .files
        .clone()
    }

    /// Safe on the audio thread.
    pub fn set_offline(&self, offline: bool) {
        if self.is_offline() != offline {
            self.offline.store(offline, Ordering::SeqCst);
            self.wake.changed();
        }
    }

    pub fn is_offline(&self) -> bool {
        self.offline.load(Ordering::SeqCst)
    }

    /// Returns once the decoder has the final filters and EQ for the settings as they are now.
    pub fn wait_until_final(&self) {
        let done = || self.final_changes.load(Ordering::SeqCst);
        if done() == self.wake.changes() {
            return;
        }
        let mut contents = lock(&self.contents);
        contents.render_is_waiting = true;
        self.wake.changed();
        let changes = self.wake.changes();
        self.wait_while(contents, |_| done() < changes)
            .render_is_waiting = false;
    }

    /// Returns once the next frame would be heard through the right head. A host may render at any
    /// speed without saying so, and then has no time for silence. One that does say so waits later.
    pub fn wait_until_sounding(&self) {
        let changes = self.wake.changes();
        let is_early = |contents: &mut Contents| {
            !contents.closed && !self.is_offline() && contents.sounding_changes < changes
        };
        let contents = lock(&self.contents);
        drop((self.reported).wait_timeout_while(contents, LONGEST_WAIT_FOR_SOUND, is_early));
    }

    /// Ends the worker, and all waiting for it.
    pub fn close(&self) {
        lock(&self.contents).closed = true;
        self.reported.notify_all();
        self.wake.changed();
    }

    fn wait_while<'a>(
        &self,
        contents: MutexGuard<'a, Contents>,
        waiting: impl Fn(&Contents) -> bool,
    ) -> MutexGuard<'a, Contents> {
        self.reported
            .wait_while(contents, |contents| !contents.closed && waiting(contents))
            .unwrap_or_else(PoisonError::into_inner)
    }
}

/// What the worker calls.
impl Mailbox {
    pub fn is_closed(&self) -> bool {
        lock(&self.contents).closed
    }

    /// A render takes new filters only at the block that waits for them, and never by a race.
    pub fn may_hand_over(&self) -> bool {
        !self.is_offline() || lock(&self.contents).render_is_waiting
    }

    pub fn next_command(&self) -> Option<Command> {
        let mut contents = lock(&self.contents);
        if contents.closed {
            return None;
        }
        let command = contents.commands.pop_front()?;
        contents.busy = true;
        if let Command::Head(path) | Command::Eq(path) = &command {
            contents.status.loading.clone_from(path);
        }
        Some(command)
    }

    /// `readiness` is for the settings as they were after so many `changes`.
    pub fn report(&self, status: Status, files: SavedFiles, readiness: Readiness, changes: u64) {
        let mut contents = lock(&self.contents);
        (contents.status, contents.files, contents.busy) = (status, files, false);
        if readiness >= Readiness::StandIn {
            contents.sounding_changes = changes;
        }
        if readiness == Readiness::Final {
            self.final_changes.store(changes, Ordering::SeqCst);
        }
        self.reported.notify_all();
    }
}
