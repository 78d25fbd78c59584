//! The half of a decoder that may allocate: its settings, and the way filters get in.

use super::bank::Bank;
use super::equaliser::{EqFilters, Equaliser};
use super::input_matrix::InputPlan;
use super::input_stage::Encoder;
use super::layout::Layout;
use super::reverb::{Network, RoomPlan, ToneTable};
use crate::dsp::{Crossfade, Sender, handover};
use crate::filters::{ADAPTIVE_ORDERS, Filters, Framing, SAMPLE_RATES_HZ};
use crate::input::InputFormat;
use crate::sh::Order;

const MAX_TAPS: usize = 1 << 20;

/// What a [`Decoder`](super::Decoder) reserves room for.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct DecoderConfig {
    /// From 8 to 384 kHz.
    pub sample_rate_hz: f64,
    /// The highest order of the filters that it will be given.
    pub max_order: Order,
    /// The longest filters that it will be given. By default, [`Filters::default_taps`].
    pub max_taps: usize,
    /// The block length to be fastest at; 128 by default. Any length works.
    pub typical_block_frames: usize,
    /// Sharpen orders 1 to 3 by finding the strongest directions in each band; off by default.
    ///
    /// All sound is then late by [`Decoder::adaptive_latency_frames`](super::Decoder::adaptive_latency_frames),
    /// at any order, but a turn of the head is heard as soon as before. Design the filters with
    /// [`DesignOptions::adaptive`](crate::DesignOptions::adaptive).
    pub adaptive: bool,
}

impl DecoderConfig {
    /// Room for filters of the default length.
    pub fn new(sample_rate_hz: f64, max_order: Order) -> Self {
        let max_taps = Filters::default_taps(sample_rate_hz);
        Self {
            sample_rate_hz,
            max_order,
            max_taps,
            typical_block_frames: 128,
            adaptive: false,
        }
    }

    pub(super) fn latency_frames(&self) -> usize {
        usize::from(self.adaptive) * Framing::new(self.sample_rate_hz).latency_frames()
    }

    /// The delay, and the windows that the last frame lies in.
    pub(super) fn adaptive_tail_frames(&self) -> usize {
        2 * self.latency_frames()
    }

    pub(super) fn check(&self) -> Result<(), EngineError> {
        if !SAMPLE_RATES_HZ.contains(&self.sample_rate_hz) {
            return Err(EngineError::SampleRate(self.sample_rate_hz));
        }
        if !(1..=MAX_TAPS).contains(&self.max_taps) {
            return Err(EngineError::Taps {
                taps: self.max_taps,
                max_taps: MAX_TAPS,
            });
        }
        Ok(())
    }
}

/// Why a decoder cannot be built, or cannot take some filters.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum EngineError {
    /// The rate is out of range.
    #[error("a sample rate of {0} Hz is not supported; use 8000 to 384000 Hz")]
    SampleRate(f64),
    /// The filters were made for another rate.
    #[error("the filters are for {filters_hz} Hz; design them for the decoder's {decoder_hz} Hz")]
    RateMismatch {
        /// The filters' rate.
        filters_hz: f64,
        /// The decoder's rate.
        decoder_hz: f64,
    },
    /// The filters' order is above the decoder's.
    #[error("the filters are of order {order}; raise the decoder's max_order from {max_order}")]
    Order {
        /// The filters' order.
        order: Order,
        /// The highest that fits.
        max_order: Order,
    },
    /// The filters' length does not fit.
    #[error("filters of {taps} taps do not fit the decoder; use 1 to {max_taps}")]
    Taps {
        /// The length asked for.
        taps: usize,
        /// The longest that fits.
        max_taps: usize,
    },
    /// An adaptive decoder was given filters that lack the table of their head.
    #[error("the decoder is adaptive; design the filters of order {order} with `adaptive` set")]
    NotAdaptive {
        /// The filters' order.
        order: Order,
    },
}

/// Feeds filters, the kind of input, a room and EQ to a [`Decoder`](super::Decoder) from any thread but the audio thread.
///
/// Neither half ever waits for the other, and the decoder plays on if this one is dropped.
pub struct DecoderControl {
    config: DecoderConfig,
    layout: Layout,
    banks: Sender<Bank>,
    equalisers: Sender<Equaliser>,
    encoders: Sender<Option<Encoder>>,
    networks: Sender<Option<Network>>,
    tone_tables: Sender<Vec<ToneTable>>,
    /// The filters that were last set, then their reserves.
    filter_sets: Vec<Filters>,
    input_format: InputFormat,
    room: Option<(RoomPlan, ToneFit)>,
    input_tail_frames: usize,
    eq_tail_frames: usize,
}

/// Designs a room's tone for each of some filters.
type ToneFit = fn(&RoomPlan, &[Filters]) -> Vec<ToneTable>;

/// The audio thread's ends of a [`DecoderControl`].
pub(super) struct Receivers {
    pub banks: Crossfade<Bank>,
    pub equalisers: Crossfade<Equaliser>,
    pub encoders: Crossfade<Option<Encoder>>,
    pub networks: Crossfade<Option<Network>>,
    pub tone_tables: Crossfade<Vec<ToneTable>>,
}

