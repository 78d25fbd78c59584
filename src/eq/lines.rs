//! One line of Equalizer APO's syntax, which AutoEq and Room EQ Wizard write too.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

use super::band::{Band, Shape};
use crate::reading::{decimal, excerpt};

/// Equalizer APO's widths for a filter that gives none.
const DEFAULT_SHELF_SLOPE: f64 = 0.9;
const DEFAULT_NOTCH_Q: f64 = 30.0;

pub(super) enum Line {
    /// Blank, or a heading that has no bearing on the sound.
    Nothing,
    Preamp(f64),
    /// `None` if it is switched off.
    Filter(Option<Band>),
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
        ["dated" | "notes" | "equaliser" | "equalizer", ..] => Line::Nothing,
        ["preamp", gain] | ["preamp", gain, "db"] => Line::Preamp(preamp_db(gain)?),
        ["preamp", ..] => return Err("expected a gain, such as Preamp: -6 dB".into()),
        ["filter", index, ref rest @ ..] if is_number(index) => Line::Filter(filter(rest)?),
        ["filter", ref rest @ ..] => Line::Filter(filter(rest)?),
        ["channel"] => return Err("expected L, R or all".into()),
        ["channel", ref names @ ..] => Line::Channel(ears(names)),
        ["if" | "elseif" | "else" | "endif", ..] => {
            return Err("Auricle cannot tell which side of a condition applies".into());
        }
        ["graphiceq", ..] => Line::Skipped("GraphicEQ curves are not read"),
        ["include", ..] => Line::Skipped("other files are not read, so load that one instead"),
        ["convolution", ..] => Line::Skipped("other files are not read, so load that WAV instead"),
        ["device" | "stage", ..] => Line::Skipped("what follows applies whatever the device"),
        _ => Line::Skipped("only Preamp, Filter and Channel lines are applied"),
    })
}

