//! The room as a stage of the decoder: its level, and the change from one room to another.

use super::network::Network;
use super::tone::{ROOM_LEVELS_DB, ToneFilter, ToneTable, ToneWeights};
use crate::dsp::{Crossfade, Kernel, Ramp, fade_frames, with_lanes};
use crate::engine::bus::Bus;
use crate::engine::intake::is_silent;
use crate::sh::Order;

/// The old room fades at its output and the new one at its input, so neither meets a step.
pub(in crate::engine) struct RoomStage {
    kernel: Kernel,
    fade_frames: usize,
    /// How long one room takes to give way to another.
    pub(super) change_frames: usize,
    /// `None` is no room.
    networks: Crossfade<Option<Network>>,
    /// One for the filters, and one for each of their reserves.
    tables: Crossfade<Vec<ToneTable>>,
    tone: ToneFilter,
    level_db: f32,
    level: Ramp,
    /// Filters of order 0 stop the decoder reading Y, Z and X, which must fade out of the room first.
    dipoles: Ramp,
}

impl RoomStage {
    pub fn new(
        kernel: Kernel,
        sample_rate_hz: f64,
        networks: Crossfade<Option<Network>>,
        tables: Crossfade<Vec<ToneTable>>,
    ) -> Self {
        Self {
            kernel,
            fade_frames: fade_frames(sample_rate_hz),
            change_frames: fade_frames(sample_rate_hz),
            networks,
            tables,
            tone: ToneFilter::new(sample_rate_hz),
            level_db: 0.0,
            level: Ramp::at(1.0),
            dipoles: Ramp::at(1.0),
        }
    }

    pub fn set_level_db(&mut self, level_db: f32) {
        let level_db = level_db.clamp(*ROOM_LEVELS_DB.start(), *ROOM_LEVELS_DB.end());
        if level_db != self.level_db && !level_db.is_nan() {
            self.level_db = level_db;
            (self.level).aim(10f32.powf(level_db / 20.0), self.fade_frames);
        }
    }

    /// Takes what the control has sent, for filters of `order`. With `at_once`, nothing fades.
    pub fn poll(&mut self, order: Option<Order>, at_once: bool) {
        let fade_frames = if at_once { 0 } else { self.fade_frames };
        self.poll_room(at_once);
        self.tables.skip_to_newest(|_| None);
        let tables = self.tables.both().flatten();
        let table = tables.min_by_key(|table| Some(table.order) != order);
        let weights = table.map_or(ToneWeights::FLAT, |table| table.at(self.level_db));
        self.tone.aim(weights, fade_frames);
        (self.dipoles).aim(f32::from(order > Some(Order::MIN)), fade_frames);
    }

    /// The same for the room alone, which then hears all four channels and has no tone to restore.
    pub(super) fn poll_room(&mut self, at_once: bool) {
        if at_once {
            self.networks.skip_to_newest(|_| None);
            self.level.finish();
        } else {
            self.networks.poll(self.change_frames, |_, _| 0);
        }
    }

    pub fn reset(&mut self) {
        self.networks.skip_to_newest(|_| None);
        (self.networks.playing.iter_mut()).for_each(|it| it.iter_mut().for_each(Network::reset));
        self.tone.reset();
    }

    pub fn is_off(&self) -> bool {
        self.networks.both().all(Option::is_none)
    }

    pub fn is_idle(&self) -> bool {
        self.networks.both().flatten().all(Network::is_idle)
    }

    pub fn tail_frames(&self) -> usize {
        let tails = self.networks.both().flatten().map(Network::tail_frames);
        tails.max().unwrap_or(0)
    }

    /// Takes in a piece of the sound field, before anything is added to it.
    pub fn listen(&mut self, bus: &Bus, frames: usize) {
        let (dipoles, weights) = (self.dipoles, self.networks.weights());
        let Crossfade {
            playing, incoming, ..
        } = &mut self.networks;
        for (network, fades_in) in [(playing, false), (incoming, true)] {
            let Some(Some(network)) = network.as_deref_mut() else {
                continue;
            };
            network.listen(self.kernel, bus, frames, |acn, samples| {
                if acn > 0 {
                    dipoles.scale(samples);
                }
                if fades_in {
                    (samples.iter_mut().zip(weights.clone()))
                        .for_each(|(it, weight)| *it *= weight);
                }
            });
        }
    }

    /// Adds the reflections of that piece to the first `channels` of `bus`.
    pub fn answer(&mut self, frames: usize, bus: &mut Bus, channels: usize) {
        let (level, weights) = (self.level, self.networks.weights());
        let Crossfade {
            playing, incoming, ..
        } = &mut self.networks;
        let is_changing = incoming.is_some();
        for (network, fades_out) in [(playing, is_changing), (incoming, false)] {
            let Some(Some(network)) = network.as_deref_mut() else {
                continue;
            };
            network.answer(self.kernel, frames, (bus, channels), |samples| {
                level.scale(samples);
                if fades_out {
                    let pairs = samples.iter_mut().zip(weights.clone());
                    pairs.for_each(|(it, weight)| *it *= 1.0 - weight);
                }
            });
        }
    }

    /// Restores the tone of the sound field, once it has reached the ears.
    pub fn restore_tone(&mut self, ears: [&mut [f32]; 2]) {
        if self.tone.is_flat() || self.is_idle() && ears.iter().all(|ear| is_silent(ear)) {
            self.tone.reset();
        } else {
            with_lanes!(self.kernel, |simd| self.tone.process(simd, ears));
        }
    }

    pub fn advance(&mut self, frames: usize) {
        self.networks.advance(frames);
        self.tone.advance(frames);
        self.level.advance(frames);
        self.dipoles.advance(frames);
    }
}
