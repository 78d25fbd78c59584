//! Whether the first two receivers are ears.

use super::container::Container;
use crate::hrtf::error::SofaProblem;
use crate::hrtf::warning::HrtfWarning;

/// Hearing-aid sets add a few microphones to the ears. More than this is an array.
pub(super) const MAX_RECEIVERS: usize = 8;

/// `has_room` says that the responses were found to hold one, whatever the file says.
pub(super) fn check(
    file: &Container,
    receivers: usize,
    has_room: bool,
) -> Result<Option<HrtfWarning>, SofaProblem> {
    let convention = file.text("SOFAConventions");
    let is_named = |words: &[&str]| words.iter().any(|word| convention.contains(word));
    let room_type = file.text("RoomType").to_lowercase();
    let is_room = has_room
        || is_named(&["SRIR", "DRIR"])
        || !(room_type.is_empty() || room_type.starts_with("free"));
    let positions = file.variable("ReceiverPosition").ok().flatten();
    let are_harmonics =
        positions.is_some_and(|it| it.text("Type").to_lowercase().contains("harmonic"));
    let subject = match is_room {
        true => "it is a room response with",
        false => "it has",
    };
    Err(SofaProblem::NotAHead(match receivers {
        _ if are_harmonics => {
            format!("{subject} {receivers} receivers that are spherical harmonics, not ears")
        }
        1 => "it has one receiver, and a head has two ears".into(),
        2 => return Ok(None),
        3..=MAX_RECEIVERS if !is_room || is_named(&["BRIR", "HRIR", "HRTF"]) => {
            return Ok(Some(HrtfWarning::ExtraReceivers { receivers }));
        }
        _ => format!(
            "{subject} {receivers} receivers, which are a microphone array's capsules or \
             harmonics, not ears"
        ),
    }))
}
