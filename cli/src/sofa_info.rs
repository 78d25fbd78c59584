//! What `info` says of a SOFA file, as text and as JSON.

use std::path::Path;

use anyhow::Result;
use auricle::{Hrtf, HrtfInfo};
use serde_json::{Value, json};

use crate::console;

pub(crate) fn run(path: &Path, json: bool) -> Result<()> {
    let head = Hrtf::from_path(path)?;
    if json {
        return console::print(format_args!("{:#}", to_json(path, &head)));
    }
    let mut text = path.display().to_string();
    let warnings = head.warnings().iter().map(|w| ("Warning", w.to_string()));
    for (label, value) in facts(&head).into_iter().chain(warnings) {
        text += &format!("\n  {label:<16}{value}");
    }
    console::print(text)
}

/// Labels and values. The subject and the licence are there even if the file gives none.
pub(crate) fn facts(head: &Hrtf) -> Vec<(&'static str, String)> {
    let info = head.info();
    let or_unstated = |text: &String| match text.is_empty() {
        true => "not stated".to_owned(),
        false => text.clone(),
    };
    let distance = info.distance_m.map(|metres| format!("{metres:.2} m"));
    let mut facts = vec![
        ("Subject", or_unstated(&info.subject)),
        ("Database", info.database.clone()),
        ("Title", info.title.clone()),
        ("Author", info.author.clone()),
        ("Organisation", info.organisation.clone()),
        ("Licence", or_unstated(&info.licence)),
        ("Convention", info.convention.clone()),
        ("Sample rate", format!("{} Hz", head.sample_rate_hz())),
        ("Length", format!("{} taps", info.taps)),
        ("Directions", directions(info)),
        ("Distance", distance.unwrap_or_default()),
        ("Coverage", coverage(info)),
    ];
    facts.retain(|(_, value)| !value.is_empty());
    facts
}

fn directions(info: &HrtfInfo) -> String {
    match (info.coverage.directions, info.measurements) {
        (used, all) if used == all => used.to_string(),
        (used, all) => format!("{used}, from {all} measurements"),
    }
}

fn coverage(info: &HrtfInfo) -> String {
    // Adding zero keeps a rounded -0.3 from printing as -0.
    format!(
        "elevation {}° to {}°; {:.0} % of the sphere is within 15° of a measurement",
        info.coverage.lowest_elevation_deg.round() + 0.0,
        info.coverage.highest_elevation_deg.round() + 0.0,
        100.0 * info.coverage.sphere_share
    )
}

fn to_json(path: &Path, head: &Hrtf) -> Value {
    let info = head.info();
    let rounded = |value: f64| (value * 1000.0).round() / 1000.0 + 0.0;
    json!({
        "file": path.display().to_string(),
        "container": "SOFA",
        "subject": info.subject,
        "database": info.database,
        "title": info.title,
        "author": info.author,
        "organisation": info.organisation,
        "licence": info.licence,
        "convention": info.convention,
        "sample_rate_hz": head.sample_rate_hz(),
        "taps": info.taps,
        "measurements": info.measurements,
        "directions": info.coverage.directions,
        "distance_m": info.distance_m.map(rounded),
        "coverage": {
            "lowest_elevation_deg": rounded(info.coverage.lowest_elevation_deg),
            "highest_elevation_deg": rounded(info.coverage.highest_elevation_deg),
            "sphere_share": rounded(info.coverage.sphere_share),
            "widest_gap_deg": rounded(info.coverage.widest_gap_deg),
        },
        "warnings": head.warnings().iter().map(ToString::to_string).collect::<Vec<_>>(),
    })
}
