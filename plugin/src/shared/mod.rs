//! The one object that an instance's threads have in common.

mod mailbox;
mod news;
mod tap;
mod tracking;

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use auricle::{InputFormat, Normalisation};
use serde_json::Value;

use crate::bus::Bus;
use crate::following::Following;
use crate::params::{AuricleParams, ParamTable};
use crate::routing::{Routing, RoutingRequest, format_of};
use crate::status::{Status, Topic};
use crate::threads::Wake;
pub(crate) use mailbox::{Command, Mailbox, Readiness, SavedFile, SavedFiles};
pub(crate) use news::{Item, News};
pub(crate) use tap::{Tap, TapReader};
pub(crate) use tracking::Tracking;

/// All that the editor reads and commands. No method waits for the worker or the audio thread.
pub(crate) struct Shared {
    pub params: Arc<AuricleParams>,
    pub table: ParamTable,
    pub following: Arc<Following>,
    pub tracking: Tracking,
    pub tap: Arc<Tap>,
    pub mailbox: Mailbox,
    pub news: News,
    /// The longest tail since activation.
    pub tail_frames: AtomicUsize,
    /// The ports that a CLAP host chose, as they are saved. Only that format reads them.
    pub saved_ports: Mutex<Option<Value>>,
    /// Pixels per point, as the host said before it opened a window.
    pub host_scale: Mutex<Option<f64>>,
}

impl Shared {
    pub fn new() -> Self {
        let (wake, following) = (Arc::new(Wake::default()), Arc::default());
        let params = Arc::new(AuricleParams::new(&wake, &following));
        Self {
            table: ParamTable::new(&params),
            params,
            following,
            tracking: Tracking::default(),
            tap: Arc::default(),
            mailbox: Mailbox::new(wake),
            news: News::default(),
            tail_frames: AtomicUsize::new(0),
            saved_ports: Mutex::new(None),
            host_scale: Mutex::new(None),
        }
    }

    pub fn status(&self) -> Status {
        self.mailbox.status()
    }

    /// What the settings, as they are now, ask of a bus. Safe on the audio thread.
    pub fn request(&self, bus: &Bus) -> RoutingRequest {
        RoutingRequest::new(&self.params, self.following.memory(), bus)
    }

    /// How the settings, as they are now, use the bus.
    pub fn routing(&self) -> Option<Routing> {
        Some(self.request(&self.mailbox.bus()?).routing())
    }

    /// What the bus is played as.
    pub fn format(&self, bus: &Bus) -> InputFormat {
        format_of(self.request(bus).input, &self.params, bus).0
    }

    /// The delays that the settings call for, if they are not those that the host was told.
    pub fn awaited_delays(&self, bus: &Bus) -> Option<[usize; 2]> {
        let [wanted, held] =
            [self.params.delays(), bus.delays].map(|it| it.frames_by_stage(bus.sample_rate_hz));
        (wanted != held).then_some(wanted)
    }

    /// Takes the host's word for the convention while that is open, and tells whether that changed it.
    pub fn accept_declared(&self, declared: Normalisation) -> bool {
        let (memory, epoch) = self.following.read();
        let is_taken = self.params.follow_input.value()
            && !memory.is_settled
            && self.params.set_normalisation(declared);
        if is_taken {
            // This is no one's decision: the host may declare another for another source.
            (self.following).learn(epoch, |memory| memory.is_settled = false);
        }
        is_taken
    }

    /// Opens `Normalisation` and the order to the input check again.
    pub fn listen_again(&self) {
        self.following.listen_again();
        self.mailbox.wake.changed();
        self.mark_dirty();
    }

    /// Reads a SOFA file, or goes back to the built-in head. If the file does not load, the present
    /// head plays on and the status says why.
    pub fn choose_head(&self, path: Option<PathBuf>) {
        self.mailbox.send(Command::Head(path));
        self.mark_dirty();
    }

    /// The same for the headphone EQ.
    pub fn choose_eq(&self, path: Option<PathBuf>) {
        self.mailbox.send(Command::Eq(path));
        self.mark_dirty();
    }

    /// Clears the errors that the user has read.
    pub fn dismiss(&self, topic: Topic) {
        self.mailbox.send(Command::Dismiss(topic));
    }

    /// How long sound goes on after the input stops.
    pub fn tail_frames(&self) -> u32 {
        self.tail_frames.load(Ordering::Relaxed) as u32
    }

    fn mark_dirty(&self) {
        self.news.post(Item::Dirty);
        self.news.announce();
    }
}
