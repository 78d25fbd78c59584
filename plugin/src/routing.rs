//! Which of the host's channels are decoded, and which are the head-locked pair.

use auricle::{Input, InputError, InputFormat, Normalisation, Order};

use crate::bus::Bus;
use crate::following::Memory;
use crate::params::{AuricleParams, InputChoice};
use crate::status::{Message, Topic};

/// How a bus is used.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Routing {
    /// The order of the filters.
    pub order: Order,
    /// The order that they rise to if all channels wake up.
    pub top_order: Order,
    /// The first channel of the head-locked pair, counted from 0.
    pub head_locked: Option<usize>,
}

/// What decides the [`Routing`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct RoutingRequest {
    pub channels: usize,
    /// What plays: not yet `Input` if that needs a restart, and Stereo for a followed pair.
    pub input: Input,
    /// `None` follows the bus.
    pub order: Option<Order>,
    pub normalisation: Normalisation,
    pub head_locked: bool,
    /// `None` unless `Follow Input` is on, and there is ambisonics to follow.
    pub following: Option<Memory>,
    /// Following set the normalisation, which therefore must not move the pair.
    pub is_corrected: bool,
}

impl RoutingRequest {
    pub fn new(params: &AuricleParams, memory: Memory, bus: &Bus) -> Self {
        let (chosen, held) = (params.delays().input, bus.delays.input);
        let latency = |input: Input| input.latency_frames(bus.sample_rate_hz);
        let is_following = params.follow_input.value();
        let input = match if chosen == held || latency(chosen) == latency(held) {
            chosen
        } else {
            held
        } {
            Input::Ambisonics if is_following && bus.inputs == 2 => Input::Stereo,
            input => input,
        };
        Self {
            channels: bus.inputs,
            input,
            order: params.order.value().fixed(),
            normalisation: params.normalisation.value().into(),
            head_locked: params.head_locked.value(),
            following: (is_following && input == Input::Ambisonics).then_some(memory),
            is_corrected: memory.correction.is_some(),
        }
    }

    pub fn routing(self) -> Routing {
        if let Some((own, channels)) = self.input.order().zip(self.input.channels()) {
            let order = self.order.map_or(own, |asked| asked.min(own));
            return Routing {
                order,
                top_order: order,
                head_locked: (self.head_locked && channels + 2 <= self.channels)
                    .then_some(channels),
            };
        }
        let on_bus = self.order_on_bus();
        let top_order = on_bus.min(self.normalisation.max_order());
        let before_pair = if self.is_corrected { on_bus } else { top_order }.channels();
        let has_pair = self.head_locked && before_pair + 2 <= self.channels;
        Routing {
            order: self
                .heard_order()
                .map_or(top_order, |heard| heard.min(top_order)),
            top_order,
            head_locked: has_pair.then_some(before_pair),
        }
    }

    /// The order that following would have played, if it is in charge of that.
    pub fn heard_order(self) -> Option<Order> {
        let heard = self.following?.heard.order_on(self.channels);
        heard.filter(|_| self.order.is_none())
    }

    /// The channels to listen to: whole orders, and never the pair.
    pub fn ambisonic_channels(self) -> usize {
        let before_pair = self
            .head_locked
            .then(|| self.routing().head_locked)
            .flatten();
        before_pair.unwrap_or(self.channels.isqrt().pow(2))
    }

    /// A sentence for each way in which the routing falls short of the request.
    pub fn shortfalls(self) -> Vec<Message> {
        let sentences = match self.input.channels() {
            Some(needed) => self.shortfalls_of_feeds(needed),
            None => self.shortfalls_of_scene(),
        };
        let warning = |sentence| Message::warning(Topic::Input, sentence);
        sentences.into_iter().map(warning).collect()
    }

    fn shortfalls_of_feeds(self, needed: usize) -> Vec<String> {
        let (name, channels) = (InputChoice::name_of(self.input), self.channels);
        let sentence = if channels < needed {
            format!(
                "{name} needs {needed} channels and this bus has {channels}, so the others are \
                 silent, and it sounds wrong. Widen the bus, or choose another Input."
            )
        } else if self.head_locked && channels < needed + 2 {
            format!(
                "Head-locked stereo after {name} needs {} channels and this bus has {channels}. \
                 Widen the bus, or switch Head-locked off.",
                needed + 2
            )
        } else {
            return Vec::new();
        };
        vec![sentence]
    }

