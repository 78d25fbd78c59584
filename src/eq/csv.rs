//! AutoEq's table of results, whose column `equalization` is the EQ.

use super::error::EqProblem;
use super::graphic::Graphic;
use crate::reading::{decimal, excerpt, is_comment};

/// The comma is late, since it may be a decimal mark.
const DELIMITERS: [char; 5] = [';', '\t', '|', ',', ' '];
/// How far down the header may be.
const MAX_TITLE_LINES: usize = 20;

/// `None` if the text is no such table.
pub(super) fn parse(text: &str) -> Option<Result<Graphic, EqProblem>> {
    let mut top = text.lines().take(MAX_TITLE_LINES).enumerate();
    top.find_map(|(index, line)| {
        DELIMITERS.into_iter().find_map(|delimiter| {
            let names = cells(&line.to_lowercase(), delimiter);
            let column =
                |wanted: &[&str]| (names.iter()).position(|name| wanted.contains(&bare_name(name)));
            let frequency = column(&["frequency"])?;
            match column(&["equalization", "equalisation"]) {
                Some(gain) => Some(curve(text, index + 1, delimiter, [frequency, gain])),
                None => column(&["raw"]).map(|_| {
                    let cause = "it is a measurement, with no column \"equalization\"";
                    Err(EqProblem::NotAnEq(cause.into()))
                }),
            }
        })
    })
}

fn curve(
    text: &str,
    skipped_lines: usize,
    delimiter: char,
    columns: [usize; 2],
) -> Result<Graphic, EqProblem> {
    let width = cells(text.lines().nth(skipped_lines - 1).unwrap_or(""), delimiter).len();
    let mut points = Vec::new();
    for (line, row) in (1..).zip(text.lines()).skip(skipped_lines) {
        let cells = cells(row, delimiter);
        if cells.first().is_none_or(|first| is_comment(first)) {
            continue;
        }
        let refuse = |cause: &str| EqProblem::Line {
            line,
            text: excerpt(row),
            cause: cause.into(),
        };
        if cells.len() > width {
            return Err(refuse("it has more cells than the header"));
        }
        let [Some(hertz), Some(gain_db)] = columns.map(|column| decimal(cells.get(column)?)) else {
            return Err(refuse("its frequency or its equalization is not a number"));
        };
        points.push([hertz, gain_db]);
    }
    Graphic::new(points).map_err(|cause| EqProblem::NotAnEq(cause.into()))
}

/// Without a unit in brackets, or NumPy's comment sign.
fn bare_name(heading: &str) -> &str {
    let name = heading.split(['(', '[']).next().unwrap_or(heading);
    name.trim_matches([' ', '#'])
}

/// Trimmed and unquoted, without the empty ones at the end.
fn cells(line: &str, delimiter: char) -> Vec<String> {
    let mut is_quoted = false;
    let cells = line.split(|letter| {
        is_quoted ^= letter == '"';
        letter == delimiter && !is_quoted
    });
    let is_padding = |letter: char| letter.is_whitespace() || "\"'\u{feff}".contains(letter);
    let mut cells = Vec::from_iter(cells.map(|cell| cell.trim_matches(is_padding).to_owned()));
    cells.retain(|cell| delimiter != ' ' || !cell.is_empty());
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}
