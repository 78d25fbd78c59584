//! Tables of numbers in CSV files, as people, spreadsheets and loggers really save them.

mod column;
mod number;
mod parse;
mod text;
mod track;
mod units;

pub use column::{Column, Quantity};
pub use parse::{Row, Table};
pub use track::Track;
pub use units::settle_times;
