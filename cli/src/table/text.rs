//! From bytes to cells: encodings, line ends, delimiters and quotes.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::piped;

/// Far above a day of head tracking.
const MAX_FILE_MIB: u64 = 512;

/// What separates cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Delimiter {
    Mark(u8),
    /// Any run of white space.
    Spaces,
}

impl Delimiter {
    /// The comma is last, since it may be a decimal mark.
    pub const MARKS: [Self; 4] = [
        Self::Mark(b';'),
        Self::Mark(b'\t'),
        Self::Mark(b'|'),
        Self::Mark(b','),
    ];
}

pub(super) fn read(path: &Path) -> Result<Vec<u8>> {
    let bytes = piped::read(path, MAX_FILE_MIB << 20)
        .with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(
        (bytes.len() as u64) < MAX_FILE_MIB << 20,
        "{}: a table may have up to {MAX_FILE_MIB} MiB; give one with fewer rows",
        path.display()
    );
    Ok(bytes)
}

/// Calls `visit` with each record and the index of the line on which it begins. Cells are trimmed,
/// and empty ones at the end are dropped.
pub(super) fn for_each_record(
    text: &str,
    delimiter: Delimiter,
    mut visit: impl FnMut(usize, &[&str]) -> Result<()>,
) -> Result<()> {
    let mark = match delimiter {
        Delimiter::Mark(mark) if text.contains('"') => mark,
        // Building a CSV reader takes far longer than splitting a line.
        _ => {
            return (text.lines().enumerate()).try_for_each(|(index, line)| match delimiter {
                Delimiter::Mark(mark) => visit(index, &tidy(line.split(char::from(mark)))),
                Delimiter::Spaces => visit(index, &tidy(line.split_whitespace())),
            });
        }
    };
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(mark)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    loop {
        let before = reader.position().clone();
        if !reader.read_record(&mut record)? {
            return Ok(());
        }
        let rest = &text.as_bytes()[before.byte() as usize..];
        let blank_lines = rest.iter().take_while(|&&byte| byte == b'\n').count();
        visit(
            before.line() as usize - 1 + blank_lines,
            &tidy(record.iter()),
        )?;
    }
}

/// The cells of one line.
pub(super) fn cells(line: &str, delimiter: Delimiter) -> Vec<String> {
    let mut owned = Vec::new();
    // NumPy writes its header as a comment.
    let line = line.strip_prefix('#').unwrap_or(line);
    let outcome = for_each_record(line, delimiter, |_, cells| {
        owned.extend(cells.iter().map(|&cell| cell.to_owned()));
        Ok(())
    });
    outcome.map_or_else(|_| Vec::new(), |()| owned)
}

fn tidy<'a>(cells: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let is_padding = |letter: char| letter.is_whitespace() || "\"\u{feff}\u{200b}".contains(letter);
    let mut cells: Vec<_> = cells.map(|cell| cell.trim_matches(is_padding)).collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}
