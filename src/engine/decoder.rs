//! The half of a decoder that runs on the audio thread.

use super::bank::Bank;
use super::control::{DecoderConfig, DecoderControl, EngineError};
use super::convolver::Convolver;
use super::equaliser::Equaliser;
use super::head_locked::HeadLocked;
use super::intake::is_silent;
use super::layout::{Layout, MAX_PARTITION_FRAMES, pairs_of};
use super::rotator::Rotator;
use crate::dsp::{Crossfade, Kernel, Ramp, fade_frames, handover, with_lanes};
use crate::filters::Filters;
use crate::sh::{HeadOrientation, MAX_CHANNELS, Normalisation, Order};

/// Turns ambisonics into binaural stereo, with no added latency, in blocks of any length.
///
/// Once it is built, no method allocates, frees, locks or panics. Changes are faded, except that
/// those made before the first frame, or after a [`reset`](Self::reset), apply at once.
pub struct Decoder {
    kernel: Kernel,
    fade_frames: usize,
    rotator: Rotator,
    head_locked: HeadLocked,
    convolver: Convolver,
    banks: Crossfade<Bank>,
    least_order: Order,
    equalisers: Crossfade<Equaliser>,
    gain: Ramp,
    /// No frame has been played since the last reset.
    fresh: bool,
    rejected_samples: u64,
    /// Interleaved input, a partition at a time: the ambisonic channels, then the head-locked pair.
    planar: Vec<[f32; MAX_PARTITION_FRAMES]>,
}

impl Decoder {
    /// A decoder that is silent until its control gives it filters.
    pub fn new(config: &DecoderConfig) -> Result<(DecoderControl, Self), EngineError> {
        config.check()?;
        Ok(Self::build(Kernel::fastest(), config, None))
    }

    /// A decoder that plays `filters`, and has room for others of their order and length.
    pub fn from_filters(filters: &Filters) -> (DecoderControl, Self) {
        let config = DecoderConfig {
            max_taps: filters.taps(),
            typical_block_frames: MAX_PARTITION_FRAMES,
            ..DecoderConfig::new(filters.sample_rate_hz(), filters.order())
        };
        Self::build(Kernel::fastest(), &config, Some(filters))
    }

