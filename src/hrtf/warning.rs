//! What a user should know about a head that did load.

use std::fmt;

/// Something that was left out, assumed or found missing. `Display` gives a sentence for the user.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum HrtfWarning {
    /// Only the horizontal plane was measured.
    HorizontalOnly,
    /// There are too few directions for the higher orders.
    Sparse {
        /// How many there are.
        directions: usize,
    },
    /// A large region was not measured, other than the usual one below the listener.
    Gap {
        /// The angle from its middle to the nearest measurement.
        radius_deg: f64,
        /// The azimuth of its middle.
        azimuth_deg: f64,
        /// The elevation of its middle.
        elevation_deg: f64,
    },
    /// The responses hold a room, and only their direct sound is used.
    Room,
    /// Sources on the left are louder or earlier in the right ear.
    EarsSwapped,
    /// The two ears hear the same.
    EarsIdentical,
    /// The top of the audible band is missing.
    NarrowBand {
        /// The highest frequency there is.
        top_hz: f64,
    },
    /// Measurements that are silent in an ear were left out.
    SilentRows {
        /// How many.
        count: usize,
    },
    /// Measurements with an impossible sample, delay or position were left out.
    InvalidRows {
        /// How many.
        count: usize,
    },
    /// Later measurements of the same direction were left out.
    RepeatedDirections {
        /// How many.
        count: usize,
    },
    /// Measurements nearer than the outermost were left out.
    SeveralDistances {
        /// How many.
        count: usize,
        /// The distance of the outermost.
        outermost_m: f64,
    },
    /// There are more than two receivers, and the first two are used.
    ExtraReceivers {
        /// How many there are in all.
        receivers: usize,
    },
    /// Directions that arrived far earlier or later than the rest were moved into line.
    Realigned {
        /// How many.
        count: usize,
    },
    /// `Data.Delay` holds no numbers, and was taken as zero.
    DelaysMissing,
    /// The spectra described sound running backwards, and were conjugated.
    SpectraConjugated,
    /// The positions' labels are missing or contradict their values, which were followed.
    CoordinatesInferred,
    /// The sources surround the origin and not `ListenerPosition`, so the head was put there.
    ListenerPositionIgnored,
    /// Sound from the side reaches both ears at once.
    NoTimeDifference,
}

impl fmt::Display for HrtfWarning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let measurements = |count: usize| match count {
            1 => "1 measurement".to_owned(),
            _ => format!("{count} measurements"),
        };
        match *self {
            Self::HorizontalOnly => out.write_str(
                "Only the horizontal plane was measured: elevation is missing, \
                 so nothing will sound above or below you.",
            ),
            Self::Sparse { directions } => write!(
                out,
                "The set is sparse, with only {directions} directions: \
                 sounds between them will be blurred, and high orders will add little."
            ),
            Self::Gap {
                radius_deg,
                azimuth_deg,
                elevation_deg,
            } => write!(
                out,
                "The directions leave gaps, the widest {radius_deg:.0}° in radius around azimuth \
                 {azimuth_deg:.0}°, elevation {elevation_deg:.0}°: sounds there will be misplaced."
            ),
            Self::Room => out.write_str(
                "These are room responses: only their direct sound is used, \
                 without the reverberation.",
            ),
            Self::EarsSwapped => out.write_str(
                "The ears seem to be swapped: sources on the left reach the right ear louder or \
                 first. If it sounds mirrored, use --swap-ears, or Swap Ears in the plugin.",
            ),
            Self::NoTimeDifference => out.write_str(
                "There is no time difference between the ears, so the bass will sound central \
                 and all else narrow. These may be minimum-phase responses whose delays were \
                 lost: export the head again with Data.Delay.",
            ),
            Self::EarsIdentical => out.write_str(
                "Both ears have the same responses, so nothing will sound to the left or right.",
            ),
            Self::NarrowBand { top_hz } => write!(
                out,
                "There is nothing above {:.1} kHz, so it will sound dull.",
                top_hz / 1000.0
            ),
            Self::SilentRows { count } => {
                write!(out, "Left out {} with a silent ear.", measurements(count))
            }
            Self::InvalidRows { count } => write!(
                out,
                "Left out {} whose samples, delay or position are not finite or not possible.",
                measurements(count)
            ),
            Self::RepeatedDirections { count } => write!(
                out,
                "Left out {} repeating an earlier direction.",
                measurements(count)
            ),
            Self::SeveralDistances { count, outermost_m } => write!(
                out,
                "There are several distances: using the outermost, {outermost_m:.2} m, \
                 and leaving out {} nearer than that.",
                measurements(count)
            ),
            Self::ExtraReceivers { receivers } => write!(
                out,
                "There are {receivers} receivers: the first is taken as the left ear, \
                 and the second as the right."
            ),
            Self::Realigned { count } => write!(
                out,
                "Moved {} that arrived far earlier or later than the rest into line.",
                measurements(count)
            ),
            Self::DelaysMissing => {
                out.write_str("Data.Delay holds no numbers, so the delays are taken as zero.")
            }
            Self::SpectraConjugated => out.write_str(
                "The spectra have the opposite sign of phase to SOFA's, so they were conjugated.",
            ),
            Self::CoordinatesInferred => out.write_str(
                "The type or units of the positions are missing or do not fit their values, \
                 so the values were followed. Check that sounds come from the right places.",
            ),
            Self::ListenerPositionIgnored => out.write_str(
                "The sources surround the origin and not ListenerPosition, \
                 so the head is taken to be at the origin.",
            ),
        }
    }
}
