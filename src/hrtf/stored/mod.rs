//! A head in under 1 MB, for a plugin's saved state.
//!
//! After the signature and a version byte come, little-endian: the name and description, the
//! warnings, the directions, the samples as `codec` packs them, and a checksum of all before it.

mod codec;

mod reduce;
mod warnings;

use std::sync::OnceLock;

use super::canonical::Snapped;
use super::{Coverage, HrtfInfo, SofaProblem};
use crate::filters::SAMPLE_RATES_HZ;
use crate::hrtf::data::HrtfData;
use crate::hrtf::responses::Responses;
use crate::record::{Reader, Unreadable, Writer};

const SIGNATURE: &[u8; 4] = b"AuHd";
const VERSION: u8 = 1;
/// Leaves room for the directions and the description.
const SAMPLE_BYTES: usize = 920_000;

/// The built-in head is stored as a header with nothing in it.
pub(super) fn built_in() -> Vec<u8> {
    Writer::new(SIGNATURE, VERSION).finish()
}

pub(super) fn write(head: &HrtfData) -> Vec<u8> {
    let mut out = Writer::new(SIGNATURE, VERSION);
    out.text(&head.name);
    write_info(&mut out, &head.info);
    out.count(head.warnings.len());
    for &warning in &head.warnings {
        warnings::write(&mut out, warning);
    }

    let reduced = reduce::to_fit(&head.directions, &head.responses);
    let (directions, responses) = match &reduced {
        Some((directions, responses)) => (directions, responses),
        None => (&head.directions, &head.responses),
    };
    out.number(responses.sample_rate_hz);
    out.count(responses.taps);
    out.count(directions.len());
    for &direction in directions {
        let snapped = Snapped::of(direction);
        out.count(snapped.elevation);
        out.count(snapped.azimuth);
    }
    let (step, packed) = codec::pack(&responses.samples, responses.taps, SAMPLE_BYTES);
    out.number(step);
    out.bytes(&packed);
    out.finish()
}

/// `None` stands for the built-in head.
pub(super) fn read(bytes: &[u8]) -> Result<Option<HrtfData>, SofaProblem> {
    let mut input = Reader::new(bytes, SIGNATURE, VERSION).map_err(|error| match error {
        Unreadable::Damaged => SofaProblem::StoredDamaged,
        Unreadable::Newer => SofaProblem::StoredByNewerVersion,
    })?;
    if input.is_empty() {
        return Ok(None);
    }
    let head = read_head(&mut input).ok_or(SofaProblem::StoredDamaged)?;
    let stored = bytes.to_vec().into();
    Ok(Some(HrtfData { stored, ..head }))
}

fn read_head(input: &mut Reader) -> Option<HrtfData> {
    let name = input.text()?;
    let info = read_info(input)?;
    let warnings = (0..input.count()?).map(|_| warnings::read(input));
    let warnings = warnings.collect::<Option<_>>()?;

    let sample_rate_hz = input.number().filter(|hz| SAMPLE_RATES_HZ.contains(hz))?;
    let (taps, rows) = (input.count()?, input.count()?);
    let samples = rows.checked_mul(taps)?.checked_mul(2)?;
    if rows < 2 || !(1..=reduce::MAX_SAMPLES).contains(&samples) {
        return None;
    }
    let direction = |_| {
        let (elevation, azimuth) = (input.count()?, input.count()?);
        Some(Snapped { elevation, azimuth }.direction())
    };
    let directions = (0..rows).map(direction).collect::<Option<_>>()?;
    let samples = codec::unpack(input.number()?, input.bytes()?, taps, samples)?;
    let sounding = samples.iter().any(|&sample| sample != 0.0);
    (sounding && samples.iter().all(|sample| sample.is_finite())).then_some(HrtfData {
        name,
        info,
        warnings,
        directions,
        responses: Responses {
            sample_rate_hz,
            taps,
            samples,
        },
        stored: OnceLock::new(),
    })
}

fn write_info(out: &mut Writer, info: &HrtfInfo) {
    out.text(&info.subject);
    out.text(&info.database);
    out.text(&info.title);
    out.text(&info.author);
    out.text(&info.organisation);
    out.text(&info.licence);
    out.text(&info.convention);
    out.count(info.measurements);
    out.count(info.taps);
    out.number(info.distance_m.unwrap_or(0.0));
    let coverage = &info.coverage;
    out.count(coverage.directions);
    out.number(coverage.lowest_elevation_deg);
    out.number(coverage.highest_elevation_deg);
    out.number(coverage.sphere_share);
    out.number(coverage.widest_gap_deg);
    out.number(coverage.widest_gap_at_deg[0]);
    out.number(coverage.widest_gap_at_deg[1]);
}

