//! Finding a table's header, and reading its rows.
//!
//! The caller names the columns that it knows. The row that holds most of those names is the
//! header, which settles the delimiter too; whatever is above it is a title.

use std::cmp::Reverse;
use std::fmt::Display;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use auricle::reading::is_comment;

use super::column::{self, Column, Heading, Quantity};
use super::number;
use super::text::{self, Delimiter};
use crate::console::{self, excerpt};

/// How far down the header, or the first row of numbers, may be.
const MAX_TITLE_LINES: usize = 100;

/// A CSV file whose header has been found. Its errors name the file.
pub struct Table {
    name: String,
    /// The lines below the header, and the number of the first of them.
    body: String,
    first_line: usize,
    delimiter: Delimiter,
    /// Empty if the file has no header.
    headings: Vec<Heading>,
    width: usize,
    prints_notes: bool,
}

/// The numbers from one line, in seconds, degrees and metres.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Row<const N: usize> {
    /// From 1, as an editor counts.
    pub line: usize,
    pub values: [f64; N],
}

impl Table {
    /// Reads a file. `known` is every column that the caller might go on to ask for.
    pub fn read(path: &Path, known: &[Column]) -> Result<Self> {
        Ok(Self {
            prints_notes: true,
            ..Self::parse(&path.display().to_string(), &text::read(path)?, known)?
        })
    }

    /// The same, for a file that is in memory. Nothing is printed.
    pub fn parse(name: &str, bytes: &[u8], known: &[Column]) -> Result<Self> {
        let text = auricle::reading::text(bytes)
            .map_err(|cause| anyhow!("{name}: {cause}; save it as CSV"))?;
        let top: Vec<&str> = text.split_inclusive('\n').take(MAX_TITLE_LINES).collect();
        let (delimiter, skipped_lines, headings, width) = match find_header(&top, known) {
            Some((delimiter, index, headings)) => {
                let width = headings.len();
                (delimiter, index + 1, headings, width)
            }
            None => {
                let (delimiter, index, width) =
                    find_numbers(&top, known).with_context(|| name.to_owned())?;
                (delimiter, index, Vec::new(), width)
            }
        };
        let skipped_bytes: usize = top[..skipped_lines].iter().map(|line| line.len()).sum();
        Ok(Self {
            name: name.to_owned(),
            body: text[skipped_bytes..].to_owned(),
            first_line: skipped_lines + 1,
            delimiter,
            headings,
            width,
            prints_notes: false,
        })
    }

    /// If the file has no header, takes the layout that has its number of columns, and says so.
    pub fn name_columns_if_bare(&mut self, layouts: &[&[Column]]) -> Result<()> {
        if !self.headings.is_empty() {
            return Ok(());
        }
        let Some(layout) = layouts.iter().find(|layout| layout.len() == self.width) else {
            let headers: Vec<_> = layouts.iter().map(|layout| names(layout)).collect();
            bail!(
                "{}: it has {} columns and no header; add a first row such as {}",
                self.name,
                self.width,
                headers.join(" or ")
            );
        };
        if self.prints_notes {
            console::note(format_args!(
                "{}: no header, so the columns are taken as {}",
                self.name,
                names(layout)
            ));
        }
        self.headings = layout.iter().map(|it| Heading::new(it.name())).collect();
        Ok(())
    }

