//! Turns what the audio thread and the tracker have done into levels, findings and rates.

use auricle::{Direction, Input, InputEncoder, InputFormat, Normalisation, Order};

use super::level::{SILENCE_DB, decibels};
use super::pictures::SoundMap;
use super::rolling_check::RollingCheck;
use crate::audio::MAX_CHANNELS;
use crate::bus::Bus;
use crate::params::TrackerChoice;
use crate::routing::Routing;
use crate::shared::{Shared, TapReader};

const FALL_DB_PER_S: f32 = 30.0;
const ORDERS: usize = Order::MAX.get() + 1;
/// Larger samples are a fault upstream, and would leave the meters at the top for a long time.
const LARGEST_SAMPLE: f32 = 1e4;
/// The map of a microphone is encoded again here, so it is kept cheap.
const ENCODED_MAP_CHANNELS: usize = 9;

pub struct Monitor {
    tap: TapReader,
    input: Vec<Vec<f32>>,
    /// The mean level of each order's channels as N3D. One source makes them all equal.
    pub order_levels_db: [f32; ORDERS],
    pub pair_level_db: f32,
    pub channel_levels_db: [f32; MAX_CHANNELS],
    pub ear_peaks_db: [f32; 2],
    /// Stays on until the user clears it.
    pub has_clipped: bool,
    /// When the input last held a sample that is not a number.
    pub bad_input_at_s: Option<f64>,
    pub map: SoundMap,
    /// The sources that adaptive decoding follows, each with its part of the loudness.
    pub found: Vec<(Direction, f32)>,
    /// What is played and at which rate, and for capsules and TBE their encoder.
    played: Option<(InputFormat, f64)>,
    encoder: Option<InputEncoder>,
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
            channel_levels_db: [SILENCE_DB; MAX_CHANNELS],
            ear_peaks_db: [SILENCE_DB; 2],
            has_clipped: false,
            bad_input_at_s: None,
            map: SoundMap::new(),
            found: Vec::new(),
            played: None,
            encoder: None,
            check: RollingCheck::default(),
            tracker_rate: Rate::default(),
            tracker: shared.params.tracker.value(),
        }
    }

    /// Runs once per frame.
    pub fn update(&mut self, shared: &Shared, bus: Option<Bus>, now_s: f64, elapsed_s: f32) {
        let levels = (self.order_levels_db.iter_mut())
            .chain(&mut self.channel_levels_db)
            .chain(&mut self.ear_peaks_db)
            .chain([&mut self.pair_level_db]);
        levels.for_each(|level| *level = SILENCE_DB.max(*level - FALL_DB_PER_S * elapsed_s));
        self.map.fade(elapsed_s);
        // A host that stops calling leaves the last directions standing.
        let is_sounding = self
            .ear_peaks_db
            .iter()
            .any(|&peak_db| peak_db > SILENCE_DB);
        self.found = Vec::from_iter(self.tap.found().filter(|_| is_sounding));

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
        let Some(bus) = bus else { return };
        let (request, format) = (shared.request(&bus), shared.format(&bus));
        self.meet(format, bus.sample_rate_hz);
        if !has_input {
            return;
        }
        let (routing, normalisation) = (request.routing(), request.normalisation);
        self.silence_bad_samples(now_s);
        self.measure_levels(routing, normalisation);
        if request.input == Input::Ambisonics {
            self.check.feed(&self.input, bus);
            self.map.feed(&self.input, routing.order, normalisation);
        } else if let Some(encoder) = &mut self.encoder {
            let mut scene = vec![vec![0.0; self.input[0].len()]; ENCODED_MAP_CHANNELS];
            encoder.process(&self.input, &mut scene);
            let order = routing.order.min(encoded_map_order());
            self.map.feed(&scene, order, Normalisation::N3d);
        }
    }

    fn meet(&mut self, format: InputFormat, sample_rate_hz: f64) {
        if self.played.replace((format, sample_rate_hz)) != Some((format, sample_rate_hz)) {
            let encoder = InputEncoder::new(format, encoded_map_order(), sample_rate_hz);
            self.encoder = encoder.ok().filter(|_| !format.input().is_loudspeakers());
            self.check = RollingCheck::default();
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
        let mean_square = |samples: &Vec<f32>| {
            samples.iter().map(|sample| sample * sample).sum::<f32>() / samples.len() as f32
        };
        let powers = Vec::from_iter(self.input.iter().map(mean_square));
        let power_of = |channel: usize| powers.get(channel).copied().unwrap_or(0.0);
        for (level_db, &power) in self.channel_levels_db.iter_mut().zip(&powers) {
            *level_db = level_db.max(decibels(power));
        }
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

fn encoded_map_order() -> Order {
    Order::fitting(ENCODED_MAP_CHANNELS).unwrap_or(Order::MIN)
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
