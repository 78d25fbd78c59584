//! What is amiss between the settings, the bus and the head.

use auricle::{Hrtf, HrtfWarning};

use crate::bus::Bus;
use crate::routing::format_of;
use crate::shared::Shared;
use crate::status::{Message, Topic};

pub(super) fn on_bus(shared: &Shared, bus: &Bus) -> Vec<Message> {
    let request = shared.request(bus);
    let misfit = format_of(request.input, &shared.params, bus)
        .1
        .map(|misfit| {
            format!("The channels are taken in WAV's order, and not the host's: {misfit}")
        });
    let restart = shared.awaited_delays(bus).is_some().then_some(
        "The latency changes with this setting, which waits until the host restarts Auricle. If \
         it does not, switch the plugin off and on.",
    );
    let output = if bus.outputs < 2 {
        Some("There is only one output, so the ears are mixed. Give the track two.")
    } else {
        bus.output_is_ambisonic.then_some(
            "The output bus is ambisonic, and the ears take the place of its W and Y. Send its \
             channels 1 and 2 to the headphones, with no decoder or panner after Auricle.",
        )
    };
    let texts = [misfit.as_deref(), restart, output].into_iter().flatten();
    let mut messages = request.shortfalls();
    messages.extend(texts.map(|text| Message::warning(Topic::Input, text)));
    messages
}

/// `head` is as its file has it, and `None` is the built-in one.
pub(super) fn on_ears(head: Option<&Hrtf>, swaps_ears: bool) -> Option<Message> {
    let is_swapped = head.is_some_and(|head| head.warnings().contains(&HrtfWarning::EarsSwapped));
    let text = match (is_swapped, swaps_ears) {
        (true, false) => {
            "The head's ears seem to be swapped: sources on the left reach the right ear louder \
             or first. If it sounds mirrored, switch Swap Ears on."
        }
        (false, true) => "Swap Ears makes this head sound mirrored.",
        _ => return None,
    };
    Some(Message::warning(Topic::Ears, text))
}
