//! The options that say which sound to read.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::reader::Reader;

#[derive(Debug, Clone, Default, clap::Args)]
pub struct SourceOptions {
    /// The sound track of a video, counted from 1 [default: the spatial one]
    #[arg(long, value_name = "N")]
    pub track: Option<usize>,

    /// Append the channels of more files: a scene that is split in eights, or in mono stems
    #[arg(long, value_name = "FILE", num_args = 1..)]
    pub join: Vec<PathBuf>,
}

impl SourceOptions {
    /// Opens `path`, and the files that are joined to it.
    pub fn open(&self, path: &Path) -> Result<Reader> {
        let first = Reader::open_track(path, self.track)?;
        if self.join.is_empty() {
            return Ok(first);
        }
        let parts = std::iter::once(Ok(first)).chain(self.files().map(Reader::open));
        Reader::join(parts.collect::<Result<_>>()?)
    }

    /// The files that these options read.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.join.iter().map(PathBuf::as_path)
    }
}
