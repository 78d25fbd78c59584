//! Version 5: a list of tagged elements, each a variable that may be deflated.
//!
//! No length in the file is trusted: every buffer grows only as bytes really arrive.

use std::collections::BTreeMap;
use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::ops::Range;

use anyhow::{Context, Result, ensure};
use flate2::bufread::ZlibDecoder;
use tempfile::SpooledTempFile;

use super::{
    Array, HEADER_BYTES, MAX_TEXT_CHARACTERS, MatFile, Store, Variable, damaged, matrix_shape,
    text_of,
};

const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const CHARACTER_CLASS: u32 = 4;
const OPAQUE_CLASS: u32 = 17;
const COMPLEX_FLAG: u32 = 0x800;
/// For the flags, the dimensions and the name of a variable.
const MAX_FIELD_BYTES: u32 = 4096;
/// A larger matrix is unpacked to a temporary file.
const MAX_BYTES_IN_MEMORY: usize = 16 << 20;

/// The values of a matrix, unpacked but still in the file's number format.
pub(super) struct Values {
    bytes: SpooledTempFile,
    format: Format,
}

#[derive(Clone, Copy)]
struct Format {
    bytes: usize,
    decode: fn(&[u8], bool, &mut Vec<f64>),
    is_big_endian: bool,
}

impl Format {
    /// MATLAB stores a matrix of any class in the smallest type that holds its values.
    fn of(data_type: u32, is_big_endian: bool) -> Option<Self> {
        macro_rules! of {
            ($type:ty) => {
                Self {
                    bytes: size_of::<$type>(),
                    decode: |bytes, is_big_endian, values| {
                        values.extend(bytes.as_chunks().0.iter().map(
                            |&value| match is_big_endian {
                                true => <$type>::from_be_bytes(value) as f64,
                                false => <$type>::from_le_bytes(value) as f64,
                            },
                        ))
                    },
                    is_big_endian,
                }
            };
        }
        Some(match data_type {
            1 => of!(i8),
            2 | 16 => of!(u8),
            3 => of!(i16),
            4 | 17 => of!(u16),
            5 => of!(i32),
            6 | 18 => of!(u32),
            7 => of!(f32),
            9 => of!(f64),
            12 => of!(i64),
            13 => of!(u64),
            _ => return None,
        })
    }

    fn append(self, bytes: &[u8], values: &mut Vec<f64>) {
        (self.decode)(bytes, self.is_big_endian, values);
    }
}

impl Values {
    pub fn read(
        &mut self,
        all_rows: usize,
        rows: Range<usize>,
        columns: Range<usize>,
    ) -> Result<Vec<f64>> {
        let mut values = Vec::with_capacity(rows.len() * columns.len());
        let mut bytes = vec![0; rows.len() * self.format.bytes];
        for column in columns {
            let offset = (column * all_rows + rows.start) * self.format.bytes;
            self.bytes.seek(SeekFrom::Start(offset as u64))?;
            self.bytes.read_exact(&mut bytes)?;
            self.format.append(&bytes, &mut values);
        }
        Ok(values)
    }
}

pub(super) fn read(
    file: &mut (impl BufRead + Seek),
    is_big_endian: bool,
    wanted: &[&str],
) -> Result<MatFile> {
    let length = file.seek(SeekFrom::End(0))?;
    let mut variables = BTreeMap::new();
    let mut position = HEADER_BYTES as u64;
    while position < length {
        file.seek(SeekFrom::Start(position))?;
        let tag = Elements {
            source: file,
            is_big_endian,
        }
        .tag()?;
        position += 8 + u64::from(tag.bytes);
        ensure!(position <= length, damaged("a variable runs past the end"));
        let mut body = file.by_ref().take(tag.bytes.into());
        let variable = match tag.data_type {
            MATRIX if tag.bytes > 0 => Elements {
                source: &mut body,
                is_big_endian,
            }
            .variable(wanted)?,
            COMPRESSED => Elements {
                source: &mut ZlibDecoder::new(body),
                is_big_endian,
            }
            .compressed_variable(wanted)?,
            _ => continue,
        };
        if !variable.0.is_empty() {
            variables.insert(variable.0, variable.1);
        }
    }
    Ok(MatFile(variables))
}

struct Elements<'a> {
    source: &'a mut dyn Read,
    is_big_endian: bool,
}

struct Tag {
    data_type: u32,
    bytes: u32,
    /// A small element has half a tag, and four bytes for its data.
    is_small: bool,
}

