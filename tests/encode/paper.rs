//! The functions of Ahrens 2022, written from their definitions. They share no code with ours.

use std::f64::consts::{PI, SQRT_2, TAU};

pub type Complex = realfft::num_complex::Complex<f64>;

#[derive(Clone, Copy)]
pub struct Angles {
    pub colatitude: f64,
    pub azimuth: f64,
}

impl Angles {
    /// Eq. 24.
    pub fn opposite(self) -> Self {
        Self {
            colatitude: PI - self.colatitude,
            azimuth: PI + self.azimuth,
        }
    }

    pub fn cosine_to(self, other: Self) -> f64 {
        self.colatitude.cos() * other.colatitude.cos()
            + self.colatitude.sin() * other.colatitude.sin() * (self.azimuth - other.azimuth).cos()
    }
}

pub fn sign(power: i32) -> f64 {
    (-1f64).powi(power)
}

fn factorial(n: i32) -> f64 {
    (1..=n).map(f64::from).product()
}

/// Eq. 5 and 6, with (μ² - 1)ⁿ expanded and differentiated term by term. It holds for m < 0 too.
pub fn legendre(n: i32, m: i32, mu: f64) -> f64 {
    let term = |k: i32| {
        let binomial = factorial(n) / (factorial(k) * factorial(n - k));
        let power = 2 * k - n - m;
        sign(n - k) * binomial * factorial(2 * k) / factorial(power) * mu.powi(power)
    };
    let derivative: f64 = (0..=n).filter(|k| 2 * k >= n + m).map(term).sum();
    sign(m) * (1.0 - mu * mu).sqrt().powi(m) * derivative / (2f64.powi(n) * factorial(n))
}

fn normalised_legendre(n: i32, m: i32, at: Angles) -> f64 {
    let scale = f64::from(2 * n + 1) / (4.0 * PI) * factorial(n - m) / factorial(n + m);
    scale.sqrt() * legendre(n, m, at.colatitude.cos())
}

pub fn harmonic_eq_4(n: i32, m: i32, at: Angles) -> Complex {
    sign(m) * normalised_legendre(n, m.abs(), at) * Complex::cis(f64::from(m) * at.azimuth)
}

pub fn harmonic_eq_27(n: i32, m: i32, at: Angles) -> Complex {
    normalised_legendre(n, m, at) * Complex::cis(f64::from(m) * at.azimuth)
}

pub fn harmonic_eq_29(n: i32, m: i32, at: Angles) -> Complex {
    let turn = f64::from(m.abs()) * at.azimuth;
    let around = match m {
        ..0 => SQRT_2 * turn.sin(),
        0 => 1.0,
        1.. => SQRT_2 * turn.cos(),
    };
    (sign(m) * normalised_legendre(n, m.abs(), at) * around).into()
}

/// jₙ(x) and its derivative, by the power series. It holds for negative n too.
pub fn bessel(n: i32, x: f64) -> [f64; 2] {
    let double_factorial: f64 = match n {
        0.. => (0..=n).map(|k| f64::from(2 * k + 1)).product(),
        _ => (n + 1..0).map(|k| 1.0 / f64::from(2 * k + 1)).product(),
    };
    let (mut term, mut sums) = (x.powi(n) / double_factorial, [0.0; 2]);
    for k in 0..40 {
        sums = [sums[0] + term, sums[1] + term * f64::from(n + 2 * k) / x];
        term *= -x * x / f64::from(2 * (k + 1) * (2 * n + 2 * k + 3));
    }
    sums
}

/// hₙ⁽¹⁾(x) and its derivative. The second kind is its conjugate.
pub fn hankel_1(n: i32, x: f64) -> [Complex; 2] {
    let (first, second) = (bessel(n, x), bessel(-n - 1, x));
    [0, 1].map(|at| Complex::new(first[at], sign(n + 1) * second[at]))
}

/// Directions and weights that integrate harmonics up to order 15 exactly.
pub fn quadrature() -> Vec<(Angles, f64)> {
    const RINGS: i32 = 8;
    let slope = |mu: f64| -legendre(RINGS, 1, mu) / (1.0 - mu * mu).sqrt();
    let ring = |ring: i32| {
        let guess = (PI * (f64::from(ring) + 0.75) / (f64::from(RINGS) + 0.5)).cos();
        let mu = (0..8).fold(guess, |mu, _| mu - legendre(RINGS, 0, mu) / slope(mu));
        let step = TAU / f64::from(2 * RINGS);
        let weight = 2.0 / ((1.0 - mu * mu) * slope(mu).powi(2)) * step;
        let at = move |index| Angles {
            colatitude: mu.acos(),
            azimuth: f64::from(index) * step,
        };
        (0..2 * RINGS).map(move |index| (at(index), weight))
    };
    (0..RINGS).flat_map(ring).collect()
}
