//! A file of text, to each ear's bands or, if it holds a curve, to each ear's filter.

use super::band::{Cascade, MAX_BANDS};
use super::correction::Curve;
use super::csv;
use super::error::{EqProblem, EqWarning};
use super::fir::Fir;
use super::graphic::Graphic;
use super::lines::{self, Line};
use crate::reading::{self, excerpt};

/// A file with more lines to skip than this is something else.
const MAX_SKIPPED_LINES: usize = 100;

#[derive(Default)]
struct Ear {
    cascade: Cascade,
    graphics: Vec<Graphic>,
}

impl Ear {
    fn to_fir(&self) -> Result<Fir, EqProblem> {
        Fir::following(|hertz| {
            let of_graphics = self.graphics.iter().map(|graphic| graphic.gain_db(hertz));
            self.cascade.response_db(hertz) + of_graphics.sum::<f64>()
        })
    }
}

pub(super) fn parse(bytes: &[u8], warnings: &mut Vec<EqWarning>) -> Result<Curve, EqProblem> {
    let text = reading::text(bytes).map_err(|cause| EqProblem::NotAnEq(cause.into()))?;
    if text.trim_start().starts_with('<') {
        return Err(EqProblem::NotAnEq("it is a web page or XML".into()));
    }
    if let Some(graphic) = csv::parse(&text).transpose()? {
        let fir = Fir::following(|hertz| graphic.gain_db(hertz))?;
        return Ok(Curve::Fir([fir.clone(), fir]));
    }
    let [left, right] = ears(&text, warnings)?;
    Ok(match left.graphics.len() + right.graphics.len() {
        0 => Curve::Parametric([left.cascade, right.cascade]),
        _ => Curve::Fir([left.to_fir()?, right.to_fir()?]),
    })
}

fn ears(text: &str, warnings: &mut Vec<EqWarning>) -> Result<[Ear; 2], EqProblem> {
    let mut ears = [Ear::default(), Ear::default()];
    let mut heading_line = None;
    let (mut selected, mut has_settings) = ([true; 2], false);
    for (line, whole) in (1..).zip(text.lines()) {
        let content = without_comment(whole);
        let refuse = |cause: String| EqProblem::Line {
            line,
            text: excerpt(content),
            cause,
        };
        let mut skip = |words: &str, cause: &str| {
            warnings.push(EqWarning {
                line,
                text: excerpt(words),
                cause: cause.into(),
            });
        };
        let chosen = ears.iter_mut().zip(selected).filter(|(_, is)| *is);
        match lines::parse(content).map_err(refuse)? {
            Line::Nothing => {}
            Line::Heading => {
                heading_line = Some(line);
                warnings.pop_if(|warning| warning.line + 1 == line);
            }
            Line::Skipped(_) if heading_line == Some(line - 1) && !content.contains(':') => {}
            Line::Skipped(cause) => skip(content, cause),
            Line::Channel(channels) => {
                selected = channels;
                if channels == [false; 2] {
                    skip(
                        content,
                        "it names neither L nor R, so its filters are skipped too",
                    );
                }
            }
            Line::Preamp(gain_db) => {
                chosen.for_each(|(ear, _)| ear.cascade.preamp_db += gain_db);
                has_settings = true;
            }
            Line::Filter(filter) => {
                chosen.for_each(|(ear, _)| ear.cascade.bands.extend(filter.band));
                has_settings = true;
                if !filter.unknown.is_empty() {
                    let cause = "only those words, which mean nothing in this filter";
                    skip(&filter.unknown.join(" "), cause);
                }
            }
            Line::Graphic(graphic) => {
                chosen.for_each(|(ear, _)| ear.graphics.push(graphic.clone()));
                has_settings = true;
            }
        }
        if (ears.iter()).any(|ear| ear.cascade.bands.len() + ear.graphics.len() > MAX_BANDS) {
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
        None => "it has no Preamp or Filter line, and no curve".into(),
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
