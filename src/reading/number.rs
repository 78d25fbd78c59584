//! Numbers, with a decimal point or a decimal comma.

pub const DECIMAL_MARKS: [char; 2] = ['.', ','];

/// A finite number. Its last point or comma is the decimal mark, and before that the other mark,
/// spaces or apostrophes may group thousands. A word processor's dashes are minus signs.
pub fn decimal(text: &str) -> Option<f64> {
    let text = text.replace(['\u{2212}', '\u{2013}'], "-");
    let (whole, rest) = text.split_at(text.rfind(DECIMAL_MARKS).unwrap_or(text.len()));
    let other_mark = if rest.starts_with('.') { ',' } else { '.' };
    let separators = [other_mark, ' ', '\'', '\u{2019}', '\u{a0}', '\u{202f}'];
    let mut groups = whole.split(separators).skip(1);
    let plain = whole.replace(separators, "") + &rest.replace(',', ".");
    let number: f64 = plain.parse().ok()?;
    (number.is_finite() && groups.all(|group| group.len() == 3)).then_some(number)
}

/// A number as people type it, with any unit or none.
pub fn typed_number(text: &str) -> Option<f64> {
    decimal(
        text.trim_start()
            .trim_end_matches(|last: char| !last.is_ascii_digit()),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_may_have_either_mark_groups_and_units() {
        for text in [
            "-1250.5",
            " -1250,5",
            "−1.250,5°",
            "-1,250.50 dB",
            "-1 250,5dB",
        ] {
            assert_eq!(typed_number(text), Some(-1250.5), "{text}");
        }
        for text in ["", "dB", "NaN", "inf", "1e999", "1,2,3", "1.25,0", "1 2"] {
            assert_eq!(typed_number(text), None, "{text}");
        }
    }
}
