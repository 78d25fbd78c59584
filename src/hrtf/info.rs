//! What there is to tell about a head.

use super::Coverage;

/// A description of a head. Text that the file does not give is empty.
///
/// The text is the file's own, on one line and without control characters.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct HrtfInfo {
    /// Who or what was measured.
    pub subject: String,
    /// The collection that the head belongs to.
    pub database: String,
    /// The file's title.
    pub title: String,
    /// Who made it, or how to reach them.
    pub author: String,
    /// Where it was made.
    pub organisation: String,
    /// The terms of use.
    pub licence: String,
    /// The SOFA convention that the file claims. Loading goes by its data instead.
    pub convention: String,
    /// How many measurements the file holds, used or not.
    pub measurements: usize,
    /// The length in samples of the file's responses, or of those made from its spectra or sections.
    pub taps: usize,
    /// How far away the sources in use were, if the file says.
    pub distance_m: Option<f64>,
    /// Where they were.
    pub coverage: Coverage,
}
