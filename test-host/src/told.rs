//! What a plugin tells its host.

use std::sync::{Arc, Mutex};

const ROOM: usize = 256;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Told {
    Begin(u32),
    /// A parameter, and its value from 0 to 1.
    Set(u32, f64),
    End(u32),
    /// It asks to be deactivated and activated.
    Restart,
    Latency,
    Ports,
    Convention,
}

/// Writing never allocates, so what there is no room for is lost.
#[derive(Clone)]
pub(crate) struct Log(Arc<Mutex<Vec<Told>>>);

impl Default for Log {
    fn default() -> Self {
        Self(Arc::new(Mutex::new(Vec::with_capacity(ROOM))))
    }
}

impl Log {
    pub fn write(&self, told: Told) {
        let mut log = self.0.lock().expect("the log");
        if log.len() < ROOM {
            log.push(told);
        }
    }

    pub fn read(&self) -> Vec<Told> {
        self.0.lock().expect("the log").clone()
    }
}
