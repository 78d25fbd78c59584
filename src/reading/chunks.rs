//! Walking the chunks of WAV, W64, CAF and AIFF files, which differ only in how a chunk begins.

use std::fmt;
use std::io::{self, Read, Seek, SeekFrom};

use super::fault::Fault;

/// A chunk of metadata is read no further than this. The largest ambiX matrix fits.
const MAX_METADATA_BYTES: u64 = 5 << 20;
/// Chunks of one kind beyond so many are passed over.
const MAX_REPEATS: usize = 8;
/// Fewer stray bytes than this after the audio are taken for padding, not for more audio.
const MAX_PADDING_BYTES: u64 = 1024;

/// The way in which chunks begin.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// Four letters and a little-endian u32; padded to 2 bytes.
    Riff,
    /// A GUID that opens with four letters, and a u64 that counts both; padded to 8 bytes.
    W64,
    /// Four letters and a big-endian i64.
    Caf,
    /// Four letters and a big-endian u32; padded to 2 bytes.
    Aiff,
}

impl Dialect {
    fn first_chunk(self) -> u64 {
        match self {
            Self::Riff | Self::Aiff => 12,
            Self::W64 => 40,
            Self::Caf => 8,
        }
    }

    fn chunk_header_bytes(self) -> u64 {
        match self {
            Self::Riff | Self::Aiff => 8,
            Self::W64 => 24,
            Self::Caf => 12,
        }
    }

    fn data_id(self) -> &'static [u8; 4] {
        if self == Self::Aiff { b"SSND" } else { b"data" }
    }

    /// What a data chunk holds before its first sample: an edit count, or an offset and a block size.
    fn data_prefix_bytes(self) -> u64 {
        match self {
            Self::Riff | Self::W64 => 0,
            Self::Caf => 4,
            Self::Aiff => 8,
        }
    }
}

/// Why the samples are not as many as the header says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Flaw {
    Unfinished,
    CutShort,
}

impl fmt::Display for Flaw {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Unfinished => {
                "the length in its header was never finalised, so it is read to the end of the file"
            }
            Self::CutShort => {
                "it ends before the length in its header: it was cut short, or never finalised; \
                 what is there is read"
            }
        })
    }
}

/// Where the samples are.
#[derive(Debug, Clone, Copy)]
pub struct Data {
    pub start: u64,
    pub bytes: u64,
    pub flaw: Option<Flaw>,
}

/// Where a file's samples are, and the content of the other chunks that were wanted.
pub struct Chunks {
    pub data: Data,
    metadata: Vec<([u8; 4], Vec<u8>)>,
}

impl Chunks {
    pub fn all(&self, id: &[u8; 4]) -> impl Iterator<Item = &[u8]> {
        let chunks = self.metadata.iter().filter(move |chunk| chunk.0 == *id);
        chunks.map(|(_, content)| &content[..])
    }

    pub fn first(&self, id: &'static [u8; 4]) -> Option<&[u8]> {
        self.all(id).next()
    }
}

#[derive(Debug, Clone, Copy)]
struct Chunk {
    id: [u8; 4],
    start: u64,
    bytes: u64,
}

pub fn walk(
    source: &mut (impl Read + Seek),
    dialect: Dialect,
    wanted: &[&[u8; 4]],
) -> Result<Chunks, Fault> {
    let file_bytes = source.seek(SeekFrom::End(0))?;
    let mut file = Chunked {
        source,
        dialect,
        file_bytes,
    };
    let (mut data, mut metadata) = (None, Vec::new());
    let mut rf64_data_bytes = None;
    let mut next = file.chunk_at(dialect.first_chunk())?;
    while let Some(mut chunk) = next {
        if &chunk.id == dialect.data_id() && data.is_none() {
            if chunk.bytes == u64::from(u32::MAX) && dialect == Dialect::Riff {
                chunk.bytes = rf64_data_bytes.unwrap_or(u64::MAX);
            }
            let (bytes, flaw) = file.true_length(chunk)?;
            chunk.bytes = bytes;
            data = Some(Data {
                start: chunk.start + dialect.data_prefix_bytes(),
                bytes: bytes.saturating_sub(dialect.data_prefix_bytes()),
                flaw,
            });
        } else if &chunk.id == b"ds64" {
            rf64_data_bytes = field(&file.content(chunk)?, 8).map(u64::from_le_bytes);
        } else if wanted.contains(&&chunk.id)
            && metadata.iter().filter(|(id, _)| *id == chunk.id).count() < MAX_REPEATS
        {
            metadata.push((chunk.id, file.content(chunk)?));
        }
        next = file.chunk_after(chunk)?;
    }
    let data = data.ok_or_else(|| Fault::damaged("it has no data chunk"))?;
    Ok(Chunks { data, metadata })
}

