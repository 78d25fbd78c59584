//! `Follow Input`: hears the bus, and acts on what it finds.
//!
//! It runs on the audio thread, and acts only at whole steps counted from the last reset. So the
//! frame at which a finding takes effect depends on the signal, and not on blocks or on timing.

use std::sync::atomic::Ordering::SeqCst;

use auricle::analysis::InputCheck;
use auricle::internal::fade_frames;
use auricle::{Filters, Normalisation};
use pulp::{Simd, WithSimd};

use crate::bus::Bus;
use crate::following::{Epoch, Heard, Memory};
use crate::routing::RoutingRequest;
use crate::shared::{Item, Shared};

const STEP_S: f64 = 0.005;
/// -66 dBFS: above the peaks of noise-shaped dither at 16 bits.
const QUIETEST_SOUND: f32 = 5e-4;
/// The decoder plays nothing above this, and NaN.
const LOUDEST_SOUND: f32 = 64.0;

pub(super) struct Listener {
    bus: Bus,
    check: InputCheck,
    step_frames: usize,
    frames_into_step: usize,
    /// A change of filters that began within the last one's fade would wait for the next block.
    fade_steps: usize,
    steps_until_faded: usize,
    /// The epoch and the number of channels that `check` has been listening to.
    round: Option<(Epoch, usize)>,
    highest_order: u8,
    /// The check has been sure of a convention in this round, and has no more to say.
    knows_normalisation: bool,
}

impl Listener {
    pub fn new(bus: Bus) -> Self {
        let rate_hz = bus.sample_rate_hz.clamp(8e3, 384e3);
        // A power of two, so that cutting a block there never cuts a partition.
        let step_frames = ((STEP_S * rate_hz) as usize).next_power_of_two();
        let past_frames = bus.latency_frames() + Filters::default_taps(rate_hz);
        let fade_frames = past_frames + fade_frames(rate_hz);
        let mut check = InputCheck::new(rate_hz);
        check.expect(bus.declared);
        Self {
            bus,
            check,
            step_frames,
            frames_into_step: 0,
            fade_steps: fade_frames.div_ceil(step_frames),
            steps_until_faded: 0,
            round: None,
            highest_order: 0,
            knows_normalisation: false,
        }
    }

    pub fn reset(&mut self) {
        (self.round, self.frames_into_step, self.steps_until_faded) = (None, 0, 0);
    }

    /// The most frames that may be played before [`hear`](Self::hear) is called for them.
    pub fn room_frames(&self) -> usize {
        self.step_frames - self.frames_into_step
    }

    /// Lets frames pass in which there was nothing to listen for.
    pub fn rest(&mut self, frames: usize) {
        self.advance(frames);
        self.round = None;
    }

    /// Takes the `frames` of the bus that were just played, for a request that [`is_open`].
    pub fn hear(
        &mut self,
        shared: &Shared,
        request: &RoutingRequest,
        bus: &[&[f32]],
        frames: usize,
    ) {
        self.advance(frames);
        let input = &bus[..request.ambisonic_channels().min(bus.len())];
        let (memory, epoch) = self.join_round(shared, request.channels, input.len());
        if !memory.heard.is_sure || !(memory.is_settled || self.knows_normalisation) {
            self.check.feed(input);
        }
        self.highest_order = self.highest_order.max(memory.heard.highest_order);
        let known_channels = usize::from(self.highest_order + 1).pow(2);
        if let Some(woken) = last_with_sound(input.get(known_channels..).unwrap_or_default()) {
            self.highest_order = (known_channels + woken).isqrt() as u8;
        }
        if self.frames_into_step == 0 {
            self.steps_until_faded = self.steps_until_faded.saturating_sub(1);
            self.act(shared, request, memory, epoch);
        }
    }

    fn advance(&mut self, frames: usize) {
        self.frames_into_step = (self.frames_into_step + frames) & (self.step_frames - 1);
    }

    /// Starts afresh if the memory was replaced, or if other channels are ambisonics now.
    fn join_round(
        &mut self,
        shared: &Shared,
        bus_channels: usize,
        channels: usize,
    ) -> (Memory, Epoch) {
        if self.round != Some((shared.following.read().1, channels)) {
            shared.following.meet_bus(bus_channels);
            shared.following.is_in_use.store(true, SeqCst);
            self.check.reset();
            (self.highest_order, self.knows_normalisation) = (0, false);
            self.round = Some((shared.following.read().1, channels));
        }
        shared.following.read()
    }

