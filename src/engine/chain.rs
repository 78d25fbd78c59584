//! The decoder's stages, and the order in which a block passes through them.

use super::adaptive::AdaptiveStage;
use super::bank::Bank;
use super::bus::{Bus, channel_from};
use super::control::{DecoderConfig, Receivers};
use super::convolver::{Convolution, Convolver};
use super::equaliser::Equaliser;
use super::head_locked::HeadLocked;
use super::input_stage::{Encoder, InputStage};
use super::intake::is_silent;
use super::layout::{Layout, pairs_of};
use super::reverb::{RoomStage, SEND_CHANNELS};
use super::rotator::Rotator;
use crate::dsp::{Crossfade, Ramp, fade_frames, with_lanes};
use crate::sh::Order;

pub(super) struct Chain {
    layout: Layout,
    pub fade_frames: usize,
    pub input: InputStage,
    /// The sound field as it lies in the world, in ACN/N3D.
    field: Bus,
    pub adaptive: Option<Box<AdaptiveStage>>,
    latency_frames: usize,
    adaptive_tail_frames: usize,
    pub room: RoomStage,
    pub rotator: Rotator,
    convolver: Convolver,
    banks: Crossfade<Bank>,
    pub least_order: Order,
    pub head_locked: HeadLocked,
    equalisers: Crossfade<Equaliser>,
    pub gain: Ramp,
    /// No frame has been played since the last reset.
    pub fresh: bool,
    pub rejected_samples: u64,
}

impl Chain {
    pub fn new(config: &DecoderConfig, layout: Layout, receivers: Receivers) -> Self {
        let (kernel, rate_hz) = (layout.kernel, config.sample_rate_hz);
        let (fade_frames, latency_frames) = (fade_frames(rate_hz), config.latency_frames());
        let adaptive = || Box::new(AdaptiveStage::new(kernel, rate_hz, config.max_order));
        Self {
            layout,
            fade_frames,
            input: InputStage::new(kernel, receivers.encoders, fade_frames),
            field: Bus::new(config.max_order.channels()),
            adaptive: config.adaptive.then(adaptive),
            latency_frames,
            adaptive_tail_frames: config.adaptive_tail_frames(),
            room: RoomStage::new(kernel, rate_hz, receivers.networks, receivers.tone_tables),
            rotator: Rotator::new(kernel, rate_hz),
            convolver: Convolver::new(layout, pairs_of(config.max_order)),
            banks: receivers.banks,
            least_order: Order::MIN,
            head_locked: HeadLocked::new(fade_frames, config.max_taps, latency_frames),
            equalisers: receivers.equalisers,
            gain: Ramp::at(1.0),
            fresh: true,
            rejected_samples: 0,
        }
    }

    pub fn reset(&mut self) {
        self.input.reset();
        self.field.reset();
        self.adaptive.iter_mut().for_each(|stage| stage.reset());
        self.room.reset();
        self.rotator.reset();
        self.convolver.reset();
        convolutions(&mut self.banks)
            .into_iter()
            .flatten()
            .for_each(Convolution::reset);
        self.head_locked.reset();
        self.equalisers.skip_to_newest(|_| None);
        (self.equalisers.playing.iter_mut()).for_each(|equaliser| equaliser.reset());
        self.fresh = true;
    }

    pub fn tail_frames(&self) -> usize {
        let of_filters = self.banks.both().map(|bank| bank.taps - 1).max();
        let of_eq = self.equalisers.both().map(|it| it.tail_frames).max();
        let before_filters =
            self.input.tail_frames() + self.adaptive_tail_frames + self.room.tail_frames();
        before_filters + of_filters.unwrap_or(0) + of_eq.unwrap_or(0)
    }

    pub fn order(&self) -> Option<Order> {
        self.banks.both().last().map(|bank| bank.order)
    }

    /// The longest that the next piece may be.
    pub fn open_frames(&self) -> usize {
        self.convolver.open_frames().min(self.input.open_frames())
    }

    /// Takes what the control has sent. Returns the number of input channels to read, and the
    /// places of the head-locked ones, which are out of reach if there are none.
    pub fn begin_block(&mut self) -> (usize, [usize; 2]) {
        let promote = |bank: &mut Bank| bank.take_reserve(self.least_order);
        if self.fresh {
            self.input.settle();
            self.banks.skip_to_newest(promote);
            self.equalisers.skip_to_newest(|_| None);
            self.head_locked.settle();
            self.gain.finish();
        } else {
            self.input.poll();
            // New filters have no past, nor has a channel that was not read: let it build up.
            let wait_frames = |old: Option<&Bank>, new: &Bank| {
                let is_wider = old.is_none_or(|old| old.order < new.order);
                let past_frames = usize::from(is_wider) * self.latency_frames + new.taps;
                past_frames.max(self.input.shortcut_frames())
            };
            (self.banks).poll_or_promote(self.fade_frames, promote, wait_frames);
            self.equalisers.poll(self.fade_frames, |_, _| 0);
        }
        self.room.poll(self.order(), self.fresh);
        let orders = self.banks.both().map(|bank| bank.order);
        self.rotator.use_order(orders.max().unwrap_or(Order::MIN));
        let first = self.head_locked.choose().unwrap_or(usize::MAX);
        let channels = self.input.channels(self.field_channels());
        (channels, [first, first.saturating_add(1)])
    }