    fn shortfalls_of_scene(self) -> Vec<String> {
        let Routing {
            top_order: order,
            head_locked,
            ..
        } = self.routing();
        let (playing, channels) = (order.get(), self.channels);
        let mut sentences = Vec::new();
        if let Some(asked) = self.order.filter(|asked| asked.channels() > channels) {
            sentences.push(format!(
                "Order {} needs {} channels and this bus has {channels}, so order {playing} is \
                 playing. Widen the bus, or set Order to Auto.",
                asked.get(),
                asked.channels()
            ));
        } else if channels < 4 {
            sentences.push(format!(
                "Ambisonics needs at least 4 channels and this bus has {channels}, so the sound has \
                 no direction. Widen the bus, or choose another Input."
            ));
        }
        if order < self.order_on_bus() && self.heard_order().is_none_or(|heard| heard > order) {
            sentences.push(format!(
                "FuMa stops at order {playing}, so only {} channels are decoded. For a higher \
                 order, send ACN and set Normalisation to N3D or SN3D.",
                order.channels()
            ));
        }
        if self.head_locked && head_locked.is_none() {
            sentences.push(format!(
                "Head-locked stereo after order {playing} needs {} channels and this bus has \
                 {channels}. Widen the bus, or lower Order.",
                order.channels() + 2
            ));
        } else if head_locked.is_some() && order == Order::MIN && channels >= 4 {
            sentences.push(format!(
                "Head-locked stereo leaves no room for first order on {channels} channels, so the \
                 sound has no direction. Widen the bus to 6, or switch Head-locked off."
            ));
        }
        sentences
    }

    fn order_on_bus(self) -> Order {
        let fitting = |channels| Order::fitting(channels).unwrap_or(Order::MIN);
        match self.order {
            Some(asked) => asked.min(fitting(self.channels)),
            None if self.head_locked => fitting(self.channels.saturating_sub(2)),
            None => fitting(self.channels),
        }
    }
}

/// Which channel is which loudspeaker, and why the host's order was not followed, if it was not.
pub(crate) fn format_of(
    input: Input,
    params: &AuricleParams,
    bus: &Bus,
) -> (InputFormat, Option<InputError>) {
    match (
        params.channel_order.value().fixed(),
        bus.speakers.format(input),
    ) {
        (Some(order), _) => (InputFormat::new(input, order), None),
        (None, Ok(format)) => (format, None),
        (None, Err(misfit)) => (input.into(), Some(misfit)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Normalisation::{Fuma, N3d};

    #[test]
    fn every_shortfall_is_told_and_nothing_else() {
        // Channels, Order, Normalisation, Head-locked; then the order, the pair and what is said.
        let cases = [
            (25, None, N3d, false, 4, None, ""),
            (10, None, N3d, false, 2, None, ""),
            (64, Some(3), N3d, false, 3, None, ""),
            (27, None, N3d, true, 4, Some(25), ""),
            (25, None, N3d, true, 3, Some(16), ""),
            (64, Some(1), N3d, true, 1, Some(4), ""),
            (25, Some(3), Fuma, false, 3, None, ""),
            (16, Some(5), N3d, false, 3, None, "Order 5 needs 36"),
            (25, None, Fuma, false, 3, None, "FuMa stops at order 3"),
            (25, Some(4), N3d, true, 4, None, "needs 27 channels"),
            (4, None, N3d, true, 0, Some(1), "no room for first order"),
            (2, None, N3d, false, 0, None, "at least 4 channels"),
        ];
        for (channels, order, normalisation, head_locked, playing, pair, said) in cases {
            let request = RoutingRequest {
                channels,
                input: Input::Ambisonics,
                order: order.map(|order| Order::new(order).unwrap()),
                normalisation,
                head_locked,
                following: None,
                is_corrected: false,
            };
            let routing = request.routing();
            assert_eq!((routing.order.get(), routing.head_locked), (playing, pair));
            let told = request.shortfalls();
            assert_eq!(told.len(), usize::from(!said.is_empty()), "{request:?}");
            assert!(told.iter().all(|told| told.text.contains(said)), "{told:?}");
        }
    }
}
