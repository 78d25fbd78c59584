//! What the two nodes agree on.

use auricle::Order;
use auricle::scene::{Axes, SceneError, SourceEncoder};
use firewheel_core::channel_config::ChannelCount;
use firewheel_core::node::{NodeError, ProcStreamCtx};

pub(crate) const AXES: Axes = Axes::YUpRightHanded;

pub(crate) fn default_order() -> Order {
    Order::new(3).unwrap_or(Order::MAX)
}

pub(crate) fn channels(order: Order) -> Result<ChannelCount, NodeError> {
    let channels = order.channels() + SourceEncoder::SEND_CHANNELS;
    ChannelCount::new(channels as u32).ok_or_else(|| {
        let message = format!("order {order} needs more than Firewheel's 64 channels; use 0 to 6");
        NodeError::from_boxed(message.into())
    })
}

/// For a new stream, where Firewheel takes no error. The node is then silent.
pub(crate) fn or_logged<T>(built: Result<T, SceneError>, context: &mut ProcStreamCtx) -> Option<T> {
    let log = |error: &SceneError| _ = context.logger.try_error(&format!("Auricle: {error}"));
    built.inspect_err(log).ok()
}