/// Lower-case words and numbers, split also where they touch, as in "Fc=100Hz".
fn words(line: &str) -> Vec<String> {
    let line = line.to_lowercase();
    let mut words = Vec::new();
    for mut word in line.split(|c: char| c.is_whitespace() || ":=\"".contains(c)) {
        word = word.trim_end_matches([',', ';']);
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

fn number(word: &str) -> Result<f64, String> {
    decimal(word).ok_or_else(|| format!("\"{}\" is not a number", excerpt(word)))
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

/// The numbers that a filter gives.
#[derive(Default)]
struct Values {
    frequency_hz: Option<f64>,
    gain_db: Option<f64>,
    q: Option<f64>,
    /// A shelf's steepness, where 1 is 12 dB an octave.
    slope: Option<f64>,
}

fn filter(words: &[&str]) -> Result<Option<Band>, String> {
    let (kind, rest) = match words {
        ["off", ..] | ["on", "none", ..] => return Ok(None),
        ["on", kind, rest @ ..] => (*kind, rest),
        _ => return Err("expected ON or OFF, and then a type such as PK".into()),
    };
    let shape = match kind {
        "pk" | "peq" => Shape::Peak,
        "ls" | "lsc" | "lsq" => Shape::LowShelf,
        "hs" | "hsc" | "hsq" => Shape::HighShelf,
        "lp" | "lpq" => Shape::LowPass,
        "hp" | "hpq" => Shape::HighPass,
        "bp" => Shape::BandPass,
        "no" => Shape::Notch,
        "ap" => Shape::AllPass,
        _ => {
            let kind = excerpt(kind).to_uppercase();
            return Err(format!(
                "the type {kind} is not one of PK, LSC, HSC, LS, HS, LP, HP, BP, NO and AP"
            ));
        }
    };
    let values = values(rest)?;
    let is_shelf = matches!(shape, Shape::LowShelf | Shape::HighShelf);
    if values.slope.is_some() && !is_shelf {
        return Err("only a shelf takes a slope".into());
    }
    let mut frequency_hz = values.frequency_hz.ok_or("Fc is missing")?;
    let gain_db = match is_shelf || shape == Shape::Peak {
        true => values.gain_db.ok_or("Gain is missing")?,
        false => 0.0,
    };
    let q = match (values.q, shape) {
        (Some(q), _) => q,
        (None, Shape::Peak | Shape::AllPass) => return Err("Q is missing".into()),
        (None, Shape::Notch) => DEFAULT_NOTCH_Q,
        (None, _) if is_shelf => shelf_q(values.slope.unwrap_or(DEFAULT_SHELF_SLOPE), gain_db),
        (None, _) => FRAC_1_SQRT_2,
    };
    // "LS 6dB" and "HS 12dB" give the corner of the shelf, and the cookbook wants its middle.
    match (kind, values.slope) {
        ("ls", Some(slope)) => frequency_hz *= 10f64.powf(gain_db.abs() / (80.0 * slope)),
        ("hs", Some(slope)) => frequency_hz /= 10f64.powf(gain_db.abs() / (80.0 * slope)),
        _ => {}
    }
    let band = Band {
        shape,
        frequency_hz,
        gain_db,
        q,
    };
    band.fault()
        .map_or(Ok(Some(band)), |fault| Err(fault.into()))
}

fn shelf_q(slope: f64, gain_db: f64) -> f64 {
    let a = 10f64.powf(gain_db / 40.0);
    ((a + 1.0 / a) * (1.0 / slope - 1.0) + 2.0).sqrt().recip()
}

fn values(all: &[&str]) -> Result<Values, String> {
    let (mut values, mut words) = (Values::default(), all);
    while let Some(&next) = words.first() {
        let (slot, value, rest) = match words {
            ["fc", khz, "khz" | "k", rest @ ..] => {
                (&mut values.frequency_hz, 1000.0 * number(khz)?, rest)
            }
            ["fc", thousands, hz, "hz", rest @ ..] if is_number(hz) && hz.len() >= 3 => {
                let joined = number(&format!("{thousands}{hz}"))?;
                (&mut values.frequency_hz, joined, rest)
            }
            ["fc", hz, "hz", rest @ ..] | ["fc", hz, rest @ ..] => {
                (&mut values.frequency_hz, frequency_hz(hz, all)?, rest)
            }
            ["gain", db, "db", rest @ ..] | ["gain", db, rest @ ..] => {
                (&mut values.gain_db, number(db)?, rest)
            }
            ["q", q, rest @ ..] => (&mut values.q, number(q)?, rest),
            ["bw", "oct", octaves, rest @ ..] => {
                let q = 0.5 / (LN_2 / 2.0 * number(octaves)?).sinh();
                (&mut values.q, q, rest)
            }
            [db, "db", rest @ ..] => (&mut values.slope, number(db)? / 12.0, rest),
            ["fc" | "gain" | "q"] => return Err("its last number is missing".into()),
            _ => return Err(format!("\"{}\" is not Fc, Gain or Q", excerpt(next))),
        };
        if slot.replace(value).is_some() {
            return Err("it gives one value twice".into());
        }
        words = rest;
    }
    Ok(values)
}

/// Room EQ Wizard groups thousands, as "1,250" or "1.250". The line's other numbers show which
/// mark is its decimal one.
fn frequency_hz(word: &str, line: &[&str]) -> Result<f64, String> {
    let Some(position) = word.find(['.', ',']) else {
        return number(word);
    };
    let (whole, (mark, rest)) = (&word[..position], word[position..].split_at(1));
    let other_mark = if mark == "." { ',' } else { '.' };
    let digits = rest.split(other_mark).next().unwrap_or(rest);
    if digits.len() != 3 || whole.len() > 2 {
        return number(word);
    }
    if line.iter().any(|word| word.contains(other_mark)) {
        return number(&word.replace(mark, ""));
    }
    let as_decimal = number(word)?;
    let mark_is_decimal = line.iter().filter(|word| word.contains(mark)).count() > 1;
    if as_decimal > 24.0 || (mark_is_decimal && as_decimal >= 10.0) {
        return Ok(as_decimal);
    }
    Err(format!(
        "Fc {word} could be {as_decimal} Hz or {:.0} Hz",
        as_decimal * 1000.0
    ))
}
