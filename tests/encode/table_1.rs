//! One plane wave on a rigid sphere, through each row of Table 1 in Ahrens 2022 and through us.

use std::f64::consts::{PI, TAU};

use auricle::encode::{ArrayEncoder, Baffle, Convention, EncodeOptions, MicrophoneArray};
use auricle::{Decoder, Direction, Ear, Filters, Order};

use crate::paper::*;

const N: i32 = 4;
const RATE_HZ: f64 = 16_000.0;
const FREQUENCY_HZ: f64 = 1_700.0;
const RADIUS_M: f64 = 0.07;
const KR: f64 = TAU * FREQUENCY_HZ / 343.0 * RADIUS_M;
const SOURCE: Angles = Angles {
    colatitude: 1.13,
    azimuth: -2.21,
};
const I: Complex = Complex::I;

type Coefficient<'a> = &'a dyn Fn(i32, i32) -> Complex;

/// A row of the table, as printed.
struct Row {
    convention: Convention,
    has_swapped_exponent: bool,
    is_by_incidence: bool,
    harmonic: fn(i32, i32, Angles) -> Complex,
    radial_filter: fn(i32) -> Complex,
    /// The term (n, m) of the rendering equation, from the field's and the head's coefficients.
    rendering: fn(i32, i32, Coefficient, Coefficient) -> Complex,
}

fn hankel_2_slope(n: i32) -> Complex {
    hankel_1(n, KR)[1].conj()
}

const ROWS: [Row; 5] = [
    Row {
        convention: Convention::Row1,
        has_swapped_exponent: false,
        is_by_incidence: false,
        harmonic: harmonic_eq_4,
        radial_filter: |n| (-I / (KR * KR) / hankel_2_slope(n)).inv(),
        rendering: |n, m, s, h| 1.0 / (4.0 * PI * I.powi(-n)) * s(n, -m) * h(n, m),
    },
    Row {
        convention: Convention::Row2,
        has_swapped_exponent: false,
        is_by_incidence: false,
        harmonic: harmonic_eq_4,
        radial_filter: |n| (-4.0 * PI * I.powi(-n) * I / (KR * KR) / hankel_2_slope(n)).inv(),
        rendering: |n, m, s, h| s(n, -m) * h(n, m),
    },
    Row {
        convention: Convention::Row3,
        has_swapped_exponent: false,
        is_by_incidence: false,
        harmonic: harmonic_eq_27,
        radial_filter: |n| (-4.0 * PI * I.powi(-n) * I / (KR * KR) / hankel_2_slope(n)).inv(),
        rendering: |n, m, s, h| sign(m) * s(n, -m) * h(n, m),
    },
    Row {
        convention: Convention::Row4,
        has_swapped_exponent: false,
        is_by_incidence: true,
        harmonic: harmonic_eq_29,
        radial_filter: |n| (-4.0 * PI * I.powi(n) * I / (KR * KR) / hankel_2_slope(n)).inv(),
        rendering: |n, m, s, h| s(n, m) * h(n, m),
    },
    Row {
        convention: Convention::Row5,
        has_swapped_exponent: true,
        is_by_incidence: true,
        harmonic: harmonic_eq_29,
        radial_filter: |n| (4.0 * PI * I.powi(-n) * I / (KR * KR) / hankel_1(n, KR)[1]).inv(),
        rendering: |n, m, s, h| s(n, m) * h(n, m),
    },
];

fn modes() -> impl Iterator<Item = (i32, i32)> {
    (0..=N).flat_map(|n| (-n..=n).map(move |m| (n, m)))
}

impl Row {
    /// A real signal's spectrum under this row's transform, from that under eq. 1, or the reverse.
    fn own(&self, spectrum: Complex) -> Complex {
        if self.has_swapped_exponent {
            spectrum.conj()
        } else {
            spectrum
        }
    }

    /// Eq. 7, for every mode.
    fn expand(&self, function: impl Fn(Angles) -> Complex) -> Vec<Complex> {
        let samples: Vec<_> = quadrature()
            .into_iter()
            .map(|(at, weight)| (at, weight * self.own(function(at))))
            .collect();
        let coefficient = |(n, m)| {
            samples
                .iter()
                .map(|&(at, sample)| sample * (self.harmonic)(n, m, at).conj())
                .sum()
        };
        modes().map(coefficient).collect()
    }

    /// Eq. 17.
    fn field(&self) -> Vec<Complex> {
        let on_surface = modes().zip(self.expand(pressure_on_sphere));
        on_surface
            .map(|((n, _), value)| value * (self.radial_filter)(n))
            .collect()
    }

    fn ear(&self, field: &[Complex], head: &Filters, ear: Ear) -> Complex {
        let head = self.expand(|at| {
            hrtf(
                head,
                ear,
                if self.is_by_incidence {
                    at
                } else {
                    at.opposite()
                },
            )
        });
        let index = |n: i32, m: i32| (n * n + n + m) as usize;
        let term =
            |(n, m)| (self.rendering)(n, m, &|n, m| field[index(n, m)], &|n, m| head[index(n, m)]);
        self.own(modes().map(term).sum())
    }
}

