//! Filter design, against the built-in head's own measurements and the textbook harmonics.
//!
//! The comparison with other decoders, on other heads, is in `tests/python/test_accuracy.py`.

mod cues;
mod directions;
mod methods;
#[allow(dead_code, reason = "the engine's tests use the rest")]
#[path = "../engine/oracle.rs"]
mod oracle;
mod tone;

use std::f64::consts::TAU;

use auricle::{DesignOptions, Ear, Filters, Hrtf, Method, Order};
use realfft::num_complex::Complex64;

/// Of the built-in head's file.
const KEMAR_RATE_HZ: f64 = 44_100.0;
const METHODS: [Method; 4] = [
    Method::Perceptual,
    Method::MagLs,
    Method::Ls,
    Method::Speakers,
];

/// The left and the right ear's response.
type Ears = [Vec<f64>; 2];

/// Azimuth and elevation in degrees, and the responses, straight from the file.
fn kemar() -> Vec<([f64; 2], Ears)> {
    let file = hdf5_reader::Hdf5File::open("assets/MIT_KEMAR_normal_pinna.sofa").unwrap();
    let values = |name| -> Vec<f64> {
        let array = file.dataset(name).unwrap().read_array::<f64>().unwrap();
        array.iter().copied().collect()
    };
    let (positions, responses) = (values("SourcePosition"), values("Data.IR"));
    let rows = positions.chunks(3).zip(responses.chunks(1024));
    rows.map(|(at, both)| ([at[0], at[1]], [both[..512].to_vec(), both[512..].to_vec()]))
        .collect()
}

fn options(order: usize, method: Method, raw: bool) -> DesignOptions {
    let mut options = DesignOptions::new(Order::new(order).unwrap(), KEMAR_RATE_HZ);
    (options.method, options.raw) = (method, raw);
    options
}

fn designed(options: &DesignOptions) -> Filters {
    Filters::design(&Hrtf::built_in(), options).unwrap()
}

/// What a plane wave comes to.
fn decoded(filters: &Filters, [azimuth_deg, elevation_deg]: [f64; 2]) -> Ears {
    let towards = oracle::vector(azimuth_deg, elevation_deg);
    let gains = oracle::n3d(filters.order().get(), towards);
    Ear::BOTH.map(|ear| {
        let mut response = vec![0.0; filters.taps()];
        for (acn, gain) in gains.iter().enumerate() {
            for (sum, &tap) in response.iter_mut().zip(filters.response(acn, ear)) {
                *sum += gain * f64::from(tap);
            }
        }
        response
    })
}

fn spectrum_at<T: Copy + Into<f64>>(response: &[T], hertz: f64, rate_hz: f64) -> Complex64 {
    let step = Complex64::cis(-TAU * hertz / rate_hz);
    let taps = response.iter().rev();
    taps.fold(Complex64::ZERO, |sum, &tap| sum * step + tap.into())
}

/// The mean power in a third of an octave.
fn band_power<T: Copy + Into<f64>>(response: &[T], centre_hz: f64, rate_hz: f64) -> f64 {
    let hertz = (-4..=4).map(|step| centre_hz * 2f64.powf(f64::from(step) / 27.0));
    let powers = hertz.map(|hertz| spectrum_at(response, hertz, rate_hz).norm_sqr());
    powers.sum::<f64>() / 9.0
}

/// Each ear's level in the thirds of an octave from 1 to 12.7 kHz.
fn levels_db(ears: &Ears, rate_hz: f64) -> Vec<f64> {
    let centres_hz = (0..12).map(|band| 1000.0 * 2f64.powf(f64::from(band) / 3.0));
    let both = centres_hz.flat_map(|hertz| ears.each_ref().map(|e| band_power(e, hertz, rate_hz)));
    both.map(decibels).collect()
}

fn mean_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum::<f64>() / a.len() as f64
}

fn energy(ears: &Ears) -> f64 {
    ears.iter().flatten().map(|tap| tap * tap).sum()
}

fn decibels(power: f64) -> f64 {
    10.0 * power.log10()
}
