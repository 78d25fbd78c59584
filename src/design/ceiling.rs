//! The guarantee that no direction comes out much louder than the loudest measured one.

use super::symmetry::tie_ears;
use super::target::{Target, harmonics};
use crate::dsp::{Matrix, add_scaled, dot};
use crate::progress::{Cancelled, Progress};
use crate::sh::even_grid;

/// The energy allowed over the loudest measurement: 0.8 dB, of a promised 1.5.
const CEILING: f32 = 1.2;
/// A peak is pressed a little further than it must be, so that its flanks come under too.
const PRESSED_TO: f32 = 0.97;
const PROBES: usize = 2000;
const MOST_ROUNDS: usize = 200;

/// Presses down the loudest direction until none is over the ceiling, each time by the change
/// that adds the least squared error where there are measurements. It is seldom needed, since
/// holes are filled before the fit.
pub(super) fn enforce(
    filters: &mut Matrix,
    target: &Target,
    inverse_gram: &Matrix,
    progress: &Progress,
) -> Result<(), Cancelled> {
    let measured = target.spectra.0.iter_rows().take(target.measured_rows);
    let mut loudest_measured = 0.0f32;
    for spectrum in measured {
        progress.check()?;
        loudest_measured = loudest_measured.max(dot(spectrum, spectrum));
    }
    // Parseval's theorem, for half a spectrum.
    let ceiling = CEILING * loudest_measured * 2.0 / target.grid.size as f32;
    let probes = harmonics(&even_grid(PROBES), target.channels());

    for _ in 0..MOST_ROUNDS {
        progress.check()?;
        let (gains, energy) = loudest(filters, &probes);
        if energy <= ceiling {
            return Ok(());
        }
        let mut response = vec![0.0; filters.columns()];
        for (&gain, filter) in gains.iter().zip(filters.iter_rows()) {
            add_scaled(&mut response, gain, filter);
        }
        let shape: Vec<_> = (inverse_gram.iter_rows().map(|row| dot(row, gains))).collect();
        let amount = (PRESSED_TO * (ceiling / energy).sqrt() - 1.0) / dot(&shape, gains);
        for (filter, gain) in filters.iter_rows_mut().zip(shape) {
            add_scaled(filter, amount * gain, &response);
        }
        if target.symmetric {
            tie_ears(filters);
        }
    }
    let (_, energy) = loudest(filters, &probes);
    filters.scale((ceiling / energy).sqrt().min(1.0));
    Ok(())
}

/// The harmonics of the loudest probe, and its energy at both ears.
fn loudest<'a>(filters: &Matrix, probes: &'a Matrix) -> (&'a [f32], f32) {
    let products = Matrix::product(filters, &filters.transposed());
    let halves = Matrix::product(probes, &products);
    let pairs = probes.iter_rows().zip(halves.iter_rows());
    let energies = pairs.map(|(gains, half)| (gains, dot(gains, half)));
    let loudest = energies.max_by(|a, b| a.1.total_cmp(&b.1));
    loudest.expect("there are probes")
}
