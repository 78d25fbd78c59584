//! One line of Equalizer APO's syntax, which AutoEq and Room EQ Wizard write too.

use super::filter_line::{self, Filter, number};
use super::graphic::Graphic;

pub(super) enum Line {
    /// Blank, or a heading that has no bearing on the sound.
    Nothing,
    Preamp(f64),
    Filter(Filter),
    Graphic(Graphic),
    /// The heading of Room EQ Wizard's filters. The lines beside it hold names.
    Heading,
    /// Whether what follows is for the left ear, and for the right.
    Channel([bool; 2]),
    /// Something that we do not do, and why.
    Skipped(&'static str),
}

/// The error is the cause, for a line that sets the sound and cannot be understood.
pub(super) fn parse(line: &str) -> Result<Line, String> {
    let words = words(line);
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    Ok(match words[..] {
        [] | ["filter", "settings", ..] | ["room", "eq", ..] => Line::Nothing,
        ["dated" | "notes", ..] => Line::Nothing,
        ["equaliser" | "equalizer", ..] | ["number", "enabled", ..] => Line::Heading,
        [index, "false", ..] if is_number(index) => Line::Filter(Filter::default()),
        [index, "true", _, kind, ref cells @ ..] if is_number(index) => {
            Line::Filter(filter_line::parse_row(kind, cells)?)
        }
        ["preamp", gain] | ["preamp", gain, "db"] => Line::Preamp(preamp_db(gain)?),
        ["preamp", ..] => return Err("expected a gain, such as Preamp: -6 dB".into()),
        ["filter", index, ref rest @ ..] if is_number(index) => {
            Line::Filter(filter_line::parse(rest)?)
        }
        ["filter", ref rest @ ..] => Line::Filter(filter_line::parse(rest)?),
        ["channel"] => return Err("expected L, R or all".into()),
        ["channel", ref names @ ..] => Line::Channel(ears(names)),
        ["if" | "elseif" | "else" | "endif", ..] => {
            return Err("Auricle cannot tell which side of a condition applies".into());
        }
        ["graphiceq", ref numbers @ ..] => Line::Graphic(graphic(numbers)?),
        ["include", ..] => Line::Skipped("other files are not read, so load that one instead"),
        ["convolution", ..] => Line::Skipped("other files are not read, so load that WAV instead"),
        ["device" | "stage", ..] => Line::Skipped("what follows applies whatever the device"),
        _ => Line::Skipped("only Preamp, Filter, GraphicEQ and Channel lines are applied"),
    })
}

/// Lower-case words and numbers, split also where they touch, as in "Fc=100Hz".
fn words(line: &str) -> Vec<String> {
    let line = line.to_lowercase();
    let mut words = Vec::new();
    for mut word in line.split(|c: char| c.is_whitespace() || ":;=\"".contains(c)) {
        word = word.trim_end_matches(',');
        let start = word.find(|c: char| !c.is_alphabetic()).unwrap_or(0);
        let (name, rest) = word.split_at(start);
        let (number, unit) = rest.split_at(rest.trim_end_matches(char::is_alphabetic).len());
        let parts = [name, number, unit].into_iter();
        words.extend(parts.filter(|part| !part.is_empty()).map(String::from));
    }
    words
}

fn is_number(word: &str) -> bool {
    number(word).is_ok()
}

fn graphic(words: &[&str]) -> Result<Graphic, String> {
    let numbers = words.iter().filter(|word| !["hz", "db"].contains(word));
    let numbers: Vec<f64> = numbers.map(|word| number(word)).collect::<Result<_, _>>()?;
    match numbers.as_chunks() {
        (points, []) => Ok(Graphic::new(points.to_vec())?),
        _ => Err("expected pairs of a frequency and a gain, such as 20 -1.5; 100 0".into()),
    }
}

fn preamp_db(word: &str) -> Result<f64, String> {
    let gain_db = number(word)?;
    match (-120.0..=60.0).contains(&gain_db) {
        true => Ok(gain_db),
        false => Err("the preamp must be from -120 to 60 dB".into()),
    }
}

fn ears(names: &[&str]) -> [bool; 2] {
    let names = || names.iter().flat_map(|names| names.split(','));
    [["all", "l", "left", "1"], ["all", "r", "right", "2"]]
        .map(|ear| names().any(|name| ear.contains(&name)))
}
