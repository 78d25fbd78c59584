//! Walking the chunks of WAV, W64 and CAF files, which differ only in how a chunk begins.

use std::io::{self, Read, Seek, SeekFrom};

use anyhow::Result;

use super::header::damaged;

/// Metadata is read no further than this. The largest ambiX matrix fits.
const MAX_METADATA_BYTES: u64 = 5 << 20;
/// Fewer stray bytes than this after the audio are taken for padding, not for more audio.
const MAX_PADDING_BYTES: u64 = 1024;

/// The way in which chunks begin.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    /// Four letters and a little-endian u32; padded to 2 bytes.
    Riff,
    /// A GUID that opens with four letters, and a u64 that counts both; padded to 8 bytes.
    W64,
    /// Four letters and a big-endian i64.
    Caf,
}

impl Dialect {
    fn first_chunk(self) -> u64 {
        match self {
            Self::Riff => 12,
            Self::W64 => 40,
            Self::Caf => 8,
        }
    }

    fn chunk_header_bytes(self) -> u64 {
        match self {
            Self::Riff => 8,
            Self::W64 => 24,
            Self::Caf => 12,
        }
    }

    /// What a data chunk holds before its first sample: CAF has an edit count.
    fn data_prefix_bytes(self) -> u64 {
        if self == Self::Caf { 4 } else { 0 }
    }
}

/// Where the samples are.
#[derive(Debug, Clone, Copy)]
pub(super) struct Data {
    pub start: u64,
    pub bytes: u64,
    /// Why `bytes` is not what the header says.
    pub warning: Option<&'static str>,
}

#[derive(Debug, Clone, Copy)]
struct Chunk {
    id: [u8; 4],
    start: u64,
    bytes: u64,
}

/// Gives `visit` the id and content of each chunk that is `wanted`, and finds the samples.
pub(super) fn walk(
    source: &mut (impl Read + Seek),
    dialect: Dialect,
    wanted: &[&[u8; 4]],
    mut visit: impl FnMut(&[u8; 4], &[u8]) -> Result<()>,
) -> Result<Data> {
    let file_bytes = source.seek(SeekFrom::End(0))?;
    let mut file = Chunked {
        source,
        dialect,
        file_bytes,
    };
    let mut data = None;
    let mut rf64_data_bytes = None;
    let mut next = file.chunk_at(dialect.first_chunk())?;
    while let Some(mut chunk) = next {
        if &chunk.id == b"data" && data.is_none() {
            if chunk.bytes == u64::from(u32::MAX) && dialect == Dialect::Riff {
                chunk.bytes = rf64_data_bytes.unwrap_or(u64::MAX);
            }
            let (bytes, warning) = file.true_length(chunk)?;
            chunk.bytes = bytes;
            data = Some(Data {
                start: chunk.start + dialect.data_prefix_bytes(),
                bytes: bytes.saturating_sub(dialect.data_prefix_bytes()),
                warning,
            });
        } else if &chunk.id == b"ds64" {
            rf64_data_bytes = field(&file.content(chunk)?, 8).map(u64::from_le_bytes);
        } else if wanted.contains(&&chunk.id) {
            visit(&chunk.id, &file.content(chunk)?)?;
        }
        next = file.chunk_after(chunk)?;
    }
    data.ok_or_else(|| damaged("it has no data chunk"))
}

/// The `N` bytes at `offset`, if there are so many.
pub(super) fn field<const N: usize>(bytes: &[u8], offset: usize) -> Option<[u8; N]> {
    bytes.get(offset..)?.first_chunk().copied()
}

/// Up to `count` bytes from `offset`: fewer if the file ends.
pub(super) fn read_at(
    source: &mut (impl Read + Seek),
    offset: u64,
    count: u64,
) -> io::Result<Vec<u8>> {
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
        Ok((&id == b"data" || plausible && fits).then_some(Chunk { id, start, bytes }))
    }

    fn chunk_after(&mut self, chunk: Chunk) -> io::Result<Option<Chunk>> {
        let end = chunk.start.saturating_add(chunk.bytes);
        if end >= self.file_bytes {
            return Ok(None);
        }
        // Some writers leave out the padding that they owe.
        let (first_choice, second_choice) = match self.dialect {
            Dialect::Riff => (end, end + 1),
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
    fn true_length(&mut self, data: Chunk) -> io::Result<(u64, Option<&'static str>)> {
        const UNFINISHED: &str =
            "the length in its header was never finalised, so it is read to the end of the file";
        const CUT_SHORT: &str = "it ends before the length in its header: it was cut short, or \
                                 never finalised; what is there is read";
        let available = self.file_bytes - data.start;
        if data.bytes >= 1 << 62 {
            // CAF defines -1 as "to the end of the file".
            let is_ordinary = self.dialect == Dialect::Caf;
            return Ok((available, (!is_ordinary).then_some(UNFINISHED)));
        }
        let Some(stray_bytes) = available.checked_sub(data.bytes) else {
            return Ok((available, Some(CUT_SHORT)));
        };
        let is_empty = data.bytes <= self.dialect.data_prefix_bytes();
        let end = data.start + data.bytes;
        let is_whole = stray_bytes == 0
            || self.chunk_after(data)?.is_some()
            || !is_empty && (stray_bytes < MAX_PADDING_BYTES || self.has_trailer(end)?);
        Ok(if is_whole {
            (data.bytes, None)
        } else {
            (available, Some(UNFINISHED))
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
