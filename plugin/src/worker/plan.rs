//! The designs that lead to the filters wanted: a quick stand-in, then the real thing.

use std::path::PathBuf;
use std::sync::Arc;

use auricle::{Filters, Hrtf, Progress};

use super::designs::{Designs, Job, Recipe};
use crate::status::{Message, Playing, Topic};
use crate::threads::Wake;

/// Filters, and what they were made from.
pub(super) struct Designed {
    pub recipe: Recipe,
    pub filters: Filters,
    pub playing: Playing,
    /// Lets instances that come later find these filters.
    _job: Arc<Job>,
}

/// Dropping a plan cancels its design, unless another instance wants the same.
pub(super) struct Plan {
    pub wanted: Recipe,
    pub head_path: Option<PathBuf>,
    pub failure: Option<Message>,
    head: Hrtf,
    wake: Arc<Wake>,
    running: Option<(Recipe, Arc<Job>)>,
}

impl Plan {
    pub fn start(
        designs: &Designs,
        wanted: Recipe,
        head: Hrtf,
        head_path: Option<PathBuf>,
        offline: bool,
        wake: Arc<Wake>,
    ) -> Self {
        let first = stand_in(wanted)
            .filter(|_| !offline && !designs.has_filters(wanted))
            .unwrap_or(wanted);
        Self {
            wanted,
            head_path,
            failure: None,
            running: Some((first, designs.request(first, &head, &wake))),
            head,
            wake,
        }
    }

    /// Moves past every design that has ended, and gives the last filters that came of them.
    pub fn advance(&mut self, designs: &Designs) -> Option<Designed> {
        let mut newest = None;
        while let Some((recipe, job)) = self.running.clone() {
            let next = match job.outcome() {
                None => break,
                Some(Ok(filters)) => {
                    designs.keep(&job);
                    newest = Some(Designed {
                        recipe,
                        filters: filters.clone(),
                        playing: self.playing(recipe),
                        _job: Arc::clone(&job),
                    });
                    None
                }
                Some(Err(reason)) if recipe == self.wanted => {
                    let text = format!(
                        "No filters could be made from {}: {reason}",
                        self.head.name()
                    );
                    self.failure = Some(Message::error(Topic::Head, text));
                    // A render skipped the stand-in, and must sound as playback does.
                    stand_in(recipe)
                }
                Some(Err(_)) => None,
            };
            let unfinished = recipe != self.wanted && self.failure.is_none();
            let next = next.or(unfinished.then_some(self.wanted));
            self.running = next.map(|next| (next, designs.request(next, &self.head, &self.wake)));
        }
        newest
    }

    /// `None` when there is nothing more to wait for.
    pub fn progress(&self) -> Option<Progress> {
        self.running.as_ref().map(|(_, job)| job.progress())
    }

    fn playing(&self, recipe: Recipe) -> Playing {
        Playing {
            head: self.head.clone(),
            path: self.head_path.clone(),
            order: recipe.order,
            method: recipe.method,
        }
    }
}

fn stand_in(wanted: Recipe) -> Option<Recipe> {
    Some(wanted.quick()).filter(|&quick| quick != wanted)
}
