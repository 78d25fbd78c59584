//! The one object that an instance's threads have in common.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::live::LiveShared;
use crate::params::{AuricleParams, ParamTable};
use crate::routing::{Routing, RoutingRequest};
use crate::status::{Status, Topic};
use crate::wake::Wake;
use crate::worker::{Command, Mailbox};

/// All that the editor reads and commands. No method waits for the worker or the audio thread.
pub(crate) struct Shared {
    pub params: Arc<AuricleParams>,
    pub table: ParamTable,
    pub live: LiveShared,
    pub mailbox: Mailbox,
    /// The longest tail since activation.
    pub tail_frames: AtomicUsize,
    /// Tells the host that the project has changed. `None` once the host may be gone.
    mark_dirty: Mutex<Option<Arc<dyn Fn() + Send + Sync>>>,
}

impl Shared {
    pub fn new() -> Self {
        let wake = Arc::new(Wake::default());
        let params = Arc::new(AuricleParams::new(&wake));
        Self {
            table: ParamTable::new(&params),
            params,
            live: LiveShared::default(),
            mailbox: Mailbox::new(wake),
            tail_frames: AtomicUsize::new(0),
            mark_dirty: Mutex::new(None),
        }
    }

    pub fn status(&self) -> Status {
        self.mailbox.status()
    }

    /// How the parameters, as they are now, use the bus.
    pub fn routing(&self) -> Option<Routing> {
        let bus = self.mailbox.bus()?;
        Some(RoutingRequest::new(&self.params, bus.inputs).routing())
    }

    /// If the file does not load, the present head plays on and the status says why.
    pub fn load_head(&self, path: PathBuf) {
        self.edit(Command::Head(Some(path)));
    }

    /// Goes back to the built-in head.
    pub fn reset_head(&self) {
        self.edit(Command::Head(None));
    }

    pub fn load_eq(&self, path: PathBuf) {
        self.edit(Command::Eq(Some(path)));
    }

    pub fn clear_eq(&self) {
        self.edit(Command::Eq(None));
    }

    /// Clears the errors that the user has read.
    pub fn dismiss(&self, topic: Topic) {
        self.mailbox.send(Command::Dismiss(topic));
    }

    /// Tells the host that saved state other than a parameter has changed.
    pub fn mark_dirty(&self) {
        let tell_host = lock(&self.mark_dirty).clone();
        if let Some(tell_host) = tell_host {
            tell_host();
        }
    }

    pub fn on_dirty(&self, tell_host: Option<Arc<dyn Fn() + Send + Sync>>) {
        *lock(&self.mark_dirty) = tell_host;
    }

    /// How long sound goes on after the input stops.
    pub fn tail_frames(&self) -> u32 {
        self.tail_frames.load(Ordering::Relaxed) as u32
    }

    fn edit(&self, command: Command) {
        self.mailbox.send(command);
        self.mark_dirty();
    }
}

/// Locks in spite of an earlier panic, which has been caught and shown.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
