//! Designs under way and lately finished, shared by every instance in the process.
//!
//! Each runs on a thread of its own, for as long as some instance wants it. That leaves the workers
//! free to hear of a newer request, and lets an instance close while another awaits its design.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock, Weak};
use std::thread::{self, JoinHandle};

use auricle::{DesignOptions, Filters, Hrtf, Method, Order, Progress};

use crate::threads::{Wake, catching, lock};

/// Enough to compare every method on two heads without waiting. One takes 131 kB at order 7, 48 kHz,
/// and an adaptive one 4 MB.
const KEPT_DESIGNS: usize = 8;

pub(crate) static DESIGNS: Designs = Designs::new(|head, options, progress| {
    Filters::design_with_progress(head, options, progress).map_err(|error| error.to_string())
});

type DesignFn = fn(&Hrtf, &DesignOptions, &Progress) -> Result<Filters, String>;

/// All that the filters depend on.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Recipe {
    /// `None` for the built-in head.
    pub head_digest: Option<u64>,
    pub swaps_ears: bool,
    pub order: Order,
    pub sample_rate_hz: f64,
    pub method: Method,
    pub raw: bool,
    pub adaptive: bool,
}

impl Recipe {
    /// The same by a method that takes a moment: itself, or its stand-in.
    pub fn quick(self) -> Self {
        match self.method {
            Method::Perceptual => Self {
                method: Method::MagLs,
                ..self
            },
            _ => self,
        }
    }
}

pub(crate) struct Designs {
    design: DesignFn,
    /// Every job that an instance, or `kept`, holds.
    jobs: Mutex<Vec<(Recipe, Weak<Job>)>>,
    kept: Mutex<VecDeque<Arc<Job>>>,
}

impl Designs {
    pub const fn new(design: DesignFn) -> Self {
        Self {
            design,
            jobs: Mutex::new(Vec::new()),
            kept: Mutex::new(VecDeque::new()),
        }
    }

    /// Joins the design of `recipe`, or starts it. `wake` is called when it ends.
    pub(super) fn request(&self, recipe: Recipe, head: &Hrtf, wake: &Arc<Wake>) -> Arc<Job> {
        let mut jobs = lock(&self.jobs);
        jobs.retain(|(_, job)| job.strong_count() > 0);
        let job = find(&jobs, recipe).unwrap_or_else(|| {
            let job = Arc::new(Job::start(self.design, recipe, head.clone()));
            jobs.push((recipe, Arc::downgrade(&job)));
            job
        });
        let mut watchers = lock(&job.work.watchers);
        if !watchers.iter().any(|known| Arc::ptr_eq(known, wake)) {
            watchers.push(Arc::clone(wake));
        }
        drop(watchers);
        job
    }

    /// Whether a request for `recipe` would have its filters at once.
    pub(super) fn has_filters(&self, recipe: Recipe) -> bool {
        let job = find(&lock(&self.jobs), recipe);
        job.is_some_and(|job| matches!(job.outcome(), Some(Ok(_))))
    }

    /// Keeps a finished design for a while after its last user has moved on.
    pub(super) fn keep(&self, job: &Arc<Job>) {
        let mut kept = lock(&self.kept);
        kept.retain(|other| !Arc::ptr_eq(other, job));
        kept.push_front(Arc::clone(job));
        kept.truncate(KEPT_DESIGNS);
    }
}

fn find(jobs: &[(Recipe, Weak<Job>)], recipe: Recipe) -> Option<Arc<Job>> {
    let mut matching = jobs.iter().filter(|(other, _)| *other == recipe);
    matching.find_map(|(_, job)| job.upgrade())
}

/// One design. Dropping the last handle cancels it and joins its thread.
pub(super) struct Job {
    work: Arc<Work>,
    thread: Mutex<Option<JoinHandle<()>>>,
}

#[derive(Default)]
struct Work {
    progress: Progress,
    outcome: OnceLock<Result<Filters, String>>,
    watchers: Mutex<Vec<Arc<Wake>>>,
}

impl Job {
    fn start(design: DesignFn, recipe: Recipe, head: Hrtf) -> Self {
        let mut options = DesignOptions::new(recipe.order, recipe.sample_rate_hz);
        (options.method, options.raw) = (recipe.method, recipe.raw);
        options.adaptive = recipe.adaptive;
        let work = Arc::new(Work::default());
        let thread = thread::Builder::new().name("auricle-design".into()).spawn({
            let work = Arc::clone(&work);
            move || {
                work.finish(catching(|| match recipe.swaps_ears {
                    true => design(&head.with_ears_swapped(), &options, &work.progress),
                    false => design(&head, &options, &work.progress),
                }));
            }
        });
        let thread = thread.map_err(|error| work.finish(Err(error.to_string())));
        Self {
            work,
            thread: Mutex::new(thread.ok()),
        }
    }

    pub fn progress(&self) -> Progress {
        self.work.progress.clone()
    }

    /// `None` while it runs. After that its thread is gone, so a kept design holds only filters.
    pub fn outcome(&self) -> Option<&Result<Filters, String>> {
        let outcome = self.work.outcome.get()?;
        self.join();
        lock(&self.work.watchers).clear();
        Some(outcome)
    }

    fn join(&self) {
        if let Some(thread) = lock(&self.thread).take() {
            // Its panics are caught, so there is nothing to learn here.
            let _ = thread.join();
        }
    }
}

impl Work {
    fn finish(&self, outcome: Result<Filters, String>) {
        self.outcome.get_or_init(|| outcome);
        lock(&self.watchers).iter().for_each(|wake| wake.nudge());
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.work.progress.cancel();
        self.join();
    }
}
