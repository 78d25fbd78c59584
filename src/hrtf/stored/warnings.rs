//! A warning as a number and up to three values. Saved projects hold these numbers: only add.

use crate::hrtf::HrtfWarning::{self, *};
use crate::record::{Reader, Writer};

pub(super) fn write(out: &mut Writer, warning: HrtfWarning) {
    let one = |value: usize| [value as f64, 0.0, 0.0];
    let (kind, values) = match warning {
        HorizontalOnly => (0, [0.0; 3]),
        Sparse { directions } => (1, one(directions)),
        Gap {
            radius_deg,
            azimuth_deg,
            elevation_deg,
        } => (2, [radius_deg, azimuth_deg, elevation_deg]),
        Room => (3, [0.0; 3]),
        EarsSwapped => (4, [0.0; 3]),
        EarsIdentical => (5, [0.0; 3]),
        NarrowBand { top_hz } => (6, [top_hz, 0.0, 0.0]),
        SilentRows { count } => (7, one(count)),
        InvalidRows { count } => (8, one(count)),
        RepeatedDirections { count } => (9, one(count)),
        SeveralDistances { count, outermost_m } => (10, [count as f64, outermost_m, 0.0]),
        ExtraReceivers { receivers } => (11, one(receivers)),
        Realigned { count } => (12, one(count)),
        DelaysMissing => (13, [0.0; 3]),
        SpectraConjugated => (14, [0.0; 3]),
        CoordinatesInferred => (15, [0.0; 3]),
        ListenerPositionIgnored => (16, [0.0; 3]),
        NoTimeDifference => (17, [0.0; 3]),
    };
    out.count(kind);
    values.into_iter().for_each(|value| out.number(value));
}

/// A warning as it was stored. One of a kind that a later release added is passed over.
pub(super) struct Stored(Option<HrtfWarning>);

impl FromIterator<Stored> for Vec<HrtfWarning> {
    fn from_iter<I: IntoIterator<Item = Stored>>(stored: I) -> Self {
        stored.into_iter().filter_map(|it| it.0).collect()
    }
}

pub(super) fn read(input: &mut Reader) -> Option<Stored> {
    let kind = input.count()?;
    let [first, second, third] = [input.number()?, input.number()?, input.number()?];
    let count = first as usize;
    Some(Stored(Some(match kind {
        0 => HorizontalOnly,
        1 => Sparse { directions: count },
        2 => Gap {
            radius_deg: first,
            azimuth_deg: second,
            elevation_deg: third,
        },
        3 => Room,
        4 => EarsSwapped,
        5 => EarsIdentical,
        6 => NarrowBand { top_hz: first },
        7 => SilentRows { count },
        8 => InvalidRows { count },
        9 => RepeatedDirections { count },
        10 => SeveralDistances {
            count,
            outermost_m: second,
        },
        11 => ExtraReceivers { receivers: count },
        12 => Realigned { count },
        13 => DelaysMissing,
        14 => SpectraConjugated,
        15 => CoordinatesInferred,
        16 => ListenerPositionIgnored,
        17 => NoTimeDifference,
        _ => return Some(Stored(None)),
    })))
}
