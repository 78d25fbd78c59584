//! Reads a SOFA file (AES69) by the shapes of its data, whatever convention it claims.

mod container;
mod geometry;
mod layout;
mod lzf;
mod sections;
mod sniff;
mod spectra;

use std::panic::{AssertUnwindSafe, catch_unwind};

pub(super) use container::Container;
pub(super) use geometry::Position;

use super::{HrtfInfo, HrtfWarning, Responses, SofaProblem};
use crate::filters::SAMPLE_RATES_HZ;
use layout::Layout;

/// The size limit: two ears of 65,536 directions by 1024 taps, in any shape.
pub(super) const MAX_SAMPLES: usize = 1 << 27;
pub(super) const MAX_MEASUREMENTS: usize = 200_000;

/// Hearing-aid sets add a few microphones to the ears. More than this is an array.
const MAX_RECEIVERS: usize = 8;

/// Everything that a file holds, a row per measurement and emitter, not yet judged.
pub(super) struct Measurements {
    pub responses: Responses,
    /// In samples, per ear. NaN where the file gives no number.
    pub delays: Vec<[f64; 2]>,
    pub positions: Vec<Option<Position>>,
}

pub(super) fn read(
    open: impl FnOnce() -> Result<Container, SofaProblem>,
    warnings: &mut Vec<HrtfWarning>,
) -> Result<(Measurements, HrtfInfo), SofaProblem> {
    // The HDF5 reader is not ours, and a panic in it must not take a host down.
    catch_unwind(AssertUnwindSafe(|| read_container(&open()?, warnings)))
        .unwrap_or_else(|_| Err(SofaProblem::Damaged("its structure makes no sense".into())))
}

fn read_container(
    file: &Container,
    warnings: &mut Vec<HrtfWarning>,
) -> Result<(Measurements, HrtfInfo), SofaProblem> {
    let mut found = None;
    for name in ["Data.IR", "Data.Real", "Data.SOS"] {
        found = found.or(file.variable(name)?);
    }
    let data = found.ok_or(SofaProblem::NotSofa {
        found: "an HDF5 file without Data.IR, Data.Real or Data.SOS",
        remedy: "export the head as SimpleFreeFieldHRIR",
    })?;
    let layout = Layout::of(file, &data)?;
    check_receivers(layout.receivers(), warnings)?;
    let positions = geometry::positions(file, &layout, warnings)?;
    let responses = match data.name {
        "Data.IR" => Responses {
            sample_rate_hz: sample_rate_hz(file)?,
            taps: layout.values(),
            samples: layout.gather(&data.read()?),
        },
        "Data.Real" => spectra::responses(file, &data, &layout, warnings)?,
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
    Ok((measurements, info))
}

/// Refuses two ears of so many measurements and taps if they are past the limit.
pub(super) fn check_size(measurements: usize, taps: usize) -> Result<(), SofaProblem> {
    if measurements > MAX_MEASUREMENTS || measurements.saturating_mul(taps) > MAX_SAMPLES / 2 {
        return Err(SofaProblem::TooLarge {
            measurements: measurements as u64,
            taps: taps as u64,
        });
    }
    Ok(())
}

fn check_receivers(receivers: usize, warnings: &mut Vec<HrtfWarning>) -> Result<(), SofaProblem> {
    match receivers {
        2 => {}
        3..=MAX_RECEIVERS => warnings.push(HrtfWarning::ExtraReceivers { receivers }),
        1 => {
            let cause = "it has one receiver, and a head has two ears".into();
            return Err(SofaProblem::NotAHead(cause));
        }
        _ => {
            let cause = format!("it has {receivers} receivers, as a microphone array does");
            return Err(SofaProblem::NotAHead(cause));
        }
    }
    Ok(())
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

fn checked_rate(rate_hz: f64) -> Result<f64, SofaProblem> {
    match SAMPLE_RATES_HZ.contains(&rate_hz) {
        true => Ok(rate_hz),
        false => Err(SofaProblem::SampleRate(rate_hz)),
    }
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