    pub fn process(
        &mut self,
        input: &[&[f32]],
        head_locked: [&[f32]; 2],
        left: &mut [f32],
        right: &mut [f32],
    ) {
        let frames = left.len().min(right.len());
        self.fresh &= frames == 0;
        let at_rest = self.is_idle()
            && with_lanes!(self.layout.kernel, |_| all_silent(input, frames)
                && all_silent(&head_locked, frames));
        let mut done = 0;
        while done < frames {
            let piece = self.open_frames().min(frames - done);
            let (left, right) = (&mut left[done..][..piece], &mut right[done..][..piece]);
            let takes_shortcut = self.tend_shortcut();
            if at_rest {
                self.adaptive.iter_mut().for_each(|stage| stage.skip(piece));
                self.rotator.skip(piece);
                left.fill(0.0);
                right.fill(0.0);
            } else {
                self.feed_convolver(input, done, piece, takes_shortcut);
                self.render([left, right]);
                if let Some(stage) = &mut self.adaptive {
                    stage.add_to([left, right]);
                }
                self.room.restore_tone([left, right]);
                let pair = [0, 1].map(|side| channel_from(&head_locked, side, done));
                let lfe = self.input.lfe(piece).map(|lfe| (lfe, &self.input.lfe_gain));
                (self.head_locked).take(pair, lfe, piece, &mut self.rejected_samples);
                self.head_locked.add_to([left, right], &self.banks);
            }
            self.equalisers.process(left, right);
            with_lanes!(self.layout.kernel, |_| {
                self.gain.scale(left);
                self.gain.scale(right);
            });
            self.advance(piece);
            done += piece;
        }
    }

    fn field_channels(&self) -> usize {
        let channels = self.banks.both().map(|bank| bank.order.channels());
        channels.max().unwrap_or(0)
    }

    /// Whether all sound has died away, the EQ's aside.
    fn is_idle(&self) -> bool {
        let after_input = self.convolver.is_idle() && self.room.is_idle();
        let is_adapting = self.adaptive.as_ref().is_some_and(|it| !it.is_idle());
        after_input && !is_adapting && self.input.is_idle() && self.head_locked.is_idle()
    }

    /// Opens the shortcut or closes it. Returns whether the next piece takes it.
    fn tend_shortcut(&mut self) -> bool {
        let Some(Encoder {
            matrix,
            shortcut: Some(shortcut),
        }) = self.input.encoder()
        else {
            return false;
        };
        match (
            self.rotator.at_rest(),
            &self.banks.playing,
            &self.banks.incoming,
        ) {
            (Some(rotation), Some(bank), None) => {
                // In step with the convolver, so that its partitions fit the blocks as well.
                if self.convolver.open_frames() == self.layout.partition_frames {
                    shortcut.prepare(matrix, rotation, &bank.filters);
                }
            }
            _ => shortcut.close(),
        }
        shortcut.is_open()
    }

    fn feed_convolver(
        &mut self,
        input: &[&[f32]],
        first_frame: usize,
        frames: usize,
        takes_shortcut: bool,
    ) {
        let channels = self.field_channels();
        let (windows, rejected) = (&mut self.convolver.windows, &mut self.rejected_samples);
        let is_plain = self.input.is_plain() && self.adaptive.is_none() && self.room.is_off();
        if is_plain && self.rotator.faces_front() {
            let (input, normaliser) = (&input[..channels.min(input.len())], &self.input.normaliser);
            with_lanes!(self.layout.kernel, |simd| {
                normaliser.read_straight(simd, input, first_frame, frames, windows, rejected);
            });
            self.rotator.skip(frames);
        } else {
            // Of sound that takes the shortcut, the field need only hold what the room listens to.
            let encoded = match takes_shortcut {
                true if self.room.is_off() => 0,
                true => SEND_CHANNELS,
                false => channels,
            };
            let field = &mut self.field;
            (self.input).process((input, first_frame), frames, (field, encoded), rejected);
            if let Some(stage) = &mut self.adaptive {
                stage.process(field, frames, &self.banks, &self.rotator);
            }
            self.room.listen(field, frames);
            if takes_shortcut {
                field.sounding = 0;
            }
            self.room.answer(frames, field, channels);
            self.rotator.process(field, channels, frames, windows);
        }
    }

    fn render(&mut self, [left, right]: [&mut [f32]; 2]) {
        (self.convolver).process(left.len(), convolutions(&mut self.banks));
        if let Some(bank) = &self.banks.playing {
            let frames = left.iter_mut().zip(&mut *right);
            for ((left, right), new) in frames.zip(bank.convolution.ears()) {
                (*left, *right) = new;
            }
        } else {
            left.fill(0.0);
            right.fill(0.0);
        }
        if let Some(bank) = &self.banks.incoming {
            let frames = left.iter_mut().zip(&mut *right).zip(self.banks.weights());
            for (((left, right), weight), new) in frames.zip(bank.convolution.ears()) {
                *left += weight * (new.0 - *left);
                *right += weight * (new.1 - *right);
            }
        }
        if let Some(Encoder {
            matrix,
            shortcut: Some(shortcut),
        }) = self.input.encoder()
        {
            shortcut.add_to(&matrix.admitted, [left, right]);
        }
    }

    fn advance(&mut self, frames: usize) {
        self.input.advance(frames);
        self.adaptive.iter_mut().for_each(|it| it.advance(frames));
        self.room.advance(frames);
        self.convolver.advance(frames);
        self.banks.advance(frames);
        self.head_locked.advance(frames);
        self.gain.advance(frames);
    }
}

fn convolutions(banks: &mut Crossfade<Bank>) -> [Option<&mut Convolution>; 2] {
    [&mut banks.playing, &mut banks.incoming].map(|bank| Some(&mut bank.as_mut()?.convolution))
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