/// The `N` bytes at `offset`, if there are so many.
pub fn field<const N: usize>(bytes: &[u8], offset: usize) -> Option<[u8; N]> {
    bytes.get(offset..)?.first_chunk().copied()
}

/// Up to `count` bytes from `offset`: fewer if the file ends.
pub fn read_at(source: &mut (impl Read + Seek), offset: u64, count: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.seek(SeekFrom::Start(offset))?;
    source.take(count).read_to_end(&mut bytes)?;
    Ok(bytes)
}

struct Chunked<'a, S> {
    source: &'a mut S,
    dialect: Dialect,
    file_bytes: u64,
}

impl<S: Read + Seek> Chunked<'_, S> {
    fn content(&mut self, chunk: Chunk) -> io::Result<Vec<u8>> {
        read_at(
            self.source,
            chunk.start,
            chunk.bytes.min(MAX_METADATA_BYTES),
        )
    }

    /// The chunk at `offset`, if what is there looks like one. Only the data may overrun the file.
    fn chunk_at(&mut self, offset: u64) -> io::Result<Option<Chunk>> {
        let header_bytes = self.dialect.chunk_header_bytes();
        let start = offset.saturating_add(header_bytes);
        if start > self.file_bytes {
            return Ok(None);
        }
        let header = read_at(self.source, offset, header_bytes)?;
        let bytes = match self.dialect {
            Dialect::Riff => field(&header, 4).map(|size| u32::from_le_bytes(size).into()),
            Dialect::Aiff => field(&header, 4).map(|size| u32::from_be_bytes(size).into()),
            Dialect::W64 => field(&header, 16).map(u64::from_le_bytes),
            Dialect::Caf => field(&header, 4).map(u64::from_be_bytes),
        };
        let (Some(id), Some(mut bytes)) = (field::<4>(&header, 0), bytes) else {
            return Ok(None);
        };
        let mut plausible = id[0] != b' ' && id.iter().all(|letter| (b' '..=b'~').contains(letter));
        if self.dialect == Dialect::W64 {
            // Not every GUID opens with letters.
            plausible = bytes >= header_bytes;
            bytes = bytes.saturating_sub(header_bytes);
        }
        let fits = bytes <= self.file_bytes - start;
        Ok(
            (&id == self.dialect.data_id() || plausible && fits).then_some(Chunk {
                id,
                start,
                bytes,
            }),
        )
    }

    fn chunk_after(&mut self, chunk: Chunk) -> io::Result<Option<Chunk>> {
        let end = chunk.start.saturating_add(chunk.bytes);
        if end >= self.file_bytes {
            return Ok(None);
        }
        // Some writers leave out the padding that they owe.
        let (first_choice, second_choice) = match self.dialect {
            Dialect::Riff | Dialect::Aiff => (end, end + 1),
            Dialect::W64 => (end.next_multiple_of(8), end),
            Dialect::Caf => (end, end.next_multiple_of(2)),
        };
        match self.chunk_at(first_choice)? {
            None => self.chunk_at(second_choice),
            found => Ok(found),
        }
    }

    /// How long the data chunk really is. A recorder that crashed, or wrote to a pipe, leaves a
    /// length of zero, the largest length there is, or the one from its last update.
    fn true_length(&mut self, data: Chunk) -> io::Result<(u64, Option<Flaw>)> {
        let available = self.file_bytes - data.start;
        if data.bytes >= 1 << 62 {
            // CAF defines -1 as "to the end of the file".
            let is_ordinary = self.dialect == Dialect::Caf;
            return Ok((available, (!is_ordinary).then_some(Flaw::Unfinished)));
        }
        let Some(stray_bytes) = available.checked_sub(data.bytes) else {
            return Ok((available, Some(Flaw::CutShort)));
        };
        let is_empty = data.bytes <= self.dialect.data_prefix_bytes();
        let end = data.start + data.bytes;
        let is_whole = stray_bytes == 0
            || self.chunk_after(data)?.is_some()
            || !is_empty && (stray_bytes < MAX_PADDING_BYTES || self.has_trailer(end)?);
        Ok(if is_whole {
            (data.bytes, None)
        } else {
            (available, Some(Flaw::Unfinished))
        })
    }

    /// Whether what follows `data_end` is known not to be audio, though it is no chunk.
    fn has_trailer(&mut self, data_end: u64) -> io::Result<bool> {
        let after = read_at(self.source, data_end, 4)?;
        if after.windows(3).any(|letters| letters == b"ID3") {
            return Ok(true);
        }
        let riff_size = field(&read_at(self.source, 4, 4)?, 0).map_or(0, u32::from_le_bytes);
        Ok(self.dialect == Dialect::Riff && u64::from(riff_size) + 8 == self.file_bytes)
    }
}
