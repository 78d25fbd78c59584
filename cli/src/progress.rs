//! Progress bars. They show only on a terminal, and leave nothing behind.

use std::sync::LazyLock;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use auricle::Progress;
use indicatif::{MultiProgress, ProgressBar, ProgressStyle};

static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// A bar for work whose steps the command counts itself. Dropping it clears it.
pub struct Bar(ProgressBar);

impl Bar {
    /// A bar of `total` steps, usually frames, or a spinner if that is unknown.
    pub fn new(label: &str, total: Option<u64>) -> Self {
        let template = match total {
            Some(_) => "{msg} [{wide_bar}] {percent:>3}%, {eta} left",
            None => "{msg} {spinner} {elapsed}",
        };
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        let bar = BARS.add(total.map_or_else(ProgressBar::no_length, ProgressBar::new));
        bar.set_style(style.progress_chars("=> "));
        bar.set_message(label.to_owned());
        Self(bar)
    }

    /// Records that so many more steps are done.
    pub fn advance(&self, steps: usize) {
        self.0.inc(steps as u64);
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
        BARS.remove(&self.0);
    }
}

/// Runs library work on this thread, under a bar that follows its [`Progress`].
pub fn watch<T>(label: &str, work: impl FnOnce(&Progress) -> T) -> T {
    const STEPS: u64 = 1000;
    const REFRESH: Duration = Duration::from_millis(100);
    let progress = &Progress::new();
    thread::scope(|scope| {
        // Dropping the sender ends the watcher, even if the work panics.
        let (_working, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            let bar = Bar::new(label, Some(STEPS));
            while ended.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout) {
                (bar.0).set_position((progress.fraction() * STEPS as f32) as u64);
            }
        });
        work(progress)
    })
}

/// Keeps the bars out of the way of text.
pub(crate) fn with_bars_hidden<T>(print: impl FnOnce() -> T) -> T {
    BARS.suspend(print)
}
