//! The numbers of one table: clock times, degree signs, and marks that may group thousands.

use auricle::reading::{DECIMAL_MARKS, decimal};

use super::column::Quantity;

/// Reads the cells of one file, and remembers enough to tell whether "1,234" was ambiguous.
#[derive(Default)]
pub(super) struct Parser {
    /// For the point and the comma: whether a number used it as its decimal mark, and the first
    /// cell where it could as well have separated thousands.
    is_used: [bool; 2],
    could_group: [Option<(usize, String)>; 2],
}

impl Parser {
    pub fn parse(&mut self, cell: &str, quantity: Quantity, line: usize) -> Option<f64> {
        // An apostrophe keeps a spreadsheet from reformatting a cell.
        let cell = cell.trim_start_matches('\'');
        match quantity {
            Quantity::Angle => self.decimal(cell.trim_end_matches(['°', 'º', ' ']), line),
            Quantity::Time if cell.contains(':') => self.clock_time(cell, line),
            _ => self.decimal(cell, line),
        }
    }

    /// A cell, with its line, whose mark is not the decimal mark of other cells.
    pub fn ambiguous_cell(&self) -> Option<&(usize, String)> {
        let has_both_marks = self.is_used == [true; 2];
        (self.could_group.iter().flatten().max()).filter(|_| has_both_marks)
    }

    /// `m:ss` or `h:mm:ss`, with any fraction.
    fn clock_time(&mut self, cell: &str, line: usize) -> Option<f64> {
        let (whole, seconds) = cell.rsplit_once(':')?;
        let (hours, minutes) = whole.split_once(':').unwrap_or(("0", whole));
        let [hours, minutes] = [hours, minutes].map(|part| part.parse::<u32>().ok().map(f64::from));
        Some(3600.0 * hours? + 60.0 * minutes? + self.decimal(seconds, line)?)
    }

    fn decimal(&mut self, cell: &str, line: usize) -> Option<f64> {
        let number = decimal(cell)?;
        let Some(place) = cell.rfind(DECIMAL_MARKS) else {
            return Some(number);
        };
        let mark = usize::from(cell[place..].starts_with(','));
        let (whole, fraction) = (&cell[..place], &cell[place + 1..]);
        self.is_used[mark] = true;
        let digits = whole.trim_start_matches(|sign: char| !sign.is_ascii_digit());
        if fraction.len() == 3 && (1..=3).contains(&digits.len()) && !digits.starts_with('0') {
            self.could_group[mark].get_or_insert_with(|| (line, cell.to_owned()));
        }
        Some(number)
    }
}
