//! The table's answer, in words.

use auricle::Order;
use auricle::analysis::Measures;

use super::Row;

/// About the least changes of level, and of time between the ears, that a listener can tell.
const AUDIBLE_LEVEL_DB: f64 = 1.0;
const AUDIBLE_ITD_US: f64 = 20.0;

/// The most accurate row: the least error of level and of level difference together.
pub(super) fn best<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Option<&'a Row> {
    let error_db = |row: &Row| row.comparison.measures.band_db + row.comparison.measures.ild_db;
    (rows.into_iter()).min_by(|a, b| error_db(a).total_cmp(&error_db(b)))
}

pub(super) fn sentences(rows: &[Row]) -> Vec<String> {
    let Some(winner) = best(rows) else {
        return Vec::new();
    };
    let Measures {
        band_db,
        ild_db,
        itd_us,
        ..
    } = winner.comparison.measures;
    let most_accurate = format!(
        "Most accurate: {} at order {}, with errors of {band_db:.2} dB in level, \
         {ild_db:.2} dB in ILD and {itd_us:.0} µs in ITD.",
        winner.method, winner.order
    );

    let aim = format!("{AUDIBLE_LEVEL_DB} dB in level and {AUDIBLE_ITD_US} µs in ITD");
    let enough = || {
        rows.iter().filter(|row| {
            let measures = row.comparison.measures;
            measures.band_db <= AUDIBLE_LEVEL_DB && measures.itd_us <= AUDIBLE_ITD_US
        })
    };
    let lowest = enough().map(|row| row.order).min();
    let needed = match best(enough().filter(|row| Some(row.order) == lowest)) {
        Some(row) => format!(
            "The lowest of these orders that is within {aim}, on average, is {}, with {}.",
            row.order, row.method
        ),
        None if rows.iter().any(|row| row.order == Order::MAX) => {
            format!("None of these is within {aim}, on average.")
        }
        None => format!("None of these is within {aim}, on average: try a higher --order."),
    };
    vec![most_accurate, needed]
}
