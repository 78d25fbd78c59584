//! Why a file's channels cannot be played as they are, and what to say they are.

use auricle::{Input, Order};

/// Why a readable audio file cannot be played.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Unplayable(pub(super) String);

/// "channel 5 is" or "channels 5 to 7 are", for those after the first `kept`.
pub(super) fn span(kept: usize, channels: usize) -> String {
    if kept + 1 == channels {
        format!("channel {channels} is")
    } else {
        format!("channels {} to {channels} are", kept + 1)
    }
}

/// The inputs whose files have so many channels.
pub(super) fn inputs_with(channels: usize) -> impl Iterator<Item = Input> {
    Input::ALL.iter().copied().filter(move |&input| {
        // TBE may have its pair, and Zylia's driver adds a channel of its own.
        input.channels() == Some(channels)
            || matches!((input, channels), (Input::Tbe, 10) | (Input::Zm1, 20))
    })
}

pub(super) fn wrong_count(channels: usize, fitting: Order) -> Unplayable {
    let mut text = format!(
        "{channels} channels are no ambisonic order. These counts work:\n  \
         4, 9, 16, 25, 36, 49, 64   orders 1 to 7\n  \
         6, 11, 18, 27, 38, 51, 66  the same, then head-locked stereo\n  \
         10, 26, 50                 orders 2, 4 and 6, then a silent channel"
    );
    for input in inputs_with(channels) {
        let what = match input {
            Input::Tbe => "Facebook's TBE",
            _ if input.is_capsules() => "that microphone's raw capsules",
            _ => "a mix for those loudspeakers",
        };
        text += &format!("\nWith --input {input} it is taken as {what}.");
    }
    if inputs_with(channels).any(Input::is_capsules) {
        text += "\nFor any other microphone, use `auricle encode array`.";
    } else if fitting == Order::MIN {
        text += "\n`auricle encode source` makes ambisonics of a mono sound.";
    } else {
        let taken = fitting.channels();
        text += &format!("\nTo take the first {taken} channels, add --order {fitting}.");
    }
    Unplayable(text)
}
