//! The words of one filter, read as Equalizer APO reads them.

use std::f64::consts::FRAC_1_SQRT_2;

use super::band::{Band, Shape, Width};
use crate::reading::{decimal, excerpt};

/// Equalizer APO's widths for a filter that gives none.
const DEFAULT_SHELF_SLOPE: f64 = 0.9;
const DEFAULT_NOTCH_Q: f64 = 30.0;

#[derive(Default)]
pub(super) struct Filter {
    /// `None` if it is switched off.
    pub band: Option<Band>,
    /// The words that were passed over.
    pub unknown: Vec<String>,
}

#[derive(Default)]
struct Values {
    frequency_hz: Option<f64>,
    gain_db: Option<f64>,
    q: Option<f64>,
    octaves: Option<f64>,
    /// A shelf's steepness, where 1 is 12 dB an octave.
    slope: Option<f64>,
    unknown: Vec<String>,
}

pub(super) fn number(word: &str) -> Result<f64, String> {
    decimal(word).ok_or_else(|| format!("\"{}\" is not a number", excerpt(word)))
}

/// What follows "Filter 1:". The error is the cause.
pub(super) fn parse(words: &[&str]) -> Result<Filter, String> {
    match words {
        ["off", ..] | ["on", "none", ..] => Ok(Filter::default()),
        ["on", kind, rest @ ..] => filter(kind, values(rest)?),
        _ => Err("expected ON or OFF, and then a type such as PK".into()),
    }
}

/// A row of Room EQ Wizard's formatted text, from its type on: frequency, gain and Q.
pub(super) fn parse_row(kind: &str, cells: &[&str]) -> Result<Filter, String> {
    let (kind, cells) = match (kind, cells) {
        ("none", _) => return Ok(Filter::default()),
        ("ls" | "hs" | "lp" | "hp", ["_", "q", rest @ ..]) => (&*format!("{kind}q"), rest),
        _ => (kind, cells),
    };
    let mut numbers = cells.iter().map(|cell| number(cell));
    let mut next = |is_there: bool| is_there.then(|| numbers.next()).flatten().transpose();
    let values = Values {
        frequency_hz: next(true)?,
        gain_db: next(shape(kind)?.has_gain())?,
        q: next(true)?,
        ..Values::default()
    };
    filter(kind, values)
}

fn shape(kind: &str) -> Result<Shape, String> {
    Ok(match kind {
        "pk" | "peq" | "modal" => Shape::Peak,
        "ls" | "lsc" | "lsq" => Shape::LowShelf,
        "hs" | "hsc" | "hsq" => Shape::HighShelf,
        "lp" | "lpq" => Shape::LowPass,
        "hp" | "hpq" => Shape::HighPass,
        "bp" => Shape::BandPass,
        "no" | "notch" => Shape::Notch,
        "ap" => Shape::AllPass,
        _ => {
            let kind = excerpt(kind).to_uppercase();
            return Err(format!(
                "the type {kind} is not one of PK, Modal, LSC, HSC, LS, HS, LP, HP, BP, NO and AP"
            ));
        }
    })
}

