//! Turns what the audio thread and the tracker have done into levels, findings and rates.

use std::collections::VecDeque;

use auricle::analysis::{Finding, InputCheck};
use auricle::{Normalisation, Order};

use super::pictures::SoundMap;
use crate::params::TrackerChoice;
use crate::routing::Routing;
use crate::shared::Shared;
use crate::shared::TapReader;
use crate::status::Bus;

pub const SILENCE_DB: f32 = -120.0;
const FALL_DB_PER_S: f32 = 30.0;
const ORDERS: usize = Order::MAX.get() + 1;
/// Larger samples are a fault upstream, and would leave the meters at the top for a long time.
const LARGEST_SAMPLE: f32 = 1e4;

pub struct Monitor {
    tap: TapReader,
    input: Vec<Vec<f32>>,
    /// The mean level of each order's channels as N3D. One source makes them all equal.
    pub order_levels_db: [f32; ORDERS],
    pub pair_level_db: f32,
    pub ear_peaks_db: [f32; 2],
    /// Stays on until the user clears it.
    pub has_clipped: bool,
    /// When the input last held a sample that is not a number.
    pub bad_input_at_s: Option<f64>,
    pub map: SoundMap,
    pub check: RollingCheck,
    pub tracker_rate: Rate,
    tracker: TrackerChoice,
}

impl Monitor {
    pub fn new(shared: &Shared) -> Self {
        Self {
            tap: TapReader::new(&shared.tap),
            input: Vec::new(),
            order_levels_db: [SILENCE_DB; ORDERS],
            pair_level_db: SILENCE_DB,
            ear_peaks_db: [SILENCE_DB; 2],
            has_clipped: false,
            bad_input_at_s: None,
            map: SoundMap::new(),
            check: RollingCheck::default(),
            tracker_rate: Rate::default(),
            tracker: shared.params.tracker.value(),
        }
    }

    /// Runs once per frame.
    pub fn update(&mut self, shared: &Shared, bus: Option<Bus>, now_s: f64, elapsed_s: f32) {
        let levels = (self.order_levels_db.iter_mut())
            .chain(&mut self.ear_peaks_db)
            .chain([&mut self.pair_level_db]);
        levels.for_each(|level| *level = SILENCE_DB.max(*level - FALL_DB_PER_S * elapsed_s));
        self.map.fade(elapsed_s);

        for (level_db, peak) in self.ear_peaks_db.iter_mut().zip(self.tap.take_ear_peaks()) {
            *level_db = level_db.max(decibels(peak.min(LARGEST_SAMPLE).powi(2)));
            self.has_clipped |= peak > 1.0;
        }
        let tracker = shared.params.tracker.value();
        if std::mem::replace(&mut self.tracker, tracker) != tracker {
            self.tracker_rate = Rate::default();
        }
        if let Some(head) = shared.tracking.head(&shared.params) {
            self.tracker_rate.update(head.updates(), now_s);
        }

        self.tap.read(&mut self.input);
        let has_input = self.input.first().is_some_and(|first| !first.is_empty());
        if let (true, Some(bus), Some(routing)) = (has_input, bus, shared.routing()) {
            let normalisation = shared.params.normalisation.value().into();
            self.silence_bad_samples(now_s);
            self.check.feed(&self.input, bus);
            self.measure_levels(routing, normalisation);
            self.map.feed(&self.input, routing.order, normalisation);
        }
    }

    fn silence_bad_samples(&mut self, now_s: f64) {
        for sample in self.input.iter_mut().flatten() {
            if !sample.is_finite() || sample.abs() > LARGEST_SAMPLE {
                *sample = 0.0;
                self.bad_input_at_s = Some(now_s);
            }
        }
    }

    fn measure_levels(&mut self, routing: Routing, normalisation: Normalisation) {
        let power_of = |channel: usize| {
            self.input.get(channel).map_or(0.0, |samples| {
                samples.iter().map(|sample| sample * sample).sum::<f32>() / samples.len() as f32
            })
        };
        let pair = routing.head_locked.map_or(0..0, |first| first..first + 2);
        for (order, level_db) in self.order_levels_db.iter_mut().enumerate() {
            let power: f32 = (order * order..(order + 1) * (order + 1))
                .map(|acn| normalisation.source_of(acn).unwrap_or((acn, 1.0)))
                .filter(|(channel, _)| !pair.contains(channel))
                .map(|(channel, gain)| power_of(channel) * (gain * gain) as f32)
                .sum();
            *level_db = level_db.max(decibels(power / (2 * order + 1) as f32));
        }
        let pair_power = pair.map(power_of).sum::<f32>() / 2.0;
        self.pair_level_db = self.pair_level_db.max(decibels(pair_power));
    }
}

pub fn decibels(power: f32) -> f32 {
    (10.0 * power.log10()).max(SILENCE_DB)
}

/// The input check, started afresh every few seconds so that it follows changes upstream.
///
/// Silence leaves the last finding, since people stop the transport before they read.
#[derive(Default)]
pub struct RollingCheck {
    check: Option<(Bus, InputCheck)>,
    round_s: f64,
    /// What the last rounds found, the newest first.
    rounds: VecDeque<Finding>,
    finding: Finding,
}

impl RollingCheck {
    const ROUND_S: f64 = 2.0;
    /// A round that has found nothing may go on for this long.
    const LONGEST_ROUND_S: f64 = 8.0;
    const ROUNDS_KEPT: usize = 5;

    pub fn finding(&self) -> Finding {
        self.finding
    }

    fn feed(&mut self, input: &[Vec<f32>], bus: Bus) {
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
        if self.round_s >= found.order.map_or(Self::LONGEST_ROUND_S, |_| Self::ROUND_S) {
            if found.order.is_some() {
                self.rounds.push_front(found);
                self.rounds.truncate(Self::ROUNDS_KEPT);
            }
            check.reset();
            self.round_s = 0.0;
        }
    }
}

/// How fast a count grows.
#[derive(Default)]
pub struct Rate {
    /// The count at the start of this second, and that time.
    start: Option<(u64, f64)>,
    per_second: f64,
    has_moved: bool,
}

impl Rate {
    const PERIOD_S: f64 = 1.0;

    pub fn per_second(&self) -> f64 {
        self.per_second
    }

    /// Whether the count has grown at all since it was first seen.
    pub fn has_moved(&self) -> bool {
        self.has_moved
    }

    fn update(&mut self, count: u64, now_s: f64) {
        let (first, since_s) = *self.start.get_or_insert((count, now_s));
        if now_s - since_s >= Self::PERIOD_S {
            self.per_second = count.saturating_sub(first) as f64 / (now_s - since_s);
            self.has_moved |= count > first;
            self.start = Some((count, now_s));
        }
    }
}