fn read_info(input: &mut Reader) -> Option<HrtfInfo> {
    Some(HrtfInfo {
        subject: input.text()?,
        database: input.text()?,
        title: input.text()?,
        author: input.text()?,
        organisation: input.text()?,
        licence: input.text()?,
        convention: input.text()?,
        measurements: input.count()?,
        taps: input.count()?,
        distance_m: Some(input.number()?).filter(|&metres| metres > 0.0),
        coverage: Coverage {
            directions: input.count()?,
            lowest_elevation_deg: input.number()?,
            highest_elevation_deg: input.number()?,
            sphere_share: input.number()?,
            widest_gap_deg: input.number()?,
            widest_gap_at_deg: [input.number()?, input.number()?],
        },
    })
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;
    use std::sync::Arc;

    use super::*;
    use crate::dsp::energy;
    use crate::filters::Ear;
    use crate::hrtf::Hrtf;
    use crate::sh::even_grid;

    /// Noise, which packs worst of all, under an envelope.
    fn head(rows: usize, taps: usize, sample_rate_hz: f64, envelope: fn(f32) -> f32) -> Hrtf {
        let gains: Vec<f32> = (0..taps).map(|tap| envelope(tap as f32)).collect();
        let mut seed = 1u32;
        let samples = gains.iter().cycle().take(rows * 2 * taps).map(|gain| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            gain * (seed as i32) as f32 / 2f32.powi(31)
        });
        Hrtf(Arc::new(HrtfData {
            name: "large".into(),
            info: HrtfInfo::default(),
            warnings: Vec::new(),
            directions: even_grid(rows),
            responses: Responses {
                sample_rate_hz,
                taps,
                samples: samples.collect(),
            },
            stored: OnceLock::new(),
        }))
    }

    fn original<'a>(head: &'a Hrtf, compact: &Hrtf, row: usize) -> &'a [f32] {
        let same = |direction: &_| compact.directions()[row].angle_to_deg(*direction) < 0.01;
        head.response(head.directions().iter().position(same).unwrap(), Ear::Right)
    }

    #[test]
    fn the_largest_ordinary_head_keeps_even_coverage_and_the_start_of_each_response() {
        let head = head(12_000, 1024, 48_000.0, |tap| (-tap / 30.0).exp());
        let compact = head.compact();
        assert!(head.to_stored().len() < 1_000_000);
        assert!(compact.directions().len() > 1200);
        assert!(Coverage::of(compact.directions()).widest_gap_deg < 6.0);
        let (wanted, got) = (
            original(&head, &compact, 777),
            compact.response(777, Ear::Right),
        );
        let error: Vec<f32> = wanted.iter().zip(got).map(|(a, b)| a - b).collect();
        assert!(energy(&error) < 1e-7 * energy(wanted));
    }

    #[test]
    fn a_head_that_does_not_decay_or_has_very_many_directions_still_fits() {
        for (rows, taps) in [(3000, 256), (20_000, 8)] {
            assert!(head(rows, taps, 48_000.0, |_| 1e-12).to_stored().len() < 1_000_000);
        }
    }

    #[test]
    fn a_large_head_at_a_high_rate_keeps_its_gain_in_the_audible_band() {
        let head = head(500, 2048, 192_000.0, |tap| (-tap / 100.0).exp());
        let compact = head.compact();
        assert_eq!(compact.sample_rate_hz(), 48_000.0);
        let gain = |response: &[f32], cycles_per_tap: f64| {
            let part = |wave: fn(f64) -> f64| -> f64 {
                let taps = (0..).zip(response);
                taps.map(|(n, &tap)| f64::from(tap) * wave(TAU * cycles_per_tap * f64::from(n)))
                    .sum()
            };
            part(f64::cos).hypot(part(f64::sin))
        };
        for hertz in [100.0, 5000.0, 20_000.0] {
            let wanted = gain(original(&head, &compact, 99), hertz / 192_000.0);
            let got = gain(compact.response(99, Ear::Right), hertz / 48_000.0);
            assert!((got / wanted - 1.0).abs() < 0.01, "{got} is not {wanted}");
        }
    }
}
