//! The units of times and angles that a log does not name. Where two are plausible, it is refused.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use anyhow::{Result, bail};

/// With fewer rows, a table was written by hand, and its steps say nothing.
const LOG_ROWS: usize = 10;
/// Unix time has been over this since 1973.
const UNIX_S: f64 = 1e8;
/// No head or source that someone logged turns faster.
const FASTEST_RAD_PER_ROW: f64 = 2.0;

const TIME_UNITS: [(&str, f64); 4] = [
    ("seconds", 1.0),
    ("milliseconds", 1e-3),
    ("microseconds", 1e-6),
    ("nanoseconds", 1e-9),
];

/// Makes `times` seconds from the start of audio that lasts `audio_s`, and says how they were read.
pub fn settle_times(times: &mut [f64], has_unit: bool, audio_s: Option<f64>) -> Result<String> {
    let first = times[0];
    let (unit, scale) = match has_unit {
        true => ("its own unit", 1.0),
        false if (UNIX_S..1e10).contains(&first) => TIME_UNITS[0],
        false => TIME_UNITS[time_unit(times, audio_s)?],
    };
    let is_unix = first * scale >= UNIX_S;
    let starts_late = times.len() >= LOG_ROWS && audio_s.is_some_and(|end_s| first * scale > end_s);
    let origin = if is_unix || starts_late { first } else { 0.0 };
    times
        .iter_mut()
        .for_each(|time| *time = (*time - origin) * scale);
    Ok(match (is_unix, starts_late) {
        (true, _) => format!("Unix time in {unit}, counted from the first row"),
        (_, true) => format!("time in {unit}, counted from the first row"),
        _ => format!("time in {unit}"),
    })
}

/// A place in [`TIME_UNITS`].
fn time_unit(times: &[f64], audio_s: Option<f64>) -> Result<usize> {
    let is_unix = |unit: &(&str, f64)| (1e9..1e10).contains(&(times[0] * unit.1));
    if let Some(unit) = TIME_UNITS.iter().position(is_unix) {
        return Ok(unit);
    }
    let mut steps = Vec::from_iter(times.windows(2).map(|pair| pair[1] - pair[0]));
    steps.sort_by(f64::total_cmp);
    let step = steps.get(steps.len() / 2).copied().unwrap_or(0.0);
    let (span, is_log) = (times[times.len() - 1] - times[0], times.len() >= LOG_ROWS);
    // How many times as long as the audio it would be in seconds.
    let overrun = audio_s.map_or(10.0, |audio_s| span / audio_s);
    let likeliest_overrun = match (is_log, step) {
        (true, 4.0..) => 1.5,
        (true, _) => 100.0,
        (false, _) => 20.0,
    };
    if step < 1.0 || span < 100.0 || overrun <= likeliest_overrun {
        return Ok(0);
    } else if overrun < 100.0 || !is_log && span < 500.0 {
        bail!(
            "its times may be seconds or milliseconds; name the unit in the header, as time_s or \
             time_ms"
        );
    }
    let is_too_slow = |unit: &usize| {
        let scale = TIME_UNITS[*unit].1;
        is_log && step * scale > 1.5 && overrun * scale >= 100.0
    };
    Ok(1 + (1..3).take_while(is_too_slow).count())
}

/// A column of angles. The second of a table is its pitch or its elevation.
pub struct Angles {
    pub name: &'static str,
    pub values: Vec<f64>,
    pub has_unit: bool,
}

/// Makes all of them degrees, and says how they were read.
pub fn settle_angles(columns: &mut [Angles]) -> Result<&'static str> {
    let open = || columns.iter().filter(|column| !column.has_unit);
    let Some(first) = open().next() else {
        return Ok("angles in their own unit");
    };
    let values = || open().flat_map(|column| &column.values).copied();
    let steps = || open().flat_map(|it| it.values.windows(2).map(|pair| (pair[1] - pair[0]).abs()));
    let wraps = |step: &f64| first.values.len() >= LOG_ROWS && *step > TAU - 0.5;
    let largest = values().map(f64::abs).fold(0.0, f64::max);
    let is_too_steep = (columns.get(1).filter(|it| !it.has_unit))
        .is_some_and(|it| it.values.iter().any(|angle| angle.abs() > FRAC_PI_2 + 0.01));
    let is_too_fast = first.values.len() >= LOG_ROWS
        && steps().any(|step| step > FASTEST_RAD_PER_ROW && !wraps(&step));
    // Tenths of a radian are too coarse for anyone.
    let are_round = values().all(|angle| (10.0 * angle - (10.0 * angle).round()).abs() < 1e-6);
    if largest > TAU + 0.01 || are_round || is_too_steep || is_too_fast {
        return Ok("angles in degrees");
    }
    let is_near = |step: f64, margin: f64| {
        largest > step / 2.0 && (largest - step * (largest / step).round()).abs() < margin
    };
    if !(is_near(FRAC_PI_2, 0.005) || is_near(PI / 12.0, 1e-4) || steps().any(|it| wraps(&it))) {
        let name = first.name;
        bail!(
            "its angles reach only {largest:.2}, and may be radians or degrees; name the unit of \
             each in the header, as {name}_rad or {name}_deg"
        );
    }
    let open = columns.iter_mut().filter(|column| !column.has_unit);
    (open.flat_map(|column| &mut column.values)).for_each(|angle| *angle = angle.to_degrees());
    Ok("angles in radians")
}
