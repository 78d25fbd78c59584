//! Reads a SOFA file (AES69) by the shapes of its data, whatever convention it claims.

mod container;
mod geometry;
mod layout;
mod lzf;
mod receivers;
mod sections;
mod sniff;
mod spectra;

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::HrtfInfo;
use crate::hrtf::data::HrtfData;
use crate::hrtf::error::SofaProblem;
use crate::hrtf::error::checked_rate;
use crate::hrtf::responses::{Measurements, Responses};
use crate::hrtf::warning::HrtfWarning;
use layout::Layout;

pub(super) use container::Container;

pub(super) fn load(
    name: &str,
    open: impl FnOnce() -> Result<Container, SofaProblem>,
) -> Result<HrtfData, SofaProblem> {
    // The HDF5 reader is not ours, and a panic in it must not take a host down.
    catch_unwind(AssertUnwindSafe(|| read(name, &open()?)))
        .unwrap_or_else(|_| Err(SofaProblem::Damaged("its structure makes no sense".into())))
}

fn read(name: &str, file: &Container) -> Result<HrtfData, SofaProblem> {
    let warnings = &mut Vec::new();
    let mut found = None;
    for name in ["Data.IR", "Data.Real", "Data.SOS"] {
        found = found.or(file.variable(name)?);
    }
    let data = found.ok_or(SofaProblem::NotSofa {
        found: "an HDF5 file without Data.IR, Data.Real or Data.SOS",
        remedy: "export the head as SimpleFreeFieldHRIR",
    })?;
    let layout = Layout::of(file, &data)?;
    warnings.extend(receivers::check(file, layout.receivers(), false)?);
    let positions = geometry::positions(file, &layout, warnings)?;
    let responses = match data.name {
        "Data.IR" => Responses {
            sample_rate_hz: sample_rate_hz(file)?,
            taps: layout.values(),
            samples: layout.gather(&data.read()?),
        },
        "Data.Real" => {
            spectra::responses(file, &data, &layout, sample_rate_hz(file).ok(), warnings)?
        }
        _ => sections::responses(&data, &layout, sample_rate_hz(file)?)?,
    };
    let delays = delays(file, &layout, responses.sample_rate_hz, warnings)?;
    let info = HrtfInfo {
        subject: file.text("ListenerShortName"),
        database: file.text("DatabaseName"),
        title: file.text("Title"),
        author: file.text("AuthorContact"),
        organisation: file.text("Organization"),
        licence: file.text("License"),
        convention: file.text("SOFAConventions"),
        measurements: layout.rows(),
        taps: responses.taps,
        ..HrtfInfo::default()
    };
    let measurements = Measurements {
        responses,
        delays,
        positions,
    };
    let head = HrtfData::checked(name, &measurements, info, std::mem::take(warnings))?;
    let has_room = head.warnings.contains(&HrtfWarning::Room);
    receivers::check(file, layout.receivers(), has_room)?;
    Ok(head)
}

fn sample_rate_hz(file: &Container) -> Result<f64, SofaProblem> {
    let rates = file.required("Data.SamplingRate")?.read_hertz()?;
    let mut rates = rates.into_iter().filter(|rate| !rate.is_nan());
    let rate = rates.next().unwrap_or(f64::NAN);
    if rates.any(|other| other != rate) {
        let cause = "its measurements have different sample rates".into();
        return Err(SofaProblem::Malformed(cause));
    }
    checked_rate(rate)
}

fn delays(
    file: &Container,
    layout: &Layout,
    sample_rate_hz: f64,
    warnings: &mut Vec<HrtfWarning>,
) -> Result<Vec<[f64; 2]>, SofaProblem> {
    let none = vec![[0.0; 2]; layout.rows()];
    let Some(variable) = file.variable("Data.Delay")? else {
        return Ok(none);
    };
    let values = variable.read_small()?;
    if values.iter().all(|&delay| delay == 0.0) {
        return Ok(none);
    }
    if values.iter().all(|delay| delay.is_nan()) {
        warnings.push(HrtfWarning::DelaysMissing);
        return Ok(none);
    }
    let scale = match variable.text("Units").to_lowercase().as_str() {
        "s" | "second" | "seconds" => sample_rate_hz,
        "ms" | "millisecond" | "milliseconds" => sample_rate_hz / 1000.0,
        _ => 1.0,
    };
    let index = layout.delay_index(&variable)?;
    let pair = |row| [0, 1].map(|ear| scale * values[index(row, ear)]);
    Ok((0..layout.rows()).map(pair).collect())
}