/// The incident wave from `SOURCE` plus the scattered one, as in eq. 13.
fn pressure_on_sphere(at: Angles) -> Complex {
    let term = |n: i32| {
        let ([j, j_slope], [h, h_slope]) = (bessel(n, KR), hankel_1(n, KR).map(|it| it.conj()));
        let radial = j - j_slope / h_slope * h;
        f64::from(2 * n + 1) * I.powi(n) * radial * legendre(n, 0, SOURCE.cosine_to(at))
    };
    (0..=11).map(term).sum()
}

/// A head of order N with no symmetry, so that no mirror or turn can hide.
fn lopsided_head() -> Filters {
    let order = Order::new(N as usize).unwrap();
    let samples =
        (0..2 * order.channels() * 8).map(|at| 0.1 * (0.7 * (at * at) as f64).sin() as f32);
    Filters::from_responses(order, RATE_HZ, samples.collect()).unwrap()
}

fn phasor(frame: usize) -> Complex {
    Complex::cis(TAU * FREQUENCY_HZ * frame as f64 / RATE_HZ)
}

/// The response of an ear to a plane wave that arrives from `at`.
fn hrtf(head: &Filters, ear: Ear, at: Angles) -> Complex {
    let term = |(acn, (n, m))| {
        let taps = head.response(acn, ear).iter().enumerate();
        let response: Complex = taps
            .map(|(frame, &tap)| f64::from(tap) / phasor(frame))
            .sum();
        response * (4.0 * PI).sqrt() * harmonic_eq_29(n, m, at)
    };
    modes().enumerate().map(term).sum()
}

fn tone(spectrum: Complex, frames: usize) -> Vec<f32> {
    (0..frames)
        .map(|frame| (spectrum * phasor(frame)).re as f32)
        .collect()
}

/// The tone at each ear, over its last whole cycles.
fn through_engine(head: &Filters, input: &[Vec<f32>]) -> [Complex; 2] {
    const MEASURED_FRAMES: usize = 160;
    let frames = input[0].len();
    let (mut left, mut right) = (vec![0.0; frames], vec![0.0; frames]);
    Decoder::from_filters(head)
        .1
        .process(input, &mut left, &mut right);
    [left, right].map(|ear| {
        let products =
            (frames - MEASURED_FRAMES..frames).map(|frame| f64::from(ear[frame]) / phasor(frame));
        products.sum::<Complex>() * 2.0 / MEASURED_FRAMES as f64
    })
}

fn through_array_encoder(order: Order) -> Vec<Vec<f32>> {
    let (capsules, signals): (Vec<_>, Vec<_>) = (quadrature().into_iter())
        .map(|(at, _)| {
            let direction =
                Direction::from_degrees(at.azimuth.to_degrees(), 90.0 - at.colatitude.to_degrees());
            (direction, tone(pressure_on_sphere(at), 4608))
        })
        .unzip();
    let array = MicrophoneArray::new(capsules, RADIUS_M, Baffle::Rigid).unwrap();
    let mut options = EncodeOptions::new(order, RATE_HZ);
    options.max_gain_db = Some(60.0);
    let mut encoder = ArrayEncoder::new(&array, &options).unwrap();
    let mut encoded = vec![vec![0.0; signals[0].len()]; order.channels()];
    encoder.process(&signals, &mut encoded);
    encoded
        .iter()
        .map(|channel| channel[encoder.latency_frames()..].to_vec())
        .collect()
}

#[test]
fn all_five_rows_and_our_engine_give_the_same_ear_signals() {
    let head = lopsided_head();
    let truth = Ear::BOTH.map(|ear| hrtf(&head, ear, SOURCE));
    let check = |ears: [Complex; 2], tolerance: f64, route: String| {
        for (ear, truth) in ears.into_iter().zip(truth) {
            assert!(
                (ear / truth - 1.0).norm() < tolerance,
                "{route}: {ear} for {truth}"
            );
        }
    };
    for row in &ROWS {
        let (field, name) = (row.field(), row.convention);
        check(
            Ear::BOTH.map(|ear| row.ear(&field, &head, ear)),
            1e-9,
            format!("{name:?} as printed"),
        );

        let given: Vec<_> = field.iter().map(|value| [value.re, value.im]).collect();
        let ours = row.convention.to_n3d(&given).unwrap();
        let tones: Vec<_> = ours
            .iter()
            .map(|&[re, im]| tone(Complex::new(re, im), 320))
            .collect();
        check(
            through_engine(&head, &tones),
            1e-5,
            format!("{name:?} through the engine"),
        );
    }
    let encoded = through_array_encoder(head.order());
    check(
        through_engine(&head, &encoded),
        1e-3,
        "our own radial filters".to_owned(),
    );
}

#[test]
fn coefficients_must_fill_whole_orders() {
    for count in [0, 2, 8] {
        assert!(Convention::Row1.to_n3d(&vec![[0.0; 2]; count]).is_err());
    }
}