    /// Whether the header names this column.
    pub fn has(&self, column: Column) -> bool {
        self.headings.iter().any(|heading| heading.names(column))
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// How many columns there are.
    pub fn width(&self) -> usize {
        self.width
    }

    /// These columns of every row, of which there is at least one. All values are finite.
    pub fn rows<const N: usize>(&self, columns: [Column; N]) -> Result<Vec<Row<N>>> {
        Ok(self.rows_and_units(columns)?.0)
    }

    /// The same, and for each column whether the file gives its unit.
    pub fn rows_and_units<const N: usize>(
        &self,
        columns: [Column; N],
    ) -> Result<(Vec<Row<N>>, [bool; N])> {
        let mut places = [(0, None); N];
        for (place, column) in places.iter_mut().zip(columns) {
            *place = self.place_of(column, &columns)?;
        }
        let (mut rows, mut has_unit_signs) = (Vec::new(), [false; N]);
        let mut numbers = number::Parser::default();
        text::for_each_record(&self.body, self.delimiter, |index, cells| {
            let line = self.first_line + index;
            if cells.first().is_none_or(|cell| is_comment(cell)) {
                return Ok(());
            }
            let cell = |slot: usize| cells.get(places[slot].0).copied().unwrap_or_default();
            if rows.is_empty()
                && let Some(scales) = column::units_row(columns, std::array::from_fn(cell))
            {
                for ((_, scale), of_unit) in places.iter_mut().zip(scales) {
                    *scale = of_unit.or(*scale);
                }
                return Ok(());
            }
            self.check_width(line, cells.len())?;
            let mut values = [0.0; N];
            for (slot, column) in columns.into_iter().enumerate() {
                has_unit_signs[slot] |= cell(slot).contains([':', '°', 'º']);
                values[slot] = (numbers.parse(cell(slot), column.quantity, line))
                    .map(|number| number * places[slot].1.unwrap_or(1.0))
                    .filter(|number| number.is_finite())
                    .ok_or_else(|| self.not_a_number(line, column, cell(slot)))?;
            }
            rows.push(Row { line, values });
            Ok(())
        })?;
        if let Some((line, cell)) = numbers.ambiguous_cell() {
            let cause = format!(
                "\"{cell}\" may be a decimal or thousands, since the file has both points and \
                 commas in its numbers; save it without thousands separators"
            );
            return Err(self.error_at(*line, cause));
        }
        ensure!(
            !rows.is_empty(),
            "{}: it has no rows of numbers; add some below the header",
            self.name
        );
        let has_unit = |slot: usize| places[slot].1.is_some() || has_unit_signs[slot];
        Ok((rows, std::array::from_fn(has_unit)))
    }

    /// An error that names the file and the line.
    pub fn error_at(&self, line: usize, cause: impl Display) -> anyhow::Error {
        anyhow!("{}, line {line}: {cause}", self.name)
    }

    /// The index of a column, and the factor from its unit to ours.
    fn place_of(&self, column: Column, wanted: &[Column]) -> Result<(usize, Option<f64>)> {
        let mut found = (self.headings.iter().enumerate()).filter(|(_, it)| it.names(column));
        let (file, name) = (&self.name, column.name());
        let Some((index, heading)) = found.next() else {
            bail!(
                "{file}: it has no column \"{name}\"; it needs a header row with {}",
                names(wanted)
            );
        };
        ensure!(
            found.next().is_none(),
            "{file}: two columns are \"{name}\"; rename or remove one"
        );
        let scale = heading.scale(column).with_context(|| file.clone())?;
        Ok((index, scale))
    }

    fn check_width(&self, line: usize, cells: usize) -> Result<()> {
        if cells <= self.width {
            return Ok(());
        }
        let cause = format!(
            "it has {cells} cells, and the table has {} columns; remove the extra cells, or, if \
             the numbers have decimal commas, separate the cells with semicolons",
            self.width
        );
        Err(self.error_at(line, cause))
    }

    fn not_a_number(&self, line: usize, column: Column, cell: &str) -> anyhow::Error {
        let fault = match cell {
            "" => "is missing".to_owned(),
            _ => format!("is \"{}\", which is not a number", excerpt(cell)),
        };
        let name = column.name();
        self.error_at(line, format!("{name} {fault}; correct or remove the row"))
    }
}

fn names(columns: &[Column]) -> String {
    let names: Vec<_> = columns.iter().map(|column| column.name()).collect();
    names.join(",")
}

/// The first of the lines that name the most known columns, with its index.
fn find_header(top: &[&str], known: &[Column]) -> Option<(Delimiter, usize, Vec<Heading>)> {
    let count = |headings: &[Heading]| {
        (known.iter())
            .filter(|&&column| headings.iter().any(|heading| heading.names(column)))
            .count()
    };
    let best_with = |delimiters: &[Delimiter]| {
        (top.iter().enumerate())
            .flat_map(|(index, line)| {
                delimiters.iter().map(move |&delimiter| {
                    let cells = text::cells(line, delimiter);
                    let headings: Vec<_> = cells.iter().map(|cell| Heading::new(cell)).collect();
                    (delimiter, index, headings)
                })
            })
            .filter(|(.., headings)| count(headings) >= 2)
            .min_by_key(|(.., headings)| Reverse(count(headings)))
    };
    // Any sentence splits at its spaces, so a title must not pass for a header that way.
    best_with(&Delimiter::MARKS).or_else(|| {
        best_with(&[Delimiter::Spaces]).filter(|(_, index, _)| {
            let below = top[index + 1..].iter().find(|line| !line.trim().is_empty());
            below.is_some_and(|line| is_numeric(&text::cells(line, Delimiter::Spaces)))
        })
    })
}

/// For a file without a header: the index and the width of the first row of numbers.
fn find_numbers(top: &[&str], known: &[Column]) -> Result<(Delimiter, usize, usize)> {
    let found = top.iter().enumerate().find_map(|(index, line)| {
        (Delimiter::MARKS.into_iter().chain([Delimiter::Spaces])).find_map(|delimiter| {
            let cells = text::cells(line, delimiter);
            is_numeric(&cells).then_some((delimiter, index, cells.len()))
        })
    });
    let Some((delimiter, index, width)) = found else {
        bail!(
            "it holds no table of numbers; give a CSV file with columns from {}",
            names(known)
        );
    };
    // Columns that have names are never taken by their position.
    if let Some(above) = top[..index].iter().rfind(|line| !line.trim().is_empty()) {
        ensure!(
            text::cells(above, delimiter).len() < width,
            "the header \"{}\" has no known columns; name them from {}",
            excerpt(above.trim()),
            names(known)
        );
    }
    Ok((delimiter, index, width))
}

/// Whether a row is data, if perhaps with a bad cell, and not a title.
fn is_numeric(cells: &[String]) -> bool {
    let is_number = |cell: &&String| {
        number::Parser::default()
            .parse(cell, Quantity::Time, 0)
            .is_some()
    };
    cells.len() >= 2 && 2 * cells.iter().filter(is_number).count() > cells.len()
}
