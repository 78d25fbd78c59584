//! A file of parametric text, to each ear's bands.

use super::band::{Cascade, MAX_BANDS};
use super::lines::{self, Line};
use super::{EqProblem, EqWarning};
use crate::reading::{self, excerpt};

/// A file with more lines to skip than this is something else.
const MAX_SKIPPED_LINES: usize = 100;

pub(super) fn parse(
    bytes: &[u8],
    warnings: &mut Vec<EqWarning>,
) -> Result<[Cascade; 2], EqProblem> {
    let text = reading::text(bytes).map_err(|cause| EqProblem::NotAnEq(cause.into()))?;
    if text.trim_start().starts_with('<') {
        return Err(EqProblem::NotAnEq("it is a web page or XML".into()));
    }
    let mut ears = [Cascade::default(), Cascade::default()];
    let (mut selected, mut has_settings) = ([true; 2], false);
    for (line, whole) in (1..).zip(text.lines()) {
        let content = without_comment(whole);
        let refuse = |cause: String| EqProblem::Line {
            line,
            text: excerpt(content),
            cause,
        };
        let mut skip = |cause: &str| {
            warnings.push(EqWarning {
                line,
                text: excerpt(content),
                cause: cause.into(),
            });
        };
        let chosen = ears.iter_mut().zip(selected).filter(|(_, is)| *is);
        match lines::parse(content).map_err(refuse)? {
            Line::Nothing => {}
            Line::Skipped(cause) => skip(cause),
            Line::Channel(channels) => {
                selected = channels;
                if channels == [false; 2] {
                    skip("it names neither L nor R, so its filters are skipped too");
                }
            }
            Line::Preamp(gain_db) => {
                chosen.for_each(|(ear, _)| ear.preamp_db += gain_db);
                has_settings = true;
            }
            Line::Filter(band) => {
                chosen.for_each(|(ear, _)| ear.bands.extend(band));
                has_settings = true;
            }
        }
        if ears.iter().any(|ear| ear.bands.len() > MAX_BANDS) {
            return Err(refuse(format!("an ear takes at most {MAX_BANDS} filters")));
        }
        if warnings.len() > MAX_SKIPPED_LINES {
            has_settings = false;
            break;
        }
    }
    if !has_settings {
        return Err(no_settings(warnings.first()));
    }
    Ok(ears)
}

fn no_settings(first_skipped: Option<&EqWarning>) -> EqProblem {
    EqProblem::NotAnEq(match first_skipped {
        Some(EqWarning { line, text, cause }) => format!("line {line} is \"{text}\", and {cause}"),
        None => "it has no Preamp or Filter line".into(),
    })
}

fn without_comment(line: &str) -> &str {
    // Files that were joined end to end have byte-order marks further down too.
    let line = line.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\x1a'));
    let end = ["#", "//"].iter().filter_map(|mark| line.find(mark)).min();
    let content = line[..end.unwrap_or(line.len())].trim_end();
    if content.starts_with(';') {
        ""
    } else {
        content
    }
}
