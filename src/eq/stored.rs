//! An EQ for a plugin's saved state: its name, its warnings, and each ear's bands or taps.

use super::band::{Band, Cascade, MAX_BANDS, Shape, Width};
use super::correction::{Correction, Curve};
use super::error::{EqProblem, EqWarning};
use super::fir::Fir;
use crate::record::{Reader, Unreadable, Writer};

const SIGNATURE: &[u8; 4] = b"AuEq";
const VERSION: u8 = 1;
const PARAMETRIC: usize = 0;
const FIR: usize = 1;
/// Added to a band's shape when its width is in octaves.
const IN_OCTAVES: usize = 64;

pub(super) fn write(correction: &Correction) -> Vec<u8> {
    let mut out = Writer::new(SIGNATURE, VERSION);
    out.text(&correction.name);
    out.count(correction.warnings.len());
    for warning in &correction.warnings {
        out.count(warning.line);
        out.text(&warning.text);
        out.text(&warning.cause);
    }
    match &correction.curve {
        Curve::Parametric(ears) => {
            out.count(PARAMETRIC);
            ears.iter().for_each(|ear| write_cascade(&mut out, ear));
        }
        Curve::Fir(ears) => {
            out.count(FIR);
            ears.iter().for_each(|ear| write_fir(&mut out, ear));
        }
    }
    out.finish()
}

pub(super) fn read(bytes: &[u8]) -> Result<Correction, EqProblem> {
    let mut input = Reader::new(bytes, SIGNATURE, VERSION).map_err(|error| match error {
        Unreadable::Damaged => EqProblem::StoredDamaged,
        Unreadable::Newer => EqProblem::StoredByNewerVersion,
    })?;
    read_correction(&mut input).ok_or(EqProblem::StoredDamaged)
}

fn read_correction(input: &mut Reader) -> Option<Correction> {
    let name = input.text()?;
    let warnings = (0..input.count()?).map(|_| {
        Some(EqWarning {
            line: input.count()?,
            text: input.text()?,
            cause: input.text()?,
        })
    });
    let warnings = warnings.collect::<Option<_>>()?;
    let curve = match input.count()? {
        PARAMETRIC => Curve::Parametric([read_cascade(input)?, read_cascade(input)?]),
        FIR => Curve::Fir([read_fir(input)?, read_fir(input)?]),
        _ => return None,
    };
    Some(Correction {
        name,
        warnings,
        curve,
    })
}

fn write_cascade(out: &mut Writer, cascade: &Cascade) {
    out.number(cascade.preamp_db);
    out.count(cascade.bands.len());
    for band in &cascade.bands {
        let (unit, width) = match band.width {
            Width::Q(q) => (0, q),
            Width::Octaves(octaves) => (IN_OCTAVES, octaves),
        };
        out.count(band.shape as usize + unit);
        out.number(band.frequency_hz);
        out.number(band.gain_db);
        out.number(width);
    }
}

fn read_cascade(input: &mut Reader) -> Option<Cascade> {
    let preamp_db = input.number()?;
    let count = input.count().filter(|&count| count <= MAX_BANDS)?;
    let bands = (0..count).map(|_| {
        let kind = input.count()?;
        let (shape, width): (_, fn(f64) -> Width) = match kind.checked_sub(IN_OCTAVES) {
            Some(shape) => (shape, Width::Octaves),
            None => (kind, Width::Q),
        };
        let band = Band {
            shape: *Shape::ALL.get(shape)?,
            frequency_hz: input.number()?,
            gain_db: input.number()?,
            width: width(input.number()?),
        };
        band.fault().is_none().then_some(band)
    });
    let bands = bands.collect::<Option<_>>()?;
    Some(Cascade { preamp_db, bands })
}

fn write_fir(out: &mut Writer, fir: &Fir) {
    out.number(fir.sample_rate_hz);
    out.count(fir.taps.len());
    fir.taps.iter().for_each(|&tap| out.single(tap));
}

fn read_fir(input: &mut Reader) -> Option<Fir> {
    let sample_rate_hz = input.number()?;
    let taps = (0..input.count()?).map(|_| input.single());
    Fir::new(sample_rate_hz, taps.collect::<Option<_>>()?).ok()
}
