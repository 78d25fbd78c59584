//! The HDF5 container: named arrays of numbers, and text, read within bounds.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::Arc;

use hdf5_reader::error::Error;
use hdf5_reader::group::Group;
use hdf5_reader::superblock::Superblock;
use hdf5_reader::{
    Attribute, BytesStorage, Dataset, Datatype, FileStorage, FilterRegistry, Hdf5File, OpenOptions,
    Storage,
};

use super::lzf;
use super::sniff::{HDF5_SIGNATURE, identify};
use crate::hrtf::error::SofaProblem;
use crate::hrtf::error::{MAX_MEASUREMENTS, MAX_SAMPLES};

/// Deflate packs at most 1032 bytes into one, so a file cannot hold more than this times its size.
const MAX_EXPANSION: u64 = 1100;
/// Arrays that were never written take no room in the file, so small ones are always allowed.
const ALWAYS_ALLOWED_BYTES: u64 = 32 << 20;
/// The most values in any variable but the responses.
const MAX_SMALL_VALUES: usize = 16 * MAX_MEASUREMENTS;
/// No measurement is this large. netCDF fills what was never written with 9.97e36.
const MAX_MAGNITUDE: f64 = 1e15;
const MAX_TEXT_CHARS: usize = 1000;

pub(crate) struct Container {
    root: Group,
    attributes: Vec<Attribute>,
}

impl Container {
    pub(crate) fn from_path(path: &Path) -> Result<Self, SofaProblem> {
        let unreadable = |error: io::Error| SofaProblem::Io(error.kind());
        // Asked before opening, because opening a pipe waits for a writer.
        let metadata = path.metadata().map_err(unreadable)?;
        if !metadata.is_file() {
            let found = match metadata.is_dir() {
                true => "a folder",
                false => "a device or a pipe",
            };
            let remedy = "choose a .sofa file";
            return Err(SofaProblem::NotSofa { found, remedy });
        }
        let file = File::open(path).map_err(unreadable)?;
        Self::open(Arc::new(FileStorage::from_file(file).map_err(problem)?))
    }

    pub(crate) fn from_bytes(
        bytes: impl AsRef<[u8]> + Send + Sync + 'static,
    ) -> Result<Self, SofaProblem> {
        Self::open(Arc::new(BytesStorage::from_owner(bytes)))
    }

    fn open(storage: Arc<dyn Storage>) -> Result<Self, SofaProblem> {
        check_whole(storage.as_ref())?;
        let max_bytes = (storage.len().saturating_mul(MAX_EXPANSION))
            .clamp(ALWAYS_ALLOWED_BYTES, 8 * MAX_SAMPLES as u64) as usize;
        let mut filters = FilterRegistry::new();
        filters.register(
            lzf::FILTER_ID,
            Box::new(move |_, packed, _| {
                lzf::decompress(packed, max_bytes)
                    .ok_or_else(|| Error::DecompressionError("bad LZF data".into()))
            }),
        );
        let options = OpenOptions::default()
            .with_filter_registry(filters)
            // Each variable is read once, so a cache would only hold a second copy.
            .with_chunk_cache_bytes(0)
            .with_max_chunk_bytes(max_bytes)
            .with_max_read_bytes(max_bytes);
        let file = Hdf5File::from_storage_with_options(storage, options).map_err(problem)?;
        let root = file.root_group().map_err(problem)?;
        // The sound needs none of these, so a fault among them costs only the description.
        let attributes = root.attributes().unwrap_or_default();
        Ok(Self { root, attributes })
    }

    /// A global attribute, or nothing.
    pub(super) fn text(&self, name: &str) -> String {
        text(&self.attributes, name)
    }

    pub(super) fn variable(&self, name: &'static str) -> Result<Option<Variable>, SofaProblem> {
        match self.root.dataset(name) {
            Ok(dataset) => {
                let lengths = dataset.shape().iter();
                let shape = lengths.map(|&length| usize::try_from(length).unwrap_or(usize::MAX));
                Ok(Some(Variable {
                    name,
                    shape: shape.collect(),
                    attributes: dataset.attributes(),
                    dataset,
                }))
            }
            Err(error) if matches!(cause(&error), Error::DatasetNotFound(_)) => Ok(None),
            Err(error) => Err(problem(error)),
        }
    }

    pub(super) fn required(&self, name: &'static str) -> Result<Variable, SofaProblem> {
        self.variable(name)?
            .ok_or_else(|| SofaProblem::Malformed(format!("it has no {name}")))
    }
}

/// Checks that this is HDF5, and as long as its header says.
fn check_whole(storage: &dyn Storage) -> Result<(), SofaProblem> {
    let bytes = storage.len();
    let start = storage.read_range(0, bytes.min(512) as usize);
    let start = start.map_err(problem)?;
    let truncated = |expected_bytes| SofaProblem::Truncated {
        bytes,
        expected_bytes,
    };
    match Superblock::parse_from_storage(storage) {
        Ok(header) if header.eof_address > bytes => Err(truncated(Some(header.eof_address))),
        Ok(_) => Ok(()),
        Err(_) if !start.starts_with(HDF5_SIGNATURE) => Err(identify(&start)),
        Err(_) if bytes < 512 => Err(truncated(None)),
        Err(error) => Err(problem(error)),
    }
}

fn cause(error: &Error) -> &Error {
    match error {
        Error::Context { source, .. } => cause(source),
        _ => error,
    }
}

