//! The half of a decoder that runs on the audio thread.

use std::ops::RangeInclusive;

use super::adaptive::MOST_FOUND_DIRECTIONS;
use super::chain::Chain;
use super::control::{DecoderConfig, DecoderControl, EngineError};
use super::layout::{Layout, MAX_PARTITION_FRAMES};
use crate::dsp::Kernel;
use crate::filters::{ADAPTIVE_ORDERS, Filters, Framing};
use crate::sh::{Direction, HeadOrientation, MAX_CHANNELS, Normalisation, Order};

/// Turns ambisonics into binaural stereo, with no added latency, in blocks of any length.
/// Its control can have it take another [`Input`](crate::Input), and play in a [`Room`](crate::Room).
/// An [adaptive](DecoderConfig::adaptive) one is sharper at low orders, and has latency.
///
/// Once it is built, no method allocates, frees, locks or panics. Changes are faded, except that
/// those made before the first frame, or after a [`reset`](Self::reset), apply at once.
pub struct Decoder {
    chain: Chain,
    /// Interleaved input, a partition at a time: the channels in use, then the head-locked pair.
    planar: Vec<[f32; MAX_PARTITION_FRAMES]>,
}

impl Decoder {
    /// The orders that an adaptive decoder sharpens. It only delays the others.
    #[doc(hidden)]
    pub const ADAPTIVE_ORDERS: RangeInclusive<Order> = ADAPTIVE_ORDERS;

    /// The most that [`found_directions`](Self::found_directions) gives.
    #[doc(hidden)]
    pub const MOST_FOUND_DIRECTIONS: usize = MOST_FOUND_DIRECTIONS;

    /// A decoder that is silent until its control gives it filters.
    pub fn new(config: &DecoderConfig) -> Result<(DecoderControl, Self), EngineError> {
        config.check()?;
        Ok(Self::build(Kernel::fastest(), config, None))
    }

    /// A decoder that plays `filters`, and has room for others of their order and length.
    /// It is adaptive if they were designed to be.
    pub fn from_filters(filters: &Filters) -> (DecoderControl, Self) {
        let config = DecoderConfig {
            max_taps: filters.taps(),
            typical_block_frames: MAX_PARTITION_FRAMES,
            adaptive: filters.is_adaptive(),
            ..DecoderConfig::new(filters.sample_rate_hz(), filters.order())
        };
        Self::build(Kernel::fastest(), &config, Some(filters))
    }

    /// How late an [adaptive](DecoderConfig::adaptive) decoder plays: 512 frames at 44.1 and 48 kHz.
    /// The latency of capsules adds to it.
    pub fn adaptive_latency_frames(sample_rate_hz: f64) -> usize {
        Framing::new(sample_rate_hz).latency_frames()
    }

    pub(super) fn build(
        kernel: Kernel,
        config: &DecoderConfig,
        filters: Option<&Filters>,
    ) -> (DecoderControl, Self) {
        let layout = Layout::new(kernel, config.max_taps, config.typical_block_frames);
        let (control, receivers) = DecoderControl::new(*config, layout, filters);
        let decoder = Self {
            chain: Chain::new(config, layout, receivers),
            planar: vec![[0.0; MAX_PARTITION_FRAMES]; MAX_CHANNELS + 2],
        };
        (control, decoder)
    }

    /// Turns the listener's head, starting with the next frame. Call it every block or on change.
    ///
    /// The turn takes as long as the time between recent changes, from 10 to 110 ms.
    /// An orientation made from NaN or infinite angles is ignored.
    pub fn set_orientation(&mut self, orientation: HeadOrientation) {
        if !orientation.is_finite() {
            return;
        }
        if self.chain.fresh {
            self.chain.rotator.glide_to(orientation, 0);
        } else {
            self.chain.rotator.set_orientation(orientation);
        }
    }

    /// Turns the head at constant speed so that it arrives in exactly `frames`: for recorded motion.
    ///
    /// This takes its time even before the first frame.
    pub fn glide_to(&mut self, orientation: HeadOrientation, frames: usize) {
        if orientation.is_finite() {
            self.chain.rotator.glide_to(orientation, frames);
        }
    }

    /// Says how ambisonics is ordered and scaled; N3D by default. FuMa has no channels above order 3.
    pub fn set_normalisation(&mut self, normalisation: Normalisation) {
        self.chain.input.normaliser.set(normalisation);
    }

    /// Has filters below `order` give way to a reserve that came with them, without waiting for
    /// another thread.
    #[doc(hidden)]
    pub fn set_least_order(&mut self, order: Order) {
        self.chain.least_order = order;
    }

    /// Sets the output's gain as a factor; 1 by default. NaN and infinity are ignored.
    pub fn set_gain(&mut self, gain: f32) {
        if gain.is_finite() {
            self.chain.gain.aim(gain, self.chain.fade_frames);
        }
    }

