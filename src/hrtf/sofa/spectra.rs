//! Spectra to impulse responses.

use std::f64::consts::TAU;

use super::container::{Container, Variable};
use super::layout::Layout;
use crate::dsp::{Complex64, RealFft, energy};
use crate::hrtf::error::SofaProblem;
use crate::hrtf::error::{check_size, checked_rate};
use crate::hrtf::responses::{Responses, envelope};
use crate::hrtf::warning::HrtfWarning;

/// The spacing that uneven frequencies are interpolated to: responses of 10.7 ms.
const INTERPOLATED_STEP_HZ: f64 = 93.75;
const USUAL_RATES_HZ: [f64; 6] = [32e3, 44.1e3, 48e3, 88.2e3, 96e3, 192e3];

pub(super) fn responses(
    file: &Container,
    real: &Variable,
    layout: &Layout,
    declared_rate_hz: Option<f64>,
    warnings: &mut Vec<HrtfWarning>,
) -> Result<Responses, SofaProblem> {
    let imaginary = file.required("Data.Imag")?;
    if imaginary.shape != real.shape {
        return Err(imaginary.misshapen());
    }
    let (columns, frequencies_hz): (Vec<usize>, Vec<f64>) =
        frequencies_hz(file, layout)?.into_iter().unzip();
    let dft = Dft::fitting(&frequencies_hz, declared_rate_hz);
    let (sample_rate_hz, taps) = (checked_rate(dft.sample_rate_hz)?, dft.taps);
    check_size(layout.rows(), taps)?;

    let (real, imaginary) = (real.read()?, imaginary.read()?);
    let mut fft = RealFft::new(taps);
    let mut samples = Vec::with_capacity(layout.rows() * 2 * taps);
    for index in 0..2 * layout.rows() {
        let [real, imaginary] = [&real, &imaginary].map(|v| layout.series(v, index / 2, index % 2));
        let stored: Vec<_> = real
            .zip(imaginary)
            .map(|(re, im)| Complex64::new(re, im))
            .collect();
        let known: Vec<_> = columns.iter().map(|&column| stored[column]).collect();
        fft.spectrum = dft.bins(&frequencies_hz, &known);
        samples.extend(
            fft.inverse_unscaled()
                .iter()
                .map(|tap| (tap / taps as f64) as f32),
        );
    }
    let mut responses = Responses {
        sample_rate_hz,
        taps,
        samples,
    };
    unwrap_in_time(&mut responses);
    if runs_backwards(&responses) {
        let each = responses.samples.chunks_exact_mut(taps);
        each.for_each(<[f32]>::reverse);
        unwrap_in_time(&mut responses);
        warnings.push(HrtfWarning::SpectraConjugated);
    }
    Ok(responses)
}

/// The usable frequencies in rising order, each with its place in the file.
fn frequencies_hz(file: &Container, layout: &Layout) -> Result<Vec<(usize, f64)>, SofaProblem> {
    let variable = file.required("N")?;
    if variable.count() != layout.values() {
        return Err(variable.misshapen());
    }
    let listed = variable.read_hertz()?.into_iter().enumerate();
    let mut usable: Vec<(usize, f64)> = listed.filter(|&(_, hertz)| hertz >= 0.0).collect();
    usable.sort_by(|a, b| a.1.total_cmp(&b.1));
    usable.dedup_by_key(|&mut (_, hertz)| hertz);
    if usable.len() < 3 {
        let cause = "N does not list the frequencies of its spectra".into();
        return Err(SofaProblem::Malformed(cause));
    }
    Ok(usable)
}

/// The transform that turns the spectra into responses.
struct Dft {
    sample_rate_hz: f64,
    taps: usize,
    /// The bin of the first frequency, if the frequencies are its bins and need no interpolation.
    first_bin: Option<usize>,
}

impl Dft {
    fn fitting(frequencies_hz: &[f64], declared_rate_hz: Option<f64>) -> Self {
        let (lowest_hz, top_hz) = (frequencies_hz[0], frequencies_hz[frequencies_hz.len() - 1]);
        let step_hz = (top_hz - lowest_hz) / (frequencies_hz.len() - 1) as f64;
        let first_bin = (lowest_hz / step_hz).round() as usize;
        let on_bins = first_bin <= frequencies_hz.len()
            && (first_bin..)
                .zip(frequencies_hz)
                .all(|(bin, hertz)| (hertz / step_hz - bin as f64).abs() < 0.02);
        if !on_bins {
            return Self {
                sample_rate_hz: (2.0 * top_hz).round(),
                taps: 2 * (top_hz / INTERPOLATED_STEP_HZ).ceil().min(1e6) as usize,
                first_bin: None,
            };
        }
        // A transform of odd length stops half a step short of the Nyquist frequency.
        let top_bin = first_bin + frequencies_hz.len() - 1;
        let rate_hz = |taps: usize| top_hz * taps as f64 / top_bin as f64;
        let mut known_rates_hz = declared_rate_hz.into_iter().chain(USUAL_RATES_HZ);
        let known = known_rates_hz.find_map(|known_hz| {
            let mut lengths = [2 * top_bin, 2 * top_bin + 1].into_iter();
            let taps = lengths.find(|&taps| (rate_hz(taps) - known_hz).abs() < 1.5)?;
            Some((known_hz, taps))
        });
        let (sample_rate_hz, taps) = known.unwrap_or(((2.0 * top_hz).round(), 2 * top_bin));
        Self {
            sample_rate_hz,
            taps,
            first_bin: Some(first_bin),
        }
    }

