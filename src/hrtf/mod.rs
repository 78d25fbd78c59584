//! From a SOFA file, or plain samples, to a checked set of measurements.
//!
//! `sofa` turns whatever a file holds into rows of impulse responses, `select` picks the rows that
//! make one head, `timing` puts them on one time axis, and `coverage` and `ears` say what is amiss.

mod canonical;
mod coverage;
mod data;
mod ears;
mod error;
mod info;
mod responses;
mod select;
#[cfg(feature = "sofa")]
mod sofa;
mod stored;
mod timing;
mod warning;

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use crate::filters::Ear;
use crate::sh::Direction;
use data::HrtfData;
use error::check_size;
use responses::Measurements;
#[cfg(feature = "sofa")]
use sofa::Container;

pub use coverage::Coverage;
pub use error::{InvalidHrtf, SofaError, SofaProblem};
pub use info::HrtfInfo;
pub use warning::HrtfWarning;

/// The stored form of the SOFA file beside it, which loses nothing, and needs no HDF5 reader.
const BUILT_IN: &[u8] = include_bytes!("../../assets/MIT_KEMAR_normal_pinna.head");

/// A head: a checked pair of ear responses for each of a set of directions. Cloning is cheap.
///
/// ```
/// use auricle::Hrtf;
/// let head = Hrtf::built_in();
/// assert_eq!(head.directions().len(), 710);
///
/// let error = Hrtf::from_bytes("me.sofa", b"<!DOCTYPE html>").unwrap_err();
/// assert!(error.to_string().starts_with("me.sofa: this is a web page"));
/// ```
#[derive(Clone)]
pub struct Hrtf(Arc<HrtfData>);

impl Hrtf {
    /// The MIT KEMAR dummy head, measured by Bill Gardner and Keith Martin in 1994.
    pub fn built_in() -> Self {
        static HEAD: OnceLock<Hrtf> = OnceLock::new();
        HEAD.get_or_init(|| {
            let head = stored::read(BUILT_IN).ok().flatten();
            let mut head = head.expect("the embedded head is a valid stored one");
            // The file's own fields hold the SOFA toolbox's placeholders.
            head.info.author = "Bill Gardner and Keith Martin".into();
            head.info.organisation = "MIT Media Laboratory".into();
            head.info.licence = "Copyright 1994 MIT Media Laboratory. \
                Free for any use, provided the authors are cited."
                .into();
            head.stored = stored::built_in().into();
            Self(Arc::new(head))
        })
        .clone()
    }

    /// Reads a SOFA file. The head is named after it.
    #[cfg(feature = "sofa")]
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, SofaError> {
        let path = path.as_ref();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        sofa::load(&name, || Container::from_path(path))
            .map(|head| Self(Arc::new(head)))
            .map_err(|problem| SofaError::new(path.display(), problem))
    }

    /// Reads the contents of a SOFA file. `name` names the head, and the file in an error.
    #[cfg(feature = "sofa")]
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, SofaError> {
        sofa::load(name, || Container::from_bytes(bytes.to_vec()))
            .map(|head| Self(Arc::new(head)))
            .map_err(|problem| SofaError::new(name, problem))
    }

    /// Takes responses of one length, end to end: the left ear's and then the right's for the first
    /// direction, then for the second, and so on. They are checked, sorted and trimmed as those of
    /// a SOFA file are, so see the [`warnings`](Self::warnings).
    ///
    /// ```
    /// use auricle::{Direction, Hrtf};
    /// let sides = [90.0, -90.0].map(|azimuth| Direction::from_degrees(azimuth, 0.0));
    /// let (near, far) = ([1.0, 0.0, 0.0], [0.0, 0.0, 0.25]);
    /// let head = Hrtf::from_responses("toy", 48_000.0, &sides, [near, far, far, near].concat())?;
    /// assert_eq!(head.directions().len(), 2);
    /// # Ok::<(), auricle::InvalidHrtf>(())
    /// ```
    pub fn from_responses(
        name: &str,
        sample_rate_hz: f64,
        directions: &[Direction],
        samples: Vec<f32>,
    ) -> Result<Self, InvalidHrtf> {
        let measurements = Measurements::new(sample_rate_hz, directions, samples)?;
        let (rows, taps) = (directions.len(), measurements.responses.taps);
        let info = HrtfInfo {
            measurements: rows,
            taps,
            ..HrtfInfo::default()
        };
        let data = check_size(rows, taps)
            .and_then(|()| HrtfData::checked(name, &measurements, info, Vec::new()));
        data.map(|data| Self(Arc::new(data)))
            .map_err(|problem| match problem {
                SofaProblem::NotAHead(cause) => InvalidHrtf::Unusable(cause),
                _ => InvalidHrtf::TooLarge,
            })
    }

    /// The head with left and right exchanged: the remedy for [`HrtfWarning::EarsSwapped`].
    pub fn with_ears_swapped(&self) -> Self {
        Self(Arc::new(self.0.with_ears_swapped()))
    }

    /// What to call the head on screen.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Whose head it is, on what terms, and how much of it was measured.
    pub fn info(&self) -> &HrtfInfo {
        &self.0.info
    }

    /// What was left out, assumed or found missing. Show these to the user.
    pub fn warnings(&self) -> &[HrtfWarning] {
        &self.0.warnings
    }

    /// The rate of the measurements. Filters can be designed at any other.
    pub fn sample_rate_hz(&self) -> f64 {
        self.0.responses.sample_rate_hz
    }

    /// The directions in use, each once, as the listener faces, from the lowest to the highest.
    pub fn directions(&self) -> &[Direction] {
        &self.0.directions
    }

    /// The head in under 1 MB, to keep in a project. Later releases will read it.
    ///
    /// Ordinary heads are only rounded, far below their own noise. Very large ones also lose
    /// directions, ultrasound and the far end of their tails.
    pub fn to_stored(&self) -> Vec<u8> {
        self.0.stored.get_or_init(|| stored::write(&self.0)).clone()
    }

    /// Reads what [`to_stored`](Self::to_stored) wrote.
    pub fn from_stored(bytes: &[u8]) -> Result<Self, SofaError> {
        match stored::read(bytes) {
            Ok(Some(data)) => Ok(Self(Arc::new(data))),
            Ok(None) => Ok(Self::built_in()),
            Err(problem) => Err(SofaError::new("the saved head", problem)),
        }
    }

    /// The head as it comes back from its stored form. Compacting that again changes nothing.
    ///
    /// Play this one if a project must sound the same, bit for bit, when the file has gone.
    pub fn compact(&self) -> Self {
        Self::from_stored(&self.to_stored()).expect("a head that was just stored can be read")
    }

    pub(crate) fn taps(&self) -> usize {
        self.0.responses.taps
    }

    /// With its delay applied, the delay common to all cut, and its gain as in the file.
    pub(crate) fn response(&self, direction: usize, ear: Ear) -> &[f32] {
        self.0.responses.pair(direction)[ear as usize]
    }
}

/// Heads are equal if their measurements are, whatever they are called.
impl PartialEq for Hrtf {
    fn eq(&self, other: &Self) -> bool {
        self.0.directions == other.0.directions && self.0.responses == other.0.responses
    }
}

impl fmt::Debug for Hrtf {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Hrtf")
            .field("name", &self.name())
            .field("sample_rate_hz", &self.sample_rate_hz())
            .field("directions", &self.directions().len())
            .field("taps", &self.taps())
            .finish_non_exhaustive()
    }
}
