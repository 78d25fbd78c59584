//! The measured and the decoded ear signals for each direction, and the bands they are heard in.

use crate::dsp::{
    Complex32, RealFft, Resampler, add_scaled, dot, erb_number_to_hz, gammatone, hz_to_erb_number,
    peak,
};
use crate::filters::{Ear, Filters};
use crate::hrtf::Hrtf;
use crate::sh::{Direction, Nearest, Order, even_grid, harmonics};

pub(super) const LOWEST_HZ: f64 = 100.0;
const HIGHEST_HZ: f64 = 16_000.0;
const SHORTEST_TRANSFORM: usize = 2048;
/// A measurement stands for the sphere no further away than this.
const REACH_DEG: f64 = 12.0;
const AREA_PROBES: usize = 100_000;

/// What reaches the left ear and the right.
pub(super) struct Ears {
    pub responses: [Vec<f32>; 2],
    pub spectra: [Vec<Complex32>; 2],
    pub powers: [Vec<f32>; 2],
}

impl Ears {
    /// H_R conj(H_L): its angle is how far the right ear leads.
    pub(super) fn cross(&self, bin: usize) -> Complex32 {
        self.spectra[1][bin] * self.spectra[0][bin].conj()
    }
}

/// One direction, as measured and as decoded.
pub(super) struct Outcome {
    /// Its fraction of the measured part of the sphere.
    pub weight: f64,
    pub measured: Ears,
    pub decoded: Ears,
}

pub(super) struct Trial<'a> {
    pub hrtf: &'a Hrtf,
    pub top_hz: f64,
    pub band_centres_hz: Vec<f64>,
    order: Order,
    /// At the head's rate, for each channel.
    filters: Vec<[Vec<f32>; 2]>,
    /// Brings the head and the filters alike to where `f32` has room for their powers.
    scale: f32,
    size: usize,
    weights: Vec<f64>,
    /// Each band's gain at each bin.
    bands: Vec<Vec<f32>>,
}

impl<'a> Trial<'a> {
    pub(super) fn new(hrtf: &'a Hrtf, filters: &Filters) -> Self {
        let rate_hz = hrtf.sample_rate_hz();
        let scale = peak(hrtf.response(0, Ear::Left)).max(f32::MIN_POSITIVE);
        let responses = at_rate(filters, rate_hz);
        let size = (hrtf.taps().max(responses[0][0].len()))
            .max(SHORTEST_TRANSFORM)
            .next_power_of_two();
        let top_hz = HIGHEST_HZ.min(0.45 * rate_hz);
        let band_centres_hz = band_centres_hz(top_hz);
        let band = |&centre_hz: &f64| {
            let bins_hz = (0..=size / 2).map(|bin| bin as f64 * rate_hz / size as f64);
            let gains: Vec<f32> = bins_hz.map(|hertz| gammatone(centre_hz, hertz)).collect();
            let total: f32 = gains.iter().sum();
            gains.iter().map(|gain| gain / total).collect()
        };
        Self {
            hrtf,
            top_hz,
            bands: band_centres_hz.iter().map(band).collect(),
            band_centres_hz,
            order: filters.order(),
            filters: responses,
            scale: scale.recip(),
            size,
            weights: area_weights(hrtf.directions()),
        }
    }

    pub(super) fn scale_db(&self) -> f64 {
        20.0 * f64::from(self.scale).log10()
    }

    pub(super) fn bins(&self) -> usize {
        self.size / 2 + 1
    }

    pub(super) fn hertz(&self, bin: usize) -> f64 {
        bin as f64 * self.hrtf.sample_rate_hz() / self.size as f64
    }

    /// The mean of a spectrum's values in each auditory band.
    pub(super) fn in_bands(&self, values: &[f32]) -> Vec<f64> {
        let bands = self.bands.iter();
        bands.map(|band| f64::from(dot(band, values))).collect()
    }

    /// What the filters make of a plane wave from anywhere.
    pub(super) fn decode(&self, direction: Direction) -> [Vec<f32>; 2] {
        let gains = harmonics(self.order, direction);
        [0, 1].map(|ear| {
            let mut response = vec![0.0; self.filters[0][ear].len()];
            for (&gain, filter) in gains.iter().zip(&self.filters) {
                add_scaled(&mut response, self.scale * gain as f32, &filter[ear]);
            }
            response
        })
    }

    /// The given rows of the head, one at a time: a large head's spectra would not fit in memory.
    pub(super) fn outcomes(
        &self,
        rows: impl IntoIterator<Item = usize>,
    ) -> impl Iterator<Item = Outcome> {
        let mut fft = RealFft::new(self.size);
        let mut ears = move |responses: [Vec<f32>; 2]| {
            let spectra = responses
                .each_ref()
                .map(|response| fft.forward(response).to_vec());
            let power = |bins: &Vec<Complex32>| bins.iter().map(Complex32::norm_sqr).collect();
            Ears {
                powers: spectra.each_ref().map(power),
                responses,
                spectra,
            }
        };
        rows.into_iter().map(move |row| {
            let measured = Ear::BOTH.map(|ear| self.hrtf.response(row, ear).iter());
            Outcome {
                weight: self.weights[row],
                measured: ears(measured.map(|taps| taps.map(|tap| tap * self.scale).collect())),
                decoded: ears(self.decode(self.hrtf.directions()[row])),
            }
        })
    }

    pub(super) fn all_outcomes(&self) -> impl Iterator<Item = Outcome> {
        self.outcomes(0..self.weights.len())
    }
}

fn at_rate(filters: &Filters, rate_hz: f64) -> Vec<[Vec<f32>; 2]> {
    let from_hz = filters.sample_rate_hz();
    let resampler = (from_hz != rate_hz).then(|| Resampler::new(filters.taps(), from_hz, rate_hz));
    let response = |acn: usize, ear: Ear| match &resampler {
        Some(resampler) => resampler.apply(filters.response(acn, ear)),
        None => filters.response(acn, ear).to_vec(),
    };
    let channels = 0..filters.order().channels();
    channels
        .map(|acn| Ear::BOTH.map(|ear| response(acn, ear)))
        .collect()
}

/// One ERB apart.
fn band_centres_hz(top_hz: f64) -> Vec<f64> {
    let lowest = hz_to_erb_number(LOWEST_HZ);
    let centres = (0..).map(|band| erb_number_to_hz(lowest + f64::from(band)));
    centres.take_while(|&hertz| hertz < top_hz).collect()
}

/// The spiral that the measures are defined on, which starts half a step round from the front.
/// A loudest direction found on other points differs by some hundredths of a decibel.
pub(super) fn probes(count: usize) -> impl Iterator<Item = Direction> {
    let half_step_deg = 90.0 * (3.0 - 5f64.sqrt());
    even_grid(count).into_iter().map(move |point| {
        Direction::from_degrees(point.azimuth_deg() + half_step_deg, point.elevation_deg())
    })
}

fn area_weights(directions: &[Direction]) -> Vec<f64> {
    let nearest = Nearest::new(directions);
    let mut areas = vec![0.0; directions.len()];
    for probe in probes(AREA_PROBES) {
        let (row, cosine) = nearest.to(probe);
        areas[row] += f64::from(cosine > REACH_DEG.to_radians().cos());
    }
    let total: f64 = areas.iter().sum();
    areas.iter().map(|area| area / total).collect()
}

pub(super) fn decibels(power: impl Into<f64>) -> f64 {
    10.0 * (power.into() + 1e-30).log10()
}
