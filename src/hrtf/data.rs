//! What an [`Hrtf`](super::Hrtf) holds, and the checks that all measurements pass on the way there.

use std::sync::OnceLock;

use super::responses::{Measurements, Responses};
use super::{Coverage, HrtfInfo, HrtfWarning, SofaProblem, canonical, ears, select, timing};
use crate::sh::Direction;

/// Below this, what is missing at the top of the spectrum is plain to hear.
const FULL_BANDWIDTH_HZ: f64 = 15_000.0;

pub(super) struct HrtfData {
    pub name: String,
    pub info: HrtfInfo,
    pub warnings: Vec<HrtfWarning>,
    pub directions: Vec<Direction>,
    pub responses: Responses,
    /// Set from the start in a head that came from its stored form, so nothing is coded twice.
    pub stored: OnceLock<Vec<u8>>,
}

impl HrtfData {
    pub fn checked(
        name: &str,
        measurements: &Measurements,
        mut info: HrtfInfo,
        mut warnings: Vec<HrtfWarning>,
    ) -> Result<Self, SofaProblem> {
        let chosen = select::one_head(measurements, &mut warnings)?;
        let mut responses = timing::align(measurements, &chosen.rows, &mut warnings)?;
        canonical::round(&mut responses.samples);

        info.distance_m = chosen.distance_m;
        info.coverage = Coverage::of(&chosen.directions);
        warnings.extend(info.coverage.warnings());
        warnings.extend(ears::warnings(&chosen.directions, &responses));
        let top_hz = responses.sample_rate_hz / 2.0;
        if top_hz < FULL_BANDWIDTH_HZ {
            warnings.push(HrtfWarning::NarrowBand { top_hz });
        }
        Ok(Self {
            name: name.into(),
            info,
            warnings,
            directions: chosen.directions,
            responses,
            stored: OnceLock::new(),
        })
    }

    pub fn with_ears_swapped(&self) -> Self {
        let pairs = (0..self.directions.len()).map(|row| self.responses.pair(row));
        let responses = Responses {
            samples: pairs
                .flat_map(|[left, right]| [right, left].concat())
                .collect(),
            ..self.responses
        };
        let mut warnings = self.warnings.clone();
        warnings.retain(|warning| !ears::KINDS.contains(warning));
        warnings.extend(ears::warnings(&self.directions, &responses));
        Self {
            name: self.name.clone(),
            info: self.info.clone(),
            warnings,
            directions: self.directions.clone(),
            responses,
            stored: OnceLock::new(),
        }
    }
}