impl Elements<'_> {
    fn compressed_variable(&mut self, wanted: &[&str]) -> Result<(String, Variable)> {
        ensure!(
            self.tag()?.data_type == MATRIX,
            damaged("an element is not a variable")
        );
        let variable = self.variable(wanted)?;
        if matches!(variable.1, Variable::Numbers(_)) {
            // The checksum is tested only when the end is reached.
            io::copy(&mut self.source.take(16), &mut io::sink()).map_err(damaged)?;
        }
        Ok(variable)
    }

    fn variable(&mut self, wanted: &[&str]) -> Result<(String, Variable)> {
        let flags = *self
            .field()?
            .first()
            .ok_or_else(|| damaged("a variable has no class"))? as u32;
        let class = flags & 0xFF;
        let dimensions = if class == OPAQUE_CLASS {
            Vec::new()
        } else {
            self.field()?
        };
        let dimensions: Vec<u64> = dimensions.into_iter().map(|size| size as u64).collect();
        let name = text_of(&self.field()?);
        let variable = match (class, matrix_shape(&dimensions)) {
            _ if !wanted.contains(&name.as_str()) => Variable::NotRead,
            (_, Err(variable)) => variable,
            (CHARACTER_CLASS, Ok([rows, columns]))
                if rows.saturating_mul(columns) <= MAX_TEXT_CHARACTERS =>
            {
                Variable::Text(text_of(&self.field()?))
            }
            (6..=15, _) if flags & COMPLEX_FLAG != 0 => Variable::Complex,
            (6..=15, Ok(shape)) => {
                Variable::Numbers(self.array(shape).with_context(|| format!("`{name}`"))?)
            }
            (1, _) => Variable::Other("a cell array"),
            (2, _) => Variable::Other("a struct"),
            (5, _) => Variable::Other("sparse"),
            _ => Variable::Other("not made of numbers"),
        };
        Ok((name, variable))
    }

    fn array(&mut self, shape: [usize; 2]) -> Result<Array> {
        let tag = self.tag()?;
        let format = self.format(&tag)?;
        let expected = shape[0]
            .saturating_mul(shape[1])
            .saturating_mul(format.bytes);
        ensure!(
            expected == tag.bytes as usize,
            damaged("its size and its shape disagree")
        );
        let mut bytes = SpooledTempFile::new(MAX_BYTES_IN_MEMORY);
        let mut buffer = vec![0; expected.min(1 << 16)];
        for start in (0..expected).step_by(buffer.len()) {
            let piece = &mut buffer[..(expected - start).min(1 << 16)];
            self.source.read_exact(piece).map_err(damaged)?;
            io::Write::write_all(&mut bytes, piece)
                .context("cannot unpack it to a temporary file; free some space, or set TMPDIR")?;
        }
        Ok(Array {
            shape,
            store: Store::V5(Values { bytes, format }),
        })
    }

    /// The numbers of a short element.
    fn field(&mut self) -> Result<Vec<f64>> {
        let tag = self.tag()?;
        let format = self.format(&tag)?;
        let (most, alignment) = if tag.is_small {
            (4, 4)
        } else {
            (MAX_FIELD_BYTES, 8)
        };
        ensure!(tag.bytes <= most, damaged("a name or a shape is too long"));
        let mut bytes = vec![0; tag.bytes as usize];
        self.source.read_exact(&mut bytes).map_err(damaged)?;
        // Some writers leave out the padding at the very end of a variable.
        let padding = tag.bytes.next_multiple_of(alignment) - tag.bytes;
        io::copy(&mut self.source.take(padding.into()), &mut io::sink()).map_err(damaged)?;
        let mut values = Vec::new();
        format.append(&bytes, &mut values);
        Ok(values)
    }

    fn format(&self, tag: &Tag) -> Result<Format> {
        Format::of(tag.data_type, self.is_big_endian)
            .ok_or_else(|| damaged("a type of number is unknown"))
    }

    fn tag(&mut self) -> Result<Tag> {
        let first = self.word()?;
        let is_small = first >> 16 != 0;
        let bytes = if is_small { first >> 16 } else { self.word()? };
        Ok(Tag {
            data_type: first & 0xFFFF,
            bytes,
            is_small,
        })
    }

    fn word(&mut self) -> Result<u32> {
        let mut word = [0; 4];
        self.source.read_exact(&mut word).map_err(damaged)?;
        Ok(if self.is_big_endian {
            u32::from_be_bytes(word)
        } else {
            u32::from_le_bytes(word)
        })
    }
}
