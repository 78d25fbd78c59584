//! Loading a head on a thread of its own, so that the game does not miss a frame.

use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use super::SceneError;
use crate::design::{DesignError, DesignOptions};
use crate::dsp::lock;
use crate::engine::DecoderControl;
use crate::filters::Filters;
use crate::hrtf::Hrtf;
use crate::progress::Progress;

/// A head on its way into a scene. It arrives whether or not this is kept.
#[derive(Debug)]
#[must_use = "only this can tell that the head failed to load"]
pub struct HeadSwap {
    thread: std::io::Result<JoinHandle<Result<Hrtf, SceneError>>>,
    progress: Progress,
}

impl HeadSwap {
    pub(super) fn start(
        load: impl FnOnce() -> Result<Hrtf, SceneError> + Send + 'static,
        options: DesignOptions,
        control: Arc<Mutex<DecoderControl>>,
        progress: Progress,
    ) -> Self {
        let watched = progress.clone();
        let work = move || {
            let head = load()?.compact();
            let filters = Filters::design_with_progress(&head, &options, &watched)?;
            let mut control = lock(&control);
            // Under the lock, so that an older head cannot land after the one that cancelled it.
            watched.check().map_err(DesignError::from)?;
            control.set_filters(&filters)?;
            Ok(head)
        };
        Self {
            thread: std::thread::Builder::new()
                .name("auricle-head".into())
                .spawn(work),
            progress,
        }
    }

    /// How much is done, from 0 to 1.
    pub fn fraction(&self) -> f32 {
        self.progress.fraction()
    }

    /// Whether [`wait`](Self::wait) would return at once.
    pub fn is_finished(&self) -> bool {
        self.thread.as_ref().map_or(true, JoinHandle::is_finished)
    }

    /// The head that now plays, with its [`warnings`](Hrtf::warnings); or why the old one plays on.
    pub fn wait(self) -> Result<Hrtf, SceneError> {
        let outcome = self.thread.map_err(SceneError::Thread)?.join();
        outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}
