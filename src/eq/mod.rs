//! Headphone EQ: text, a curve or a FIR, to filters at any rate that add no latency.

mod band;
mod correction;
mod csv;
mod error;
mod filter_line;
mod fir;
mod graphic;
mod lines;
mod peak;
mod stored;
mod text;
mod wav;

use std::io::{ErrorKind, Read};
use std::path::Path;
use std::sync::Arc;

pub use error::{EqError, EqProblem, EqWarning};

use crate::engine::{DecoderControl, EqFilters};
use crate::reading::open_file;
use band::Cascade;
use correction::{Correction, Curve};
use error::MAX_BOOST_DB;
use peak::Peak;

/// Two channels of the longest FIR, in the widest format, and room for the headers.
const MAX_FILE_BYTES: usize = 17 * fir::MAX_FILE_TAPS;
/// A file that is too loud at both of these rates does not load.
const USUAL_RATES_HZ: [f64; 2] = [44_100.0, 48_000.0];

/// A correction for one model of headphones. Cloning is cheap.
///
/// It comes from the text of AutoEq, Equalizer APO or Room EQ Wizard, from AutoEq's CSV, or from a
/// WAV file of one or two channels, and plays through [`DecoderControl::set_eq`].
///
/// ```
/// let text = "Preamp: -6 dB\nFilter 1: ON PK Fc 3000 Hz Gain 4 dB Q 2";
/// let eq = auricle::HeadphoneEq::from_bytes("mine.txt", text.as_bytes())?;
/// assert!((eq.response_db(3000.0) + 2.0).abs() < 1e-6);
/// # Ok::<(), auricle::EqError>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct HeadphoneEq(Arc<Correction>);

impl HeadphoneEq {
    /// Reads a file, as text or as WAV by its content. The EQ is named after it.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, EqError> {
        let path = path.as_ref();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        read_file(path)
            .and_then(|bytes| Self::parse(&name, &bytes))
            .map_err(|problem| EqError::new(path.display(), problem))
    }

    /// Reads the contents of a file. `name` names the EQ, and the file in an error.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, EqError> {
        Self::parse(name, bytes).map_err(|problem| EqError::new(name, problem))
    }

    fn parse(name: &str, bytes: &[u8]) -> Result<Self, EqProblem> {
        if bytes.len() > MAX_FILE_BYTES {
            return Err(EqProblem::NotAnEq("it is far too large".into()));
        }
        let mut warnings = Vec::new();
        let curve = match wav::is_wav(bytes) {
            true => Curve::Fir(fir::from_wav(bytes)?),
            false => text::parse(bytes, &mut warnings)?,
        };
        let eq = Self(Arc::new(Correction {
            name: name.into(),
            warnings,
            curve,
        }));
        match USUAL_RATES_HZ.map(|rate_hz| excessive_peak(&eq.filters(rate_hz))) {
            [Some(_), Some(peak)] => Err(EqProblem::TooLoud(peak.gain_db)),
            _ => Ok(eq),
        }
    }

    /// Whether the EQ is safe to play at a rate: its response there must nowhere exceed +48 dB.
    ///
    /// [`DecoderControl::set_eq`] does not play one that fails, so show the error to the user.
    pub fn check_at(&self, sample_rate_hz: f64) -> Result<(), EqError> {
        let Some(peak) = excessive_peak(&self.filters(sample_rate_hz)) else {
            return Ok(());
        };
        let problem = EqProblem::TooLoudAtRate {
            gain_db: peak.gain_db,
            frequency_hz: peak.cycles_per_sample * sample_rate_hz,
            sample_rate_hz,
        };
        Err(EqError::new(self.name(), problem))
    }

    /// What to call the EQ on screen.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The lines that were skipped. Show these to the user.
    pub fn warnings(&self) -> &[EqWarning] {
        &self.0.warnings
    }

    /// The gain at a frequency, preamp included, as the mean of the two ears. Cheap enough to draw.
    pub fn response_db(&self, frequency_hz: f64) -> f64 {
        let [left, right] = match &self.0.curve {
            Curve::Parametric(ears) => ears.each_ref().map(|ear| ear.response_db(frequency_hz)),
            Curve::Fir(ears) => ears.each_ref().map(|ear| ear.response_db(frequency_hz)),
        };
        (left + right) / 2.0
    }

    /// The whole EQ, to keep in a project. Later releases will read it.
    pub fn to_stored(&self) -> Vec<u8> {
        stored::write(&self.0)
    }

    /// Reads what [`to_stored`](Self::to_stored) wrote, and gives exactly that EQ, even one that
    /// fails [`check_at`](Self::check_at).
    pub fn from_stored(bytes: &[u8]) -> Result<Self, EqError> {
        stored::read(bytes)
            .map(|correction| Self(Arc::new(correction)))
            .map_err(|problem| EqError::new("the saved headphone EQ", problem))
    }

    fn filters(&self, sample_rate_hz: f64) -> EqFilters {
        match &self.0.curve {
            Curve::Parametric(ears) => EqFilters::Biquads {
                gain: ears.each_ref().map(Cascade::gain),
                sections: ears.each_ref().map(|ear| ear.sections(sample_rate_hz)),
            },
            Curve::Fir(ears) => EqFilters::Fir(ears.each_ref().map(|ear| ear.at(sample_rate_hz))),
        }
    }
}

impl DecoderControl {
    /// Fades to another headphone EQ, or to none. It adds no latency.
    ///
    /// An EQ that fails [`HeadphoneEq::check_at`] at this decoder's rate is taken as none.
    pub fn set_eq(&mut self, eq: Option<&HeadphoneEq>) {
        let filters = eq.map(|eq| eq.filters(self.sample_rate_hz()));
        self.set_eq_filters(filters.filter(|filters| excessive_peak(filters).is_none()));
    }
}

fn excessive_peak(filters: &EqFilters) -> Option<Peak> {
    // An EQ that is set to the very limit must not fail by rounding.
    let is_safe = |peak: &Peak| peak.gain_db <= MAX_BOOST_DB + 1e-3;
    Some(Peak::of(filters)).filter(|peak| !is_safe(peak))
}

/// Reads one byte more than is allowed, so that a huge file is refused without being read.
fn read_file(path: &Path) -> Result<Vec<u8>, EqProblem> {
    let mut bytes = Vec::new();
    let limit = MAX_FILE_BYTES as u64 + 1;
    let outcome = open_file(path).and_then(|file| file.take(limit).read_to_end(&mut bytes));
    match outcome.map_err(|error| error.kind()) {
        Ok(_) => Ok(bytes),
        Err(ErrorKind::NotSeekable) => Err(EqProblem::NotAnEq("it is a pipe or a device".into())),
        Err(kind) => Err(EqProblem::Io(kind)),
    }
}
