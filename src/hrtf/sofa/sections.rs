//! Second-order sections to impulse responses.

use super::container::Variable;
use super::layout::Layout;
use crate::dsp::Biquad;
use crate::hrtf::error::SofaProblem;
use crate::hrtf::error::check_size;
use crate::hrtf::responses::Responses;

/// Twice the default filters. The silent part of it is trimmed later.
const LENGTH_S: f64 = 512.0 / 48_000.0;
/// Published sets have 6 to 30.
const MAX_SECTIONS: usize = 128;

/// Each section is b0 b1 b2 a0 a1 a2. An unstable cascade gives NaN, so its row is left out.
pub(super) fn responses(
    data: &Variable,
    layout: &Layout,
    sample_rate_hz: f64,
) -> Result<Responses, SofaProblem> {
    if !layout.values().is_multiple_of(6) || layout.values() > 6 * MAX_SECTIONS {
        return Err(data.misshapen());
    }
    let taps = (LENGTH_S * sample_rate_hz).round() as usize;
    check_size(layout.rows(), taps)?;
    let values = data.read()?;
    let mut samples = Vec::with_capacity(layout.rows() * 2 * taps);
    for index in 0..2 * layout.rows() {
        let coefficients: Vec<f64> = layout.series(&values, index / 2, index % 2).collect();
        // Rows with fewer sections than the rest are padded with zeros.
        let sections = coefficients.as_chunks::<6>().0.iter();
        let mut sections = sections.filter(|&&section| section != [0.0; 6]).peekable();
        let mut response = vec![0.0; taps];
        response[0] = f64::from(sections.peek().is_some());
        sections.for_each(|section| filter(section, &mut response));
        samples.extend(response.iter().map(|&tap| tap as f32));
    }
    Ok(Responses {
        sample_rate_hz,
        taps,
        samples,
    })
}

fn filter(section: &[f64; 6], signal: &mut [f64]) {
    let [b0, b1, b2, _, a1, a2] = section.map(|coefficient| coefficient / section[3]);
    let stable = a2.abs() < 1.0 && a1.abs() < 1.0 + a2;
    if !stable {
        return signal.fill(f64::NAN);
    }
    let mut biquad = Biquad::new([b0, b1, b2, a1, a2]);
    for sample in signal {
        *sample = biquad.tick(*sample);
    }
}
