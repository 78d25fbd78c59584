//! The input check, started afresh every few seconds so that it follows changes upstream.

use std::collections::VecDeque;

use auricle::analysis::{Finding, InputCheck};

use crate::bus::Bus;

/// Silence leaves the last finding, since people stop the transport before they read.
#[derive(Default)]
pub struct RollingCheck {
    check: Option<(Bus, InputCheck)>,
    round_s: f64,
    /// What the last rounds found, the newest first.
    rounds: VecDeque<Finding>,
    finding: Finding,
    judged: Finding,
}

impl RollingCheck {
    const ROUND_S: f64 = 2.0;
    /// A round that has found nothing may go on for this long.
    const LONGEST_ROUND_S: f64 = 8.0;
    const ROUNDS_KEPT: usize = 5;

    pub fn finding(&self) -> Finding {
        self.finding
    }

    /// That of the last whole round with sound, whose leaning and suspicion are worth telling.
    pub fn judged(&self) -> Finding {
        self.judged
    }

    pub fn feed(&mut self, input: &[Vec<f32>], bus: Bus) {
        if self.check.as_ref().is_some_and(|(old, _)| *old != bus) {
            *self = Self::default();
        }
        let new_check = || (bus, InputCheck::new(bus.sample_rate_hz));
        let (_, check) = self.check.get_or_insert_with(new_check);
        check.feed(input);
        self.round_s += input[0].len() as f64 / bus.sample_rate_hz;

        let found = check.finding();
        if found.order.is_some() {
            // A whole round is steadier than the start of one.
            self.finding = match self.rounds.front() {
                Some(&last) if found.normalisation.is_none() => last,
                _ => found,
            };
            // A mix's high orders may rest for some bars.
            let orders = self.rounds.iter().map(|round| round.order);
            self.finding.order = orders.fold(found.order, Option::max);
        }
        let has_judged =
            found.order.is_some() || found.suspicion.is_some() || found.leaning.is_some();
        let is_done = found.order.is_some() || found.suspicion.is_some();
        if self.round_s
            >= if is_done {
                Self::ROUND_S
            } else {
                Self::LONGEST_ROUND_S
            }
        {
            if has_judged {
                self.judged = found;
            }
            if found.order.is_some() {
                self.rounds.push_front(found);
                self.rounds.truncate(Self::ROUNDS_KEPT);
            }
            check.reset();
            self.round_s = 0.0;
        }
    }
}