    fn act(&mut self, shared: &Shared, request: &RoutingRequest, memory: Memory, epoch: Epoch) {
        if self.round.is_none_or(|round| round.0 != epoch) {
            return;
        }
        let wants_normalisation = !(memory.is_settled || self.knows_normalisation);
        let finding = (wants_normalisation || !memory.heard.is_sure).then(|| self.check.finding());
        let sure_order = finding
            .and_then(|finding| finding.order)
            .filter(|order| order.get() > 0);
        let normalisation = finding.and_then(|finding| finding.normalisation);
        let heard = Heard {
            highest_order: self
                .highest_order
                .max(sure_order.map_or(0, |order| order.get() as u8)),
            is_sure: memory.heard.is_sure || sure_order.is_some(),
            ..memory.heard
        };
        let normalisation = normalisation.filter(|_| wants_normalisation);
        if self.steps_until_faded > 0 || (heard == memory.heard && normalisation.is_none()) {
            return;
        }
        self.knows_normalisation |= normalisation.is_some();
        shared.following.learn(epoch, |memory| memory.heard = heard);
        let is_corrected = normalisation.is_some_and(|found| settle(shared, epoch, found));
        if is_corrected || shared.request(&self.bus).routing() != request.routing() {
            self.steps_until_faded = self.fade_steps;
            (shared.following.changed_a_bounce).fetch_or(shared.mailbox.is_offline(), SeqCst);
            shared.news.post(Item::Dirty);
            shared.mailbox.wake.changed();
        }
    }
}

/// Whether the convention or the order may yet change.
pub(super) fn is_open(request: &RoutingRequest) -> bool {
    let Some(Memory {
        is_settled, heard, ..
    }) = request.following
    else {
        return false;
    };
    let channels = request.ambisonic_channels();
    let is_all_heard = (heard.order_on(request.channels)).is_some_and(|o| o.channels() >= channels);
    channels >= 4 && !(is_settled && is_all_heard)
}

/// Acts on the convention that the check is sure of, and tells whether that changed `Normalisation`.
fn settle(shared: &Shared, epoch: Epoch, found: Normalisation) -> bool {
    let (following, params) = (&shared.following, &shared.params);
    let is_at_default = Normalisation::from(params.normalisation.value()) == Normalisation::N3d;
    if !is_at_default && found != Normalisation::N3d {
        return false;
    }
    let before = following.learn(epoch, |memory| memory.is_settled = true);
    let was_open = before.is_some_and(|before| !before.is_settled);
    let is_corrected = was_open && is_at_default && params.set_normalisation(found);
    if is_corrected {
        following.learn(epoch, |memory| memory.correction = Some(found));
        following.correction_is_news.store(true, SeqCst);
        shared.news.post(Item::Correction);
    }
    is_corrected
}

/// Runs for good on the unused channels, so the usual case, silence, is one OR for each vector.
fn last_with_sound(channels: &[&[f32]]) -> Option<usize> {
    let bits = pulp::Arch::new().dispatch(AllBits(channels));
    // No sample's bits are more than all of them together.
    if f32::from_bits(bits).abs() < QUIETEST_SOUND {
        return None;
    }
    let is_sound =
        |sample: &f32| (sample.abs() >= QUIETEST_SOUND) & (sample.abs() <= LOUDEST_SOUND);
    (channels.iter()).rposition(|channel| channel.iter().fold(false, |any, x| any | is_sound(x)))
}

/// The bits that are set in any sample.
struct AllBits<'a>(&'a [&'a [f32]]);

impl WithSimd for AllBits<'_> {
    type Output = u32;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> u32 {
        let (mut lanes, mut bits) = ([0.0; 16], 0);
        let mut all = simd.splat_f32s(0.0);
        for channel in self.0 {
            let (vectors, rest) = S::as_simd_f32s(channel);
            let (runs, vectors) = vectors.as_chunks();
            for &[a, b, c, d] in runs {
                all = simd.or_f32s(all, simd.or_f32s(simd.or_f32s(a, b), simd.or_f32s(c, d)));
            }
            for &vector in vectors {
                all = simd.or_f32s(all, vector);
            }
            bits |= rest.iter().fold(0, |bits, sample| bits | sample.to_bits());
        }
        S::as_mut_simd_f32s(&mut lanes).0.fill(all);
        lanes.iter().fold(bits, |bits, lane| bits | lane.to_bits())
    }
}