impl DecoderControl {
    pub(super) fn new(
        config: DecoderConfig,
        layout: Layout,
        filters: Option<&Filters>,
    ) -> (Self, Receivers) {
        let banks = handover(filters.map(|it| Bank::new(it, layout, config.adaptive)));
        let equalisers = handover(Some(Equaliser::default()));
        let (encoders, networks) = (handover(Some(None)), handover(Some(None)));
        let tone_tables = handover(None);
        let control = Self {
            config,
            layout,
            banks: banks.0,
            equalisers: equalisers.0,
            encoders: encoders.0,
            networks: networks.0,
            tone_tables: tone_tables.0,
            filter_sets: filters.into_iter().cloned().collect(),
            input_format: InputFormat::default(),
            room: None,
            input_tail_frames: 0,
            eq_tail_frames: 0,
        };
        let receivers = Receivers {
            banks: banks.1,
            equalisers: equalisers.1,
            encoders: encoders.1,
            networks: networks.1,
            tone_tables: tone_tables.1,
        };
        (control, receivers)
    }

    /// Has the decoder fade to `filters`. Of several that wait, only the newest is played.
    pub fn set_filters(&mut self, filters: &Filters) -> Result<(), EngineError> {
        self.set_filters_with_reserves(filters, &[])
    }

    /// The same, with filters of rising orders for [`set_least_order`](super::Decoder::set_least_order).
    #[doc(hidden)]
    pub fn set_filters_with_reserves(
        &mut self,
        filters: &Filters,
        reserves: &[Filters],
    ) -> Result<(), EngineError> {
        let mut reserve = None;
        for filters in reserves.iter().rev() {
            let bank = self.bank(filters)?;
            reserve = Some(Box::new(Bank { reserve, ..bank }));
        }
        let bank = self.bank(filters)?;
        self.filter_sets = [std::slice::from_ref(filters), reserves].concat();
        if let Some((plan, fit)) = &self.room {
            self.tone_tables.send(fit(plan, &self.filter_sets));
        }
        self.banks.send(Bank { reserve, ..bank });
        Ok(())
    }

    fn bank(&self, filters: &Filters) -> Result<Bank, EngineError> {
        let DecoderConfig {
            sample_rate_hz: decoder_hz,
            max_order,
            max_taps,
            adaptive,
            ..
        } = self.config;
        let (filters_hz, order, taps) = (filters.sample_rate_hz(), filters.order(), filters.taps());
        if filters_hz != decoder_hz {
            return Err(EngineError::RateMismatch {
                filters_hz,
                decoder_hz,
            });
        }
        if order > max_order {
            return Err(EngineError::Order { order, max_order });
        }
        if taps > max_taps {
            return Err(EngineError::Taps { taps, max_taps });
        }
        if adaptive && ADAPTIVE_ORDERS.contains(&order) && !filters.is_adaptive() {
            return Err(EngineError::NotAdaptive { order });
        }
        Ok(Bank::new(filters, self.layout, adaptive))
    }

    pub(crate) fn sample_rate_hz(&self) -> f64 {
        self.config.sample_rate_hz
    }

    pub(crate) fn max_order(&self) -> Order {
        self.config.max_order
    }

    pub(crate) fn input_format(&self) -> InputFormat {
        self.input_format
    }

    /// `None` is the plan of ambisonics.
    pub(crate) fn set_input_plan(&mut self, format: InputFormat, plan: Option<&InputPlan>) {
        // The shortcut would go round the adaptive stage's delay.
        let shortcut_taps = (!self.config.adaptive).then_some(self.config.max_taps);
        let encoder = plan.map(|plan| Encoder::new(plan, shortcut_taps, self.layout));
        self.input_format = format;
        self.input_tail_frames = encoder.as_ref().map_or(0, |it| it.matrix.tail_frames);
        self.encoders.send(encoder);
    }

    /// The room that plays already is left to ring.
    pub(crate) fn set_room_plan(&mut self, plan: Option<RoomPlan>, fit: ToneFit) {
        if plan.as_ref() == self.room.as_ref().map(|room| &room.0) {
            return;
        }
        let network = plan.as_ref().map(Network::new);
        let tables = plan.as_ref().map(|plan| fit(plan, &self.filter_sets));
        self.tone_tables.send(tables.unwrap_or_default());
        self.networks.send(network);
        self.room = plan.map(|plan| (plan, fit));
    }

    pub(crate) fn set_eq_filters(&mut self, filters: Option<EqFilters>) {
        let equaliser = filters.map(Equaliser::new).unwrap_or_default();
        self.eq_tail_frames = equaliser.tail_frames;
        self.equalisers.send(equaliser);
    }

    /// How long output goes on after input ends, with all that was last set.
    pub fn tail_frames(&self) -> usize {
        let of_filters = self.filter_sets.first().map_or(0, |it| it.taps() - 1);
        let of_room = self.room.as_ref().map_or(0, |room| room.0.tail_frames);
        let of_adaptive = self.config.adaptive_tail_frames();
        self.input_tail_frames + of_adaptive + of_room + of_filters + self.eq_tail_frames
    }

    /// Frees what the decoder has finished with. The setters do so too.
    pub fn collect_garbage(&mut self) {
        self.banks.collect_garbage();
        self.equalisers.collect_garbage();
        self.encoders.collect_garbage();
        self.networks.collect_garbage();
        self.tone_tables.collect_garbage();
    }
}

impl std::fmt::Debug for DecoderControl {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("DecoderControl")
            .field("config", &self.config)
            .finish_non_exhaustive()
    }
}