    pub(super) fn build(
        kernel: Kernel,
        config: &DecoderConfig,
        filters: Option<&Filters>,
    ) -> (DecoderControl, Self) {
        let layout = Layout::new(kernel, config.max_taps, config.typical_block_frames);
        let fade_frames = fade_frames(config.sample_rate_hz);
        let (bank_sender, banks) = handover(filters.map(|filters| Bank::new(filters, layout)));
        let (equaliser_sender, equalisers) = handover(Some(Equaliser::default()));
        let control = DecoderControl {
            config: *config,
            layout,
            banks: bank_sender,
            equalisers: equaliser_sender,
            filter_tail_frames: filters.map_or(0, |filters| filters.taps() - 1),
            eq_tail_frames: 0,
        };
        let decoder = Self {
            kernel,
            fade_frames,
            rotator: Rotator::new(kernel, config.sample_rate_hz, config.max_order),
            head_locked: HeadLocked::new(fade_frames),
            convolver: Convolver::new(layout, pairs_of(config.max_order)),
            banks,
            least_order: Order::MIN,
            equalisers,
            gain: Ramp::at(1.0),
            fresh: true,
            rejected_samples: 0,
            planar: vec![[0.0; MAX_PARTITION_FRAMES]; config.max_order.channels() + 2],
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
        if self.fresh {
            self.rotator.glide_to(orientation, 0);
        } else {
            self.rotator.set_orientation(orientation);
        }
    }

    /// Turns the head at constant speed so that it arrives in exactly `frames`: for recorded motion.
    ///
    /// This takes its time even before the first frame.
    pub fn glide_to(&mut self, orientation: HeadOrientation, frames: usize) {
        if orientation.is_finite() {
            self.rotator.glide_to(orientation, frames);
        }
    }

    /// Says how the input is ordered and scaled; N3D by default. FuMa has no channels above order 3.
    pub fn set_normalisation(&mut self, normalisation: Normalisation) {
        self.rotator.set_normalisation(normalisation);
    }

    /// Has filters below `order` give way to a reserve that came with them, without waiting for
    /// another thread.
    #[doc(hidden)]
    pub fn set_least_order(&mut self, order: Order) {
        self.least_order = order;
    }

    /// Sets the output's gain as a factor; 1 by default. NaN and infinity are ignored.
    pub fn set_gain(&mut self, gain: f32) {
        if gain.is_finite() {
            self.gain.aim(gain, self.fade_frames);
        }
    }

    /// Takes input channel `first_channel` and the next as stereo that skips rotation and HRTF.
    ///
    /// It is delayed and scaled as the filters delay and scale the rest, and passes the EQ.
    pub fn set_head_locked(&mut self, first_channel: Option<usize>) {
        self.head_locked.wanted = first_channel;
    }

    /// Overwrites `left` and `right`, for as many frames as the shorter has.
    ///
    /// Channels and frames that `input` lacks are silence. Channels above the filters' order are
    /// not read. Samples that are NaN, infinite or above +36 dBFS count as 0.
    pub fn process(&mut self, input: &[impl AsRef<[f32]>], left: &mut [f32], right: &mut [f32]) {
        let (channels, head_locked) = self.begin_block();
        let channel = |index: usize| input.get(index).map_or(&[][..], AsRef::as_ref);
        let mut ambisonics = [&[][..]; MAX_CHANNELS];
        for (index, slot) in ambisonics[..channels].iter_mut().enumerate() {
            *slot = channel(index);
        }
        self.process_block(
            &ambisonics[..channels],
            head_locked.map(channel),
            left,
            right,
        );
    }

    /// As [`process`](Self::process), from frames of `channels` samples to frames of two.
    pub fn process_interleaved(&mut self, input: &[f32], channels: usize, stereo: &mut [f32]) {
        // Taking an empty vector's place allocates nothing.
        let mut planar = std::mem::take(&mut self.planar);
        let mut frames_in = input.chunks_exact(channels.max(1));
        let mut rest = stereo.as_chunks_mut::<2>().0;
        loop {
            let (used, head_locked) = self.begin_block();
            let (piece, later) = rest.split_at_mut(rest.len().min(self.convolver.open_frames()));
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
            self.process_block(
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
        self.convolver.reset();
        self.equalisers.skip_to_newest(|_| None);
        self.equalisers
            .playing
            .iter_mut()
            .for_each(|equaliser| equaliser.reset());
        self.rotator.reset();
        self.fresh = true;
    }

    /// How long output goes on after input ends.
    ///
    /// Like [`order`](Self::order), it knows of new filters or EQ after the next call to process.
    pub fn tail_frames(&self) -> usize {
        let of_filters = self.banks.both().map(|bank| bank.taps - 1).max();
        let of_eq = self
            .equalisers
            .both()
            .map(|equaliser| equaliser.tail_frames)
            .max();
        of_filters.unwrap_or(0) + of_eq.unwrap_or(0)
    }

    /// The order of the newest filters in use, if there are any.
    pub fn order(&self) -> Option<Order> {
        self.banks.both().last().map(|bank| bank.order)
    }

    /// How many input samples were NaN, infinite or huge, since the decoder was built.
    pub fn rejected_samples(&self) -> u64 {
        self.rejected_samples
    }

    /// Takes what the control has sent. Returns the number of ambisonic channels to read, and the
    /// places of the head-locked ones, which are out of reach if there are none.
    fn begin_block(&mut self) -> (usize, [usize; 2]) {
        let promote = |bank: &mut Bank| bank.take_reserve(self.least_order);
        if self.fresh {
            self.banks.skip_to_newest(promote);
            self.equalisers.skip_to_newest(|_| None);
            self.rotator.end_fade();
            self.head_locked.settle();
            self.gain.finish();
        } else {
            // Channels that were not read have no past yet: let it build up before they are heard.
            self.banks
                .poll_or_promote(self.fade_frames, promote, |old, new| {
                    if old.is_none_or(|old| old.order < new.order) {
                        new.taps
                    } else {
                        0
                    }
                });
            self.equalisers.poll(self.fade_frames, |_, _| 0);
        }
        let channels = self
            .banks
            .both()
            .map(|bank| bank.order.channels())
            .max()
            .unwrap_or(0);
        let first = self.head_locked.choose().unwrap_or(usize::MAX);
        (channels, [first, first.saturating_add(1)])
    }

    fn process_block(
        &mut self,
        ambisonics: &[&[f32]],
        head_locked: [&[f32]; 2],
        left: &mut [f32],
        right: &mut [f32],
    ) {
        let frames = left.len().min(right.len());
        self.fresh &= frames == 0;
        let at_rest = self.convolver.is_idle()
            && with_lanes!(self.kernel, |_| all_silent(ambisonics, frames)
                && all_silent(&head_locked, frames));
        let mut done = 0;
        while done < frames {
            let piece = self.convolver.open_frames().min(frames - done);
            let (left, right) = (&mut left[done..][..piece], &mut right[done..][..piece]);
            if at_rest {
                self.rotator.skip(piece);
                self.head_locked.skip(piece);
                left.fill(0.0);
                right.fill(0.0);
            } else {
                let (windows, rejected) = (&mut self.convolver.windows, &mut self.rejected_samples);
                self.rotator
                    .process(ambisonics, done, piece, windows, rejected);
                self.head_locked
                    .process(head_locked, done, piece, windows, rejected);
                self.convolver.transform(piece);
                self.render([left, right]);
            }
            self.convolver.advance(piece);
            self.banks.advance(piece);
            self.equalisers.process(left, right);
            with_lanes!(self.kernel, |_| {
                self.gain.scale(left);
                self.gain.scale(right);
            });
            self.gain.advance(piece);
            done += piece;
        }
    }

    fn render(&mut self, mut ears: [&mut [f32]; 2]) {
        let frames = ears[0].len();
        match &mut self.banks.playing {
            Some(bank) => {
                let rendered = self.convolver.render(bank, frames);
                ears.iter_mut()
                    .zip(rendered)
                    .for_each(|(ear, new)| ear.copy_from_slice(new));
            }
            None => ears.iter_mut().for_each(|ear| ear.fill(0.0)),
        }
        if let Some(bank) = &mut self.banks.incoming {
            for (ear, new) in ears.into_iter().zip(self.convolver.render(bank, frames)) {
                for ((sample, new), weight) in ear.iter_mut().zip(new).zip(self.banks.weights()) {
                    *sample += weight * (new - *sample);
                }
            }
        }
    }
}

#[inline(always)]
fn all_silent(channels: &[&[f32]], frames: usize) -> bool {
    for channel in channels {
        if !is_silent(&channel[..frames.min(channel.len())]) {
            return false;
        }
    }
    true
}

impl std::fmt::Debug for Decoder {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Decoder")
            .field("order", &self.order())
            .finish_non_exhaustive()
    }
}
