//! Radial filters: the bounded inverse of what the sphere does to each order.

use std::f64::consts::TAU;

use super::geometry::{Fit, MicrophoneArray};
use super::presets::Baffle;
use crate::dsp::Complex64;
use crate::encode::fidelity::{Fidelity, flattening_gains, usable_band};
use crate::encode::fir::{FirMaker, subsonic_fade};
use crate::encode::{EncodeOptions, UsableBand, bessel, channels_of};

const DEFAULT_MAX_GAIN_DB: f64 = 30.0;

/// The filter of each order, and the band in which it is usable.
pub(super) fn design(
    array: &MicrophoneArray,
    fit: &Fit,
    options: &EncodeOptions,
) -> Vec<(Vec<f32>, UsableBand)> {
    let max_gain = options.max_gain_or_db(DEFAULT_MAX_GAIN_DB);
    let invert = |strength| options.regularisation.invert(strength, max_gain);
    let mut maker = FirMaker::for_radial_filters(options.sample_rate_hz);
    let frequencies_hz = maker.frequencies_hz(options.sample_rate_hz);
    let kr_at = |frequency_hz| options.wavenumber(frequency_hz) * array.radius_m();
    let leakage = leakage(
        array,
        fit,
        orders_present(kr_at(options.sample_rate_hz / 2.0)),
    );

    // A cardioid hears half the pressure, and its first order holds up down to 0 Hz.
    let (output_gain, orders_without_boost) = match array.baffle() {
        Baffle::Cardioid => (2.0, 2),
        Baffle::Rigid | Baffle::Open => (1.0, 1),
    };
    let mut responses = vec![Vec::new(); leakage.len()];
    let mut curves = vec![Vec::new(); leakage.len()];
    for &frequency_hz in &frequencies_hz {
        let strengths = mode_strengths(array.baffle(), kr_at(frequency_hz));
        for (degree, leakage) in leakage.iter().enumerate() {
            let mut response = invert(strengths[degree]);
            if degree == 0 {
                // However tight the limit, W stays at 1 in the bass.
                response /= invert(Complex64::ONE).re;
            } else if degree >= orders_without_boost {
                response *= subsonic_fade(frequency_hz);
            }
            let heard = strengths
                .iter()
                .zip(leakage)
                .map(|(strength, leak)| strength.norm_sqr() * leak);
            curves[degree].push(Fidelity {
                frequency_hz,
                power: response.norm_sqr() * heard.sum::<f64>(),
                correlation: (response * strengths[degree]).re,
                headroom: max_gain / response.norm(),
            });
            responses[degree].push(response);
        }
    }

    // Aliasing sets in where kr reaches the order that the capsules resolve.
    let aliasing_hz =
        fit.fitted_order.max(1) as f64 * options.speed_of_sound_m_s / (TAU * array.radius_m());
    let finish = |(degree, (curve, response)): (usize, (&Vec<Fidelity>, &Vec<Complex64>))| {
        let gains = flattening_gains(curve, aliasing_hz);
        let mut filter = vec![0.0; maker.taps()];
        maker.add_to(&mut filter, |bin| {
            response[bin] * (gains[bin] * output_gain)
        });
        (filter, usable_band(degree, curve, &gains))
    };
    curves
        .iter()
        .zip(&responses)
        .enumerate()
        .map(finish)
        .collect()
}

/// How many orders of a plane wave reach a sphere with any strength.
fn orders_present(kr: f64) -> usize {
    (kr + 2.0 * kr.cbrt()) as usize + 10
}

/// iⁿ bₙ(kr) for each order present, scaled so that b₀(0) = 1. For the rigid sphere this is
/// Ahrens 2022, eq. 14 and 33; for cardioids, Ahrens 2023, eq. 7.
fn mode_strengths(baffle: Baffle, kr: f64) -> Vec<Complex64> {
    let count = orders_present(kr);
    let free = bessel::bessel(kr, count + 1);
    let strength = |(n, (_, hankel_derivative)): (usize, (Complex64, Complex64))| {
        let radial = match baffle {
            Baffle::Rigid => -Complex64::I / (hankel_derivative * kr * kr),
            Baffle::Open => free[n].into(),
            Baffle::Cardioid => Complex64::new(free[n], -bessel::derivative(&free, n)),
        };
        radial * Complex64::I.powi(n as i32 % 4)
    };
    bessel::hankel(kr)
        .take(count)
        .enumerate()
        .map(strength)
        .collect()
}

/// For each order kept: the power that each order of a diffuse field puts into one of its
/// channels. By the addition theorem, two capsules share order n as (2n + 1) Pₙ(cos angle).
fn leakage(array: &MicrophoneArray, fit: &Fit, orders_present: usize) -> Vec<Vec<f64>> {
    let mut leakage = vec![vec![0.0; orders_present]; fit.weights.len().isqrt()];
    let mut shared = vec![0.0; orders_present];
    for (first, &first_direction) in array.capsules().iter().enumerate() {
        for (second, &second_direction) in array.capsules()[..=first].iter().enumerate() {
            let cosine = first_direction.dot(second_direction);
            let (mut legendre, mut below) = (1.0, 0.0);
            for (n, shared) in shared.iter_mut().enumerate() {
                let n = n as f64;
                *shared = (2.0 * n + 1.0) * legendre;
                (legendre, below) = ((cosine * *shared - n * below) / (n + 1.0), legendre);
            }
            let pairs = if first == second { 1.0 } else { 2.0 };
            for (degree, leakage) in leakage.iter_mut().enumerate() {
                let channels = &fit.weights[channels_of(degree)];
                let product: f64 = channels
                    .iter()
                    .map(|weights| weights[first] * weights[second])
                    .sum();
                let weight = pairs * product / channels.len() as f64;
                for (leakage, shared) in leakage.iter_mut().zip(&shared) {
                    *leakage += weight * shared;
                }
            }
        }
    }
    leakage
}
