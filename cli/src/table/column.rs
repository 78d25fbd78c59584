//! Column names and their units.

use anyhow::{Result, anyhow};

use crate::console::excerpt;

/// What a column measures, and so which units its heading may give.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    /// Seconds.
    Time,
    /// Degrees.
    Angle,
    /// Metres.
    Length,
    /// A pure number.
    Plain,
}

impl Quantity {
    /// The spellings of each unit, and the factor from it to ours.
    fn units(self) -> &'static [(&'static [&'static str], f64)] {
        match self {
            Self::Time => &[
                (&["s", "sec", "secs", "second", "seconds"], 1.0),
                (&["ms", "msec", "millis", "milliseconds"], 1e-3),
                (&["us", "µs", "μs", "usec", "micros", "microseconds"], 1e-6),
                (&["ns", "nsec", "nanos", "nanoseconds"], 1e-9),
            ],
            Self::Angle => &[
                (&["deg", "degs", "degree", "degrees"], 1.0),
                (&["rad", "radian", "radians"], 180.0 / std::f64::consts::PI),
            ],
            Self::Length => &[
                (&["m", "metre", "metres", "meter", "meters"], 1.0),
                (&["cm"], 1e-2),
                (&["mm"], 1e-3),
            ],
            Self::Plain => &[],
        }
    }

    fn scale_of(self, unit: &str) -> Option<f64> {
        let (_, scale) = self
            .units()
            .iter()
            .find(|(names, _)| names.contains(&unit))?;
        Some(*scale)
    }
}

/// A column that a caller can ask for.
#[derive(Debug, Clone, Copy)]
pub struct Column {
    names: &'static [&'static str],
    pub(super) quantity: Quantity,
}

impl Column {
    /// The time of a row, from the start of the audio.
    pub const TIME: Self = Self::new(
        &[
            "time",
            "t",
            "seconds",
            "sec",
            "timestamp",
            "unixtime",
            "epoch",
            "elapsed",
            "ms",
            "millis",
        ],
        Quantity::Time,
    );

    /// `names` are lower-case letters and digits, the usual one first. In the file, letter case,
    /// spaces and punctuation do not matter, and a unit may follow: `Yaw (rad)`, `time_ms`.
    pub const fn new(names: &'static [&'static str], quantity: Quantity) -> Self {
        Self { names, quantity }
    }

    pub(super) fn is_angle(self) -> bool {
        self.quantity == Quantity::Angle
    }

    pub(super) fn name(self) -> &'static str {
        self.names[0]
    }
}

/// A cell of the header.
#[derive(Debug)]
pub(super) struct Heading {
    text: String,
    /// The letters and digits outside brackets, and those inside.
    name: String,
    bracketed: String,
}

impl Heading {
    pub fn new(text: &str) -> Self {
        let (name, bracketed) = text.split_once(['(', '[']).unwrap_or((text, ""));
        Self {
            text: excerpt(text),
            name: letters(name),
            bracketed: letters(bracketed),
        }
    }

    pub fn names(&self, column: Column) -> bool {
        self.suffix(column).is_some()
    }

    /// The factor from the unit of this heading to ours, if it gives one.
    pub fn scale(&self, column: Column) -> Result<Option<f64>> {
        let unit = (self.suffix(column).filter(|unit| !unit.is_empty())).unwrap_or(&self.bracketed);
        if unit.is_empty() || column.quantity == Quantity::Plain {
            // A time may be headed by its unit alone.
            return Ok(column.quantity.scale_of(&self.name));
        }
        column.quantity.scale_of(unit).map(Some).ok_or_else(|| {
            let units: Vec<_> = column
                .quantity
                .units()
                .iter()
                .map(|(names, _)| names[0])
                .collect();
            anyhow!(
                "the unit of \"{}\" is not known; use {}",
                self.text,
                units.join(" or ")
            )
        })
    }

    /// If this heading names the column: the unit that follows the name, which may be empty.
    fn suffix(&self, column: Column) -> Option<&str> {
        (column.names.iter())
            .filter_map(|name| self.name.strip_prefix(name))
            .find(|rest| rest.is_empty() || column.quantity.scale_of(rest).is_some())
    }
}

/// If these cells are a row of units below the header: the factor for each that gives one.
pub(super) fn units_row<const N: usize>(
    columns: [Column; N],
    cells: [&str; N],
) -> Option<[Option<f64>; N]> {
    let units = cells.map(letters);
    let scales = std::array::from_fn(|slot| columns[slot].quantity.scale_of(&units[slot]));
    let all_are_units =
        (units.iter().zip(&scales)).all(|(unit, scale)| unit.is_empty() || scale.is_some());
    (all_are_units && scales.iter().any(Option::is_some)).then_some(scales)
}

fn letters(text: &str) -> String {
    (text.replace(['°', 'º'], "deg").to_lowercase().chars())
        .filter(|letter| letter.is_alphanumeric())
        .collect()
}
