//! Real matrices and text from MATLAB files: version 5 (`-v6` and `-v7`), and 7.3, which is HDF5.
//!
//! Matrices are read a piece at a time, so that a long one need not fit in memory.

mod v5;
mod v73;

use std::collections::BTreeMap;
use std::io::{BufReader, Cursor, Read};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use auricle::reading::open_file;
use hdf5_reader::{BytesStorage, FileStorage};

use crate::console::excerpt;

const HEADER_BYTES: usize = 128;
const HDF5_SIGNATURE: &[u8] = b"\x89HDF\r\n\x1a\n";
/// Longer text is no keyword, and is not read.
const MAX_TEXT_CHARACTERS: usize = 256;

/// The variables of a file. Only those that were asked for have been read.
pub(super) struct MatFile(BTreeMap<String, Variable>);

enum Variable {
    Numbers(Array),
    Text(String),
    Empty,
    Complex,
    /// Something else, such as "a struct".
    Other(&'static str),
    NotRead,
}

/// A real matrix with at least one value.
pub(super) struct Array {
    shape: [usize; 2],
    store: Store,
}

enum Store {
    V5(v5::Values),
    V73(Box<v73::Values>),
}

enum Version {
    V5 { is_big_endian: bool },
    V73,
}

/// Whether a file is, or is named as, a MATLAB file.
pub(super) fn is_matlab(path: &Path) -> bool {
    let is_named = path
        .extension()
        .is_some_and(|it| it.eq_ignore_ascii_case("mat"));
    let has_header =
        |header: Vec<u8>| header.starts_with(b"MATLAB") || header.starts_with(HDF5_SIGNATURE);
    is_named || read_header(path).is_ok_and(has_header)
}

fn read_header(path: &Path) -> Result<Vec<u8>> {
    let mut header = Vec::new();
    let file = open_file(path).context("cannot open it")?;
    file.take(HEADER_BYTES as u64).read_to_end(&mut header)?;
    Ok(header)
}

fn version(header: &[u8]) -> Result<Version> {
    Ok(match header.get(HEADER_BYTES - 4..HEADER_BYTES) {
        _ if header.starts_with(HDF5_SIGNATURE) => Version::V73,
        Some(b"\x00\x01IM") => Version::V5 {
            is_big_endian: false,
        },
        Some(b"\x01\x00MI") => Version::V5 {
            is_big_endian: true,
        },
        Some(b"\x00\x02IM" | b"\x02\x00MI") => Version::V73,
        _ if header.starts_with(b"MATLAB 7.3") => Version::V73,
        _ if header.starts_with(b"version https://git-lfs") => {
            bail!("this is a Git LFS pointer, not the data; fetch the file with `git lfs pull`")
        }
        _ => bail!(
            "this is not a MATLAB file of version 5 or 7.3; in MATLAB or Octave, save it again \
             with the option -v7"
        ),
    })
}

impl MatFile {
    pub fn open(path: &Path, wanted: &[&str]) -> Result<Self> {
        match version(&read_header(path)?)? {
            Version::V5 { is_big_endian } => {
                v5::read(&mut BufReader::new(open_file(path)?), is_big_endian, wanted)
            }
            Version::V73 => v73::read(Arc::new(FileStorage::open(path)?), wanted),
        }
    }

    pub fn from_bytes(bytes: &[u8], wanted: &[&str]) -> Result<Self> {
        match version(bytes)? {
            Version::V5 { is_big_endian } => {
                v5::read(&mut Cursor::new(bytes), is_big_endian, wanted)
            }
            Version::V73 => v73::read(Arc::new(BytesStorage::new(bytes.to_vec())), wanted),
        }
    }

    /// Whether there is such a variable, and it is not empty.
    pub fn has(&self, name: &str) -> bool {
        !matches!(self.0.get(name), None | Some(Variable::Empty))
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        match self.0.get(name) {
            Some(Variable::Text(text)) => Some(text.trim()),
            _ => None,
        }
    }

    /// `meaning` says what the variable should be, for when it is not.
    pub fn take_array(&mut self, name: &str, meaning: &str) -> Result<Array> {
        let variable = self
            .0
            .get_mut(name)
            .map(|it| std::mem::replace(it, Variable::NotRead));
        let kind = match variable {
            Some(Variable::Numbers(array)) => return Ok(array),
            Some(Variable::Text(_)) => "text",
            Some(Variable::Empty) => "empty",
            Some(Variable::Other(kind)) => kind,
            Some(Variable::Complex) => bail!(
                "`{name}` is complex; give real signals in time, as from ifft(..., 'symmetric')"
            ),
            None | Some(Variable::NotRead) => bail!(
                "it has no variable `{name}` ({meaning}), only: {}; save that too, and not inside \
                 a struct",
                self.names()
            ),
        };
        bail!("`{name}` is {kind}; make it a real matrix ({meaning})")
    }

    fn names(&self) -> String {
        let names: Vec<_> = self.0.keys().take(20).map(|name| excerpt(name)).collect();
        if names.is_empty() {
            "nothing".to_owned()
        } else {
            names.join(", ")
        }
    }
}

impl Array {
    /// Rows and columns, as MATLAB counts them.
    pub fn shape(&self) -> [usize; 2] {
        self.shape
    }

    /// Part of the matrix, column by column. Both ranges must lie within it.
    pub fn read(&mut self, rows: Range<usize>, columns: Range<usize>) -> Result<Vec<f64>> {
        if rows.is_empty() || columns.is_empty() {
            return Ok(Vec::new());
        }
        match &mut self.store {
            Store::V5(values) => values.read(self.shape[0], rows, columns),
            Store::V73(values) => values.read(rows, columns),
        }
    }
}

/// Rows and columns, once any further dimensions of 1 are dropped; else what the variable is.
fn matrix_shape(dimensions: &[u64]) -> Result<[usize; 2], Variable> {
    if dimensions.contains(&0) {
        return Err(Variable::Empty);
    }
    let mut sizes = dimensions
        .iter()
        .filter(|&&size| dimensions.len() <= 2 || size > 1);
    let mut next = || usize::try_from(*sizes.next().unwrap_or(&1)).unwrap_or(usize::MAX);
    match [next(), next(), next()] {
        [rows, columns, 1] => Ok([rows, columns]),
        _ => Err(Variable::Other("an array of three or more dimensions")),
    }
}

fn damaged(cause: impl std::fmt::Display) -> anyhow::Error {
    anyhow::anyhow!("it is damaged or cut short ({cause}); copy or save it again")
}

/// Text from MATLAB's character codes.
fn text_of(codes: &[f64]) -> String {
    codes
        .iter()
        .filter_map(|&code| char::from_u32(code as u32))
        .collect()
}
