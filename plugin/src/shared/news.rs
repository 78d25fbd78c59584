//! What the host has yet to be told. Any thread may post; each format delivers by its own rules.

use std::sync::atomic::{AtomicU8, Ordering::SeqCst};
use std::sync::{Arc, Mutex};

use crate::threads::lock;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Item {
    /// Saved state has changed.
    Dirty = 1,
    /// Following has set `Normalisation`.
    Correction = 2,
    /// The settings call for another latency.
    Restart = 4,
}

const UNANNOUNCED: u8 = 128;

/// Has the news taken, sooner or later, on a thread where the host can be told.
pub(crate) type Messenger = Arc<dyn Fn() + Send + Sync>;

#[derive(Default)]
pub(crate) struct News {
    items: AtomicU8,
    /// `None` once the host may be gone.
    messenger: Mutex<Option<Messenger>>,
}

impl News {
    /// Safe on the audio thread. The worker announces it when it next wakes.
    pub fn post(&self, item: Item) {
        self.items.fetch_or(item as u8 | UNANNOUNCED, SeqCst);
    }

    /// Safe on the audio thread.
    pub fn take(&self, item: Item) -> bool {
        let bit = item as u8;
        self.items.load(SeqCst) & bit != 0 && self.items.fetch_and(!bit, SeqCst) & bit != 0
    }

    /// Sends the messenger, if there is anything new.
    pub fn announce(&self) {
        if self.items.fetch_and(!UNANNOUNCED, SeqCst) & UNANNOUNCED != 0 {
            let messenger = lock(&self.messenger).clone();
            messenger.inspect(|messenger| messenger());
        }
    }

    pub fn set_messenger(&self, messenger: Option<Messenger>) {
        *lock(&self.messenger) = messenger;
    }
}