    fn bins(&self, frequencies_hz: &[f64], known: &[Complex64]) -> Vec<Complex64> {
        let hertz = |bin: usize| bin as f64 * self.sample_rate_hz / self.taps as f64;
        let Some(first_bin) = self.first_bin else {
            return interpolate(frequencies_hz, known, (0..=self.taps / 2).map(hertz));
        };
        let mut bins = interpolate(&frequencies_hz[..2], &known[..2], (0..first_bin).map(hertz));
        bins.extend_from_slice(known);
        // Simulations referred to a free field divide by zero at 0 Hz.
        if !bins[0].is_finite() {
            bins[0] = bins[1].norm().into();
        }
        bins
    }
}

/// Interpolates magnitude and phase. Below the lowest frequency the level holds, and the delay.
fn interpolate(
    frequencies_hz: &[f64],
    known: &[Complex64],
    wanted_hz: impl Iterator<Item = f64>,
) -> Vec<Complex64> {
    // Points far apart may differ by whole turns, so each is unwrapped against the delay so far.
    let mut points = vec![(0.0, 0.0, 0.0)];
    let (mut advance, mut spanned_hz) = (0.0, f64::MIN_POSITIVE);
    for (&hertz, value) in frequencies_hz.iter().zip(known).filter(|(f, _)| **f > 0.0) {
        let (last_hz, last_magnitude, last_phase) = points[points.len() - 1];
        let expected = last_phase + advance / spanned_hz * (hertz - last_hz);
        let phase = value.arg() + TAU * ((expected - value.arg()) / TAU).round();
        // A notch shifts the phase without being a delay, so quiet points count for little.
        let weight = last_magnitude * value.norm();
        advance += weight * (phase - last_phase);
        spanned_hz += weight * (hertz - last_hz);
        points.push((hertz, value.norm(), phase));
    }
    points[0].1 = points[1].1;
    let at = |hertz: f64| {
        let above = points.partition_point(|point| point.0 < hertz);
        let above = above.clamp(1, points.len() - 1);
        let (low, high) = (points[above - 1], points[above]);
        let fraction = (hertz - low.0) / (high.0 - low.0);
        let between = |low: f64, high: f64| low + fraction * (high - low);
        Complex64::from_polar(between(low.1, high.1), between(low.2, high.2))
    };
    wanted_hz.map(at).collect()
}

/// Spectra referred to the middle of the head have the near ear hear before time zero, which the
/// transform puts at the far end. This rotates all responses alike until they are in one piece.
fn unwrap_in_time(responses: &mut Responses) {
    let (taps, envelope) = (responses.taps, envelope(responses));
    let loudest = (0..taps).max_by(|&a, &b| envelope[a].total_cmp(&envelope[b]));
    let loudest = loudest.unwrap_or(0);
    let sounds_at_the_seam = envelope[0].max(envelope[taps - 1]) > 1e-3 * envelope[loudest];
    if sounds_at_the_seam || loudest > taps / 2 {
        let lead = responses.taps_in(2.0).min(taps / 3);
        for response in responses.samples.chunks_exact_mut(taps) {
            response.rotate_right((taps + lead - loudest) % taps);
        }
    }
}

/// Whether the louder ear is mostly the later one, as it is when a simulation's e^(-iwt) was kept.
fn runs_backwards(responses: &Responses) -> bool {
    let peak_tap = |response: &[f32]| {
        let taps = 0..response.len();
        taps.max_by(|&a, &b| response[a].abs().total_cmp(&response[b].abs()))
    };
    let (mut forwards, mut backwards) = (0, 0);
    for row in 0..responses.rows() {
        let [left, right] = responses.pair(row);
        let (loud, quiet) = match energy(left) / energy(right) {
            ratio if ratio > 2.0 => (left, right),
            ratio if ratio < 0.5 => (right, left),
            _ => continue,
        };
        forwards += usize::from(peak_tap(loud) < peak_tap(quiet));
        backwards += usize::from(peak_tap(loud) > peak_tap(quiet));
    }
    backwards > 4 * forwards
}
