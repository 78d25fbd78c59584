//! A file of parametric text, to each ear's bands.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::band::{Cascade, MAX_BANDS};
use super::lines::{self, Line, shortened};
use super::{EqProblem, EqWarning};

/// A file with more lines to skip than this is something else.
const MAX_SKIPPED_LINES: usize = 100;

pub(super) fn parse(
    bytes: &[u8],
    warnings: &mut Vec<EqWarning>,
) -> Result<[Cascade; 2], EqProblem> {
    let text = decode(bytes)?;
    let mut ears = [Cascade::default(), Cascade::default()];
    let (mut selected, mut has_settings) = ([true; 2], false);
    for (line, whole) in (1..).zip(text.replace("\r\n", "\n").split(['\n', '\r'])) {
        let content = without_comment(whole);
        let refuse = |cause: String| EqProblem::Line {
            line,
            text: shortened(content),
            cause,
        };
        let mut skip = |cause: &str| {
            warnings.push(EqWarning {
                line,
                text: shortened(content),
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

/// Only comments can be other than ASCII, so a wrong guess at a code page does no harm.
fn decode(bytes: &[u8]) -> Result<String, EqProblem> {
    let unmarked = match bytes {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let encoding = Encoding::for_bom(bytes).map_or(unmarked, |(marked, _)| marked);
    let text = encoding.decode_with_bom_removal(bytes).0;
    let text = text.trim_end_matches('\0');
    let cause = if text.starts_with("{\\rtf") {
        "it is rich text (RTF), and must be saved as plain text"
    } else if text.trim_start().starts_with('<') {
        "it is a web page or XML"
    } else if text.contains('\0') {
        "it is neither text nor WAV"
    } else {
        return Ok(text.to_owned());
    };
    Err(EqProblem::NotAnEq(cause.into()))
}
