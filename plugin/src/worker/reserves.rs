//! Quick filters for the orders above the one heard, so that a channel that wakes up plays at once.

use std::sync::Arc;

use auricle::{Filters, Hrtf, Order};

use super::designs::{Designs, Job, Recipe};
use crate::threads::Wake;

/// They are designed one at a time, from the top: that one alone can stand in for any other.
#[derive(Default)]
pub(super) struct Reserves {
    /// The highest order first.
    jobs: Vec<Arc<Job>>,
    is_top_pending: bool,
    is_any_pending: bool,
}

impl Reserves {
    /// Those for the orders above `playing`'s up to `top`, as far as they have got. Call it while the
    /// last reserves are alive, since they hold the designs.
    pub fn pursue(
        designs: &Designs,
        playing: Recipe,
        top: Order,
        head: &Hrtf,
        wake: &Arc<Wake>,
    ) -> Self {
        let mut reserves = Self::default();
        let orders = (playing.order.get() + 1..=top.get()).rev();
        for order in orders.filter_map(|order| Order::new(order).ok()) {
            let job = designs.request(
                Recipe {
                    order,
                    ..playing.quick()
                },
                head,
                wake,
            );
            reserves.is_any_pending = job.outcome().is_none();
            reserves.jobs.push(job);
            if reserves.is_any_pending {
                reserves.is_top_pending = order == top;
                break;
            }
        }
        reserves
    }

    /// What can be handed over, by rising order: all, or else the top one. `None` if it is too early.
    pub fn ready(&self) -> Option<Vec<Filters>> {
        let count = if self.is_any_pending {
            1
        } else {
            self.jobs.len()
        };
        let outcomes = self.jobs[..count]
            .iter()
            .rev()
            .filter_map(|job| job.outcome());
        (!self.is_top_pending).then(|| outcomes.flatten().cloned().collect())
    }
}