    /// Sets the gain of a loudspeaker mix's LFE as a factor; 1 by default. NaN and infinity are
    /// ignored. The LFE reaches both ears as head-locked sound does.
    pub fn set_lfe_gain(&mut self, gain: f32) {
        if gain.is_finite() {
            self.chain.input.lfe_gain.aim(gain, self.chain.fade_frames);
        }
    }

    /// Sets the room's level against the direct sound; 0 by default. Loudness and tone are held.
    ///
    /// It is clamped to [`Room::LEVELS_DB`](crate::Room::LEVELS_DB). NaN is ignored.
    pub fn set_room_level_db(&mut self, level_db: f32) {
        self.chain.room.set_level_db(level_db);
    }

    /// Takes input channel `first_channel` and the next as stereo that skips room, rotation and HRTF.
    ///
    /// It is delayed and scaled as the filters delay and scale the rest, and passes the EQ. It is
    /// delayed by the latency of adaptive decoding, but not by that of capsules.
    pub fn set_head_locked(&mut self, first_channel: Option<usize>) {
        self.chain.head_locked.wanted = first_channel;
    }

    /// Overwrites `left` and `right`, for as many frames as the shorter has.
    ///
    /// Channels and frames that `input` lacks are silence. Ambisonic channels above the filters'
    /// order are not read. Samples that are NaN, infinite or above +36 dBFS count as 0.
    pub fn process(&mut self, input: &[impl AsRef<[f32]>], left: &mut [f32], right: &mut [f32]) {
        let (channels, head_locked) = self.chain.begin_block();
        let channel = |index: usize| input.get(index).map_or(&[][..], AsRef::as_ref);
        let mut used = [&[][..]; MAX_CHANNELS];
        for (index, slot) in used[..channels].iter_mut().enumerate() {
            *slot = channel(index);
        }
        self.chain
            .process(&used[..channels], head_locked.map(channel), left, right);
    }

    /// As [`process`](Self::process), without gathering the channels if all are there. That is a
    /// good part of a very short block's cost.
    #[doc(hidden)]
    pub fn process_slices(&mut self, input: &[&[f32]], left: &mut [f32], right: &mut [f32]) {
        let (channels, head_locked) = self.chain.begin_block();
        let Some(used) = input.get(..channels) else {
            return self.process(input, left, right);
        };
        let pair = head_locked.map(|index| input.get(index).copied().unwrap_or_default());
        self.chain.process(used, pair, left, right);
    }

    /// As [`process`](Self::process), from frames of `channels` samples to frames of two.
    pub fn process_interleaved(&mut self, input: &[f32], channels: usize, stereo: &mut [f32]) {
        // Taking an empty vector's place allocates nothing.
        let mut planar = std::mem::take(&mut self.planar);
        let mut frames_in = input.chunks_exact(channels.max(1));
        let mut rest = stereo.as_chunks_mut::<2>().0;
        loop {
            let (used, head_locked) = self.chain.begin_block();
            let (piece, later) = rest.split_at_mut(rest.len().min(self.chain.open_frames()));
            let sources = (0..used).chain(head_locked);
            let mut slices = [&[][..]; MAX_CHANNELS + 2];
            for ((source, row), slice) in sources.zip(&mut planar).zip(&mut slices) {
                if source < channels {
                    let samples = row.iter_mut().zip(frames_in.clone().take(piece.len()));
                    let count = samples
                        .map(|(sample, frame)| *sample = frame[source])
                        .count();
                    *slice = &row[..count];
                }
            }
            let mut ears = [[0.0; MAX_PARTITION_FRAMES]; 2];
            let [left, right] = ears.each_mut().map(|ear| &mut ear[..piece.len()]);
            self.chain.process(
                &slices[..used],
                [slices[used], slices[used + 1]],
                left,
                right,
            );
            for (frame, (&left, &right)) in piece.iter_mut().zip(left.iter().zip(&*right)) {
                *frame = [left, right];
            }
            if later.is_empty() {
                break;
            }
            frames_in.nth(piece.len() - 1);
            rest = later;
        }
        self.planar = planar;
    }

    /// Forgets all past input, and ends all fades.
    pub fn reset(&mut self) {
        self.chain.reset();
    }

    /// How long output goes on after input ends.
    ///
    /// Like [`order`](Self::order), it knows of what the control has sent after the next call to process.
    pub fn tail_frames(&self) -> usize {
        self.chain.tail_frames()
    }

    /// The order of the newest filters in use, if there are any.
    pub fn order(&self) -> Option<Order> {
        self.chain.order()
    }

    /// The sources that an adaptive decoder has lately found, in the world and not as the head
    /// hears them. Each comes with its part of the loudness, from 0 to 1.
    #[doc(hidden)]
    pub fn found_directions(&self) -> impl Iterator<Item = (Direction, f32)> {
        (self.chain.adaptive.iter()).flat_map(|stage| stage.found_directions())
    }

    /// How many input samples were NaN, infinite or huge, since the decoder was built.
    pub fn rejected_samples(&self) -> u64 {
        self.chain.rejected_samples
    }
}

impl std::fmt::Debug for Decoder {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Decoder")
            .field("order", &self.order())
            .finish_non_exhaustive()
    }
}
