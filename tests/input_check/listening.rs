//! Asking the check at every moment, as a plugin does.

use auricle::Normalisation;
use auricle::analysis::{Finding, InputCheck};
use nice_assert_no_alloc::assert_no_alloc;

use crate::encoder::Bus;
use crate::signals::RATE_HZ;

/// Shorter than the check's window, so that no finding is missed.
const STEP_FRAMES: usize = 960;

/// Each finding, and the seconds of signal that it took.
pub struct Findings(pub Vec<(f64, Finding)>);

impl Findings {
    pub fn of(bus: &Bus, expected: Option<Normalisation>) -> Self {
        let mut check = InputCheck::new(RATE_HZ);
        check.expect(expected);
        let frames = bus.first().map_or(0, Vec::len);
        let step = |start: usize| {
            let end = frames.min(start + STEP_FRAMES);
            let block = Vec::from_iter(bus.iter().map(|channel| &channel[start..end]));
            assert_no_alloc(|| {
                check.feed(&block);
                (end as f64 / RATE_HZ, check.finding())
            })
        };
        Self((0..frames).step_by(STEP_FRAMES).map(step).collect())
    }

    pub fn last(&self) -> Finding {
        self.0
            .last()
            .map_or_else(Finding::default, |(_, finding)| *finding)
    }

    pub fn first_s(&self, holds: impl Fn(&Finding) -> bool) -> Option<f64> {
        let first = self.0.iter().find(|(_, finding)| holds(finding));
        first.map(|(time_s, _)| *time_s)
    }

    /// The first finding that is sure of anything but the truth.
    pub fn mistake(
        &self,
        order: Option<usize>,
        normalisation: Option<Normalisation>,
    ) -> Option<(f64, Finding)> {
        self.0.iter().copied().find(|(_, found)| {
            found.order.is_some_and(|found| Some(found.get()) != order)
                || (found.normalisation).is_some_and(|found| Some(found) != normalisation)
        })
    }
}