fn problem(error: Error) -> SofaProblem {
    match cause(&error) {
        Error::Io(error) => SofaProblem::Io(error.kind()),
        Error::UnsupportedFilter(filter) => SofaProblem::Unsupported(format!(
            "it uses a compression that Auricle does not read ({}); \
             save it again with deflate (gzip, zlib) or none",
            one_line(filter)
        )),
        Error::ResourceLimit(_) => {
            SofaProblem::Damaged("it declares more data than it can hold".into())
        }
        _ => SofaProblem::Damaged(one_line(&error.to_string())),
    }
}

/// An array whose shape is known, but whose values have not been read.
pub(super) struct Variable {
    pub name: &'static str,
    pub shape: Vec<usize>,
    attributes: Vec<Attribute>,
    dataset: Dataset,
}

impl Variable {
    pub(super) fn text(&self, name: &str) -> String {
        text(&self.attributes, name)
    }

    pub(super) fn count(&self) -> usize {
        let lengths = self.shape.iter();
        lengths.fold(1, |count, &length| length.saturating_mul(count))
    }

    pub(super) fn misshapen(&self) -> SofaProblem {
        SofaProblem::Malformed(format!(
            "{} has the shape {:?}, which does not fit the rest of the file",
            self.name, self.shape
        ))
    }

    pub(super) fn read(&self) -> Result<Values, SofaProblem> {
        let Some((width, decode)) = decoder(self.dataset.dtype()) else {
            let cause = format!("{} does not hold ordinary numbers", self.name);
            return Err(SofaProblem::Malformed(cause));
        };
        let bytes = self.dataset.read_native_bytes().map_err(problem)?;
        if bytes.len() / width != self.count() {
            return Err(self.misshapen());
        }
        let number = |name: &str| find(&self.attributes, name)?.read_as_f64().ok();
        Ok(Values {
            bytes,
            width,
            decode,
            // netCDF's way to pack real numbers into integers.
            scale: number("scale_factor").unwrap_or(1.0),
            offset: number("add_offset").unwrap_or(0.0),
        })
    }

    pub(super) fn read_small(&self) -> Result<Vec<f64>, SofaProblem> {
        match self.count() {
            0 => Ok(Vec::new()),
            count @ 1..=MAX_SMALL_VALUES => {
                let values = self.read()?;
                Ok((0..count).map(|index| values.get(index)).collect())
            }
            _ => Err(self.misshapen()),
        }
    }

    pub(super) fn read_hertz(&self) -> Result<Vec<f64>, SofaProblem> {
        let units = self.text("Units").to_lowercase();
        let scale = match units.as_str() {
            "khz" | "kilohertz" => 1000.0,
            _ => 1.0,
        };
        Ok(self.read_small()?.iter().map(|v| v * scale).collect())
    }
}

/// A variable's numbers as they were stored, so that a large one is not held twice.
pub(super) struct Values {
    bytes: Vec<u8>,
    width: usize,
    decode: Decode,
    scale: f64,
    offset: f64,
}

impl Values {
    /// NaN for anything that cannot be a measurement.
    pub(super) fn get(&self, index: usize) -> f64 {
        let value = (self.decode)(&self.bytes[index * self.width..]) * self.scale + self.offset;
        match value.abs() < MAX_MAGNITUDE {
            true => value,
            false => f64::NAN,
        }
    }
}

type Decode = fn(&[u8]) -> f64;

/// The width of one number, and how to read it from the start of some bytes.
fn decoder(datatype: &Datatype) -> Option<(usize, Decode)> {
    macro_rules! of {
        ($number:ty) => {
            Some((size_of::<$number>(), |bytes| {
                let number = bytes.first_chunk().map(|&b| <$number>::from_ne_bytes(b));
                number.map_or(f64::NAN, |number| number as f64)
            }))
        };
    }
    match *datatype {
        Datatype::FloatingPoint { size: 8, .. } => of!(f64),
        Datatype::FloatingPoint { size: 4, .. } => of!(f32),
        Datatype::FixedPoint { size, signed, .. } => match (size, signed) {
            (1, true) => of!(i8),
            (2, true) => of!(i16),
            (4, true) => of!(i32),
            (8, true) => of!(i64),
            (1, false) => of!(u8),
            (2, false) => of!(u16),
            (4, false) => of!(u32),
            (8, false) => of!(u64),
            _ => None,
        },
        _ => None,
    }
}

fn find<'a>(attributes: &'a [Attribute], name: &str) -> Option<&'a Attribute> {
    let mut attributes = attributes.iter();
    attributes.find(|attribute| attribute.name.eq_ignore_ascii_case(name))
}

/// Text that is not UTF-8 comes from MATLAB on Windows, so it is read as that code page.
fn text(attributes: &[Attribute], name: &str) -> String {
    let Some(attribute) = find(attributes, name) else {
        return String::new();
    };
    match (&attribute.decoded_strings, &attribute.datatype) {
        (Some(strings), _) => one_line(&strings.join(", ")),
        (None, Datatype::String { .. } | Datatype::VarLen { .. }) => {
            match str::from_utf8(&attribute.raw_data) {
                Ok(text) => one_line(text),
                Err(_) => one_line(&encoding_rs::WINDOWS_1252.decode(&attribute.raw_data).0),
            }
        }
        _ => (attribute.read_as_f64()).map_or(String::new(), |number| number.to_string()),
    }
}

/// Text that is safe to print: a file must not be able to send escapes to a terminal.
fn one_line(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control());
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    words.join(" ").chars().take(MAX_TEXT_CHARS).collect()
}