fn filter(kind: &str, mut values: Values) -> Result<Filter, String> {
    let shape = shape(kind)?;
    let is_shelf = matches!(shape, Shape::LowShelf | Shape::HighShelf);
    let mut frequency_hz = values.frequency_hz.ok_or("Fc is missing")?;
    let gain_db = match shape.has_gain() {
        true => values.gain_db.ok_or("Gain is missing")?,
        false => 0.0,
    };
    if values.slope.is_some() && !is_shelf {
        return Err("only a shelf takes a slope".into());
    }
    if values.octaves.take_if(|_| is_shelf).is_some() {
        values.unknown.push("bw oct".into());
    }
    // A width of 0 asks for the default.
    let [q, octaves, slope] =
        [values.q, values.octaves, values.slope].map(|width| width.filter(|&width| width != 0.0));
    let a = 10f64.powf(gain_db / 40.0);
    let of_slope = |slope: f64| ((a + 1.0 / a) * (1.0 / slope - 1.0) + 2.0).powf(-0.5);
    let width = match (slope.map(of_slope), octaves, q, shape) {
        (None, Some(octaves), ..) => Width::Octaves(octaves),
        (Some(q), ..) | (None, None, Some(q), _) => Width::Q(q),
        (.., Shape::Peak | Shape::AllPass) => return Err("Q is missing, or 0".into()),
        (.., Shape::Notch) => Width::Q(DEFAULT_NOTCH_Q),
        _ if is_shelf => Width::Q(of_slope(DEFAULT_SHELF_SLOPE)),
        _ => Width::Q(FRAC_1_SQRT_2),
    };
    // LS and HS with a width give the corner of the shelf, and the cookbook wants its middle.
    if let ("ls" | "hs", Width::Q(q), Some(_)) = (kind, width, slope.or(q)) {
        let slope = 1.0 / ((q.powi(-2) - 2.0) / (a + 1.0 / a) + 1.0);
        let upward = if kind == "ls" { 1.0 } else { -1.0 };
        frequency_hz *= 10f64.powf(upward * gain_db.abs() / (80.0 * slope));
    }
    let band = Band {
        shape,
        frequency_hz,
        gain_db,
        width,
    };
    match band.fault() {
        Some(fault) => Err(fault.into()),
        None => Ok(Filter {
            band: Some(band),
            unknown: values.unknown,
        }),
    }
}

fn values(mut words: &[&str]) -> Result<Values, String> {
    let mut values = Values::default();
    loop {
        let (slot, value, rest) = match words {
            [] => return Ok(values),
            ["fc", khz, "khz" | "k", rest @ ..] => {
                (&mut values.frequency_hz, 1000.0 * number(khz)?, rest)
            }
            ["fc", thousands, hz, rest @ ..]
                if hz.len() >= 3 && number(hz).is_ok() && matches!(rest, ["hz" | "h", ..]) =>
            {
                let joined = number(&format!("{thousands}{hz}"))?;
                (&mut values.frequency_hz, joined, rest)
            }
            ["fc", hz, rest @ ..] => (&mut values.frequency_hz, frequency_hz(hz)?, rest),
            ["gain", db, "db", rest @ ..] | ["gain", db, rest @ ..] => {
                (&mut values.gain_db, number(db)?, rest)
            }
            // Units, the "Q" of "LS Q", and what Room EQ Wizard notes of a room's mode.
            ["hz" | "q", rest @ ..] if words[0] == "hz" || rest.first() == Some(&"fc") => {
                words = rest;
                continue;
            }
            ["h", "z", rest @ ..]
            | ["t", "60", _, _, "ms", rest @ ..]
            | ["t", "60", _, "ms", rest @ ..] => {
                words = rest;
                continue;
            }
            ["q", q, rest @ ..] => (&mut values.q, number(q)?, rest),
            ["bw", "oct", octaves, rest @ ..] => (&mut values.octaves, number(octaves)?, rest),
            ["bw", "/60", sixtieths, rest @ ..] => {
                (&mut values.octaves, number(sixtieths)? / 60.0, rest)
            }
            [db, "db", rest @ ..] if values.unknown.is_empty() => {
                (&mut values.slope, number(db)? / 12.0, rest)
            }
            ["fc" | "gain" | "q"] => return Err("its last number is missing".into()),
            [other, rest @ ..] => {
                values.unknown.push((*other).into());
                words = rest;
                continue;
            }
        };
        if slot.replace(value).is_some() {
            return Err("it gives one value twice".into());
        }
        words = rest;
    }
}

/// Room EQ Wizard groups thousands, as "1,250" or "1.250", so three digits after a mark are those.
/// Unlike Equalizer APO, this leaves "105.000" alone, which as thousands is far beyond hearing.
fn frequency_hz(word: &str) -> Result<f64, String> {
    let (as_decimal, mut parts) = (number(word)?, word.split(['.', ',']).skip(1));
    let is_grouped = parts.next().is_some_and(|part| part.len() == 3) && parts.next().is_none();
    match is_grouped && as_decimal <= 24.0 {
        true => Ok((1000.0 * as_decimal).round()),
        false => Ok(as_decimal),
    }
}
